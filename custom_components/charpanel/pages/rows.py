"""Entities as rows: icon and name on the left, value and unit on the right."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from homeassistant.core import HomeAssistant

from ..formats import Formats, home_settings
from .icons import icon_for
from .names import name_choices
from .readings import NO_VALUE as NO_VALUE
from .readings import read

# On narrower panels, no cell is spent on a space that can be done without.
ROOMY = 16
# A name that does not fit scrolls if it has this many cells, and else gets a row to itself.
SCROLLING_ROOM = 9
# There it would push the value out of sight instead.
SCROLLING_ROOM_OF_ONE_ROW = 5


class Wanted(NamedTuple):
    """An entity, and what its row shows in place of its name and its state."""

    entity: str
    label: str | None = None
    attribute: str | None = None


class Row(NamedTuple):
    """`names` and `values` are to choose from. A `titled` row's name is part of its content."""

    icon: str | None
    names: list[str]
    values: list[str]
    titled: bool = False
    running: bool = False


def entity_rows(hass: HomeAssistant, entity_ids: Sequence[str], columns: int) -> list[str]:
    """One line of markup for each entity."""
    rows = describe(hass, Formats(home_settings(hass)), [*map(Wanted, entity_ids)])
    return lay_out(rows, columns, 1)


def describe(hass: HomeAssistant, formats: Formats, wanted: Sequence[Wanted]) -> list[Row]:
    """What each row has to say."""
    rows = []
    choices = name_choices(hass, [one.entity for one in wanted])
    for (entity, label, attribute), names in zip(wanted, choices, strict=True):
        state = hass.states.get(entity)
        values, title, running = read(hass, formats, state, attribute)
        own = ": ".join(str(part) for part in (label, title) if part)
        icon = icon_for(state, attribute) if state else None
        tidy = [
            [" ".join(text.split()) for text in texts]
            for texts in ([own] if own else names, values)
        ]
        rows.append(Row(icon, tidy[0], tidy[1], bool(own), running))
    return rows


def lay_out(rows: Sequence[Row], columns: int, height: int) -> list[str]:
    """Lines of markup. No name is cut: one that does not fit scrolls, or gets a row of its own."""
    icons = Counter(row.icon and row.icon.partition("(")[0] for row in rows)
    indent = columns >= ROOMY and any(row.icon for row in rows)
    lines: list[str] = []
    for row in rows:
        icon_tells = bool(row.icon and icons[row.icon.partition("(")[0]] == 1)
        spare = 2 * len(rows) <= height
        forms = _forms(
            row, columns, height, indent, icon_tells and not (spare or row.titled), spare
        )
        chosen = next(forms)
        # A name and its value stay on one screen.
        if len(chosen) > 1 and len(lines) % height == height - 1:
            lines.append("")
        lines += chosen
    return lines


def _forms(
    row: Row, columns: int, height: int, indent: bool, nameless: bool, spare: bool
) -> Iterator[list[str]]:
    """Each way to set a row, the best first."""
    icon = f":{row.icon}:" if row.icon else ""
    tight = (icon, len(icon[:1]))
    lead = ((icon or " ") + " ", 2) if indent else tight
    shortest = min(row.names, key=len)
    if row.values == [""]:
        yield [lead[0] + _literal(row.names[0])]
    leads = (lead, tight, ("", 0)) if columns >= ROOMY else (tight,)
    # Rounding or dropping a part of the value is the last saving, and two rows are better.
    savings = [row.values[:2], *([value] for value in row.values[2:] if columns >= ROOMY)]
    for values in savings:
        for (start, used), value, name in product(leads, values, row.names):
            if used + len(name) + 1 + len(value) <= columns:
                yield [f"{start}{_literal(name)}\t{_literal(value)}"]
    least = SCROLLING_ROOM if height > 1 else SCROLLING_ROOM_OF_ONE_ROW
    for value in row.values[:2]:
        if nameless and columns < ROOMY and len(value) + 2 <= columns:
            yield [f"{icon}\t{_literal(value)}"]
        if not spare and lead[1] + least + 1 + len(value) <= columns:
            yield [f"{lead[0]}{_literal(shortest)}\t{_literal(value)}"]
    value = _literal(next((v for v in row.values if len(v) <= columns), row.values[0]))
    if height == 1:
        yield [f"{lead[0]}{_literal(shortest)} {value}"]
    for start, used in (lead, ("", 0)):
        for name in row.names:
            if used + len(name) <= columns:
                yield [start + _literal(name), "\t" + value]
    yield [lead[0] + _literal(shortest), "\t" + value]


def _literal(text: str) -> str:
    """A word joiner takes no cell, and no markup, escape or HTML entity has one in it."""
    return re.sub(r"[:&\\]", "\\g<0>\u2060", text)
