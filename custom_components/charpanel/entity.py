"""The base of every charpanel entity."""

from collections.abc import Sequence
from typing import Any, override

from homeassistant.const import EntityCategory, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity
from homeassistant.util import slugify

from .const import DOMAIN
from .reports import Input, Night, State
from .runtime_data import CharpanelConfigEntry


class CharpanelEntity(Entity):
    """An entity that shows one of the bridge's reports, and is unavailable without it."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    _report = "state"

    def __init__(self, entry: CharpanelConfigEntry, key: str) -> None:
        data = entry.runtime_data
        self.panel = data.panel
        self.entry = entry
        self._attr_translation_key = key
        self._attr_unique_id = f"{entry.unique_id}/{key}"
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, entry.unique_id or entry.entry_id)},
            name=data.info.name,
            manufacturer="Vishay" if data.model.part.startswith("LCD-") else None,
            model=f"{data.model.columns}x{data.model.rows} character LCD",
            model_id=data.model.part,
            sw_version=data.info.version,
        )

    @property
    @override
    def available(self) -> bool:
        return bool(self.panel.online and getattr(self.panel, self._report))

    @property
    def reported(self) -> State:
        """The panel's state. An entry is not set up without one."""
        assert self.panel.state
        return self.panel.state

    async def send_and_record(self, topic: str, /, **fields: Any) -> None:
        """Send a command, and record it so that it is undone if the entry is deleted."""
        await self.entry.runtime_data.sent_content.send(self.panel, topic, fields)

    @override
    async def async_added_to_hass(self) -> None:
        self.async_on_remove(self.panel.listen("availability", self.async_write_ha_state))
        self.async_on_remove(self.panel.listen(self._report, self._on_report))

    @callback
    def _on_report(self) -> None:
        self.async_write_ha_state()

    # As releases up to 1.1.0 named it.
    put = send_and_record


class NightEntity(CharpanelEntity):
    """An entity for a setting of night mode."""

    _attr_entity_category = EntityCategory.CONFIG

    @property
    @override
    def available(self) -> bool:
        return super().available and self.reported.night is not None

    @property
    def night(self) -> Night:
        """Night mode as the bridge reports it. The entity is unavailable without."""
        assert self.reported.night
        return self.reported.night


class InputEntity(CharpanelEntity):
    """An entity for one of the panel's inputs, named as in the bridge's config file."""

    def __init__(self, entry: CharpanelConfigEntry, wired: Input) -> None:
        super().__init__(entry, f"input_{wired.name}")
        self.input_name = wired.name
        self._attr_translation_key = wired.type
        name = wired.name.replace("_", " ").capitalize()
        self._attr_translation_placeholders = {"name": name}
        if wired.type in slugify(name).split("_"):
            # Or it would be called "Knob knob".
            self._attr_name = name


@callback
def remove_stale_entities(
    hass: HomeAssistant, entry: CharpanelConfigEntry, platform: Platform, entities: Sequence[Entity]
) -> None:
    """Remove a platform's entities that the panel no longer has."""
    registry = er.async_get(hass)
    wanted = {entity.unique_id for entity in entities}
    for registered in er.async_entries_for_config_entry(registry, entry.entry_id):
        if registered.domain == platform and registered.unique_id not in wanted:
            registry.async_remove(registered.entity_id)


@callback
def remove_stale_backlight_entities(
    hass: HomeAssistant, entry: CharpanelConfigEntry, platform: Platform, entities: Sequence[Entity]
) -> None:
    """Remove the backlight's stale entities, but only while the LCD is known to be there.

    Bridges up to 1.2.0 report a backlight that they cannot reach as absent.
    """
    panel = entry.runtime_data.panel
    decided = False

    @callback
    def on_health() -> None:
        # Only the first report goes with the `info` that the entities were made from.
        nonlocal decided
        if panel.health and not decided:
            decided = True
            if not panel.health.problem:
                remove_stale_entities(hass, entry, platform, entities)

    # Setup does not wait for this report.
    entry.async_on_unload(panel.listen("health", on_health))
    on_health()


# As releases up to 1.1.0 named it.
remove_others = remove_stale_entities
