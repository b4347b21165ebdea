"""Switch entities for the display and for night mode."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import CharpanelEntity, NightEntity, remove_stale_entities
from .runtime_data import CharpanelConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: CharpanelConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the switches that the bridge has."""
    switches: list[SwitchEntity] = [CharpanelDisplay(entry, "display")]
    if entry.runtime_data.panel.has_feature("night"):
        switches.append(CharpanelNightMode(entry, "night_mode"))
    remove_stale_entities(hass, entry, Platform.SWITCH, switches)
    async_add_entities(switches)


class CharpanelDisplay(CharpanelEntity, SwitchEntity):
    """The display switch. Turning it off blanks the screen, and keeps the content."""

    @property
    @override
    def is_on(self) -> bool:
        return self.reported.display == "ON"

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.send_and_record("display/set", state="ON")

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.send_and_record("display/set", state="OFF")


class CharpanelNightMode(NightEntity, SwitchEntity):
    """The switch for night mode. The attribute `active` says whether it is night now."""

    @property
    @override
    def is_on(self) -> bool:
        return self.night.state == "ON"

    @property
    @override
    def extra_state_attributes(self) -> dict[str, bool]:
        return {"active": self.night.active}

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.send_and_record("night/set", state="ON")

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.send_and_record("night/set", state="OFF")
