"""The base of what makes a page's content, and says whether to show it now."""

from abc import ABC, abstractmethod
from contextlib import ExitStack
from typing import Any, override

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers.event import async_call_later, async_track_state_change_event
from homeassistant.helpers.template import result_as_boolean

from ..entities.active_states import is_active
from ..entities.settings import (
    CONF_LAST_NAMES,
    CONF_REGISTRY_IDS,
    CONF_WHEN_ENTITY,
    CONF_WHEN_TEMPLATE,
    TEMPLATE_KEYS,
    entities_of,
    rows_of,
)
from ..entities.state_text import NO_VALUE
from ..runtime_data import CharpanelData
from .feeds import Feed, Request
from .rows import RowSettings, build_rows
from .screens import lay_out
from .templates import TrackedTemplate


class Source(ABC):
    """Makes the content of one page, and calls `changed` when that may be different."""

    # Whether its content stays true without Home Assistant.
    lasting = False

    def __init__(
        self, hass: HomeAssistant, page: ConfigSubentry, data: CharpanelData, changed: CALLBACK_TYPE
    ) -> None:
        self.page = page
        self.settings = page.data
        self._hass = hass
        self._data = data
        self._changed = changed
        self._templates: dict[str, TrackedTemplate] = {}
        self._stops = ExitStack()
        self._stop_tick: CALLBACK_TYPE | None = None

    def track(self) -> CALLBACK_TYPE:
        """Start watching, and return what stops it."""
        on_state = callback(lambda _: self._changed())
        entities = {
            *entities_of(self.settings),
            *self.settings.get(CONF_REGISTRY_IDS, ()),
        }
        self._stops.callback(async_track_state_change_event(self._hass, entities, on_state))
        for key in filter(self.settings.get, TEMPLATE_KEYS):
            self._templates[key] = TrackedTemplate(self._hass, self.settings[key], self._changed)
            self._stops.callback(self._templates[key].stop)
        self._stops.callback(self._tick, running=False)
        return self._stops.close

    def is_wanted(self) -> bool:
        """Whether its conditions hold. It may raise TemplateError."""
        entity = self.settings.get(CONF_WHEN_ENTITY)
        condition = self._templates.get(CONF_WHEN_TEMPLATE)
        return (not condition or result_as_boolean(condition.text().strip())) and (
            not entity or is_active(self._hass.states.get(entity))
        )

    async def ready(self) -> None:  # noqa: B027
        """Wait until what it loads in the background has come, as a preview has to."""

    @abstractmethod
    def content(self) -> dict[str, Any]:
        """The fields of the page's command. It may raise TemplateError."""

    def _tick(self, running: bool) -> None:
        """Call `changed` a second from now, if the content has a timer that is running."""
        if self._stop_tick:
            self._stop_tick()
        on_tick = callback(lambda _: self._changed())
        self._stop_tick = async_call_later(self._hass, 1, on_tick) if running else None


class FeedSource(Source):
    """The base of a source that has a `Feed` for each of its entities."""

    @override
    def track(self) -> CALLBACK_TYPE:
        self._feeds = [
            Feed(self._hass, row["entity"], self._request, self._changed)
            for row in rows_of(self.settings)
        ]
        for feed in self._feeds:
            self._stops.callback(feed.stop)
        return super().track()

    @override
    async def ready(self) -> None:
        for feed in self._feeds:
            await feed.ready()

    @abstractmethod
    def _request(self, state: State) -> Request:
        """How to ask an entity for its items."""

    def _name_and_value(self, feed: Feed, value: str = NO_VALUE) -> list[str]:
        """The lines of a row with an entity's name."""
        last_name = self.settings.get(CONF_LAST_NAMES, {}).get(feed.entity_id)
        wanted, model = RowSettings(feed.entity_id, last_name=last_name), self._data.model
        (row,) = build_rows(self._hass, self._data.formats, [wanted])
        row = row._replace(values=[value], widths=None, titled=False, title=None)
        return lay_out([row], model.columns, model.rows)
