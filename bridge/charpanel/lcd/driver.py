"""Keeps a copy of the controller's RAM, and sends a frame as its difference from that copy."""

import copy
from collections.abc import Callable, Iterable, Mapping

from charpanel.display.frame import PATTERN_ROWS, Frame
from charpanel.lcd import instructions as lcd
from charpanel.lcd.bus import Bus

SPACE = 0x20
# Display RAM, in the order that the address counter steps through it: by `Frame.two_line`.
RAM = {False: (*range(80),), True: (*range(40), *range(0x40, 0x40 + 40))}
_BLANK_RAM = {two_line: dict.fromkeys(addresses, SPACE) for two_line, addresses in RAM.items()}

# Valid in both line modes. Half a byte out of step, its instruction (C7) completes a stray one
# that ends in C, which is neither Clear nor "display off".
PROBE_ADDRESS = 0x47

# What one audit may cost, in writes of a byte: under 1% of ten seconds at 100 kHz.
AUDIT_BUDGET = 218


class Driver:
    """Drives one HD44780 controller. It never sends Clear, which flickers."""

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        self._cells: dict[int, int] = {}
        self._patterns: dict[int, bytes] = {}
        self._control: int | None = None
        self._cursor_at: int | None = None

    def copy(self) -> "Driver":
        """A driver that starts from what this one knows, and leaves that as it is."""
        twin = copy.copy(self)
        twin._cells, twin._patterns = dict(self._cells), dict(self._patterns)
        return twin

    def open(self, frame: Frame) -> None:
        """Put the bus at rest, with the frame's backlight."""
        self._bus.reset(frame.backlight, frame.colour)

    def resynchronise(self, frame: Frame) -> None:
        """Get in step with the controller from any state, and forget what it holds."""
        bus = self._bus
        # The first pulse may complete a stray Home, which its long wait also covers.
        for wait in (lcd.FIRST_RESET_TIME, lcd.RESET_TIME, lcd.RESET_TIME):
            bus.strobe(lcd.FUNCTION_SET | lcd.EIGHT_BITS | lcd.TWO_LINES)
            bus.pause(wait)
        if len(bus.wiring.data) == 4:
            bus.strobe(lcd.FUNCTION_SET)
        self._restore_modes(frame)
        self._cells.clear()
        self._patterns.clear()

    def draw(self, frame: Frame) -> None:
        """Send what differs, as one batch."""
        wanted = {**_BLANK_RAM[frame.two_line], **frame.cells}
        stale = {
            slot: rows for slot, rows in frame.patterns.items() if self._patterns.get(slot) != rows
        }
        words = self._vacate(wanted, stale) if stale else []
        for slot, rows in stale.items():
            words += lcd.PATTERN_ADDRESS | slot * PATTERN_ROWS, *(lcd.DATA | row for row in rows)
        self._patterns |= stale
        words += self._update_cells(wanted)
        if frame.cursor and (words or frame.cursor.address != self._cursor_at):
            words.append(lcd.CELL_ADDRESS | frame.cursor.address)
        self._cursor_at = frame.cursor.address if frame.cursor else None
        if (control := _control(frame)) != self._control:
            words.append(control)
            self._control = control
        if words:
            self._bus.write(words)
        self._bus.shine(frame.backlight, frame.colour)

    def answers(self) -> bool:
        """Whether the controller is in step and can be read.

        With R/W tied to ground a read of the status is a write of FF, which only moves the address.
        """
        self._cursor_at = None
        self._bus.write([lcd.CELL_ADDRESS | PROBE_ADDRESS])
        return self._bus.read(0, 1)[0] == PROBE_ADDRESS

    def begin_audit(self, frame: Frame) -> Callable[[], bool]:
        """Read the last frame back, and return a function that says whether it is still right.

        Reading is dear on I2C, so what the budget does not cover is forgotten instead, and is
        rewritten by the next `draw`. The modes cannot be read at all, and are always rewritten.
        """
        self._restore_modes(frame)
        self._patterns = {}
        patterns = {}
        surcharge = self._bus.read_cost - 1
        spare = float(AUDIT_BUDGET - len(frame.cells) - PATTERN_ROWS * len(frame.patterns))
        for slot, rows in frame.patterns.items():
            if (spare := spare - surcharge * PATTERN_ROWS) >= 0:
                patterns[slot] = self._read(lcd.PATTERN_ADDRESS | slot * PATTERN_ROWS, PATTERN_ROWS)
                self._patterns[slot] = rows
        addresses = sorted(frame.cells)
        affordable = max(int(spare / surcharge), 0) if surcharge else len(addresses)
        for address in addresses[affordable:]:
            del self._cells[address]
        cells = [
            (self._read(lcd.CELL_ADDRESS | run[0], len(run)), bytes(frame.cells[a] for a in run))
            for run in _runs(addresses[:affordable])
        ]
        return lambda: (
            all(found() == codes for found, codes in cells)
            and all(
                bytes(row & 0x1F for row in found()) == frame.patterns[slot]
                for slot, found in patterns.items()
            )
        )

    def _read(self, set_address: int, count: int) -> Callable[[], bytes]:
        self._bus.write([set_address])
        return self._bus.read_later(1, count)

    def _restore_modes(self, frame: Frame) -> None:
        width = lcd.EIGHT_BITS if len(self._bus.wiring.data) == 8 else 0
        function = lcd.FUNCTION_SET | width | lcd.TWO_LINES * frame.two_line
        self._control, self._cursor_at = _control(frame), None
        # Home is the only way, short of Clear, to undo a shift of the display.
        self._bus.write([function, self._control, lcd.ENTRY_INCREMENT, lcd.HOME])
        self._bus.pause(lcd.HOME_TIME)

    def _vacate(self, wanted: Mapping[int, int], slots: Mapping[int, bytes]) -> list[int]:
        """Move cells off slots that are about to change, so that none flashes a wrong glyph."""
        interim = {}
        for address, code in wanted.items():
            held = self._cells.get(address)
            if held in slots and held != code:
                interim[address] = SPACE if code in slots else code
        self._cells |= interim
        return [
            word
            for run in _runs(interim)
            for word in (lcd.CELL_ADDRESS | run[0], *(lcd.DATA | interim[a] for a in run))
        ]

    def _update_cells(self, wanted: dict[int, int]) -> list[int]:
        if wanted == self._cells:
            return []
        words: list[int] = []
        codes = list(wanted.values())
        counter = None
        for index, (address, code) in enumerate(wanted.items()):
            if self._cells.get(address) == code:
                continue
            if counter == index - 1:
                # Rewriting one unchanged cell costs less than setting the address past it.
                words.append(lcd.DATA | codes[index - 1])
            elif counter != index:
                words.append(lcd.CELL_ADDRESS | address)
            words.append(lcd.DATA | code)
            counter = index + 1
        self._cells = wanted
        return words


def _control(frame: Frame) -> int:
    cursor = frame.cursor
    shape = lcd.UNDERLINE * cursor.underline | lcd.BLINK * cursor.blink if cursor else 0
    return lcd.DISPLAY_CONTROL | lcd.DISPLAY_ON * frame.on | shape


def _runs(addresses: Iterable[int]) -> list[list[int]]:
    """Group ascending addresses into unbroken runs."""
    runs: list[list[int]] = []
    for address in addresses:
        if runs and runs[-1][-1] == address - 1:
            runs[-1].append(address)
        else:
            runs.append([address])
    return runs
