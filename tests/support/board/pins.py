"""A simulated LCD on the pins of the board that pins.yaml builds."""

import re

from charpanel.lcd.wiring import Wiring, mask
from charpanel.simulator.controller import NOMINAL_HZ
from charpanel.simulator.module import Module

PACKAGE = Wiring(rs=1, rw=2, e=3, data=(4, 5, 6, 7), backlight=(8,))
LCD_GPIO = Wiring(rs=11, e=13, data=(14, 15, 16, 17))
# From esphome/esphome#18998. The data sheet's slowest is 190 kHz.
SLOWEST_REPORTED_HZ = 140_000
CHANGE = re.compile(rb"^(\d+) .*Setting pin (\d+) to (HIGH|LOW)", re.MULTILINE)


class PinsLcd:
    """Plays a board's log of its pins to a `module`, with the times that the board noted.

    It counts the `pulses` on E, and `last_pulse` is when the last one ended.
    """

    def __init__(self, board, wiring=PACKAGE, hz=SLOWEST_REPORTED_HZ):
        self.module = Module(wiring)
        self.module.controller.slowness = NOMINAL_HZ / hz
        self.pulses, self.last_pulse = 0, 0.0
        self._log, self._played = board.log, 0
        self._pins = mask((*wiring.signals, *wiring.backlight))

    def catch_up(self):
        """Play what the board has done since the last call, and return the module."""
        with self._log.open("rb") as log:
            log.seek(self._played)
            # An empty line ends each batch, so no call is played by halves.
            lines = log.read().rpartition(b"\n\n")[0]
        self._played += len(lines)
        for nanoseconds, pin, level in CHANGE.findall(lines):
            if (bit := 1 << int(pin)) & self._pins:
                self._set(int(nanoseconds) / 1e9, bit, level == b"HIGH")
        return self.module

    def _set(self, now, bit, high):
        before = self.module.levels
        self.module.drive(now, before | bit if high else before & ~bit, self._pins)
        if before & ~self.module.levels & 1 << self.module.wiring.e:
            self.pulses, self.last_pulse = self.pulses + 1, now
