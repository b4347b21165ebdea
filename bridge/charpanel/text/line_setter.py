"""Sets one line as rows, and sets them again when a clock or a value in them changes."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from charpanel.text import cyrillic_greek
from charpanel.text.big_digits import enlarge
from charpanel.text.cells import BLANK, Cells
from charpanel.text.charset import Charset
from charpanel.text.lines import Line
from charpanel.text.long_text import LivePart, LongRow, Refresher, within_sight
from charpanel.text.markup import Atom
from charpanel.text.rows import Row, aligned, set_row, wrap

# A line of more atoms than this is not set again as a whole.
LONG_LINE = 64


class SetLine(NamedTuple):
    """One line's atoms, and the rows that they make, each with its plain source."""

    atoms: list[Atom]
    rows: list[Row]
    lines: list[Line]
    tick: float
    has_words: bool


class LineSetter:
    """Sets lines for one size of display and one ROM. A line that is `alone` may fill it."""

    def __init__(self, columns: int, rows: int, charset: Charset) -> None:
        self._columns, self._rows, self._charset = columns, rows, charset
        self._block = charset.block()

    def set(self, line: Line, atoms: list[Atom], alone: bool) -> SetLine:
        """The rows that a line makes."""
        plain = line._replace(wrap=False, big=False) if line.wrap or line.big else line
        if line.big and (digits := self._enlarge(atoms, alone)):
            rows = [Row(line.text, aligned(row, self._columns, line.align)) for row in digits]
            lines = [plain, *[Line("")] * (len(digits) - 1)]
        else:
            rows = [self._row(line, part) for part in self._wrapped(line, atoms)]
            lines = [plain._replace(text=row.source) for row in rows]
        tick = min([atom.tick for atom in atoms], default=math.inf)
        has_words = max(
            line.text, default=""
        ) >= cyrillic_greek.FIRST_LETTER and cyrillic_greek.has_words([atoms])
        return SetLine(atoms, rows, lines, tick, has_words)

    def live_parts(
        self, line: Line, done: SetLine, top: int, alone: bool, refresher: Refresher
    ) -> Iterator[tuple[int, LivePart | LongRow]]:
        """What keeps each row up to date that has need of it. The line starts in row `top`."""
        if not any(atom.live for atom in done.atoms):
            return
        if line.big and len(done.atoms) <= LONG_LINE:
            whole = LivePart(top, [*done.atoms], partial(self._big_again, line, alone, done))
            yield from ((top + number, whole) for number in range(len(done.rows)))
            return
        for number, atoms in enumerate(self._wrapped(line, done.atoms)):
            if not any(atom.live for atom in atoms):
                continue
            row = done.rows[number]
            if len(atoms) > LONG_LINE and row.travel > self._columns:
                yield top + number, self._long_row(row, atoms, refresher)
            else:
                kept = within_sight(atoms, self._columns) if line.overflow == "cut" else [*atoms]
                yield top + number, LivePart(top + number, kept, partial(self._row_again, line))

    def _wrapped(self, line: Line, atoms: list[Atom]) -> list[list[Atom]]:
        # A single row has nowhere to wrap to, and scrolls instead.
        return [*wrap(atoms, self._columns)] if line.wrap and self._rows > 1 else [atoms]

    def _row(self, line: Line, atoms: list[Atom]) -> Row:
        return set_row(atoms, self._columns, line.align, line.overflow != "cut", self._block)

    def _row_again(self, line: Line, atoms: list[Atom]) -> list[Row] | None:
        return [self._row(line, atoms)] if len(self._wrapped(line, atoms)) == 1 else None

    def _big_again(
        self, line: Line, alone: bool, before: SetLine, atoms: list[Atom]
    ) -> list[Row] | None:
        rows = self.set(line, atoms, alone).rows
        return rows if len(rows) == len(before.rows) else None

    def _long_row(self, row: Row, atoms: list[Atom], refresher: Refresher) -> LongRow:
        tabs = [index for index, atom in enumerate(atoms) if atom.tab]
        cut = tabs[-1] if tabs and len(row.moving) - row.travel < self._columns else len(atoms)
        moving = atoms[:cut]
        # Padding is no reason to scroll.
        while moving and not moving[-1].live and moving[-1].cells == (BLANK,):
            moving.pop()
        return LongRow(row.source, moving, atoms[cut + 1 :], self._columns, self._block, refresher)

    def _enlarge(self, atoms: list[Atom], alone: bool) -> list[Cells] | None:
        if self._rows == 1 and any(atom.tab or atom.stretch is not None for atom in atoms):
            return None
        cells = tuple(cell for atom in atoms for cell in atom.cells)
        rows = self._rows if alone else min(self._rows, 2)
        return enlarge(cells, self._columns, rows, self._charset)
