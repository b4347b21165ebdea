"""The HD44780's instruction set. It shares no constant with the driver, so that it can judge it."""

from collections import deque
from collections.abc import Sequence

SLOWEST_HZ = 190_000
NOMINAL_HZ = 270_000
SLOWNESS = NOMINAL_HZ / SLOWEST_HZ

# The data sheet's execution times, at the nominal oscillator.
LONG_TIME = 1.53e-3
INSTRUCTION_TIME = 39e-6
DATA_TIME = 43e-6
POWER_ON_TIME = 40e-3

HISTORY = 4096


class Controller:
    """A simulated HD44780.

    Strict about time: what arrives while it is busy is lost, and noted in `violations`.
    """

    def __init__(self) -> None:
        # How many times longer than the data sheet's figure an instruction takes.
        self.slowness = SLOWNESS
        self.violations: deque[str] = deque(maxlen=HISTORY)
        self.executed: deque[tuple[int, int]] = deque(maxlen=HISTORY)
        self.power_on(-POWER_ON_TIME)

    def power_on(self, now: float) -> None:
        """The internal reset. It leaves the patterns as whatever the RAM wakes up with."""
        self.cells = bytearray(b" " * 128)
        self.patterns = bytearray(index * 37 & 0xFF for index in range(64))
        self.address = 0
        self.shift = 0
        self.eight_bits = True
        self.two_line = False
        self.tall_font = False
        self.on = self.underline = self.blink = False
        self.step = 1
        self.auto_shift = False
        self._in_patterns = False
        self._fetched = 0x20
        self._first_nibble: int | None = None
        self._busy_until = now + POWER_ON_TIME

    def output(self, now: float, rs: int) -> int:
        """What it drives on DB0-DB7 while E and R/W are high."""
        busy = now < self._busy_until
        if rs and busy:
            self.violations.append("read while busy")
        value = self._fetched if rs else busy << 7 | self.address
        if self.eight_bits:
            return value
        return (value if self._first_nibble is None else value << 4) & 0xF0 | 0x0F

    def latch(self, now: float, rs: int, reading: int, data: int) -> None:
        """E has fallen."""
        if not reading and now < self._busy_until:
            self.violations.append("write while busy")
            return
        if not self.eight_bits:
            if self._first_nibble is None:
                self._first_nibble = data & 0xF0
                return
            data, self._first_nibble = self._first_nibble | data >> 4, None
        if reading:
            if rs:
                self._move(self.step)
                self._fetch()
                self._busy_until = now + DATA_TIME * self.slowness
            return
        self.executed.append((rs, data))
        duration = self._store(data) if rs else self._execute(data)
        self._busy_until = now + duration * self.slowness

    def shown(self, addresses: Sequence[int]) -> bytes:
        """The codes in the cells that are wired to these addresses."""
        if not self.on:
            return b" " * len(addresses)
        if self.two_line:
            return bytes(self.cells[a & 0x40 | ((a & 0x3F) + self.shift) % 40] for a in addresses)
        return bytes(0x20 if a & 0x40 else self.cells[(a + self.shift) % 80] for a in addresses)

    def pattern(self, code: int) -> bytes:
        """The dots of a code from 0 to 15."""
        start = code % 8 * 8
        return bytes(row & 0x1F for row in self.patterns[start : start + 8])

    def _store(self, value: int) -> float:
        (self.patterns if self._in_patterns else self.cells)[self.address] = value
        # A read that follows with no new address gets this, and not the next byte.
        self._fetched = value
        self._move(self.step)
        if self.auto_shift and not self._in_patterns:
            self.shift += self.step
        return DATA_TIME

    def _execute(self, value: int) -> float:
        match value.bit_length():
            case 8:
                self._in_patterns, self.address = False, value & 0x7F
                self._fetch()
            case 7:
                self._in_patterns, self.address = True, value & 0x3F
                self._fetch()
            case 6:
                self.eight_bits, self.two_line, self.tall_font = _flags(value, 0x10, 0x08, 0x04)
            case 5 if value & 0x08:
                self.shift += -1 if value & 0x04 else 1
            case 5:
                self._move(1 if value & 0x04 else -1)
                self._fetch()
            case 4:
                self.on, self.underline, self.blink = _flags(value, 0x04, 0x02, 0x01)
            case 3:
                self.step, self.auto_shift = 1 if value & 0x02 else -1, bool(value & 0x01)
            case 2 | 1:
                if value == 0x01:
                    self.cells[:], self.step = b" " * 128, 1
                self._in_patterns, self.address, self.shift = False, 0, 0
                return LONG_TIME
        return INSTRUCTION_TIME

    def _fetch(self) -> None:
        self._fetched = (self.patterns if self._in_patterns else self.cells)[self.address]

    def _move(self, step: int) -> None:
        if self._in_patterns:
            self.address = (self.address + step) % 64
        elif not self.two_line:
            self.address = (self.address + step) % 80
        else:
            line, column = self.address & 0x40, (self.address & 0x3F) + step
            self.address = line | column if 0 <= column < 40 else line ^ 0x40 | column % 40


def _flags(value: int, *masks: int) -> list[bool]:
    return [bool(value & mask) for mask in masks]
