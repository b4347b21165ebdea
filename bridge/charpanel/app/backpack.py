"""Looks for the LCD's backpack. The bridge, which writes to it, starts only once it is found."""

import logging

from smbus2 import SMBus

from charpanel.app.settings import Section
from charpanel.common.errors import NotYetError, either
from charpanel.config.bus import I2C_TYPES, BusConfig
from charpanel.lcd.i2c import NoAccessError, NoAdapterError, open_adapter
from charpanel.lcd.i2c_scan import (
    NEVER_READ,
    USUAL_ADDRESSES,
    answers,
    backpacks,
    has_empty_write,
    ruled_out,
)

_LOGGER = logging.getLogger(__name__)


def find_backpack(bus: BusConfig, section: Section) -> None:
    """Put its address in the [bus] section that `bus` was built from."""
    if bus.type not in I2C_TYPES or bus.board:
        return
    path = f"/dev/i2c-{bus.i2c}"
    chosen = "address" in section or bus.type != "pcf8574"
    try:
        with open_adapter(bus.i2c) as adapter:
            section["address"] = _search(adapter, path, bus.type, bus.address if chosen else None)
    except NoAdapterError:
        raise NotYetError(
            f'{path} does not exist: follow "Enable I2C" in the app\'s Documentation tab, '
            "or for an LCD on GPIO set the option bus.type to gpio. "
            "For an LCD on an ESPHome board, add the charpanel integration, and pick the board"
        ) from None
    except NoAccessError:
        raise NotYetError(
            f"The app may not use {path}: choose it in the option bus.i2c, and restart the app"
        ) from None
    except OSError as error:
        raise NotYetError(f"Cannot search {path} ({error}): check the option bus.i2c") from None


def _search(adapter: SMBus, path: str, kind: str, chosen: int | None) -> int:
    if chosen:
        # Where the adapter cannot look without reading, the user's word is taken.
        present = [chosen] if not has_empty_write(adapter) or answers(adapter, chosen) else []
    else:
        present = [address for address in backpacks(adapter, kind) if address in USUAL_ADDRESSES]
    if len(present) > 1:
        raise NotYetError(
            f"The backpack on {path} may be at {either(map(hex, present))}: "
            "set the option bus.address to the LCD's"
        )
    if present and (kind == "aip31068" or not ruled_out(adapter, present[0], kind)):
        _LOGGER.info("Driving a %s at %#x on %s", kind, present[0], path)
        return present[0]

    wanted = (chosen,) if chosen else USUAL_ADDRESSES
    missing = f"No backpack answers at {either(map(hex, wanted))} on {path}"
    if NEVER_READ not in wanted and answers(adapter, NEVER_READ):
        raise NotYetError(
            f"{missing}, but a Grove, DFRobot or Waveshare LCD may be at {NEVER_READ:#x}: "
            "if that is the LCD, set the option bus.type to aip31068"
        )
    if others := [address for address in backpacks(adapter) if address not in wanted]:
        raise NotYetError(
            f"{missing}, but one may be at {either(map(hex, others))}: "
            "if that is the LCD, set the options bus.address and bus.type"
        )
    advice = "check its power, ground, SDA and SCL, and that bus.type names its chip"
    if not has_empty_write(adapter):
        advice += ". This adapter cannot look for an aip31068 (Grove, DFRobot or Waveshare)"
    raise NotYetError(f"{missing}: {advice}")
