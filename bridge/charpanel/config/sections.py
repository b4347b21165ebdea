"""Reads the sections that most files do without. Each one's code is imported only if it is used."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from charpanel.common.errors import InputError
from charpanel.config.bus import BusConfig, bus_config, on_board
from charpanel.mqtt.broker import Broker

if TYPE_CHECKING:
    from charpanel.config.buzzer import BuzzerConfig
    from charpanel.inputs.config import Input
    from charpanel.values.buttons import MqttButton
    from charpanel.values.config import Value


def read_bus(values: dict[str, Any], board: dict[str, Any] | None, folder: Path) -> BusConfig:
    """[bus], on this machine or on the board of [esphome]."""
    if board is None:
        return bus_config(values)
    from charpanel.esphome.config import read_board

    return on_board(values, read_board(board, folder))


def wired_inputs(sections: dict[str, Any], bus: BusConfig) -> tuple["Input", ...]:
    """The [inputs] that have wires, to this machine or to its board."""
    if not (sections or bus.plate_buttons):
        return ()
    from charpanel.inputs.config import read_inputs

    inputs = read_inputs(sections, bus.type, bus.wiring, bus.plate_buttons, bus.on_pi_i2c)
    for one in inputs:
        if one.entity and not bus.board:
            raise InputError(
                f"inputs.{one.name}.entity is for an ESPHome board, so it needs [esphome]"
            )
        if one.bit is not None and bus.board:
            raise InputError(
                f"inputs.{one.name} is on the LCD's expander, which cannot be polled across a "
                "network: wire it to the board itself, and name its entity"
            )
    return inputs


def buzzer_of(
    section: dict[str, Any] | None, bus: BusConfig, inputs: tuple["Input", ...]
) -> "BuzzerConfig | None":
    """The [buzzer]."""
    if section is None:
        return None
    from charpanel.config.buzzer import read_buzzer

    return read_buzzer(section, bus, inputs)


def is_mqtt(section: dict[str, Any]) -> bool:
    """Whether an input has the type `mqtt`."""
    given = {key.lower(): value for key, value in section.items()}
    return str(given.get("type")).strip().lower() == "mqtt"


def mqtt_inputs(sections: dict[str, Any], broker: Broker) -> tuple["MqttButton", ...]:
    """The [inputs] of the type `mqtt`."""
    if not sections:
        return ()
    from charpanel.values.buttons import read_button

    return tuple(read_button(name, keys, broker.prefix) for name, keys in sections.items())


def values_of(sections: dict[str, Any], broker: Broker) -> tuple["Value", ...]:
    """The [values]."""
    if not sections:
        return ()
    from charpanel.values.config import read_values

    return read_values(sections, broker.prefix)
