"""What a row's dialog offers beside a label and an attribute: an icon, and a bar or a graph."""

from collections.abc import Awaitable, Callable
from functools import partial

from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import selector

from ..entities.state_text import NO_VALUE, is_percentage
from . import charts
from .history import History
from .row_layout import Row
from .row_numbers import is_no_number, least_span, own_limits, reading_of
from .rows import RowSettings

NO_ICON = "none"
# Every release of the bridge has these.
ICONS = (
    *("sun", "moon", "cloud", "rain", "snow", "storm", "wind", "fog", "temperature", "humidity"),
    *("fire", "fan", "door", "window", "lock", "unlock", "key", "bulb", "plug", "bolt", "battery"),
    *("bell", "mail", "parcel", "person", "home", "car", "bin", "washer", "music", "speaker"),
    *("clock", "warning", "tick", "cross", "up", "down", "left", "right", "heart", "star"),
    *("smile", "play", "pause", "wifi"),
)


async def option_fields(
    words: Callable[[str, str], Awaitable[str]],
) -> dict[str, selector.ObjectSelectorField]:
    """The fields of these options, with their choices translated by `words`."""

    async def choice(group: str, *values: str) -> selector.ObjectSelectorField:
        options = [{"value": value, "label": await words(value, group)} for value in values]
        return {"selector": {"select": {"options": options, "mode": "dropdown"}}}

    number = {"number": {"mode": "box", "step": "any"}}
    return {
        "icon": await choice("row_icon", NO_ICON, *ICONS),
        "chart": await choice("row_chart", charts.BAR, *charts.GRAPHS),
        "minimum": {"selector": number},
        "maximum": {"selector": number},
    }


def limits_error(hass: HomeAssistant, row: RowSettings) -> str | None:
    """The key of the form's error, if a row cannot have its bar, its graph or its limits."""
    if not row.chart:
        return None if row.minimum is None and row.maximum is None else "limits_unused"
    state = hass.states.get(row.entity)
    if is_no_number(state, row.attribute):
        return "chart_no_number"
    if row.chart != charts.BAR:
        in_order = row.minimum is None or row.maximum is None or row.minimum < row.maximum
        return None if in_order else "limits_order"
    if state and reading_of(state, row.attribute) and not _limits(state, row):
        return "limits_needed"
    low, high = _limits(state, row) or (0, 1)
    return None if low < high else "limits_order"


def with_options(
    row: Row, wanted: RowSettings, state: State | None, history: History | None
) -> Row:
    """The same row, with its chosen icon and its bar or graph."""
    if wanted.icon:
        row = row._replace(icon=None if wanted.icon == NO_ICON else wanted.icon, icon_chosen=True)
    if not wanted.chart or is_no_number(state, wanted.attribute):
        return row
    row = row._replace(chart=lambda cells: " " * cells, titled=False, title=None)
    if not state or not (reading := reading_of(state, wanted.attribute)):
        return row._replace(values=[NO_VALUE] * len(row.values))
    if history:
        scale = least_span(state, wanted.attribute, reading), wanted.minimum, wanted.maximum
        return row._replace(
            chart=lambda cells: charts.graph(history.averages(cells, reading), *scale)
        )
    if (limits := _limits(state, wanted)) and limits[0] < limits[1]:
        return row._replace(chart=partial(charts.bar, reading.value, *limits))
    # The entity has changed since the dialog checked it, so the bar's length is unknown.
    return row._replace(chart=NO_VALUE.ljust)


def _limits(state: State | None, row: RowSettings) -> tuple[float, float] | None:
    own = own_limits(state, row.attribute)
    low, high = own or (0, 100 if state and is_percentage(state, row.attribute) else None)
    high = high if row.maximum is None else row.maximum
    return None if high is None else (low if row.minimum is None else row.minimum, high)
