"""Shares a display's screens out among rows. An indented line belongs to the one above it."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from .charts import LEAST_CELLS
from .lines import Line, within_slots
from .row_layout import (
    WIDE_COLUMNS,
    Fit,
    Row,
    gives_something_up,
    lines_of,
    on_one_line,
    on_two_lines,
    scrolling,
    scrolls,
)


class _Display(NamedTuple):
    columns: int
    height: int
    # The spaces after an icon.
    gap: int


class _Block(NamedTuple):
    """A row as it is set. Under a heading it has a margin, and the first one has the heading."""

    row: Row
    fit: Fit
    margin: int = 0
    heading: str = ""
    # Whether its bar or graph stands between the name and the value.
    inline: bool = False


def lay_out(
    rows: Sequence[Row], columns: int, height: int, shown: Sequence[bool] | None = None
) -> list[str]:
    """Fit the rows that are `shown` to the display, as lines of markup."""
    rows = [row for row, wanted in zip(rows, shown or [True] * len(rows), strict=True) if wanted]
    screens = _screens(rows, display := _Display(columns, height, gap=0))
    if columns >= WIDE_COLUMNS:
        spaced = _screens(rows, with_gap := display._replace(gap=1))
        # A space follows the icons only if it costs no row anything.
        if _what_is_said(spaced, with_gap) == _what_is_said(screens, display):
            screens, display = spaced, with_gap
    blocks = [block for screen in screens for block in screen]
    # Names line up behind the icons, unless an indent has a meaning on this page.
    plain = all(block.fit.lines == 1 and not block.margin for block in blocks)
    icons = any(block.fit.icon for block in blocks) and columns >= WIDE_COLUMNS
    indent = (1 + display.gap) * (plain and icons)
    edges = [_edges(block, display, indent) for block in blocks if block.inline]
    common = [*map(max, zip(*edges, strict=True))]
    lines: list[Line] = []
    for screen in screens:
        lines += [Line()] * (-len(lines) % height)
        for block in screen:
            lines += _lines(block, display, indent, common)
    chosen = {row.icon for row in rows if row.icon_chosen}
    return [
        line.markup()
        for top in range(0, len(lines), height)
        for line in within_slots(lines[top : top + height], chosen)
    ]


def _what_is_said(screens: list[list[_Block]], display: _Display) -> list[object]:
    return [
        (
            block.fit._replace(form=max(block.fit.form, block.row.complete - 1)),
            block[2:],
            _scrolls(block, display),
        )
        for screen in screens
        for block in screen
    ]


def _screens(rows: Sequence[Row], display: _Display) -> list[list[_Block]]:
    screens: list[list[_Block]] = []
    free = start = 0
    while start < len(rows):
        blocks = _under_heading(rows[start:], display, free) or [_block(rows[start], display)]
        if _height(blocks, display) > free:
            screens.append([])
            free = display.height
            blocks = _under_heading(rows[start:], display, free) or blocks
        screens[-1] += blocks
        free -= _height(blocks, display)
        # A row with a chart may go on to further screens.
        free = free if free >= 0 else free % display.height
        start += len(blocks)
    return [_with_free_lines_used(screen, display) for screen in screens]


def _block(row: Row, display: _Display, margin: int = 0) -> _Block:
    columns, height, gap = display
    if row.chart and columns >= WIDE_COLUMNS:
        # Another row's icon may indent this one.
        room = columns - (1 + gap) - LEAST_CELLS - 2 - row.cells()
        for name in (name for name in row.names if len(name) <= room):
            return _Block(row, Fit(bool(row.icon), name, row.forms()[-1]), inline=True)
    fit = on_one_line(row, columns - margin, gap)
    if height == 1:
        return _Block(row, fit or scrolling(row))
    return _Block(row, fit or on_two_lines(row, columns - margin, gap), margin)


def _under_heading(rows: Sequence[Row], display: _Display, free: int) -> list[_Block]:
    """The first rows under their device's name, as many as are free, if that saves anything."""
    heading = rows[0].heading
    group = [*takewhile(lambda row: _may_go_under(row, heading, display), rows[:free])]
    blocks = [_below(row, display) for row in group]
    while blocks and 1 + _height(blocks, display) > free:
        blocks.pop()
    alone = [_block(row, display) for row in group[: len(blocks)]]
    blocks[:1] = (block._replace(heading=heading) for block in blocks[:1])
    return blocks if _cost(blocks, display) < _cost(alone, display) else []


