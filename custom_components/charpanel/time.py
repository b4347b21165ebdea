"""Time entities for the start and the end of the night."""

from datetime import time
from typing import override

from homeassistant.components.time import TimeEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import NightEntity, remove_stale_entities
from .runtime_data import CharpanelConfigEntry

PARALLEL_UPDATES = 0
# Beside a 12-hour time there is room for two letters of a name, so the names start differently.
# The entity ids still come from the names that release 1.2.0 had.
_RELEASED_NAMES = {
    "Start of night": "Night begins",
    "End of night": "Night ends",
    "Beginn der Nacht": "Nacht beginnt",
    "Ende der Nacht": "Nacht endet",
    "Begin van de nacht": "Nacht begint",
    "Einde van de nacht": "Nacht eindigt",
}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: CharpanelConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the two times, if the bridge has night mode."""
    keys = ("from", "to") if entry.runtime_data.panel.has_feature("night") else ()
    times = [CharpanelNightTime(entry, key) for key in keys]
    remove_stale_entities(hass, entry, Platform.TIME, times)
    async_add_entities(times)


class CharpanelNightTime(NightEntity, TimeEntity):
    """When night starts, or when it ends. `key` is the command's word for that."""

    def __init__(self, entry: CharpanelConfigEntry, key: str) -> None:
        super().__init__(entry, f"night_{key}")
        self._key = key

    @property
    @override
    def suggested_object_id(self) -> str | None:
        name = super().suggested_object_id
        return _RELEASED_NAMES.get(name or "", name)

    @property
    @override
    def native_value(self) -> time:
        return time.fromisoformat(self.night.start if self._key == "from" else self.night.end)

    @override
    async def async_set_value(self, value: time) -> None:
        await self.send_and_record("night/set", **{self._key: f"{value:%H:%M}"})
