"""Builds the bus that a config describes."""

from functools import partial

from charpanel.config.bus import BusConfig
from charpanel.lcd.bus import Bus
from charpanel.lcd.gpio import Gpio
from charpanel.lcd.i2c import STANDARD_HZ, I2cDevice, adapter_speed
from charpanel.lcd.mcp230xx import Mcp23008, Mcp23017
from charpanel.lcd.pcf8574 import Pcf8574
from charpanel.lcd.pins import claim_pins
from charpanel.lcd.timing import Clock, SystemClock
from charpanel.simulator.bus import SimulatedBus

EXPANDERS: dict[str, type[Pcf8574 | Mcp23008]] = {
    "pcf8574": Pcf8574,
    "mcp23008": Mcp23008,
    "mcp23017": Mcp23017,
}


def make_bus(config: BusConfig, clock: Clock | None = None) -> Bus:
    """Build a bus. No device is touched until the bus is opened."""
    clock = clock or SystemClock()
    if config.wiring is None:
        return SimulatedBus()
    if config.type == "gpio":
        return Gpio(partial(claim_pins, config.library, config.chip), config.wiring, clock)
    device: I2cDevice
    if config.board:
        from charpanel.esphome.config import need_library

        need_library()
        from charpanel.esphome.device import BoardClock, BoardDevice

        hz = config.i2c_hz or STANDARD_HZ
        device = BoardDevice(config.board, config.address, hz, config.find)
        clock = BoardClock(device)
    else:
        device = I2cDevice(config.i2c, config.address, config.i2c_hz or adapter_speed(config.i2c))
    if config.type == "aip31068":
        from charpanel.lcd.aip31068 import Aip31068

        return Aip31068(device, config.rgb, clock)
    return EXPANDERS[config.type](device, config.wiring, clock)
