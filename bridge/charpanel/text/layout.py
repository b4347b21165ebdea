"""Lays lines of text out as one or more screens."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from charpanel.display.frame import CELLS, SLOTS
from charpanel.text import cyrillic_greek
from charpanel.text.cells import BLANK
from charpanel.text.charset import Charset
from charpanel.text.clock import HOST_CLOCK, ClockStyle
from charpanel.text.line_setter import LineSetter, SetLine
from charpanel.text.lines import Content as Content
from charpanel.text.lines import Line as Line
from charpanel.text.lines import packed
from charpanel.text.long_text import LivePart, LongScreens, Refresher
from charpanel.text.markup import Markup, ShownValue, Values, no_values
from charpanel.text.rows import Row

# What is on the display, a question's text, the page under it, and `main` for the state.
REMEMBERED_LAYOUTS = 4
# An update mostly changes one line, so the others are kept as they were set.
REMEMBERED_LINES, LONGEST_REMEMBERED = 32, 128
# A text of more characters than this is laid out once, and then renewed only where it is seen.
LONG_TEXT = 400


class Layout(NamedTuple):
    """Text that has been laid out as screens of rows.

    `lines` has the plain source of each row. It all holds from one wall time until the other.
    The screens of a long text keep themselves up to date instead.
    """

    screens: Sequence[list[Row]]
    lines: Content
    valid_from: float = -math.inf
    valid_until: float = math.inf
    # And for as long as these values are as they are.
    values: tuple[tuple[str, ShownValue], ...] = ()


class Typesetter:
    """Lays text out for one size of display, one ROM and one set of glyphs."""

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
        self._setter = LineSetter(columns, rows, charset)
        self._recent: dict[Content, Layout] = {}
        self._lines: dict[Line, SetLine] = {}

    def layout(self, content: Content, wall: float) -> Layout:
        """Lay out content, with any clock in it showing `wall`."""
        layout = self._recent.pop(content, None)
        if layout and isinstance(layout.screens, LongScreens):
            layout.screens.refresher.start(wall)
            if layout.screens.outgrown:
                layout = self._set(content, wall, layout.screens.refresher.widest)
        elif not (
            layout
            and layout.valid_from <= wall < layout.valid_until
            and all(self._values(name) == shown for name, shown in layout.values)
        ):
            layout = self._set(content, wall, {})
        self._recent[content] = layout
        if len(self._recent) > REMEMBERED_LAYOUTS:
            del self._recent[next(iter(self._recent))]
        return layout

    def width(self, text: str) -> int:
        """How many cells some markup takes."""
        return sum(len(atom.cells) for atom in self._markup.parse(text, True, 0))

    def _set(self, content: Content, wall: float, widest: dict[str, int]) -> Layout:
        self._markup.used.clear()
        content = tuple(content)
        alone = len(content) == 1
        parts = [
            self._lines.get(line) or self._parse(line, alone, wall, widest) for line in content
        ]
        layout = self._arrange(content, parts)
        if any(part.has_words for part in parts):
            for simplify in (cyrillic_greek.in_capitals, cyrillic_greek.word_by_word):
                if not all(map(_fits_the_slots, self._by_controller(layout))):
                    paragraphs = simplify([part.atoms for part in parts], self.charset)
                    pairs = zip(content, paragraphs, strict=True)
                    parts = [self._setter.set(line, atoms, alone) for line, atoms in pairs]
                    layout = self._arrange(content, parts)
        if sum([len(line.text) + 1 for line in content]) > LONG_TEXT:
            return self._as_long_text(layout, content, parts, Refresher(self._markup, wall, widest))
        if self._markup.used:
            layout = layout._replace(values=tuple(self._markup.used.items()))
        tick = min([part.tick for part in parts], default=math.inf)
        if tick == math.inf:
            return layout
        return layout._replace(valid_from=wall - wall % tick, valid_until=wall - wall % tick + tick)

    def _parse(self, line: Line, alone: bool, wall: float, widest: dict[str, int]) -> SetLine:
        atoms = self._markup.parse(line.text, line.markup, wall)
        if widest:
            atoms = [a._replace(room=widest.get(a.source, 0)) if a.live else a for a in atoms]
        part = self._setter.set(line, atoms, alone)
        # Only a tag with an argument can show a value.
        settled = part.tick == math.inf and not line.big and "):" not in line.text
        if settled and len(line.text) <= LONGEST_REMEMBERED:
            if len(self._lines) >= REMEMBERED_LINES:
                self._lines.clear()
            self._lines[line] = part
        return part

    def _arrange(self, content: Content, parts: list[SetLine]) -> Layout:
        rows = [row for part in parts for row in part.rows]
        if any(line.wrap and line.overflow == "cut" for line in content):
            del rows[self.rows :]
        return Layout(self._screens(rows), tuple([line for part in parts for line in part.lines]))

    def _by_controller(self, layout: Layout) -> list[list[Row]]:
        height = min(self.rows, CELLS // self.columns)
        return [s[top : top + height] for s in layout.screens for top in range(0, len(s), height)]

    def _as_long_text(
        self, layout: Layout, content: Content, parts: list[SetLine], refresher: Refresher
    ) -> Layout:
        screens: list[list[Any]] = [*layout.screens]
        live, top = {}, 0
        for line, part in zip(content, parts, strict=True):
            for row, one in self._setter.live_parts(line, part, top, len(parts) == 1, refresher):
                if isinstance(one, LivePart):
                    live[row] = one
                elif row < len(screens) * self.rows:
                    screens[row // self.rows][row % self.rows] = one
            top += len(part.rows)
        return Layout(LongScreens(screens, live, refresher), packed(layout.lines))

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
