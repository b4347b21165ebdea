"""The config file's [buzzer] section."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from charpanel.common import validation as valid
from charpanel.common.errors import InputError
from charpanel.common.validation import Table
from charpanel.config.bus import BusConfig
from charpanel.inputs.config import BOARD_BUZZER, Input, lines_of_lcd
from charpanel.lcd.pi_header import BCM_OF_PIN
from charpanel.lcd.wiring import HIGHEST_PIN

_KEYS = Table({"pin": valid.whole(0, HIGHEST_PIN), "active_low": valid.boolean}, "buzzer.")


class BuzzerConfig(NamedTuple):
    """An active buzzer on a GPIO pin of this machine."""

    pin: int
    active_low: bool = False


def read_buzzer(section: dict[str, Any], bus: BusConfig, inputs: Sequence[Input]) -> BuzzerConfig:
    """Check the section, and that nothing else has its pin."""
    if bus.board:
        raise InputError(
            "buzzer is for a pin of this machine, but the LCD is on a board: remove it, "
            f'and give the board a button named "{BOARD_BUZZER}"'
        )
    values = _KEYS.read_all(section)
    if (pin := values.get("pin")) is None:
        raise InputError("buzzer.pin is missing: say which GPIO the buzzer is wired to")
    # The other lines of a Pi's chip belong to its own parts, such as the SD card.
    if not bus.chip and pin not in BCM_OF_PIN.values():
        guess = (
            f" For the header's pin {pin}, write {BCM_OF_PIN[pin]}." if pin in BCM_OF_PIN else ""
        )
        raise InputError(
            f"buzzer.pin must be a BCM number from 0 to 27, not {pin}.{guess} "
            "On a Compute Module or another board, set bus.chip to use this number"
        )
    owners = lines_of_lcd(bus.type, bus.wiring, bus.on_pi_i2c)
    owners |= {("GPIO", taken): f"inputs.{one.name}" for one in inputs for taken in one.pins}
    if owner := owners.get(("GPIO", pin)):
        raise InputError(f"buzzer.pin shares GPIO {pin} with {owner}: each wire needs its own")
    return BuzzerConfig(**values)
