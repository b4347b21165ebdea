"""A four-bit bus behind an I2C port expander, where the wire's own pace is the delay."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence

from charpanel.display.colours import FULL
from charpanel.lcd.bus import Bus
from charpanel.lcd.i2c import BITS_A_BYTE, I2cDevice
from charpanel.lcd.instructions import DATA_TIME
from charpanel.lcd.timing import Clock
from charpanel.lcd.wiring import Wiring, gather, mask, spread


class Expander(Bus):
    """Turns words into a stream of port states. A state spans the ports that the signals use."""

    def __init__(self, device: I2cDevice, wiring: Wiring, clock: Clock) -> None:
        super().__init__(wiring, clock)
        self.device = self._device = device
        self._ports = sorted({bit // 8 for bit in wiring.signals})
        # How many states pass on the wire while the controller is busy with one word.
        self._busy_states = math.ceil(DATA_TIME * device.hz / (BITS_A_BYTE * len(self._ports)))
        self._light = 0
        self._tables: dict[tuple[int, int], tuple[list[bytes], list[list[bytes]]]] = {}
        self._tabulate()

    @property
    def may_read(self) -> bool:
        return super().may_read and self._device.readable

    def select(self, controller: int) -> None:
        if self.wiring.enables[controller] != self._enable:
            super().select(controller)
            self._tabulate()

    def close(self) -> None:
        self._device.close()

    def strobe(self, instruction: int) -> None:
        self._send(self._rest[0] + self._pulses[0][instruction >> 4])

    def write(self, words: Sequence[int]) -> None:
        # The controller takes a nibble as E falls, which is two states into the next word.
        padding = max(self._busy_states - 2, 0)
        stream: list[bytes] = []
        last_rs = None
        for word in words:
            rs = word >> 8
            # RS must be steady before E rises, so a change takes a state of its own.
            rest = padding if rs == last_rs else max(padding, 1)
            pulses = self._pulses[rs]
            stream += self._rest[rs] * rest, pulses[word >> 4 & 0xF], pulses[word & 0xF]
            last_rs = rs
        self._send(b"".join(stream))

    def read(self, rs: int, count: int) -> bytes:
        return self.read_later(rs, count)()

    def read_later(self, rs: int, count: int) -> Callable[[], bytes]:
        wiring = self.wiring
        assert wiring.rw is not None
        listening = mask((*wiring.data, wiring.rw)) | rs << wiring.rs
        low, high = self._state(listening), self._state(listening | 1 << self._enable)
        self._release_data(True)
        halves = low * self._busy_states + high, low + high
        samples = [[self._send_and_sample(states) for states in halves] for _ in range(count)]
        self._send(low)
        self._release_data(False)
        return lambda: bytes(self._nibble(a()) << 4 | self._nibble(b()) for a, b in samples)

    def _nibble(self, sample: bytes) -> int:
        port = int.from_bytes(sample, "little") << 8 * self._ports[0]
        return gather(port, self.wiring.data)

    def _choose_light(self, level: int) -> int:
        """Have the backlight's bits in every state from now on, and return them."""
        wiring = self.wiring
        shares = self.shade(self.colour) if self.coloured else FULL
        self._light = mask(
            bit
            for bit, share in zip(wiring.backlight, shares, strict=False)
            if wiring.backlight_high(level * share)
        )
        self._tabulate()
        return self._light

    def _tabulate(self) -> None:
        """For each level of RS: the state at rest, and the two that send each nibble."""
        if (key := (self._light, self._enable)) not in self._tables:
            levels = (0, 1 << self.wiring.rs)
            nibbles = [spread(nibble, self.wiring.data) for nibble in range(16)]
            self._tables[key] = (
                [self._state(rs) for rs in levels],
                [[self._pulse(rs | nibble) for nibble in nibbles] for rs in levels],
            )
        self._rest, self._pulses = self._tables[key]

    def _pulse(self, bits: int) -> bytes:
        return self._state(bits | 1 << self._enable) + self._state(bits)

    def _state(self, bits: int) -> bytes:
        return bytes((bits | self._light) >> 8 * port & 0xFF for port in self._ports)

    @abstractmethod
    def _send(self, states: bytes) -> None:
        """Put each state on the pins in turn."""

    @abstractmethod
    def _send_and_sample(self, states: bytes) -> Callable[[], bytes]:
        """Send, and then read the pins."""

    @abstractmethod
    def _release_data(self, released: bool) -> None:
        """Let the LCD drive the data pins, or take them back."""
