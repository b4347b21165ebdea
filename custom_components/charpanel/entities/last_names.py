"""Remembers what the entities of rows are called, for when they are deleted."""

import asyncio
from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers.event import async_track_state_change_event

from .renames import with_registry_ids
from .settings import CONF_LAST_NAMES, rows_of


def with_last_names(
    hass: HomeAssistant, settings: Mapping[str, Any], removed: State | None = None
) -> dict[str, Any]:
    """The settings, plus the latest name of each row's entity. One may just have been `removed`."""
    known = settings.get(CONF_LAST_NAMES, {})
    names = {}
    for entity in (row["entity"] for row in rows_of(settings)):
        state = removed if removed and removed.entity_id == entity else hass.states.get(entity)
        if name := (state and state.attributes.get("friendly_name")) or known.get(entity):
            names[entity] = str(name)
    data = {key: value for key, value in settings.items() if key != CONF_LAST_NAMES}
    return data | {CONF_LAST_NAMES: names} if names else data


def with_ids_and_names(hass: HomeAssistant, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings as they are stored: with each entity's registry id and latest name."""
    return with_last_names(hass, with_registry_ids(hass, settings))


@callback
def store_last_names(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Store today's names, as an entity may be deleted while Home Assistant is not running."""

    async def store() -> None:
        for subentry in [*entry.subentries.values()]:
            if subentry.subentry_id in entry.subentries:
                data = with_last_names(hass, subentry.data)
                if hass.config_entries.async_update_subentry(entry, subentry, data=data):
                    await asyncio.sleep(0)

    entry.async_create_background_task(hass, store(), "charpanel names")


@callback
def watch_for_removals(
    hass: HomeAssistant, entry: ConfigEntry, subentry: ConfigSubentry
) -> CALLBACK_TYPE:
    """Store an entity's name when it is removed. Return what stops that."""

    @callback
    def on_state(event: Event[EventStateChangedData]) -> None:
        if not event.data["new_state"]:
            data = with_last_names(hass, subentry.data, event.data["old_state"])
            hass.config_entries.async_update_subentry(entry, subentry, data=data)

    return async_track_state_change_event(
        hass, {row["entity"] for row in rows_of(subentry.data)}, on_state
    )
