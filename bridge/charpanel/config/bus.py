"""The config file's [bus] section."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import voluptuous as vol

from charpanel.common import validation as valid
from charpanel.common.errors import InputError, either
from charpanel.common.validation import Table, check
from charpanel.display.models import parse_model
from charpanel.lcd import lights
from charpanel.lcd.bus import NO_E2
from charpanel.lcd.i2c_scan import EXPANDER_ADDRESSES, NEVER_READ
from charpanel.lcd.pi_header import mistaken_numbers
from charpanel.lcd.pins import LIBRARIES
from charpanel.lcd.wiring import BUILT_IN, HIGHEST_PIN, PINOUTS, Wiring

if TYPE_CHECKING:
    from charpanel.esphome.config import BoardConfig

I2C_TYPES = (*PINOUTS, "aip31068")
BUS_TYPES = ("gpio", *I2C_TYPES, "simulator")


@dataclass(frozen=True)
class BusConfig:
    """How the LCD is attached.

    The simulator has no `wiring`. With no `i2c_hz`, the adapter is asked. On a `board`, the
    backpack is looked for if the config names no address: that is `find`.
    """

    type: str
    wiring: Wiring | None = None
    i2c: int = 1
    address: int = 0x27
    i2c_hz: int | None = None
    library: str = "auto"
    chip: str | None = None
    plate_buttons: bool = False
    rgb: str = "auto"
    board: "BoardConfig | None" = None
    find: bool = False

    def wiring_for(self, part: str | None) -> Wiring | None:
        """As it is with this model on it."""
        rewired = self.type == "pcf8574" and part and parse_model(part).controllers > 1
        return self.wiring.with_rw_as_e2() if self.wiring and rewired else self.wiring

    def check_fit(self, part: str | None) -> None:
        """Refuse a model that this bus cannot drive."""
        wiring = self.wiring_for(part)
        if part and wiring and parse_model(part).controllers > len(wiring.enables):
            if self.type == "aip31068":
                raise InputError("an aip31068 cannot drive a 40x4: check model and bus.type")
            raise InputError(NO_E2)

    @property
    def on_pi_i2c(self) -> bool:
        """Whether it takes the I2C pins of a Pi's header."""
        return self.type in I2C_TYPES and self.i2c == 1 and not (self.chip or self.board)

    @property
    def doubt(self) -> str | None:
        """What looks like a mistake, but may be right on some board."""
        on_header = self.type == "gpio" and not self.chip
        return mistaken_numbers(self.wiring) if on_header and self.wiring else None


def address(value: object) -> int:
    """Validate an expander's address."""
    number = valid.as_number(value)
    if number in EXPANDER_ADDRESSES:
        return int(number)
    # i2cdetect prints hex with no 0x.
    shown = hex(int(number)) if number.is_integer() else value
    if valid.as_number(f"0x{value}") in EXPANDER_ADDRESSES:
        raise vol.Invalid(f"needs its 0x: write 0x{str(value).strip()}, or check {shown}")
    raise valid.wrong("from 0x20 to 0x27, or from 0x38 to 0x3f", shown)


def _wiring_keys(
    highest: int, widths: tuple[int, ...], leds: tuple[int, ...]
) -> dict[str, valid.Validator]:
    pin = valid.whole(0, highest)

    def data(value: object) -> tuple[int, ...]:
        if not isinstance(value, list) or len(value) not in widths:
            lists = ("four pins (DB4 to DB7)", "eight (DB0 to DB7)")[: len(widths)]
            raise vol.Invalid(f"must be a list of {either(lists)}")
        return tuple(map(pin, value))

    def backlight(value: object) -> tuple[int, ...]:
        pins = value if isinstance(value, list) else [value]
        if len(pins) not in leds:
            raise vol.Invalid("must be one pin, or a list of three: red, green and blue")
        return tuple(map(pin, pins))

    return {
        "rs": pin,
        "e": pin,
        "e2": pin,
        "rw": pin,
        "data": data,
        "backlight": backlight,
        "backlight_active_low": valid.boolean,
    }


