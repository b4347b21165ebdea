"""A four-bit or eight-bit bus on the host's own pins."""

from collections.abc import Callable, Sequence
from typing import Protocol

from charpanel.display.colours import FULL, LightKind, Rgb
from charpanel.lcd.bus import Bus
from charpanel.lcd.instructions import DATA_TIME, E_PHASE_TIME, INSTRUCTION_TIME
from charpanel.lcd.timing import Clock
from charpanel.lcd.wiring import Wiring


class Pins(Protocol):
    """A GPIO library that holds the wiring's pins as outputs."""

    dimmable: bool

    def write(self, pins: Sequence[int], levels: Sequence[int]) -> None:
        """Set outputs."""

    def read(self, pins: Sequence[int]) -> list[int]:
        """Read inputs."""

    def release_data(self, released: bool) -> None:
        """Make the data pins inputs, or outputs again."""

    def set_backlight(self, level: int, colour: Rgb = FULL) -> None:
        """Set the backlight, from 0 to 255. Each of its pins gets its share of `colour`."""

    def close(self) -> None:
        """Let go of the pins."""


class Gpio(Bus):
    """The bus of an LCD on GPIO pins.

    Paces itself by the clock: each pulse waits until the one before has been dealt with.
    """

    must_answer = True
    _pins: Pins

    def __init__(self, claim: Callable[[Wiring, int], Pins], wiring: Wiring, clock: Clock) -> None:
        super().__init__(wiring, clock)
        self._claim = claim
        self._claimed = False
        self._ready_at = 0.0
        self._outputs = (wiring.rs, *wiring.data)
        self._width = width = len(wiring.data)
        self._shifts = (4, 0) if width == 4 else (0,)
        self._levels = [
            [(rs, *(value >> bit & 1 for bit in range(width))) for value in range(1 << width)]
            for rs in (0, 1)
        ]

    @property
    def dimmable(self) -> bool:
        return self._claimed and self._pins.dimmable

    @property
    def light(self) -> LightKind | None:
        return super().light if self._claimed or not self.switchable else None

    def open(self, backlight: int) -> None:
        if not self._claimed:
            # Three LEDs start dark, or they would flash white before they get their colour.
            self._pins = self._claim(self.wiring, 0 if self.coloured else backlight)
            self._claimed = True
        self.set_backlight(backlight)

    def close(self) -> None:
        if self._claimed:
            self._claimed = False
            self._pins.close()

    def set_backlight(self, level: int) -> None:
        if self.wiring.backlight:
            self._pins.set_backlight(level, self.shade(self.colour) if self.coloured else FULL)

    def strobe(self, instruction: int) -> None:
        self._pins.write(self._outputs, self._levels[0][instruction >> self._shifts[0]])
        self._raise_e()
        self._lower_e(INSTRUCTION_TIME)

    def write(self, words: Sequence[int]) -> None:
        lines = (1 << self._width) - 1
        for word in words:
            rs = word >> 8
            for shift in self._shifts:
                self._pins.write(self._outputs, self._levels[rs][word >> shift & lines])
                self._raise_e()
                self._lower_e(E_PHASE_TIME if shift else DATA_TIME if rs else INSTRUCTION_TIME)

    def read(self, rs: int, count: int) -> bytes:
        wiring = self.wiring
        assert wiring.rw is not None
        self._pins.release_data(True)
        self._pins.write((wiring.rs, wiring.rw), (rs, 1))
        result = bytearray(count)
        for index in range(count):
            for shift in self._shifts:
                self._raise_e()
                for bit, level in enumerate(self._pins.read(wiring.data), shift):
                    result[index] |= level << bit
                self._lower_e(E_PHASE_TIME if shift else DATA_TIME)
        self._pins.write((wiring.rw,), (0,))
        self._pins.release_data(False)
        return bytes(result)

    def _raise_e(self) -> None:
        clock = self.clock
        clock.wait_until(self._ready_at)
        self._pins.write((self._enable,), (1,))
        clock.wait_until(clock.now() + E_PHASE_TIME)

    def _lower_e(self, busy_for: float) -> None:
        self._pins.write((self._enable,), (0,))
        self._ready_at = self.clock.now() + busy_for
