"""An entity's name: its device's, and then its own. No shorter form of it loses any meaning.

No program can tell which word of a name matters. So a word goes only if something else says it:
another word, the unit or the icon. Only an owner's label is shorter than that.
"""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from itertools import product
from typing import NamedTuple

from homeassistant.core import HomeAssistant, split_entity_id
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_cached_translations

from . import kinds
from .kinds import words
from .markup import tidy
from .registries import area_name, device_name, device_of, make_and_model

# Six or more hex digits, or a maker's code with four, as in "ATC 3F2A".
_SERIAL = re.compile(r"(?<!\S)(?i:\(?(0x|[a-z]+_)?(?=[a-f]*\d)[\da-f]{6,}\)?|ATC [\da-f]{4})(?!\S)")
_PRODUCT = re.compile(r"[\d&.]|\b[A-Z]{2,}|(?i:motion|temperature|humidity)")
_WORD = re.compile(r"\b[^\W\d_]+\b")
_SENSOR = ("sensor", "capteur")
_OF_A_ROOM = ("temperature", "humidity", "illuminance")
# A device that has anything else, as an oven does, does not measure the room that it stands in.
_OF_A_ROOM_SENSOR = {
    *_OF_A_ROOM,
    *("aqi", "atmospheric_pressure", "battery", "carbon_dioxide", "motion", "occupancy"),
    *("pm1", "pm10", "pm25", "pressure", "signal_strength", "voltage"),
    *("volatile_organic_compounds", "volatile_organic_compounds_parts"),
}

# An entity, and perhaps one of its attributes.
type Subject = tuple[str, str | None]


class Name(NamedTuple):
    """One way to call an entity."""

    device: str
    own: str
    # Whether only the entity's usual icon says what kind it is.
    needs_icon: bool = False

    def __str__(self) -> str:
        # Without the colon, "Fridge Freezer: Freezer door" looks like a slip.
        doubled = words(self.device)[-1:] == words(self.own)[:1]
        return (": " if doubled else " ").join(filter(None, (self.device, self.own)))


def full_name(
    hass: HomeAssistant, entity_id: str, attribute: str | None = None, last_name: str | None = None
) -> str:
    """A name with nothing left out. `last_name` serves for an entity that has been deleted."""
    return str(_whole(hass, entity_id, attribute, last_name))


def names_of(
    hass: HomeAssistant, entity_id: str, attribute: str | None = None, last_name: str | None = None
) -> list[Name]:
    """The ways to call an entity, the fullest first."""
    whole = _whole(hass, entity_id, attribute, last_name)
    entry, state = er.async_get(hass).async_get(entity_id), hass.states.get(entity_id)
    if not state:
        return [whole]
    kind, by_unit = kinds.kind_of(state, attribute), kinds.unit_says(state, attribute)
    devices, owns = [whole.device], [whole.own]
    if attribute or not (entry and entry.name):
        if by_unit or kind in kinds.SAID_BY_ICON:
            owns.append(kinds.without(whole.own, kind))
        if entry and not attribute:
            devices = _device_names(hass, entry, whole, kind)
    pairs = (pair for pair in product(devices, owns) if any(pair))
    names = (Name(one, "" if kinds.repeats(one, own, kind) else own) for one, own in pairs)
    return [
        name._replace(needs_icon=not (by_unit or kinds.says(str(name), kind)))
        for name in dict.fromkeys(names)
    ] or [whole]


def told_apart(
    hass: HomeAssistant, names: Mapping[Subject, list[Name]], looks: Mapping[Subject, Hashable]
) -> dict[Subject, list[Name]]:
    """Each one's names, less those that another has. `looks` such as a unit tell them apart too.

    One that has no name left gets its full name, if need be with its place, or else with a number.
    """
    found, numbers = dict(names), Counter[Name]()
    for step in ("whole", "place", "number"):
        used = Counter((str(name).lower(), looks[one]) for one in found for name in found[one])
        for one, each in found.items():
            found[one] = [name for name in each if used[str(name).lower(), looks[one]] == 1]
            if not found[one]:
                name = _whole(hass, *one, None)._replace(needs_icon=True)
                if step == "place":
                    entry = er.async_get(hass).async_get(one[0])
                    place = "" if name.device else device_name(hass, entry)
                    name = name._replace(
                        device=f"{place or area_name(hass, entry)} {name.device}".strip()
                    )
                elif step == "number":
                    numbers[name] += 1
                    name = name._replace(own=f"{name.own} {numbers[name]}".strip())
                found[one] = [name]
    return found


