"""Keeps subentries pointing at entities whose ids change, whether or not their entry is loaded."""

from collections.abc import Callable, Mapping
from typing import Any

from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..runtime_data import CharpanelConfigEntry
from .settings import CONF_REGISTRY_IDS, entities_of, ids_in_templates, renamed


@callback
def follow_renames(hass: HomeAssistant, entry: CharpanelConfigEntry | None = None) -> CALLBACK_TYPE:
    """Update the subentries of one entry, or of all, on each rename. Return what stops that."""

    def update_subentries(old: str, new: str) -> None:
        for each in [entry] if entry else hass.config_entries.async_entries(DOMAIN):
            catch_up_with_renames(hass, each, {old: new})

    return on_rename(hass, update_subentries)


@callback
def on_rename(hass: HomeAssistant, action: Callable[[str, str], None]) -> CALLBACK_TYPE:
    """Call `action` with the old and the new id of each renamed entity. Return what stops that."""

    @callback
    def on_registry(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        action(str(event.data.get("old_entity_id")), event.data["entity_id"])

    @callback
    def is_rename(data: er.EventEntityRegistryUpdatedData) -> bool:
        return "old_entity_id" in data

    return hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, on_registry, is_rename)


@callback
def catch_up_with_renames(
    hass: HomeAssistant, entry: CharpanelConfigEntry, names: Mapping[str, str] | None = None
) -> None:
    """Give an entry's subentries their entities' current ids.

    This also finds renames that were made while the integration was not loaded.
    """
    registry = er.async_get(hass)
    for subentry in [*entry.subentries.values()]:
        known = subentry.data.get(CONF_REGISTRY_IDS, {}) | {
            old: now.id for old, new in (names or {}).items() if (now := registry.async_get(new))
        }
        found = {
            old: now.entity_id for old, id_ in known.items() if (now := registry.async_get(id_))
        }
        data = with_registry_ids(hass, renamed(subentry.data, found) | {CONF_REGISTRY_IDS: known})
        if data != subentry.data:
            hass.config_entries.async_update_subentry(entry, subentry, data=data)


def with_registry_ids(hass: HomeAssistant, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings, plus each entity's registry id, which finds it after a rename."""
    in_templates = ids_in_templates(settings)
    entries = filter(None, map(er.async_get(hass).async_get, entities_of(settings) + in_templates))
    # A template keeps an old id until its owner agrees to change it.
    known = settings.get(CONF_REGISTRY_IDS, {})
    ids = {old: known[old] for old in in_templates if old in known}
    ids |= {entry.entity_id: entry.id for entry in entries}
    data = {key: value for key, value in settings.items() if key != CONF_REGISTRY_IDS}
    return data | {CONF_REGISTRY_IDS: ids} if ids else data
