"""The menu's screens as lines of text, for every size of display."""

from collections.abc import Sequence
from typing import NamedTuple

from charpanel.panel import notification_layout
from charpanel.panel.commands import ItemValue, MenuItem, MenuWords, Notification
from charpanel.panel.menu_items import MenuItems, Progress
from charpanel.text.layout import Typesetter
from charpanel.text.lines import Content, Line
from charpanel.text.markup import literal

NO_VALUE, PENDING, FAILED = "--", "...", ":warning:"
# A name that is cut ends as an abbreviation does.
CUT = "."
MOST_DECIMALS = 6
# With less room than this beside its value, a name on a single row scrolls together with that.
LEAST_ROOM = 5


class Row(NamedTuple):
    """One row of a list, as markup. `failure` says why its last control did not work."""

    name: str
    value: str = ""
    failure: str = ""


def spell(item: MenuItem, value: ItemValue, words: MenuWords) -> str:
    """A value as markup."""
    if value is None:
        return NO_VALUE * (item.type != "action")
    if isinstance(value, bool):
        return literal(words.on if value else words.off)
    if isinstance(value, str):
        return literal(value)
    places = max(
        len(f"{n:.{MOST_DECIMALS}f}".rstrip("0").partition(".")[2])
        for n in (item.step, round(value, 2))
    )
    digits = f"{value + 0:.{places}f}".replace(".", words.point)
    return literal(digits + " " * item.unit[:1].isalpha() + item.unit)


def row_of(item: MenuItem | None, items: MenuItems) -> Row:
    """An item's row, or with None the one that leads back."""
    words = items.setting.words
    if not item:
        return Row(f"←{literal(words.back)}")
    name, outcome = literal(item.name), items.outcomes.get(item.id)
    if outcome and outcome.progress is Progress.PENDING:
        return Row(name, spell(item, outcome.sent, words) + PENDING)
    value = literal(item.text) or ("" if item.type == "menu" else spell(item, item.value, words))
    value = (value or "→" * (item.type == "menu")) if item.available else NO_VALUE
    if not outcome:
        return Row(name, value)
    if outcome.progress is Progress.DONE:
        return Row(name, literal(words.done))
    return Row(name, value, literal(outcome.error or words.no_answer))


def listing(
    rows: Sequence[Row], marked: int, place: str, title: str, typesetter: Typesetter
) -> Content:
    """One level of the menu, with a row marked.

    `rows` are those that there is room for. `place` says which of how many the marked one is.
    A display of more than two rows has a submenu's `title` above them.
    """
    name, value, failure = rows[marked]
    columns, width = typesetter.columns, typesetter.width
    if typesetter.rows == 1:
        if failure:
            return (Line(f"{FAILED}{failure} - {name} {value}"),)
        beside = columns - width(value) - 1 >= min(width(name), LEAST_ROOM)
        return (Line(f"{name}\t{value}" if beside else f"{name} {value}"),)
    if typesetter.rows == 2:
        if failure:
            return Line(name), Line(FAILED + failure + f" ({value})" * bool(value))
        return Line(name), Line(f"{place * (len(place) + 2 + width(value) < columns)}\t{value}")
    lines = [_row(row, index == marked, typesetter) for index, row in enumerate(rows)]
    if failure:
        lines.insert(marked + 1, Line(f" {FAILED}{failure}"))
    height = room_for_rows(title, typesetter)
    start = max(marked + 1 + bool(failure) - height, 0)
    return (Line(f"{title}:", markup=False),) * bool(title) + tuple(lines[start:][:height])


def room_for_rows(title: str, typesetter: Typesetter) -> int:
    """How many of a list's rows are in sight."""
    return typesetter.rows - bool(title) if typesetter.rows > 2 else 1


def _row(row: Row, marked: bool, typesetter: Typesetter) -> Line:
    """Only the marked row scrolls. That takes its mark away, so it has one at the right too."""
    value, width = FAILED * bool(row.failure) + row.value, typesetter.width
    room = typesetter.columns - 1 - bool(value) - width(value)
    if width(row.name) <= room:
        return Line(f"{'>' if marked else ' '}{row.name}\t{value}")
    if marked:
        return Line(f">{row.name}\t{value}<" if room > LEAST_ROOM else f">{row.name} {value}\t<")
    if room <= LEAST_ROOM:
        value, room = "", typesetter.columns - 1
    name = row.name[: 2 * room]
    while width(name) >= room:
        name = name[:-1]
    return Line(f" {name}{CUT * (name != row.name)}\t{value}")


def editing(item: MenuItem, value: ItemValue, items: MenuItems, typesetter: Typesetter) -> Content:
    """The value in brackets. Where there is room, also the name, a bar and the present value."""
    words, row = items.setting.words, row_of(item, items)
    text = spell(item, value, words)
    # The closing bracket is not worth a scroll.
    text = f"[{text}]" if typesetter.width(text) + 2 <= typesetter.columns else f">{text}"
    name = Line(FAILED + row.failure if row.failure else row.name)
    if typesetter.rows <= 2:
        return (name, Line(text, "center"))[-typesetter.rows :]
    if isinstance(value, str):
        gauge = Line(f"{item.options.index(value) + 1}/{len(item.options)}", "center")
    else:
        gauge = Line(f":bar({(float(value or 0) - item.min) / (item.max - item.min) * 100:.1f}):")
    return name, Line(text, "center"), gauge, Line(f"{literal(words.now)}\t{row.value}")


def asking(
    item: MenuItem, value: ItemValue, yes: bool, words: MenuWords, typesetter: Typesetter
) -> Content:
    """The question whether to send a value."""
    what = " ".join(filter(None, (literal(item.name), spell(item, value, words))))
    question = Notification(f"{what}?", choices=(literal(words.no), literal(words.yes)))
    return notification_layout.content(question, yes, typesetter, 0)


def notice(text: str, typesetter: Typesetter) -> Content:
    """A text in place of the menu."""
    return (Line(text, markup=False, wrap=typesetter.rows > 1),)
