"""Sets one row: icon and name on the left, value and unit on the right, on one line or two.

The layout depends on the widest value that an entity is likely to have, and not on its present
one, so that a page holds still.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

from .charts import Chart
from .lines import Line

# On narrower panels, no cell is spent on a space that can be done without.
WIDE_COLUMNS = 16
# On a list page, a text that does not fit scrolls beside its time if it has this many cells.
SCROLLING_ROOM = 9
# On a display with one row, a name scrolls beside its value if it has this many cells.
SCROLLING_ROOM_OF_ONE_ROW = 5


class Row(NamedTuple):
    """A row before layout: its icon, and the names and values to choose from, the fullest first."""

    icon: str | None
    names: list[str]
    values: list[str]
    # Whether its `title` follows the name, and so may make that any length.
    titled: bool = False
    # Whether it changes every second.
    running: bool = False
    # The cells to keep free for each value.
    widths: list[int] | None = None
    # How many of the values, from the first, leave nothing out.
    complete: int = 1
    # A calendar's event, or what a player plays.
    title: str | None = None
    # Makes its bar or graph, for a number of cells.
    chart: Callable[[int], Chart] | None = None
    # The names that are clear without the icon.
    without_icon: Collection[str] = ()
    # Its device's name, and the row's own names under that.
    heading: str = ""
    own_names: Collection[str] = ()
    # Whether the user chose its icon.
    icon_chosen: bool = False

    def cells(self, form: int = -1) -> int:
        """The cells for a value: those that are kept free, or more if it needs them now."""
        return max(self.widths[form] if self.widths else 0, len(self.value(form)))

    def value(self, form: int = -1) -> str:
        """The value in one of its forms."""
        return self.values[min(form, len(self.values) - 1)]

    def forms(self) -> range:
        """The forms that its value has."""
        return range(len(self.widths or self.values))


class Fit(NamedTuple):
    """How a row is set: with its icon or without, under which name, and with which value."""

    icon: bool
    name: str
    form: int
    # What its second line has of the name, if it has two.
    wrapped: str | None = None

    @property
    def lines(self) -> int:
        """How many lines it takes."""
        return 1 if self.wrapped is None else 2


def on_one_line(row: Row, columns: int, gap: int) -> Fit | None:
    """The best way to set a row on one line, if there is one. `gap` follows the icon."""
    if row.titled:
        return None
    complete, rest = row.forms()[: row.complete], row.forms()[row.complete :]
    bare = [name for name in row.names if name in row.without_icon]
    # Words that are said elsewhere go first, then a part of the value, and then the icon.
    for icon, names, forms in (
        (bool(row.icon), row.names, complete),
        (bool(row.icon), row.names, rest),
        (False, bare, row.forms()),
    ):
        for name in names:
            for form in forms:
                if (1 + gap) * icon + _cells(name) + 1 + row.cells(form) <= columns:
                    return Fit(icon, name, form)
    return None


def on_two_lines(row: Row, columns: int, gap: int) -> Fit:
    """The best way to wrap a row. If none fits, its first line scrolls."""
    icon = bool(row.icon)
    room = columns - (1 + gap) * icon
    forms = [form for form in row.forms() if row.cells(form) <= columns] or [row.forms()[-1]]
    # No part of the value is given up for a name, which can scroll.
    forms = [form for form in forms if form < row.complete] or forms[:1]
    names = [f"{name}: {row.title}" if row.title and row.titled else name for name in row.names]
    for name in names:
        for form in forms:
            first, second = _wrap(row, name, room, columns - row.cells(form) - 2)
            if len(first) <= room:
                return Fit(icon, first, form, second)
    for name in names:
        # Better than to scroll, the icon goes beside the value.
        if len(name) <= columns >= 1 + gap + row.cells(forms[-1]):
            return Fit(icon, name, forms[-1], "")
    first, second = _wrap(row, min(names, key=len), room, columns - row.cells(forms[-1]) - 2)
    return Fit(icon, first, forms[-1], second)


def _wrap(row: Row, name: str, first_room: int, second_room: int) -> tuple[str, str]:
    """Split a name: after its device if that fits, or else with the least on the second line."""
    if len(name) <= first_room or (row.title is not None and not row.titled):
        return name, ""
    own = name.removeprefix(f"{row.heading} ")
    if len(row.heading) <= first_room and _cells(own) <= second_room:
        return row.heading, own
    words = name.split(" ")
    for count in range(len(words) - 1, 0, -1):
        first, second = " ".join(words[:count]), " ".join(words[count:])
        # A number belongs to the word before it.
        if len(first) <= first_room and _cells(second) <= second_room and not second[0].isdigit():
            return first, second
    return name, ""


def _cells(name: str) -> int:
    """A name's cells before a value. "Sensor 1 9%" needs one more, or it is read as 19%."""
    return len(name) + name[-1:].isdigit()


def scrolling(row: Row) -> Fit:
    """The way to set a row that is too long for a display with one row."""
    name = min(row.names, key=len)
    name = f"{name}: {row.title}" if row.title and row.titled else name
    return Fit(bool(row.icon), name, row.forms()[min(row.complete, len(row.forms())) - 1])


def scrolls(fit: Fit, columns: int, gap: int) -> bool:
    """Whether a row's first line is too long."""
    return len(fit.name) > columns - (1 + gap) * (fit.icon and bool(fit.wrapped))


def gives_something_up(row: Row, fit: Fit) -> bool:
    """Whether a second line would say more."""
    return fit.lines == 1 and (fit.form >= row.complete or fit.icon != bool(row.icon))


def lines_of(row: Row, fit: Fit, columns: int, gap: int) -> list[Line]:
    """A row's lines. A second one starts with a space, which shows that it goes on."""
    icon, space = (row.icon, " " * gap) if fit.icon else (None, "")
    lead, name, value = (1 + gap) * fit.icon, fit.name, row.value(fit.form)
    if row.title and not row.titled:
        name, value = (name, row.title) if fit.lines > 1 else (f"{name}: {row.title}", "")
    first = Line(space + name, icon=icon)
    if fit.wrapped:
        return [first, Line(f" {fit.wrapped}", value)]
    if fit.lines > 1:
        below = lead + len(fit.name) > columns >= max(len(fit.name), lead + row.cells(fit.form))
        return [Line(name), Line(space, value, icon)] if below else [first, Line(value=value)]
    if not value:
        return [first]
    room = columns - lead - 1 - row.cells(fit.form)
    cramped = room < SCROLLING_ROOM_OF_ONE_ROW or fit.name[-1:].isdigit()
    if cramped and (row.titled or room < _cells(fit.name)):
        return [first._replace(text=f"{first.text}: {value}")]
    return [first._replace(value=value)]