_GPIO_KEYS = _wiring_keys(HIGHEST_PIN, (4, 8), leds=(0, 1, 3))
BUS_KEYS: dict[str, valid.Validator] = {
    "type": valid.one_of(BUS_TYPES),
    "i2c": valid.whole(0, 1023),
    "address": address,
    "i2c_hz": valid.whole(10_000, 1_700_000),
    "pinout": lambda value: value if isinstance(value, dict) else valid.text(value),
    "library": valid.one_of(LIBRARIES),
    "chip": lambda value: str(valid.path(value)),
    "plate_buttons": valid.boolean,
    "rgb": valid.one_of(lights.CHOICES),
    **_GPIO_KEYS,
}


def bus_config(values: dict[str, Any]) -> BusConfig:
    """Build the section from its validated values."""
    if "type" not in values:
        raise InputError(f"bus.type is missing: under [bus], set type to {either(BUS_TYPES)}")
    kind = values["type"]
    pins = {key: values.pop(key) for key in _GPIO_KEYS if key in values}
    pinout = values.pop("pinout", None)
    if (rgb := values.get("rgb")) in lights.LIGHT_CHIPS and kind != "aip31068":
        raise InputError(f'bus.rgb = "{rgb}" is for an aip31068: for a {kind}, remove it')
    if kind == "gpio":
        values["wiring"] = replace(_wiring(pins, "bus."), one_colour=rgb == "none")
    elif kind == "aip31068":
        if pins or pinout:
            raise InputError(f"bus.{next(iter(pins), 'pinout')} is not for an aip31068: remove it")
        values = {"address": NEVER_READ, "wiring": BUILT_IN} | values
    elif kind in PINOUTS:
        if pins:
            raise InputError(
                f"bus.{next(iter(pins))} is for gpio: for a {kind} it goes in bus.pinout"
            )
        values["wiring"] = replace(_pinout(kind, pinout), one_colour=rgb == "none")
        values.setdefault("address", 0x27 if kind == "pcf8574" else 0x20)
    return BusConfig(**values)


def on_board(values: dict[str, Any], board: "BoardConfig") -> BusConfig:
    """Build the section for an LCD on a board's I2C, which is a usual backpack unless it says."""
    kind = values.setdefault("type", "pcf8574")
    if kind not in I2C_TYPES:
        raise InputError(f"bus.type must be {either(I2C_TYPES)} on an ESPHome board, not {kind}")
    if "i2c" in values:
        raise InputError("bus.i2c is not for an ESPHome board, whose YAML names its bus: remove it")
    find = kind == "pcf8574" and "address" not in values
    return replace(bus_config(values), board=board, find=find)


def _pinout(kind: str, pinout: str | dict[str, Any] | None) -> Wiring:
    named = PINOUTS[kind]
    if not isinstance(pinout, dict):
        return named[check("bus.pinout", valid.one_of(named), pinout or next(iter(named)))]
    table = Table(
        _wiring_keys(15 if kind == "mcp23017" else 7, (4,), leds=(0, 1, 2, 3)), "bus.pinout."
    )
    return _wiring(table.read_all(pinout), "bus.pinout.")


def _wiring(pins: dict[str, Any], prefix: str) -> Wiring:
    for key, wire in (("rs", "RS"), ("e", "E"), ("data", "DB4 to DB7")):
        if key not in pins:
            raise InputError(f"{prefix}{key} is missing: say what is wired to the LCD's {wire}")
    wiring = Wiring(**pins)
    used = (*wiring.signals, *wiring.backlight)
    for pin in used:
        if used.count(pin) > 1:
            raise InputError(f"{prefix.rstrip('.')} uses {pin} twice: each wire needs its own pin")
    return wiring