def _whole(
    hass: HomeAssistant, entity_id: str, attribute: str | None, last_name: str | None
) -> Name:
    entry, state = er.async_get(hass).async_get(entity_id), hass.states.get(entity_id)
    if attribute:
        entity = full_name(hass, entity_id, None, last_name)
        return Name(entity, _attribute_name(hass, entity_id, attribute))
    device = device_name(hass, entry)
    if entry and entry.name:
        name = entry.name
    elif state or last_name:
        name = state.name if state else str(last_name)
    else:
        name = (entry and entry.original_name) or split_entity_id(entity_id)[1].replace("_", " ")
    name = tidy(name)
    only_kind = state and kinds.is_only(name, kinds.kind_of(state))
    if not device:
        return Name(area_name(hass, entry) if only_kind else "", name)
    if (own := _after(name, device)) is not None:
        return Name(device, _after(own, device) or own)
    has_it = f" {device.lower()} " in f" {name.lower()} "
    named_by_user = entry and entry.name and not only_kind
    return Name("" if has_it or named_by_user else device, name)


def _after(name: str, device: str) -> str | None:
    """The rest of a name that starts with its device's."""
    found = re.fullmatch(rf"(?i){re.escape(device)}(?::? (?:- )?(.*))?", name)
    return found and (found[1] or "")


def _device_names(
    hass: HomeAssistant, entry: er.RegistryEntry, whole: Name, kind: str
) -> list[str]:
    """A device's name, and the same without what tells its owner nothing."""
    device = device_of(hass, entry)
    if not device or device.name_by_user or kind in ("battery", "lock", "device_tracker"):
        return [whole.device]
    core = named = _SERIAL.sub("", whole.device).split()
    make, model = make_and_model(hass, device)
    # A model such as "Water heater" says what the thing is.
    product = words(model) if _PRODUCT.search(model) else []
    # Only at the start are these a product's name. "Anna's iPhone" and "Garage Tesla" need them.
    for start in (product, words(make)[:1], product):
        if start and words(" ".join(core[: len(start)])) == start:
            core = core[len(start) :]
    area, rest = area_name(hass, entry), " ".join(w for w in core if w.lower() not in _SENSOR)
    plain = " ".join(named) if _WORD.search(" ".join(named)) else whole.device
    if _WORD.search(rest) and rest.lower() != area.lower() and not kinds.is_only(rest, kind):
        return [plain, rest] if _WORD.match(rest) and len(words(rest)[0]) > 2 else [plain]
    if area and kinds.is_only(whole.own, kind) and _measures_its_room(hass, entry, kind):
        return [area]
    return [plain]


def _measures_its_room(hass: HomeAssistant, entry: er.RegistryEntry, kind: str) -> bool:
    others = er.async_entries_for_device(er.async_get(hass), entry.device_id or "")
    states = (hass.states.get(other.entity_id) for other in others if not other.entity_category)
    return (
        kind in _OF_A_ROOM
        and not entry.entity_category
        and all(kinds.kind_of(state) in _OF_A_ROOM_SENSOR for state in states if state)
    )


def _attribute_name(hass: HomeAssistant, entity_id: str, attribute: str) -> str:
    domain = split_entity_id(entity_id)[0]
    texts = async_get_cached_translations(hass, hass.config.language, "entity_component", domain)
    key = f"component.{domain}.entity_component._.state_attributes.{attribute}.name"
    return texts.get(key) or attribute.replace("_", " ")
