"""The forecast page."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any, ClassVar, NamedTuple, override

from homeassistant.config_entries import SubentryFlowResult
from homeassistant.const import ATTR_SUPPORTED_FEATURES
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
from homeassistant.util import dt as dt_util

from ...entities.icons import weather_icon
from ...entities.state_formatter import as_decimal
from ...entities.state_text import NO_VALUE
from ...schema import vol
from .. import settings as keys
from ..feeds import Listener, Subscribe
from ..flows import PageFlow
from ..sources import FeedSource

ENTITY, FORECAST = "entity", "forecast"
# For each choice, the kinds of forecast that serve, with their bits in `WeatherEntityFeature`.
KINDS = {"daily": {"daily": 1, "twice_daily": 4}, "hourly": {"hourly": 2}}
# The eighth custom character is for the degree sign, which some fonts lack.
MOST_ICONS = 7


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
    def _subscriber(self, entity_id: str) -> Subscribe:
        def subscribe(entity: Any, listener: Listener) -> Any:
            kind = _kind(self.settings[FORECAST], entity.supported_features)
            kind = kind or self.settings[FORECAST]
            unsubscribe = entity.async_subscribe_forecast(kind, listener)
            return unsubscribe, partial(entity.async_update_listeners, {kind})

        return subscribe

    def _columns(self, forecast: list[dict[str, Any]]) -> list[Column]:
        now, times = dt_util.now(), self._data.formats.times
        dated = sorted(
            ((dt_util.as_local(at), one) for one in forecast if (at := _moment(one))),
            key=lambda pair: pair[0].timestamp(),
        )
        if self.settings[FORECAST] == "hourly":
            return [
                _column([times.hour(at)], one, _number(one.get("precipitation_probability"), "%"))
                for at, one in dated
                if dt_util.as_utc(at) + timedelta(hours=1) > now
            ]
        days: dict[Any, dict[str, Any]] = {}
        for at, one in dated:
            if one.get("is_daytime") is False and at.date() in days:
                days[at.date()] = days[at.date()] | {"templow": one.get("temperature")}
            elif one.get("is_daytime") or at.date() not in days:
                days[at.date()] = one
        return [
            _column(times.weekday(day), one, _number(one.get("templow"), "°"))
            for day, one in days.items()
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
        rows = keys.rows_of(self._settings)
        return self._settings | ({ENTITY: rows[0]["entity"]} if rows else {})

    @override
    async def _accept(self, settings: dict[str, Any]) -> SubentryFlowResult:
        entity = settings.pop(ENTITY)
        self._settings = keys.with_rows(settings, [{"entity": entity}])
        state = self.hass.states.get(entity)
        if state and not _kind(settings[FORECAST], state.attributes.get(ATTR_SUPPORTED_FEATURES)):
            return await self._form({FORECAST: "no_forecast"})
        return await self.async_step_preview()


def _kind(choice: str, features: int | None) -> str | None:
    return next((kind for kind, bit in KINDS[choice].items() if bit & (features or 0)), None)


def _moment(entry: dict[str, Any]) -> datetime | None:
    return dt_util.parse_datetime(str(entry.get("datetime")))


def _number(value: object, unit: str) -> str:
    number = as_decimal(value)
    return "" if number is None else f"{round(number)}{unit}"


def _column(labels: list[str], entry: dict[str, Any], more: str) -> Column:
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
