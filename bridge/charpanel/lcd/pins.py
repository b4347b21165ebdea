"""Choosing a GPIO library. Each is an optional extra, and is imported only when it is tried."""

from charpanel.lcd.bus import BusError
from charpanel.lcd.gpio import Pins
from charpanel.lcd.wiring import Wiring

LIBRARIES = ("auto", "rpi-gpio", "gpiod")
NO_GPIOD = "gpiod 2 is not installed: run `pipx inject charpanel gpiod`"


class _NotInstalledError(BusError):
    """The library is absent, which matters only if the other does not work either."""


def claim_pins(library: str, chip: str | None, wiring: Wiring, backlight: int) -> Pins:
    """Claim the wiring's pins with the library asked for; `auto` takes the first that works."""
    if library == "gpiod" or (library == "auto" and chip):
        return _gpiod(wiring, backlight, chip)
    try:
        return _rpi_gpio(wiring, backlight)
    except BusError as first:
        if library != "auto":
            raise BusError(f'{first}. Or set library = "gpiod"') from None
        try:
            return _gpiod(wiring, backlight, chip)
        except BusError as second:
            if isinstance(first, _NotInstalledError):
                raise second from None
            raise BusError(f"{first}. {second}") from None


def _rpi_gpio(wiring: Wiring, backlight: int) -> Pins:
    try:
        from charpanel.lcd.pins_rpi import RpiPins

        return RpiPins(wiring, backlight)
    except ImportError:
        raise _NotInstalledError(
            "RPi.GPIO is not installed: on a Pi before the 5, run `pipx inject charpanel RPi.GPIO`"
        ) from None
    # rpi-lgpio goes by the same name. It writes a file as it is imported, and has its own errors.
    except Exception as error:
        raise BusError(f"RPi.GPIO does not work here ({error}): a Pi 5 needs gpiod") from None


def _gpiod(wiring: Wiring, backlight: int, chip: str | None) -> Pins:
    try:
        from charpanel.lcd.pins_gpiod import GpiodPins
    except ImportError:
        raise BusError(NO_GPIOD) from None
    return GpiodPins(wiring, backlight, chip)
