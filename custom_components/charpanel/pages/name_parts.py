"""Splits an entity's name into whose it is and what it is, from Home Assistant's registries."""

import re
from typing import NamedTuple

from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, State, split_entity_id
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_cached_translations

from ..entities.icons import icon_for

type Words = list[str]

# A shorter word for a kind, such as "gas", is found inside too many others.
_LEAST_IN_COMPOUND = 5


class NameParts(NamedTuple):
    """The words that a row's name can be made of."""

    # Whose it is; and the same without a make, a model, or what the icon says.
    owner: Words
    core: Words
    # What it is, as far as the icon and the unit do not say so.
    detail: Words
    # The entity's own name, its whole name and its area: more words to tell rows apart with.
    own: Words
    name: Words
    area: Words
    # Its icon in any state.
    symbol: str | None
    # Whether a device class and a unit say what is measured.
    measured: bool


class _Device(NamedTuple):
    name: Words
    # Which of those words are its make and model.
    product: set[str]
    named_by_user: bool
    area_id: str | None


def key(word: str) -> str:
    """A word as it is compared: without its case and its punctuation."""
    return re.sub(r"[^\w+]", "", word).casefold()


def name_parts(
    hass: HomeAssistant, entity_id: str, attribute: str | None, last_name: str | None
) -> NameParts:
    """Take one row's name apart. `last_name` serves for an entity that has been deleted."""
    entry, state = er.async_get(hass).async_get(entity_id), hass.states.get(entity_id)
    neutral = State(entity_id, STATE_UNKNOWN, state.attributes if state else None)
    symbol = icon_for(neutral, attribute) if state else None
    unit = neutral.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    measured = bool(unit and neutral.attributes.get(ATTR_DEVICE_CLASS))
    kind = _kind_words(hass, neutral) if symbol or (measured and unit != "%") else set()

    device = _device(hass, entry)
    area = _area(hass, (entry and entry.area_id) or device.area_id)
    name = (state.name if state else last_name or _registered_name(entity_id, entry)).split()
    own: Words = []
    if entry and entry.name:
        owner = entry.name.split()
        core = _without(owner, kind) or owner
    else:
        owner, own = (device.name, _after(name, device.name)) if device.name else (name, [])
        core = _without(owner, kind | device.product)
        if not (core if device.named_by_user else any(map(_is_plain_word, core))):
            owner = core = area or owner

    detail = _without(own, kind)
    if any(_names_kind(word, kind) for word in own) and not _has_sibling(hass, entry):
        # Where a device has one temperature, "Current temperature" says no more than its icon.
        detail = []
    if attribute:
        own = own + (words := _attribute_name(hass, neutral, attribute))
        detail = detail + words * (symbol == icon_for(neutral))
    return NameParts(owner, core, detail, own, name, area, symbol, measured and not attribute)


def _device(hass: HomeAssistant, entry: er.RegistryEntry | None) -> _Device:
    devices = dr.async_get(hass)
    if not (device := devices.async_get(entry.device_id) if entry and entry.device_id else None):
        return _Device([], set(), False, None)
    # A child device has no make or model, and often no area. Earlier releases have no children.
    parent_id = getattr(device, "parent_device_id", None)
    whole = (parent_id and devices.async_get(parent_id)) or device
    name = (device.name_by_user or device.name or "").split()
    named, product = {*map(key, name)}, set[str]()
    if isinstance(whole, dr.DeviceEntry) and not device.name_by_user:
        make, model = ({*map(key, (t or "").split())} for t in (whole.manufacturer, whole.model))
        # Some integrations give a plain "Dishwasher" as the model.
        if make & named or (model <= named and len(named) > 1):
            product = make | model
    return _Device(name, product, bool(device.name_by_user), device.area_id or whole.area_id)


def _area(hass: HomeAssistant, area_id: str | None) -> Words:
    area = ar.async_get(hass).async_get_area(area_id) if area_id else None
    return area.name.split() if area else []


def _registered_name(entity_id: str, entry: er.RegistryEntry | None) -> str:
    return (entry and entry.original_name) or split_entity_id(entity_id)[1].replace("_", " ")


def _translated(hass: HomeAssistant, state: State, device_class: object, path: str) -> str:
    domain = state.domain
    words = async_get_cached_translations(hass, hass.config.language, "entity_component", domain)
    return words.get(f"component.{domain}.entity_component.{device_class or '_'}.{path}", "")


def _kind_words(hass: HomeAssistant, state: State) -> set[str]:
    """What Home Assistant calls this kind of entity, in the home's language and in English."""
    device_class = state.attributes.get(ATTR_DEVICE_CLASS)
    english = str(device_class or state.domain).replace("_", " ")
    words = f"{_translated(hass, state, device_class, 'name')} {english} sensor".split()
    # A garage door's icon is only a door.
    return {word for word in map(key, words) if not word.startswith("garage")}


def _attribute_name(hass: HomeAssistant, state: State, attribute: str) -> Words:
    name = _translated(hass, state, None, f"state_attributes.{attribute}.name")
    return (name or attribute.replace("_", " ")).split()


def _has_sibling(hass: HomeAssistant, entry: er.RegistryEntry | None) -> bool:
    """Whether its device has another entity of the same kind."""

    def kind(one: er.RegistryEntry) -> object:
        state = hass.states.get(one.entity_id)
        return one.domain, state and state.attributes.get(ATTR_DEVICE_CLASS)

    if not (entry and entry.device_id):
        return False
    others = er.async_entries_for_device(er.async_get(hass), entry.device_id)
    return any(other is not entry and kind(other) == kind(entry) for other in others)


def _names_kind(word: str, kind: set[str]) -> bool:
    """Whether a word is the kind's name, or like "Isttemperatur" a compound of it."""
    return any(
        one == key(word) or (len(one) >= _LEAST_IN_COMPOUND and one in key(word)) for one in kind
    )


def _is_plain_word(word: str) -> bool:
    """Whether it is more than a number or a serial, such as ATC_8F3B21."""
    return bool(key(word)) and not re.search(r"\d", word)


def _after(name: Words, device: Words) -> Words:
    """An entity's own words. Its name usually starts with its device's, but need not."""
    if name[: len(device)] == device:
        return name[len(device) :]
    return _without(name, {*map(key, device)})


def _without(words: Words, unwanted: set[str]) -> Words:
    return [word for word in words if key(word) not in unwanted]
