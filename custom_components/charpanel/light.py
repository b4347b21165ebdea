"""A light entity for the backlight."""

from typing import Any, override

from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_RGB_COLOR, ColorMode, LightEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import CharpanelEntity, remove_stale_backlight_entities
from .runtime_data import CharpanelConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: CharpanelConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the backlight, if the bridge can switch it."""
    lights = [CharpanelBacklight(entry)] if entry.runtime_data.info.switchable else []
    remove_stale_backlight_entities(hass, entry, Platform.LIGHT, lights)
    async_add_entities(lights)


class CharpanelBacklight(CharpanelEntity, LightEntity):
    """The backlight. It is dimmable where the bus can dim, and coloured where the module is."""

    _unrecorded_attributes = frozenset({"woken"})

    def __init__(self, entry: CharpanelConfigEntry) -> None:
        super().__init__(entry, "backlight")
        mode = ColorMode.BRIGHTNESS if entry.runtime_data.info.dimmable else ColorMode.ONOFF
        if self.panel.has_feature("color"):
            mode = ColorMode.RGB
        self._attr_color_mode = mode
        self._attr_supported_color_modes = {mode}

    @property
    @override
    def is_on(self) -> bool:
        return self.reported.backlight.state == "ON"

    @property
    @override
    def brightness(self) -> int:
        return self.reported.backlight.brightness

    @property
    @override
    def rgb_color(self) -> tuple[int, int, int]:
        red, green, blue = self.reported.backlight.color or (255, 255, 255)
        return red, green, blue

    @property
    @override
    def extra_state_attributes(self) -> dict[str, bool]:
        """Whether a lasting notification needs the light (`alert`), or any does (`woken`)."""
        state, shown = self.reported, self.reported.notification
        alert = bool(shown) if state.alert is None else state.alert
        seems_woken = alert or bool(shown and shown.priority != "low")
        return {"alert": alert, "woken": seems_woken if state.woken is None else state.woken}

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.send_and_record(
            "backlight/set",
            state="ON",
            brightness=kwargs.get(ATTR_BRIGHTNESS),
            color=kwargs.get(ATTR_RGB_COLOR),
        )

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.send_and_record("backlight/set", state="OFF")