def _cost(blocks: Sequence[_Block], display: _Display) -> int:
    """The lines that rows take. One that scrolls counts twice."""
    return _height(blocks, display) + sum(_scrolls(block, display) for block in blocks)


def _scrolls(block: _Block, display: _Display) -> bool:
    return scrolls(block.fit, display.columns - block.margin, display.gap)


def _with_free_lines_used(screen: list[_Block], display: _Display) -> list[_Block]:
    """Nothing is given up while the screen has a free line. Its charts all take one, or none."""
    charts = [index for index, block in enumerate(screen) if block.inline]
    others = [[index] for index, block in enumerate(screen) if not block.inline]
    for group in sorted(filter(None, [charts, *others])):
        taller = [
            _with_a_line_more(block, display) if index in group else block
            for index, block in enumerate(screen)
        ]
        if _height(taller, display) <= display.height:
            screen = taller
    return screen


def _with_a_line_more(block: _Block, display: _Display) -> _Block:
    row, columns = block.row, display.columns - block.margin
    if block.inline:
        return _Block(row, on_one_line(row, columns, display.gap) or block.fit)
    if gives_something_up(row, block.fit):
        return block._replace(fit=on_two_lines(row, columns, display.gap))
    if _scrolls(block, display) and not block.margin and _may_go_under(row, row.heading, display):
        below = _below(row, display)._replace(heading=row.heading)
        return block if _scrolls(below, display) else below
    return block


def _may_go_under(row: Row, heading: str, display: _Display) -> bool:
    fits = 0 < len(heading) < display.columns
    return fits and row.heading == heading and bool(row.own_names) and not row.chart


def _below(row: Row, display: _Display) -> _Block:
    """A row under a heading that names its device."""
    return _block(row._replace(names=[*row.own_names], heading=""), display, margin=1)


def _height(blocks: Sequence[_Block], display: _Display) -> int:
    return sum(
        len(_lines(block, display, 0, []))
        if block.row.chart and not block.inline
        else block.fit.lines + bool(block.heading)
        for block in blocks
    )


def _edges(block: _Block, display: _Display, indent: int) -> tuple[int, int]:
    """The cells to the left and to the right of a chart."""
    lead = 1 + display.gap if block.fit.icon else indent
    return lead + len(block.fit.name) + 1, block.row.cells() + 1


def _lines(block: _Block, display: _Display, indent: int, common: list[int]) -> list[Line]:
    row, fit, (columns, _, gap) = block.row, block.fit, display
    first, *rest = lines_of(row, fit, columns - block.margin, gap)
    if not fit.icon and indent + len(fit.name) + 1 + row.cells(fit.form) <= columns:
        first = first._replace(indent=indent)
    if row.chart and block.inline:
        own = _edges(block, display, indent)
        # Bars and graphs line up, where that leaves them enough cells.
        left, right = common if columns - sum(common) >= LEAST_CELLS else own
        text = first.text + " " * (left - own[0] + 1)
        return [first._replace(text=text, chart=row.chart(columns - left - right))]
    if row.chart:
        # The chart takes the place of a second line's name, so the whole name is on the first.
        if fit.wrapped:
            first, *rest = lines_of(
                row, fit._replace(name=f"{fit.name} {fit.wrapped}", wrapped=""), columns, gap
            )
        return _with_chart_below([first, *rest], row, display)
    heading = [Line(f"{block.heading}:")] if block.heading else []
    return heading + [line._replace(indent=line.indent + block.margin) for line in (first, *rest)]


def _with_chart_below(lines: list[Line], row: Row, display: _Display) -> list[Line]:
    """A row's one or two lines, and its chart under them."""
    assert row.chart
    cells = display.columns - row.cells() - 1
    # On a display with one row the chart is a screen of its own, so it repeats the value.
    if (len(lines) > 1 or display.height == 1) and cells >= LEAST_CELLS:
        return [lines[0], Line(value=row.value(), chart=row.chart(cells))]
    chart = row.chart(display.columns)
    if len(lines) > 1 and isinstance(chart, str) and chart.isspace():
        return lines
    # If it goes to the next screen, the name goes with it.
    return [*lines, *lines[:1] * (len(lines) == display.height == 2), Line(chart=chart)]
