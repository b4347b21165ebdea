"""Looks up an entity's device and area in Home Assistant's registries."""

from homeassistant.core import CoreState, HomeAssistant
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from .markup import tidy

type Device = dr.DeviceEntry | dr.ChildDeviceEntry


def device_of(hass: HomeAssistant, entry: er.RegistryEntry | None) -> Device | None:
    """An entity's device, if it has one."""
    return dr.async_get(hass).async_get(entry.device_id) if entry and entry.device_id else None


def device_name(hass: HomeAssistant, entry: er.RegistryEntry | None) -> str:
    """The name of an entity's device, or nothing."""
    device = device_of(hass, entry)
    return tidy((device and (device.name_by_user or device.name)) or "")


def whole_device(hass: HomeAssistant, device: Device) -> Device:
    """The parent of a child device, which has no make or model and often no area; else itself."""
    # Earlier releases of Home Assistant have no child devices.
    parent_id = getattr(device, "parent_device_id", None)
    return (parent_id and dr.async_get(hass).async_get(parent_id)) or device


def area_id_of(hass: HomeAssistant, entry: er.RegistryEntry | None) -> str | None:
    """An entity's own area, or else its device's."""
    if entry and entry.area_id:
        return entry.area_id
    device = device_of(hass, entry)
    return (device.area_id or whole_device(hass, device).area_id) if device else None


def area_name(hass: HomeAssistant, entry: er.RegistryEntry | None) -> str:
    """The name of an entity's area, or nothing."""
    area = ar.async_get(hass).async_get_area(area_id_of(hass, entry) or "")
    return tidy(area.name) if area else ""


def make_and_model(hass: HomeAssistant, device: Device) -> tuple[str, str]:
    """A device's make and model. Either may be empty."""
    whole = whole_device(hass, device)
    if not isinstance(whole, dr.DeviceEntry):
        return "", ""
    return str(whole.manufacturer or ""), str(whole.model or "")


def is_gone(hass: HomeAssistant, entity: str) -> bool:
    """Whether an entity is deleted or disabled."""
    # While Home Assistant starts, an entity may only be late.
    if hass.state is not CoreState.running or hass.states.get(entity):
        return False
    known = er.async_get(hass).async_get(entity)
    return not known or known.disabled
