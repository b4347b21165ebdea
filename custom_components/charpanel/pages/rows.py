"""Collects what a page's rows can say: the icon, the names and the values of each."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, State

from ..entities import state_text
from ..entities.icons import icon_for
from ..entities.kinds import kind_of, unit_says
from ..entities.markup import tidy
from ..entities.names import Name, names_of, told_apart
from ..entities.state_text import format_state
from ..locale_formats import Formats, home_settings
from . import row_layout
from .row_layout import Row
from .screens import lay_out

# With room for fewer letters than this beside its value, a label is better off on its own line.
_SHORTEST_LABEL = 3


class RowSettings(NamedTuple):
    """The settings of one row: its entity, and what to show in place of the name and state."""

    entity: str
    label: str | None = None
    attribute: str | None = None
    # What the entity was called when it was last there.
    last_name: str | None = None
    icon: str | None = None
    # A bar or one of the graphs, and its limits.
    chart: str | None = None
    minimum: float | None = None
    maximum: float | None = None


def build_rows(hass: HomeAssistant, formats: Formats, wanted: Sequence[RowSettings]) -> list[Row]:
    """Collect the icon, the possible names and the possible values of each row."""
    # Bars and graphs may take the custom characters that the icons need.
    charts = any(one.chart for one in wanted)
    unnamed = {(one.entity, one.attribute): one for one in wanted if not tidy(one.label or "")}
    names = {subject: _names(hass, one, charts) for subject, one in unnamed.items()}
    names = told_apart(hass, names, {subject: _look(hass, one) for subject, one in unnamed.items()})
    return [_row(hass, formats, one, names.get((one.entity, one.attribute), [])) for one in wanted]


def letters_that_fit(hass: HomeAssistant, formats: Formats, row: RowSettings, columns: int) -> int:
    """How long a label can be beside its value, or where few letters would fit, above it."""
    built = _row(hass, formats, row, [])
    room = columns - bool(built.icon or row.icon)
    beside = room - 1 - built.cells()
    return beside if beside >= _SHORTEST_LABEL and not built.titled else room


def _names(hass: HomeAssistant, one: RowSettings, charts: bool) -> list[Name]:
    fullest, *others = names_of(hass, one.entity, one.attribute, one.last_name)
    return [fullest, *(name for name in others if not (name.needs_icon and (charts or one.icon)))]


def _look(hass: HomeAssistant, one: RowSettings) -> Hashable:
    """What tells a row from another of the same name: its unit, or else its icon."""
    if not (state := hass.states.get(one.entity)):
        return None
    if unit_says(state, one.attribute):
        return kind_of(state, one.attribute), state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    return one.icon or icon_for(State(one.entity, STATE_UNKNOWN, state.attributes), one.attribute)


def _row(hass: HomeAssistant, formats: Formats, one: RowSettings, names: list[Name]) -> Row:
    state = hass.states.get(one.entity)
    text = format_state(hass, formats, state, one.attribute)
    if label := tidy(one.label or ""):
        names = [Name("", label)]
    icon = icon_for(state, one.attribute) if state else None
    heading = min((name.device for name in names), key=len, default="")
    under = [
        name
        for name in names
        if name.device == heading and (name.own or (icon and not names[0].own))
    ]
    return Row(
        icon,
        [*map(str, names)],
        [*map(tidy, text.values)],
        titled=text.title is not None and not one.entity.startswith("media_player."),
        running=text.running,
        widths=text.widths,
        complete=text.complete,
        title=text.title and tidy(str(text.title)),
        without_icon=[str(name) for name in names if not (name.needs_icon or one.icon)],
        heading=heading,
        own_names=[name.own for name in under],
    )


# As releases up to 1.1.0 named them.
NO_VALUE = state_text.NO_VALUE
ROOMY = row_layout.WIDE_COLUMNS
SCROLLING_ROOM = row_layout.SCROLLING_ROOM
SCROLLING_ROOM_OF_ONE_ROW = row_layout.SCROLLING_ROOM_OF_ONE_ROW
Wanted = RowSettings
describe = build_rows


def entity_rows(hass: HomeAssistant, entity_ids: Sequence[str], columns: int) -> list[str]:
    """One line of markup for each entity, for code that was written for release 1.0.0."""
    rows = build_rows(hass, Formats(home_settings(hass)), [*map(RowSettings, entity_ids)])
    return lay_out(rows, columns, 1)
