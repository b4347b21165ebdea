"""Pins through the kernel's GPIO character device, for the Pi 5 and other boards."""

import logging
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import gpiod
from gpiod.line import Bias, Direction, Value

from charpanel.display.colours import FULL, Rgb
from charpanel.lcd.bus import BusError
from charpanel.lcd.wiring import Wiring

DEVICES = Path("/dev")
VALUES = (Value.INACTIVE, Value.ACTIVE)
NO_PERMISSION = (
    "No permission to use the GPIO chip: run `sudo usermod -aG gpio $USER` and log in again"
)

_LOGGER = logging.getLogger(__name__)


class GpiodPins:
    """The LCD's pins, through gpiod. Implements `Pins`."""

    dimmable = False

    def __init__(self, wiring: Wiring, backlight: int, chip: str | None) -> None:
        self._wiring = wiring
        self._light = self._values(backlight, FULL)
        self._request = _claim(chip, self._settings(False), "the GPIO pins")

    def write(self, pins: Sequence[int], levels: Sequence[int]) -> None:
        self._request.set_values(
            {pin: VALUES[level] for pin, level in zip(pins, levels, strict=True)}
        )

    def read(self, pins: Sequence[int]) -> list[int]:
        return [VALUES.index(value) for value in self._request.get_values(pins)]

    def release_data(self, released: bool) -> None:
        self._request.reconfigure_lines(self._settings(released))

    def set_backlight(self, level: int, colour: Rgb = FULL) -> None:
        self._light = self._values(level, colour)
        self._request.set_values(self._light)

    def close(self) -> None:
        self._request.release()

    def _values(self, level: int, colour: Rgb) -> dict[int | str, Value]:
        levels = self._wiring.backlight_levels(level, colour)
        return {pin: VALUES[self._wiring.backlight_high(one)] for pin, one in levels.items()}

    def _settings(self, released: bool) -> dict[Iterable[int | str] | int | str, Any]:
        # The kernel reconfigures every line of a request at once, so all are spelt out.
        wiring = self._wiring
        values = dict.fromkeys(wiring.signals, Value.INACTIVE) | self._light
        return {
            pin: gpiod.LineSettings(direction=Direction.INPUT)
            if released and pin in wiring.data
            else gpiod.LineSettings(direction=Direction.OUTPUT, output_value=value)
            for pin, value in values.items()
        }


class OutputPin:
    """One output that is not the LCD's. It starts switched off."""

    def __init__(self, pin: int, active_low: bool, chip: str | None) -> None:
        self._pin = pin
        settings = gpiod.LineSettings(
            direction=Direction.OUTPUT,
            output_value=Value.INACTIVE,
            active_low=active_low,
            # Some kernels make a pin an input when it is let go. This pull then keeps it off.
            bias=Bias.PULL_UP if active_low else Bias.PULL_DOWN,
        )
        self._request = _claim(chip, {pin: settings}, f"GPIO {pin}")

    def set(self, on: bool) -> None:
        """Switch it on or off."""
        self._request.set_value(self._pin, VALUES[on])

    def close(self) -> None:
        """Let go of the pin."""
        self._request.release()


def _claim(
    chip: str | None, settings: dict[Iterable[int | str] | int | str, Any], what: str
) -> gpiod.LineRequest:
    try:
        return gpiod.request_lines(chip or header_chip(), consumer="charpanel", config=settings)
    except PermissionError:
        raise BusError(NO_PERMISSION) from None
    except (OSError, ValueError) as error:
        raise BusError(
            f"Cannot claim {what} ({error}): "
            "check bus.chip and the pin numbers, and that no other program holds them"
        ) from None


def header_chip() -> str:
    """The chip of a Pi's 40-pin header, whose number differs between kernels on the Pi 5."""
    for path in sorted(DEVICES.glob("gpiochip*")):
        with gpiod.Chip(str(path)) as chip:
            if chip.get_info().label.startswith("pinctrl-"):
                return str(path)
    return _guess(DEVICES / "gpiochip0")


@cache
def _guess(path: Path) -> str:
    """Cached, so that a bridge that keeps trying says this once."""
    if path.exists():
        _LOGGER.warning(
            "This is not a Raspberry Pi, so the pins are taken as lines of %s: "
            "check that with `gpioinfo`, and set bus.chip",
            path,
        )
    return str(path)
