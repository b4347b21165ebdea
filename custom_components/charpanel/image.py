"""An image entity with a live picture of the display."""

import math
from datetime import datetime
from typing import override

from homeassistant.components.image import ImageEntity
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import async_call_at
from homeassistant.util import dt as dt_util

from .const import CONF_RECORD_TURNS
from .entity import CharpanelEntity
from .reports import Screen
from .runtime_data import CharpanelConfigEntry
from .screen_png import draw

PARALLEL_UPDATES = 0

# Each update is a row in the recorder. New content gets a burst of them, and then one now and
# then; scrolling and clocks get fewer still.
BURST = 10
CONTENT_INTERVAL = 10.0
MOTION_INTERVAL = 300.0
# Those are for an entry that records every turn. Otherwise there are updates only while someone
# looks, and they can be quicker.
WATCHED_CONTENT_INTERVAL = 1.0
WATCHED_MOTION_INTERVAL = 5.0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: CharpanelConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the picture."""
    async_add_entities([CharpanelScreen(hass, entry)])


class CharpanelScreen(CharpanelEntity, ImageEntity):
    """A picture of the display, drawn from the latest report, with rate-limited state updates.

    A browser fetches the picture after each update. Once none does, nobody is looking.
    """

    _attr_content_type = "image/png"
    _report = "screen"

    def __init__(self, hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
        CharpanelEntity.__init__(self, entry, "screen")
        ImageEntity.__init__(self, hass)
        self._model = entry.runtime_data.model
        self._shown: Screen | None = None
        self._fetched = True
        self._updated_at = self._budget_used_until = -math.inf
        self._timer: CALLBACK_TYPE | None = None

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._cancel_timer)
        self._on_report()

    @override
    async def async_image(self) -> bytes | None:
        self._fetched = True
        return await super().async_image()

    @override
    def image(self) -> bytes | None:
        return draw(self.panel.screen, self._model) if self.panel.screen else None

    @callback
    @override
    def _on_report(self) -> None:
        always = self.entry.options.get(CONF_RECORD_TURNS)
        if not (self.panel.screen and (always or self._fetched)):
            return
        same_scene = self._shown and self.panel.screen.scene == self._shown.scene
        if not always:
            due = self._updated_at + (
                WATCHED_MOTION_INTERVAL if same_scene else WATCHED_CONTENT_INTERVAL
            )
        elif same_scene:
            due = self._updated_at + MOTION_INTERVAL
        else:
            due = self._budget_used_until - (BURST - 1) * CONTENT_INTERVAL
        if self.hass.loop.time() < self.panel.followed_until:
            # Reports come ten times as often now, which must not reach the recorder.
            due = max(due, self._updated_at + WATCHED_CONTENT_INTERVAL)
        self._cancel_timer()
        if due <= self.hass.loop.time():
            self._update()
        else:
            self._timer = async_call_at(self.hass, self._update, due)

    @callback
    def _update(self, _: datetime | None = None) -> None:
        self._timer, self._shown, self._fetched = None, self.panel.screen, False
        self._updated_at = self.hass.loop.time()
        self._budget_used_until = max(self._budget_used_until, self._updated_at) + CONTENT_INTERVAL
        self._attr_image_last_updated = dt_util.utcnow()
        self.async_write_ha_state()

    @callback
    def _cancel_timer(self) -> None:
        if self._timer:
            self._timer()
            self._timer = None
