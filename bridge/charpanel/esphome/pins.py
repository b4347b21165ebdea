"""What firmware/charpanel-pins.yaml cannot drive, and the words for that."""

from charpanel.esphome.config import BoardConfig
from charpanel.lcd.bus import Bus, BusError
from charpanel.lcd.pcf8574 import Pcf8574
from charpanel.lcd.wiring import PINOUTS

# The backpack that the package acts as.
CHIP, PINOUT = "pcf8574", "common"


def no_backpack(board: BoardConfig, setting: str) -> str:
    """The error for a setting that is only for an LCD on I2C."""
    return f"The LCD is on the pins of the board {board}, and has no backpack: remove {setting}"


def no_second_enable(board: BoardConfig) -> str:
    """The error for a 40x4."""
    return (
        f"The LCD is on the pins of the board {board}, and charpanel-pins.yaml has no pin for a "
        "40x4's second E: choose another model, or connect the 40x4 through a backpack"
    )


def check_fit(board: BoardConfig, bus: Bus, controllers: int) -> None:
    """Raise BusError if the pins would garble what this bus sends, or show only a part."""
    if controllers > 1:
        raise BusError(no_second_enable(board))
    if not isinstance(bus, Pcf8574):
        raise BusError(no_backpack(board, "bus.type"))
    bus.expect(controllers)
    if bus.wiring != PINOUTS[CHIP][PINOUT]:
        raise BusError(no_backpack(board, "bus.pinout"))
