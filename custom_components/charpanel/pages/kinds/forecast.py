"""The forecast page."""

import math
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple, override

from homeassistant.config_entries import SubentryFlowResult
from homeassistant.const import ATTR_SUPPORTED_FEATURES
from homeassistant.core import State
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
from homeassistant.util import dt as dt_util

from ...entities.icons import weather_icon
from ...entities.settings import rows_of, with_rows
from ...entities.state_formatter import as_decimal
from ...entities.state_text import NO_VALUE
from ...schema import vol
from ..feeds import Item, Request
from ..page_flow import PageFlow
from ..page_source import FeedSource

ENTITY, FORECAST = "entity", "forecast"
# For each choice, the kinds of forecast that serve, with their bits in `WeatherEntityFeature`.
KINDS = {"daily": {"daily": 1, "twice_daily": 4}, "hourly": {"hourly": 2}}
# The eighth custom character is for the degree sign, which some fonts lack.
MOST_ICONS = 7
MIDNIGHT, NOON = time(0), time(12)


class Column(NamedTuple):
    """One day or hour. `more` is the day's low, or the hour's chance of rain."""

    labels: list[str]
    icon: str | None
    temperature: str
    more: str


class ForecastSource(FeedSource):
    """A page with a column for each day or hour, as many as fit."""

    @override
    def content(self) -> dict[str, Any]:
        (feed,), model = self._feeds, self._data.model
        if not (columns := self._columns(feed.items() or [])):
            return {"lines": self._name_and_value(feed)}
        return {"lines": _lines(columns, model.columns, model.rows)}

    @override
    def _request(self, state: State) -> Request:
        choice = self.settings[FORECAST]
        kind = _kind(choice, state.attributes.get(ATTR_SUPPORTED_FEATURES)) or choice
        return Request("get_forecasts", {"type": kind}, "forecast", may_be_empty=False)

    def _columns(self, forecast: list[Item]) -> list[Column]:
        """A column for each hour or day that is not over."""
        now, times = dt_util.now(), self._data.formats.times
        stamped = sorted(
            ((at, one) for one in forecast if (at := _moment(one))),
            key=lambda pair: (dt_util.as_utc(pair[0]), _is_night(pair[1])),
        )
        if self.settings[FORECAST] == "hourly":
            return [
                _column(
                    [times.hour(dt_util.as_local(at))],
                    one,
                    _number(one.get("precipitation_probability"), "%"),
                )
                for at, one in stamped
                if dt_util.as_utc(at) + timedelta(hours=1) > now
            ]
        return [
            _column(times.weekday(day), one, _number(one.get("templow"), "°"))
            for day, one in _days(stamped).items()
            if day >= now.date()
        ]


class ForecastPageFlow(PageFlow):
    """The dialog for a weather entity's forecast."""

    source_class = ForecastSource
    default_name = "Forecast"
    content: ClassVar[VolDictType] = {
        vol.Required(ENTITY): selector.EntitySelector({"domain": "weather"}),
        vol.Required(FORECAST, default="daily"): selector.SelectSelector(
            selector.SelectSelectorConfig(options=[*KINDS], translation_key=FORECAST)
        ),
    }

    @override
    def _suggested(self) -> dict[str, Any]:
        rows = rows_of(self._settings)
        return self._settings | ({ENTITY: rows[0]["entity"]} if rows else {})

    @override
    async def _accept(self, settings: dict[str, Any]) -> SubentryFlowResult:
        entity = settings.pop(ENTITY)
        self._settings = with_rows(settings, [{"entity": entity}])
        state = self.hass.states.get(entity)
        if state and not _kind(settings[FORECAST], state.attributes.get(ATTR_SUPPORTED_FEATURES)):
            return await self._form({FORECAST: "no_forecast"})
        return await self.async_step_preview()


def _kind(choice: str, features: int | None) -> str | None:
    return next((kind for kind, bit in KINDS[choice].items() if bit & (features or 0)), None)


def _moment(entry: Item) -> datetime | None:
    """An entry's stamp, in the time zone in which it is written."""
    try:
        return dt_util.parse_datetime(str(entry.get("datetime")))
    except ValueError:
        return None


def _is_night(entry: Item) -> bool:
    return entry.get("is_daytime") is False


def _days(stamped: list[tuple[datetime, Item]]) -> dict[date, Item]:
    """One entry for each day. A night gives its low to the day on whose evening it begins."""
    days: dict[date, Item] = {}
    for at, entry in _on_the_wall_clock(stamped):
        day = at.date()
        if not _is_night(entry):
            days.setdefault(day, entry)
            continue
        # A stamp with no time zone is a bare date, and not the small hours.
        if at.tzinfo and at.time() < NOON and day not in days:
            day -= timedelta(days=1)
        low = entry.get("temperature") if entry.get("templow") is None else entry["templow"]
        days[day] = days.get(day, entry | {"temperature": None}) | {"templow": low}
    return days


def _on_the_wall_clock(stamped: list[tuple[datetime, Item]]) -> list[tuple[datetime, Item]]:
    """Put stamps in the home's time zone, unless they only stand for dates.

    Many services write a date as its midnight in UTC, which in America is the day before. One
    such stamp may be a true evening, so it takes a series. The first is often the present hour.
    """

    def is_date(at: datetime, entry: Item) -> bool:
        return at.time() == MIDNIGHT or (at.time() == NOON and bool(entry.get("is_daytime")))

    dates = all(is_date(*pair) for pair in stamped[1:])
    return [
        (at if not at.tzinfo or (dates and is_date(at, entry)) else dt_util.as_local(at), entry)
        for at, entry in stamped
    ]


def _number(value: object, unit: str) -> str:
    """A whole number with its unit. Halves go up, where `round` would take the even side."""
    number = as_decimal(value)
    return "" if number is None else f"{math.floor(number + Decimal('0.5'))}{unit}"


def _column(labels: list[str], entry: Item, more: str) -> Column:
    icon = weather_icon(entry["condition"]) if entry.get("condition") else None
    return Column(labels, icon, _number(entry.get("temperature"), "°") or NO_VALUE, more)


def _cells(column: Column, height: int) -> list[str]:
    """A column's rows, with @ for its icon."""
    icon = "@" if column.icon else " "
    if height == 1:
        return [column.labels[-1] + icon + column.temperature]
    if height == 2:
        return [column.labels[-1] + icon, column.temperature]
    return [column.labels[0][:3], icon + " ", column.temperature, column.more][:height]


def _lines(columns: list[Column], width: int, height: int) -> list[str]:
    """Set as many columns side by side as fit, and spread them over the width."""
    shown: list[Column] = []
    size = 0
    for column in columns:
        wider = max(size, *map(len, _cells(column, height)))
        icons = {one.icon for one in (*shown, column)}
        if shown and ((wider + 1) * (len(shown) + 1) - 1 > width or len(icons) > MOST_ICONS):
            break
        shown, size = [*shown, column], wider
    gap = " " * min((width - size * len(shown)) // max(len(shown) - 1, 1), 3)
    margin = " " * ((width - size * len(shown) - len(gap) * (len(shown) - 1)) // 2)
    cells = (
        [text.rjust(size).replace("@", f":{one.icon}:") for text in _cells(one, height)]
        for one in shown
    )
    return [margin + gap.join(row) for row in zip(*cells, strict=True)]
