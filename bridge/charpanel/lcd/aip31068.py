"""The AiP31068: an HD44780 with I2C of its own. It is never read, as that can hang the bus."""

from collections.abc import Sequence

from charpanel.display.colours import LightKind
from charpanel.lcd.bus import Bus
from charpanel.lcd.i2c import BITS_A_BYTE, SMBUS_BLOCK, I2cDevice
from charpanel.lcd.instructions import DATA, DATA_TIME
from charpanel.lcd.lights import Light
from charpanel.lcd.timing import Clock
from charpanel.lcd.wiring import BUILT_IN

# Control bytes. After the first, one byte follows; after the second, all the rest.
ONE_INSTRUCTION, DATA_STREAM = 0x80, 0x40
# START, the address, a control byte, one more, and STOP.
SHORTEST_TRANSFER = 3 * BITS_A_BYTE + 2


class Aip31068(Bus):
    """The bus of a module that has I2C built in.

    It has no busy flag. Where a stream would outrun it, each word has a transfer of its own.
    """

    def __init__(self, device: I2cDevice, rgb: str, clock: Clock) -> None:
        super().__init__(BUILT_IN, clock)
        self.device = self._device = device
        self._light = Light(device, rgb)
        self._streams = BITS_A_BYTE / device.hz >= DATA_TIME
        self._rest = DATA_TIME - SHORTEST_TRANSFER / device.hz

    @property
    def switchable(self) -> bool:
        return bool(self._light.chip)

    dimmable = switchable

    @property
    def coloured(self) -> bool:
        return bool(self._light.chip and self._light.chip.coloured)

    @property
    def light(self) -> LightKind | None:
        return super().light if self._light.known else None

    @property
    def possible_light(self) -> LightKind:
        return LightKind(True, True, True)

    def open(self, backlight: int) -> None:
        self._device.open()
        # The light is on the same board. With that unplugged, whatever answers is something else.
        if self._device.is_there(DATA_STREAM):
            self._light.open(backlight, self.colour)

    def close(self) -> None:
        self._device.close()

    def set_backlight(self, level: int) -> None:
        self._light.shine(level, self.colour)

    def strobe(self, instruction: int) -> None:
        self.write([instruction])

    def write(self, words: Sequence[int]) -> None:
        for control, *payload in self._transfers(words):
            self._device.write(bytes(payload), control)
            if self._rest > 0:
                self.pause(self._rest)

    def read(self, rs: int, count: int) -> bytes:
        raise NotImplementedError("an AiP31068 cannot be read")

    def _transfers(self, words: Sequence[int]) -> list[list[int]]:
        """An instruction and the data after it share one, as long as an SMBus block at most."""
        transfers: list[list[int]] = []
        for word in words:
            last = transfers[-1] if transfers and self._streams else None
            if not word & DATA:
                transfers.append([ONE_INSTRUCTION, word])
            elif not last or len(last) > SMBUS_BLOCK:
                transfers.append([DATA_STREAM, word ^ DATA])
            elif last[0] == ONE_INSTRUCTION and len(last) == 2:
                last += DATA_STREAM, word ^ DATA
            else:
                last.append(word ^ DATA)
        return transfers
