"""An integration for benchmarks.pages: it fills a home, and times Home Assistant's loop."""

import asyncio
import gc
import time

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

DOMAIN = "loop_probe"
TICK = 0.001
# The loop is at rest once it uses under this share of a core, for so many seconds.
IDLE_SHARE, IDLE_TIME = 0.1, 1.0
# Each device's entities: the domain, name, device class, unit and state.
ENTITIES = (
    ("sensor", "Temperature", "temperature", "°C", "21.5"),
    ("sensor", "Humidity", "humidity", "%", "48"),
    ("sensor", "Battery level", "battery", "%", "80"),
    ("sensor", "Power drawn since the last reset", "power", "W", "1840"),
    ("binary_sensor", "Left window", "window", None, "on"),
)


class Stopwatch:
    """Finds the most CPU time that the loop's thread uses between two ticks of a timer."""

    def __init__(self) -> None:
        self._longest = self._longest_collection = self._collecting = self._collection_began = 0.0
        self._last = time.thread_time()
        gc.callbacks.append(self._on_collection)
        self._tick()

    async def stop_at_rest(self) -> dict[str, float]:
        """The longest block and the longest garbage collection, in milliseconds."""
        while True:
            before = time.thread_time()
            await asyncio.sleep(IDLE_TIME)
            if time.thread_time() - before < IDLE_SHARE * IDLE_TIME:
                break
        self._timer.cancel()
        gc.callbacks.remove(self._on_collection)
        return {"block": self._longest * 1000, "collection": self._longest_collection * 1000}

    def _tick(self) -> None:
        now = time.thread_time()
        self._longest = max(self._longest, now - self._last - self._collecting)
        self._last, self._collecting = now, 0.0
        self._timer = asyncio.get_running_loop().call_later(TICK, self._tick)

    def _on_collection(self, phase: str, _info: dict) -> None:
        if phase == "start":
            self._collection_began = time.thread_time()
        else:
            seconds = time.thread_time() - self._collection_began
            self._collecting += seconds
            self._longest_collection = max(self._longest_collection, seconds)


async def add_device(call: ServiceCall) -> dict:
    """Add a device with its entities to an area, and give their ids and the area's."""
    hass, name = call.hass, call.data["name"]
    area = ar.async_get(hass).async_get_or_create(call.data["area"])
    devices = dr.async_get(hass)
    device = devices.async_get_or_create(
        config_entry_id="shopping_list", identifiers={(DOMAIN, name)}, name=name
    )
    devices.async_update_device(device.id, area_id=area.id)
    ids = []
    for domain, own_name, kind, unit, state in ENTITIES:
        entry = er.async_get(hass).async_get_or_create(
            domain,
            DOMAIN,
            f"{name} {own_name}",
            device_id=device.id,
            has_entity_name=True,
            original_name=own_name,
            original_device_class=kind,
        )
        attributes = {"friendly_name": f"{name} {own_name}", "device_class": kind}
        if unit:
            attributes["unit_of_measurement"] = unit
        hass.states.async_set(entry.entity_id, state, attributes)
        ids.append(entry.entity_id)
    return {"area": area.id, "entities": ids}


async def set_pages(call: ServiceCall) -> dict:
    """Replace the panel's pages."""
    entries = call.hass.config_entries
    (entry,) = entries.async_entries("charpanel")
    for subentry_id in [*entry.subentries]:
        entries.async_remove_subentry(entry, subentry_id)
    for data in call.data["pages"]:
        page = ConfigSubentry(data=data, subentry_type="entities", title="Page", unique_id=None)
        entries.async_add_subentry(entry, page)
    return {}


async def move_page(call: ServiceCall) -> dict:
    """Put the last page first. As at worst in its dialog, every page gets a new order."""
    entries = call.hass.config_entries
    (entry,) = entries.async_entries("charpanel")
    *others, last = entry.subentries.values()
    for order, page in enumerate([last, *others], 1):
        entries.async_update_subentry(entry, page, data={**page.data, "order": order})
    return {}


async def start(call: ServiceCall) -> dict:
    """Start timing the loop."""
    call.hass.data[DOMAIN] = Stopwatch()
    return {}


async def stop(call: ServiceCall) -> dict:
    """Wait until the loop is at rest, and give its figures."""
    return await call.hass.data.pop(DOMAIN).stop_at_rest()


async def async_setup(hass: HomeAssistant, config: dict) -> bool:
    """Register the actions."""
    for action in (add_device, set_pages, move_page, start, stop):
        hass.services.async_register(
            DOMAIN, action.__name__, action, supports_response=SupportsResponse.ONLY
        )
    return True
