"""The config file's [inputs.<name>] sections."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import voluptuous as vol

from charpanel.common import validation as valid
from charpanel.common.errors import InputError, quote
from charpanel.common.validation import Table, check
from charpanel.lcd.mcp230xx import OUTPUT_ONLY
from charpanel.lcd.wiring import HIGHEST_PIN, PINOUTS, Wiring

KEYS = ("next", "previous", "select", "back", "wake", "none")
# The Adafruit plate's buttons, from bit 0.
PLATE = {"select": "select", "right": "next", "down": "next", "up": "previous", "left": "previous"}
# The button entity that is a board's buzzer. No input can have this name, as it has a space.
BOARD_BUZZER = "Panel beep"
# A Pi's I2C adapter 1 is on these.
_SDA_SCL = (2, 3)


class Input(NamedTuple):
    """One button, knob or motion sensor of the config file.

    It has `pins` on GPIO, a `bit` of the LCD's expander, or an `entity` of its ESPHome board.
    A knob has `steps` to a detent.
    """

    name: str
    type: str
    pins: tuple[int, ...] = ()
    bit: int | None = None
    key: str = "next"
    active_low: bool = True
    steps: int = 4
    reverse: bool = False
    entity: str | None = None

    @property
    def place(self) -> str:
        """Where it is wired, in words."""
        return "GPIO " + " and ".join(map(str, self.pins)) if self.pins else f"bit {self.bit}"

    @property
    def doubt(self) -> str | None:
        """What is unwise about its wiring, though it mostly works."""
        if self.bit not in OUTPUT_ONLY:
            return None
        return (
            f"inputs.{self.name} is on bit {self.bit}, which the MCP's maker allows only as an "
            "output, as a press can disturb the whole I2C bus: move it to another bit"
        )


# A board's entities with these names are inputs with no config.
_AUTOMATIC = (
    *(Input(key, "button", key=key, entity=f"Panel {key}") for key in KEYS[:4]),
    *(Input(kind, kind, entity=f"Panel {kind}") for kind in ("knob", "motion")),
)


def automatic_inputs(configured: Sequence[Input]) -> list[Input]:
    """The inputs that a board may have, but for those whose name or entity the config uses."""
    names = {one.name for one in configured}
    entities = {str(one.entity).casefold() for one in configured}
    return [
        a for a in _AUTOMATIC if a.name not in names and str(a.entity).casefold() not in entities
    ]


def _two_pins(value: object) -> tuple[int, ...]:
    if not isinstance(value, list) or len(value) != 2:
        raise vol.Invalid("must be a list of two pins, such as [20, 21]")
    return tuple(map(_PIN, value))


def _steps(value: object) -> int:
    if (steps := valid.as_number(value)) not in (1, 2, 4):
        raise valid.wrong("4, 2 or 1", value)
    return int(steps)


_PIN = valid.whole(0, HIGHEST_PIN)
_KEYS_OF: dict[str, dict[str, valid.Validator]] = {
    "button": {
        "pin": _PIN,
        "bit": valid.whole(0, 15),
        "key": valid.one_of(KEYS),
        "active_low": valid.boolean,
    },
    "knob": {
        "pins": _two_pins,
        "steps": _steps,
        "reverse": valid.boolean,
        "key": valid.one_of(("next", "wake", "none")),
    },
    "motion": {"pin": _PIN, "active_low": valid.boolean},
}


def read_inputs(
    sections: dict[str, Any], bus_type: str, wiring: Wiring | None, plate: bool, on_pi_i2c: bool
) -> tuple[Input, ...]:
    """Check the sections, and that no two things share a wire."""
    if plate and wiring != PINOUTS["mcp23017"]["adafruit-plate"]:
        raise InputError('bus.plate_buttons is for the Adafruit plate, which is type = "mcp23017"')
    inputs = [
        Input(name, "button", bit=bit, key=key) for bit, (name, key) in enumerate(PLATE.items())
    ] * plate
    named = {one.name: one for one in inputs}
    named |= {
        name: _input(name, keys) for name, keys in valid.named_tables("inputs", sections).items()
    }
    owners = lines_of_lcd(bus_type, wiring, on_pi_i2c)
    for one in named.values():
        for line in _lines(one, bus_type):
            if line in owners:
                raise InputError(
                    f"inputs.{one.name} shares {line[0]} {line[1]} with {owners[line]}: "
                    "each wire needs its own"
                )
            owners[line] = f"inputs.{one.name}"
    return tuple(named.values())


def lines_of_lcd(
    bus_type: str, wiring: Wiring | None, on_pi_i2c: bool
) -> dict[tuple[str, int | str], str]:
    """The GPIO pins and expander bits that the LCD takes, each with its owner in words."""
    lcd = (*wiring.signals, *wiring.backlight) if wiring else ()
    owners: dict[tuple[str, int | str], str]
    owners = {("GPIO" if bus_type == "gpio" else "bit", line): "the LCD" for line in lcd}
    owners |= {("GPIO", pin): "the LCD's I2C bus" for pin in _SDA_SCL if on_pi_i2c}
    return owners


def _lines(one: Input, bus_type: str) -> Iterator[tuple[str, int | str]]:
    yield from (("GPIO", pin) for pin in one.pins)
    if one.entity:
        yield "the entity", quote(one.entity.casefold())
    if one.bit is not None:
        if one.bit >= {"mcp23008": 8, "mcp23017": 16}.get(bus_type, 0):
            raise InputError(
                f"inputs.{one.name}.bit must be a spare pin of the LCD's own mcp23008 or mcp23017: "
                "for a GPIO, write pin"
            )
        yield "bit", one.bit


def _input(name: str, section: dict[str, Any]) -> Input:
    prefix = f"inputs.{name}."
    given = {key.lower(): value for key, value in section.items()}
    if "topic" in given:
        raise InputError(f'inputs.{name} has a topic, so it needs type = "mqtt"')
    # That type is named as a choice, but its sections are read by `values.buttons`.
    kind = check(prefix + "type", valid.one_of((*_KEYS_OF, "mqtt")), given.pop("type", "button"))
    values = Table(_KEYS_OF[kind] | {"entity": valid.text}, prefix).read_all(given)
    if "entity" in values and (key := min(values.keys() & {"active_low", "steps"}, default=None)):
        raise InputError(f"{prefix}{key} is not for an entity: set that in the board's YAML")
    if len(values.keys() & {"pin", "pins", "bit", "entity"}) != 1:
        wanted = {"button": "either pin or bit", "knob": "pins", "motion": "pin"}[kind]
        raise InputError(f"inputs.{name} needs {wanted}, to say where it is wired, or entity")
    if "pin" in values:
        values["pins"] = (values.pop("pin"),)
    return Input(name, kind, **{"active_low": kind != "motion"} | values)
