"""Lays lines of text out as one or more screens."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from charpanel.frame import SLOTS
from charpanel.text import scripts
from charpanel.text.big import enlarge
from charpanel.text.cells import BLANK, Cells
from charpanel.text.charset import Charset
from charpanel.text.clock import HOST_CLOCK, ClockStyle
from charpanel.text.markup import Atom, Markup, Shown, Values, no_values
from charpanel.text.rows import Row, aligned, set_row, wrap

# What is on the glass, a question's text, the page under it, and `main` for the state.
REMEMBERED_LAYOUTS = 4


class Line(NamedTuple):
    """A row as it was sent, or with `wrap` a paragraph."""

    text: str
    align: str = "left"
    overflow: str = "scroll"
    markup: bool = True
    wrap: bool = False
    big: bool = False


Content = tuple[Line, ...]


class Layout(NamedTuple):
    """`lines` has the plain source of each row. It all holds from one wall time until the other."""

    screens: list[list[Row]]
    lines: Content
    valid_from: float = -math.inf
    valid_until: float = math.inf
    # And for as long as these values are as they are.
    values: tuple[tuple[str, Shown], ...] = ()


class Typesetter:
    """Lays out for one size, ROM and set of glyphs."""

    def __init__(
        self,
        columns: int,
        rows: int,
        charset: Charset,
        glyphs: Mapping[str, bytes],
        clock: ClockStyle = HOST_CLOCK,
        values: Values = no_values,
    ) -> None:
        self.columns = columns
        self.rows = rows
        self.charset = charset
        self._markup = Markup(charset, columns, glyphs, clock, values)
        self._values = values
        self._recent: dict[Content, Layout] = {}

    def layout(self, content: Content, wall: float) -> Layout:
        """Lay out content, with any clock in it showing `wall`."""
        layout = self._recent.pop(content, None)
        if not (
            layout
            and layout.valid_from <= wall < layout.valid_until
            and all(self._values(name) == shown for name, shown in layout.values)
        ):
            layout = self._set(content, wall)
        self._recent[content] = layout
        if len(self._recent) > REMEMBERED_LAYOUTS:
            del self._recent[next(iter(self._recent))]
        return layout

    def width(self, text: str) -> int:
        """How many cells some markup takes."""
        return sum(len(atom.cells) for atom in self._markup.parse(text, True, 0))

    def _set(self, content: Content, wall: float) -> Layout:
        self._markup.used.clear()
        paragraphs = [self._markup.parse(line.text, line.markup, wall) for line in content]
        layout = self._arrange(content, paragraphs)
        if not all(line.text.isascii() for line in content) and scripts.has_words(paragraphs):
            for simplify in (scripts.in_capitals, scripts.word_by_word):
                if not all(map(_fits_the_slots, layout.screens)):
                    paragraphs = simplify(paragraphs, self.charset)
                    layout = self._arrange(content, paragraphs)
        if self._markup.used:
            layout = layout._replace(values=tuple(self._markup.used.items()))
        tick = min((atom.tick for atoms in paragraphs for atom in atoms), default=math.inf)
        if tick == math.inf:
            return layout
        return layout._replace(valid_from=wall - wall % tick, valid_until=wall - wall % tick + tick)

    def _arrange(self, content: Content, paragraphs: list[list[Atom]]) -> Layout:
        rows: list[Row] = []
        lines: list[Line] = []
        block = self.charset.block()
        for line, atoms in zip(content, paragraphs, strict=True):
            if line.big and (digits := self._enlarge(atoms, alone=len(content) == 1)):
                rows += (Row(line.text, aligned(row, self.columns, line.align)) for row in digits)
                lines += line._replace(wrap=False, big=False), *[Line("")] * (len(digits) - 1)
                continue
            # A single row has nowhere to wrap to, and scrolls instead.
            for part in wrap(atoms, self.columns) if line.wrap and self.rows > 1 else [atoms]:
                rows.append(set_row(part, self.columns, line.align, line.overflow != "cut", block))
                lines.append(line._replace(text=rows[-1].source, wrap=False, big=False))
        if any(line.wrap and line.overflow == "cut" for line in content):
            del rows[self.rows :]
        return Layout(self._screens(rows), tuple(lines))

    def _enlarge(self, atoms: list[Atom], alone: bool) -> list[Cells] | None:
        if self.rows == 1 and any(atom.tab or atom.stretch is not None for atom in atoms):
            return None
        cells = tuple(cell for atom in atoms for cell in atom.cells)
        return enlarge(cells, self.columns, self.rows if alone else min(self.rows, 2), self.charset)

    def _screens(self, rows: list[Row]) -> list[list[Row]]:
        while rows and not rows[-1].source.strip():
            rows.pop()
        blank = Row("", (BLANK,) * self.columns)
        rows += [blank] * (-len(rows) % self.rows if rows else self.rows)
        return [rows[start : start + self.rows] for start in range(0, len(rows), self.rows)]


def _fits_the_slots(screen: list[Row]) -> bool:
    """Whether every pattern gets a slot, at each step of the rows' scrolling."""
    return all(
        len({c.pattern for row in screen for c in row.at(min(step, row.travel))} - {None}) <= SLOTS
        for step in range(max(row.travel for row in screen) + 1)
    )
