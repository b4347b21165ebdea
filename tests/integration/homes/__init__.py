"""Two homes of 80 entities each, named as real integrations and their owners name them.

Each home is a text file, with bars between the fields of a line:

    # the title of a page
    @ device | area | make | model | the name that its owner gave it
    domain.device_class | the entity's own name | state | unit | attributes, in YAML

An entity belongs to the device above it, or to none after a lone `@`. A device that comes again
needs only its name. Two attributes are for the registry: `renamed` is the name that the owner gave
the entity, and `whole_name` marks an integration that does not put the device's name in front.
"""

from pathlib import Path

import yaml
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util.unit_system import METRIC_SYSTEM, US_CUSTOMARY_SYSTEM

from tests.integration.households import Household

NOW = "2026-12-22 11:00:00+00:00"
PLACES = {
    "en": ("US", "America/New_York", US_CUSTOMARY_SYSTEM),
    "de": ("DE", "Europe/Berlin", METRIC_SYSTEM),
}


async def build(hass, language) -> list[list[str]]:
    """Fill Home Assistant with a home as it is at `NOW`, and return each page's entity ids."""
    country, time_zone, hass.config.units = PLACES[language]
    await hass.config.async_update(language=language, country=country, time_zone=time_zone)
    home = Household(hass)
    pages, devices, device = [], {"": None}, None
    for line in Path(__file__).with_name(f"{language}.txt").read_text("utf-8").splitlines():
        fields = [field.strip() for field in line.removeprefix("@").split("|")]
        if line.startswith("#"):
            pages.append([])
        elif line.startswith("@"):
            if fields[0] not in devices:
                devices[fields[0]] = _device(home, *fields)
            device = devices[fields[0]]
        elif line:
            pages[-1].append(_entity(home, device, *fields))
    domains = {entity_id.partition(".")[0] for page in pages for entity_id in page}
    for domain in domains:
        hass.config.components.add(domain)
    await async_get_translations(hass, language, "entity_component", domains)
    return pages


def _device(home, name, area, make, model, renamed=None):
    """Register a device."""
    device = home.device(name, area or None, manufacturer=make or None, model=model or None)
    return dr.async_get(home.hass).async_update_device(device.id, name_by_user=renamed)


def _entity(home, device, kind, name, state, unit="", attributes=""):
    """Register an entity, set its state, and return its id."""
    domain, _, device_class = kind.partition(".")
    more = yaml.safe_load(f"{{{attributes}}}")
    renamed = more.pop("renamed", None)
    has_entity_name = not more.pop("whole_name", device is None)
    if device_class == "enum":
        more.setdefault("options", [state])
    entity_id = home.entity(device, name or None, device_class, unit, state, domain)
    entry = er.async_get(home.hass).async_update_entity(
        entity_id,
        name=renamed,
        has_entity_name=has_entity_name,
        original_device_class=device_class or None,
        unit_of_measurement=unit or None,
    )
    more["friendly_name"] = er.async_get_full_entity_name(home.hass, entry)
    # `Household` leaves out an attribute that is zero, and knows of no renaming.
    home.hass.states.async_set(entity_id, state, home.hass.states.get(entity_id).attributes | more)
    return entity_id
