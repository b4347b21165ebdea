"""Number entities for the backlight's timeout, and its brightness at night."""

import math
from typing import override

from homeassistant.components.number import NumberDeviceClass, NumberEntity, NumberMode
from homeassistant.const import PERCENTAGE, EntityCategory, Platform, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import CharpanelEntity, NightEntity, remove_stale_backlight_entities
from .runtime_data import CharpanelConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: CharpanelConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the timeout if the bridge can switch the backlight, and the night's level if it dims."""
    data = entry.runtime_data
    numbers: list[NumberEntity] = []
    if data.info.switchable:
        numbers.append(CharpanelTimeout(entry, "backlight_timeout"))
    if data.info.dimmable and data.panel.has_feature("night"):
        numbers.append(CharpanelNightBrightness(entry, "night_brightness"))
    remove_stale_backlight_entities(hass, entry, Platform.NUMBER, numbers)
    async_add_entities(numbers)


class CharpanelTimeout(CharpanelEntity, NumberEntity):
    """Seconds until the backlight goes off; 0 for never."""

    _attr_device_class = NumberDeviceClass.DURATION
    _attr_entity_category = EntityCategory.CONFIG
    _attr_mode = NumberMode.BOX
    _attr_native_max_value = 86400
    _attr_native_unit_of_measurement = UnitOfTime.SECONDS

    @property
    @override
    def native_value(self) -> float:
        return self.reported.backlight.timeout

    @override
    async def async_set_native_value(self, value: float) -> None:
        await self.send_and_record("backlight/set", timeout=value)


class CharpanelNightBrightness(NightEntity, NumberEntity):
    """The backlight's brightness at night, in percent. Only 0 is dark."""

    _attr_mode = NumberMode.SLIDER
    _attr_native_unit_of_measurement = PERCENTAGE

    @property
    @override
    def native_value(self) -> float:
        level = self.night.brightness
        return max(round(level * 100 / 255), 1) if level else 0

    @override
    async def async_set_native_value(self, value: float) -> None:
        await self.send_and_record("night/set", brightness=math.ceil(value * 255 / 100))
