"""Keeps a panel's pages in step with its entry's subentries."""

import asyncio
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, TemplateError
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.start import async_at_started

from .. import problems
from ..const import LOGGER, PAGE_PREFIX
from ..entities.last_names import watch_for_removals
from ..entities.settings import CONF_WHEN_ENTITY, CONF_WHEN_TEMPLATE
from ..runtime_data import CharpanelConfigEntry
from ..sender import Sender
from . import repairs
from .kinds import SOURCES
from .kinds.entities_source import EntitiesSource
from .of_entry import pages_of
from .page_source import Source
from .settings import CONF_COLOR, CONF_DURATION, CONF_ORDER
from .titles import page_name, show_order

# A page that is not renewed leaves the display, so a dead Home Assistant shows no old values.
RENEWAL = timedelta(seconds=60)
LIFETIME = 180
DELETED = {"text": ""}


class Publisher:
    """Sends an entry's pages to its panel, one at a time, so a fast sensor builds no backlog."""

    def __init__(self, hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
        self._hass = hass
        self._entry = entry
        self._panel = entry.runtime_data.panel
        self._sources: dict[str, tuple[Source, list[CALLBACK_TYPE]]] = {}
        self._following = False
        self._sent: dict[str, dict[str, Any]] = {}
        self._waiting: dict[str, None] = {}
        self._sender = Sender(hass, entry, self._send_waiting, "charpanel pages")

    @callback
    def async_start(self) -> None:
        """Run until the entry is unloaded."""
        for stop in (
            self._entry.add_update_listener(self._on_entry_updated),
            self._panel.listen("availability", self._renew),
            self._panel.listen("state", self._delete_unknown_pages),
            async_track_time_interval(self._hass, self._renew, RENEWAL, cancel_on_shutdown=True),
            # No repair is raised until then.
            async_at_started(self._hass, callback(lambda _: self._queue_all())),
            self._stop,
        ):
            self._entry.async_on_unload(stop)
        problems.clear_orphans(self._hass)
        self._follow_soon()

    async def _on_entry_updated(self, hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
        self._follow_soon()

    def _pages(self) -> dict[str, ConfigSubentry]:
        """The entry's pages, by their names on the bridge."""
        return {page_name(page): page for page in pages_of(self._entry)}

    def _follow_soon(self) -> None:
        """Start following the subentries, unless that is under way."""
        if not self._following:
            self._following = True
            self._entry.async_create_background_task(
                self._hass, self._follow_subentries(), "charpanel sources"
            )

    async def _follow_subentries(self) -> None:
        """Give each page a source with its settings. Other tasks run between two pages."""
        try:
            show_order(self._hass, self._entry)
            while name := self._next_outdated():
                self._replace_source(name)
                await asyncio.sleep(0)
                show_order(self._hass, self._entry)
        finally:
            self._following = False

    def _next_outdated(self) -> str | None:
        """The name of a page that is new, changed or deleted."""
        wanted = {name: page.data for name, page in self._pages().items()}
        running = {name: source.settings for name, (source, _) in self._sources.items()}
        return next((n for n in running | wanted if running.get(n) != wanted.get(n)), None)

    def _replace_source(self, name: str) -> None:
        """Stop a page's source, and start a new one unless the page is deleted."""
        if name in self._sources:
            self._remove_source(name)
        if page := self._pages().get(name):
            source = SOURCES[page.subentry_type](
                self._hass, page, self._entry.runtime_data, partial(self._queue, name)
            )
            stops = [source.track(), watch_for_removals(self._hass, self._entry, page)]
            self._sources[name] = source, stops
        else:
            repairs.clear(self._hass, name)
        self._queue(name)

    @callback
    def _stop(self) -> None:
        self._waiting.clear()
        for name in [*self._sources]:
            self._remove_source(name)
        problems.clear_unless_ignored(self._hass, self._entry)

    def _remove_source(self, name: str) -> None:
        for stop in self._sources.pop(name)[1]:
            stop()

    @callback
    def _renew(self, _now: datetime | None = None) -> None:
        self._sent.clear()
        self._queue_all()

    def _queue_all(self) -> None:
        for name in self._sources:
            self._queue(name)
        self._delete_unknown_pages()

    @callback
    def _delete_unknown_pages(self) -> None:
        pages = self._pages()
        for name in self._panel.state.pages if self._panel.state else ():
            if name.startswith(PAGE_PREFIX) and name not in pages:
                self._queue(name)

    @callback
    def _queue(self, name: str) -> None:
        self._waiting[name] = None
        self._sender.start()

    async def _send_waiting(self) -> None:
        while self._waiting:
            name = next(iter(self._waiting))
            del self._waiting[name]
            try:
                await self._send(name)
            except HomeAssistantError as error:
                self._sent.pop(name, None)
                LOGGER.debug("Page %s waits for its next renewal: %s", name, error)
            # A page that is unchanged, or whose panel is offline, has not waited for anything.
            await asyncio.sleep(0)

    async def _send(self, name: str) -> None:
        if name not in self._sources:
            if name not in self._pages():
                await self._send_if_changed(name, DELETED)
            return
        source = self._sources[name][0]
        repairs.report_missing(self._hass, self._entry, source.page)
        try:
            fields = _fields(source)
            # While its condition hides a page, its entities are not counted.
            if isinstance(source, EntitiesSource) and not (
                fields is DELETED and _has_condition(source)
            ):
                repairs.report_left_out(self._hass, self._entry, source.page, source.left_out)
            await self._send_if_changed(name, fields)
        except (TemplateError, ServiceValidationError) as error:
            repairs.report_error(self._hass, self._entry, source.page, error)
            await self._send_if_changed(name, DELETED)
        else:
            repairs.report_error(self._hass, self._entry, source.page, None)

    async def _send_if_changed(self, name: str, fields: dict[str, Any]) -> None:
        # A disabled entry deletes its pages while it unloads, and this runs until that is done.
        if self._entry.disabled_by:
            return
        if self._panel.online and fields != self._sent.get(name):
            self._sent[name] = fields
            await self._panel.command(f"page/{name}/set", **fields)


def _has_condition(source: Source) -> bool:
    return any(map(source.settings.get, (CONF_WHEN_ENTITY, CONF_WHEN_TEMPLATE)))


def _fields(source: Source) -> dict[str, Any]:
    """The fields of the command that sets a page, or deletes it while it is not wanted."""
    if not source.is_wanted():
        return DELETED
    timing = {key: source.settings[key] for key in (CONF_DURATION, CONF_ORDER)}
    return {
        **source.content(),
        **timing,
        "color": source.settings.get(CONF_COLOR),
        # A condition is judged here, so a page that has one cannot outlast Home Assistant.
        "lifetime": 0 if source.lasting and not _has_condition(source) else LIFETIME,
    }


# As releases up to 1.1.0 named it.
REPAIR_WIDTH = repairs.REPAIR_WIDTH
