"""The bus of `type = "simulator"`."""

from charpanel.lcd.i2c import STANDARD_HZ, I2cDevice
from charpanel.lcd.pcf8574 import Pcf8574
from charpanel.lcd.wiring import PINOUTS
from charpanel.simulator.chips import Pcf8574Chip
from charpanel.simulator.module import Module
from charpanel.simulator.wire import VirtualClock, Wire

ADDRESS = 0x27


class SimulatedBus(Pcf8574):
    """The real PCF8574 code, on a modelled wire to the commonest backpack."""

    def __init__(self) -> None:
        wiring, clock = PINOUTS["pcf8574"]["common"], VirtualClock()
        self.module = Module(wiring)
        self.wire = Wire({ADDRESS: Pcf8574Chip(self.module)}, STANDARD_HZ, clock)
        super().__init__(I2cDevice(1, ADDRESS, STANDARD_HZ, lambda _: self.wire), wiring, clock)

    def expect(self, controllers: int) -> None:
        super().expect(controllers)
        if self.module.wiring != self.wiring:
            self.module.rewire(self.wiring)
