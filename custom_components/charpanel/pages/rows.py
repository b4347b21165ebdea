"""Lays out entities as rows: icon and name on the left, value and unit on the right.

The layout depends on the widest value that an entity is likely to have, and not on its present
one, so that a page holds still.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from homeassistant.core import HomeAssistant

from ..entities.icons import icon_for
from ..entities.state_text import format_state
from ..locale_formats import Formats
from .charts import LEAST_CELLS, with_chart
from .name_parts import name_parts
from .row_names import row_names

# On narrower panels, no cell is spent on a space that can be done without.
WIDE_COLUMNS = 16
# A name that does not fit scrolls if it has this many cells, and else gets a row to itself.
SCROLLING_ROOM = 9
# On a display with one row, less would do. With less still, the value scrolls along.
SCROLLING_ROOM_OF_ONE_ROW = 5


class RowSettings(NamedTuple):
    """The settings of one row: its entity, and what to show in place of the name and state."""

    entity: str
    label: str | None = None
    attribute: str | None = None
    # What the entity was called when it was last there.
    last_name: str | None = None
    icon: str | None = None
    # A bar or one of the graphs, and the limits of a bar.
    chart: str | None = None
    minimum: float | None = None
    maximum: float | None = None


class Row(NamedTuple):
    """A row before layout: its icon, and the names and values to choose from, the fullest first."""

    icon: str | None
    names: list[str]
    values: list[str]
    # Whether the name's place is for a `title`, which may be of any length.
    titled: bool = False
    # Whether it changes every second.
    running: bool = False
    # Names that have lost a part of their owner.
    cut_names: Sequence[str] = ()
    # The cells to keep free for each value.
    widths: list[int] | None = None
    # A calendar's event, or what a player plays.
    title: str | None = None
    # Makes the markup of its bar or graph, for a number of cells.
    chart: Callable[[int], str] | None = None


class _Fit(NamedTuple):
    """How a row is set: with its icon or without, under which name, and with which value."""

    icon: bool
    name: str
    form: int
    lines: int = 1
    # Whether a bar or a graph stands between the name and the value.
    inline: bool = False


def build_rows(hass: HomeAssistant, formats: Formats, wanted: Sequence[RowSettings]) -> list[Row]:
    """Collect the icon, the possible names and the possible values of each row."""
    rows = []
    parts = [name_parts(hass, one.entity, one.attribute, one.last_name) for one in wanted]
    for one, (names, cut) in zip(wanted, row_names(parts), strict=True):
        state = hass.states.get(one.entity)
        text = format_state(hass, formats, state, one.attribute)
        title = text.title and tidy(str(text.title))
        titled = text.title is not None and not one.entity.startswith("media_player.")
        if label := tidy(one.label or ""):
            names, cut = [label], []
            title = f"{label}: {title}" if title and titled else title
        icon = icon_for(state, one.attribute) if state else None
        values = [*map(tidy, text.values)]
        rows.append(Row(icon, names, values, titled, text.running, cut, text.widths, title))
    return rows


def lay_out(
    rows: Sequence[Row], columns: int, height: int, shown: Sequence[bool] | None = None
) -> list[str]:
    """Fit rows to the display, as lines of markup. Those not `shown` only keep their names free."""
    fits, gap = _fit_page(rows, columns, height, gap=0), 0
    if columns >= WIDE_COLUMNS:
        spaced = _fit_page(rows, columns, height, gap=1)
        # A space follows the icons only if it costs no row a word, so that the names line up.
        if [fit._replace(form=0) for fit in spaced] == [fit._replace(form=0) for fit in fits]:
            fits, gap = spaced, 1
    indent = 1 + gap if any(fit.icon for fit in fits) and columns >= WIDE_COLUMNS else 0
    # Bars and graphs line up, where that leaves them enough cells.
    edges = [_edges(row, fit, indent) for row, fit in zip(rows, fits, strict=True) if fit.inline]
    common = [*map(max, zip(*edges, strict=True))]
    lines: list[str] = []
    for row, fit, wanted in zip(rows, fits, shown or [True] * len(rows), strict=True):
        if not wanted:
            continue
        block = _markup(row, fit, columns, gap, indent)
        if row.chart and fit.inline:
            own = _edges(row, fit, indent)
            left, right = common if columns - sum(common) >= LEAST_CELLS else own
            name = (f":{row.icon}:" + " " * gap if fit.icon else " " * indent) + escape(fit.name)
            chart = " " * (left - indent - len(fit.name)) + row.chart(columns - left - right)
            block = [f"{name}{chart}\t{escape(row.values[-1])}"]
        elif row.chart:
            value = escape(row.values[-1])
            block = with_chart(block, row.chart, value, _value_cells(row), (columns, height))
        # A name and its value stay on one screen.
        if len(block) > 1 and height > 1 and len(lines) % height == height - 1:
            lines.append("")
        lines += block
    return lines


def _edges(row: Row, fit: _Fit, indent: int) -> tuple[int, int]:
    """The cells to the left and to the right of a chart."""
    return indent + len(fit.name) + 1, _value_cells(row) + 1


def _value_cells(row: Row) -> int:
    return max(_widths(row)[-1], len(row.values[-1]))


def _fit_page(rows: Sequence[Row], columns: int, height: int, gap: int) -> list[_Fit]:
    """Give each row its best fit that looks like no other row."""
    fits: dict[int, _Fit] = {}
    taken = set()
    has_spare_lines = 2 * len(rows) <= height
    # A row that has no icon has only its name, so it chooses first.
    for index, row in sorted(enumerate(rows), key=lambda pair: bool(pair[1].icon)):
        for fit in _fits(row, columns, height, gap, has_spare_lines):
            look = str(row.icon).partition("(")[0] * fit.icon, fit.name.casefold()
            if look not in taken:
                break
        fits[index] = fit
        taken.add(look)
    return [fits[index] for index in range(len(rows))]


def _fits(row: Row, columns: int, height: int, gap: int, has_spare_lines: bool) -> Iterator[_Fit]:
    """Yield each way to set a row, the best first. There is always one."""
    widths, has_icon = _widths(row), bool(row.icon)
    forms, lead = range(len(widths)), (1 + gap) * has_icon
    if row.chart and columns >= WIDE_COLUMNS and not has_spare_lines:
        # Another row's icon may indent this one.
        room = columns - (1 + gap) - LEAST_CELLS - 2 - _value_cells(row)
        short = [name for name in row.names if len(name) <= room]
        yield from (_Fit(has_icon, name, forms[-1], inline=True) for name in short)
    # What the row is goes first, then digits, then the icon, and last a part of whose it is.
    for icon, names, some_forms in () if row.titled else (
        (has_icon, row.names, forms[:-1]),
        (has_icon, row.names, forms),
        (False, row.names, forms),
        (has_icon, row.cut_names, forms),
        (False, row.cut_names, forms),
    ):  # fmt: skip
        for name, form in product(names, some_forms):
            if lead * icon + len(name) + 1 + widths[form] <= columns:
                yield _Fit(icon, name, form)

    scrolling = _Fit(has_icon, min(row.names, key=len), forms[-1])
    if height == 1 or (columns - lead - 1 - widths[-1] >= SCROLLING_ROOM and not has_spare_lines):
        yield scrolling
        return
    form = next((form for form in forms if widths[form] <= columns), forms[-1])
    # On two lines the icon may stand before the name, or before the value.
    below = lead + widths[form] <= columns
    for name in (*row.names, *row.cut_names):
        if len(name) <= columns:
            yield _Fit(has_icon and (below or lead + len(name) <= columns), name, form, lines=2)
    yield scrolling._replace(form=form, lines=2)


def _markup(row: Row, fit: _Fit, columns: int, gap: int, indent: int) -> list[str]:
    icon = f":{row.icon}:" + " " * gap if fit.icon else ""
    lead, width = (1 + gap) * fit.icon, _widths(row)[fit.form]
    name, value = fit.name, row.values[min(fit.form, len(row.values) - 1)]
    if row.title and row.titled:
        name = row.title
    elif row.title:
        name, value = (name, row.title) if fit.lines > 1 else (f"{name}: {row.title}", "")
    name, value = escape(name), escape(value)
    if fit.lines > 1:
        below = lead + len(fit.name) > columns >= lead + width
        return [name, f"{icon}\t{value}"] if below else [icon + name, f"\t{value}"]
    if not value:
        return [icon + name]
    room = columns - lead - 1 - width
    if room < SCROLLING_ROOM_OF_ONE_ROW and (row.titled or room < len(fit.name)):
        return [f"{icon}{name} {value}"]
    return [f"{icon or ' ' * indent * (indent + len(fit.name) <= room)}{name}\t{value}"]


def _widths(row: Row) -> list[int]:
    return row.widths or [*map(len, row.values)]


def tidy(text: str) -> str:
    """Text on one line, with single spaces."""
    return " ".join(text.split())


def escape(text: str) -> str:
    """Escape markup with word joiners, which take no cell and break any markup or HTML entity."""
    return re.sub(r"[:&\\]", "\\g<0>\u2060", text)
