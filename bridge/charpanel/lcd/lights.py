"""The backlight's own chip, on a module that has I2C built in."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from charpanel.display.colours import FULL, Rgb
from charpanel.lcd.i2c import I2cDevice
from charpanel.lcd.strangers import HARMFUL, identify

# A register, and its value.
Write = tuple[int, int]

_LOGGER = logging.getLogger(__name__)


class LightChip(NamedTuple):
    """The registers of one kind of backlight chip.

    `channels` are the registers of red, green and blue, which count up to `top`.
    """

    addresses: tuple[int, ...]
    channels: tuple[int, int, int]
    # No reset is among these, as they are repeated at every repair and it would blink.
    set_up: tuple[Write, ...] = ()
    coloured: bool = True
    top: int = 255
    # A register with two bits for each channel, where a level of 0 still glows.
    switches: int | None = None
    # Levels take effect with this.
    latch: tuple[Write, ...] = ()
    # What a register holds, which tells the chip from a sensor at its address.
    mark: Write | None = None
    # A chip that must never be read is looked for by the number of this register alone.
    probe: int | None = None
    # The modules that have it, where the bus cannot prove it and the user is asked.
    boards: str = ""

    def writes(self, level: int, colour: Rgb) -> list[Write]:
        """What makes it shine so."""
        shares = colour if self.coloured else FULL
        levels = [-(-share * level * self.top // 255**2) for share in shares]
        writes = [
            # One step brighter looks the same.
            (register, value + any((at, register, value) in HARMFUL for at in self.addresses))
            for register, value in zip(self.channels, levels, strict=True)
        ]
        writes += self.latch
        if self.switches is not None:
            writes.append((self.switches, sum(bool(on) << 2 * n for n, on in enumerate(levels))))
        return writes


_PCA9633 = LightChip((0x62, 0x60), (4, 3, 2), ((0, 0), (1, 0), (8, 0xAA)), mark=(0x0C, 0xE0))
# At DFRobot's 10 mA, which harms neither maker's board. A read can hang it, says Linux's driver.
# TI's battery chargers share its address, and refuse the number of a register that they lack.
_SN3193 = LightChip(
    (0x6B,), (6, 5, 4), ((0, 0x20), (2, 0), (3, 4)), False, latch=((7, 0),), probe=0x1D
)
RECOGNISED = {
    "pca9633": _PCA9633._replace(boards="Grove RGB v4, DFRobot RGB V1.0 or Waveshare LCD1602 RGB"),
    "sgm31323": LightChip((0x30,), (6, 7, 8), top=191, switches=4, boards="Grove RGB v5"),
    "dfrobot-v2": LightChip((0x2D,), (1, 2, 3), boards="DFRobot RGB V2.0"),
    "sn3193": _SN3193._replace(boards="DFRobot V1.1"),
}
# The bus cannot tell these from the ones above.
LIGHT_CHIPS = RECOGNISED | {
    "pca9633-mono": _PCA9633._replace(coloured=False),
    "sn3193-rgb": _SN3193._replace(coloured=True),
    # As Waveshare drives it: 42 mA, on the first output only.
    "sn3193-waveshare": _SN3193._replace(
        set_up=((0, 0x20), (2, 0), (3, 0), (0x1D, 1)), boards="Waveshare LCD1602 I2C"
    ),
}
CHOICES = ("auto", "none", *LIGHT_CHIPS)


def possible_lights(
    lcd: I2cDevice, chips: Mapping[str, LightChip], strangers: dict[int, str]
) -> Iterator[tuple[str, int]]:
    """The name and address of each of these that may be beside an LCD whose adapter is open.

    What turns out to be something else is added to `strangers`, and those are left alone.
    """
    for name, chip in chips.items():
        for address in chip.addresses:
            if address in strangers:
                continue
            if chip.probe is not None:
                if lcd.neighbour_takes(address, chip.probe):
                    yield name, address
            elif lcd.neighbour_answers(address, chip.mark):
                if stranger := identify(lcd, address):
                    strangers[address] = stranger
                    _LOGGER.info("Leaving %#x alone: it is %s", address, stranger)
                else:
                    yield name, address


def is_proven(lcd: I2cDevice, name: str, address: int) -> bool:
    """Whether the chip itself says that it is this light."""
    mark = LIGHT_CHIPS[name].mark
    return mark is not None and lcd.read_neighbour(address, mark[0]) == mark[1]


def find_light(
    lcd: I2cDevice, choice: str, strangers: dict[int, str] | None = None
) -> tuple[str, int] | None:
    """The name and address of the chip beside an LCD whose adapter is open."""
    chips = {choice: LIGHT_CHIPS[choice]} if choice in LIGHT_CHIPS else {}
    strangers = {} if strangers is None else strangers
    found = next(possible_lights(lcd, RECOGNISED if choice == "auto" else chips, strangers), None)
    if found or not (chips and chips[choice].mark):
        return found
    # A clone may lack the mark. It is taken on the user's word, unless it could be either of two.
    clones = [*possible_lights(lcd, {choice: chips[choice]._replace(mark=None)}, strangers)]
    return clones[0] if len(clones) == 1 else None


class Light:
    """Finds and drives the backlight chip.

    No error escapes it, since text works without. A `chip` that was once found is kept.
    """

    def __init__(self, lcd: I2cDevice, choice: str) -> None:
        self.chip = LIGHT_CHIPS.get(choice)
        # Whether there is a chip is known from the config, or once it has been looked for.
        self.known = choice != "auto"
        self._lcd = lcd
        self._choice = choice
        self._address: int | None = None
        self._strangers: dict[int, str] = {}
        self._ready = False
        self._complained = False

    def open(self, level: int, colour: Rgb) -> None:
        """Look for the chip, and set it up from any state."""
        if not self._address and (found := find_light(self._lcd, self._choice, self._strangers)):
            self.chip, self._address = LIGHT_CHIPS[found[0]], found[1]
            _LOGGER.info("The backlight is on a %s at %#x", *found)
            if self._choice == "auto" and not is_proven(self._lcd, *found):
                _LOGGER.warning(
                    "The device at %#x is driven as the backlight, but cannot be identified. "
                    'If the light works, set bus.rgb = "%s". If not, name its chip or set "none"',
                    found[1],
                    found[0],
                )
        self._ready, self.known = False, True
        self.shine(level, colour)

    def shine(self, level: int, colour: Rgb) -> None:
        """Set the backlight."""
        if not self.chip:
            return
        set_up = () if self._ready else self.chip.set_up
        self._ready = False
        with suppress(OSError):
            if self._address:
                for register, value in (*set_up, *self.chip.writes(level, colour)):
                    self._lcd.write_to_neighbour(self._address, register, value)
                self._ready = True
        if not (self._ready or self._complained):
            _LOGGER.warning("The backlight's chip does not answer: check the wires, and bus.rgb")
        self._complained = not self._ready
