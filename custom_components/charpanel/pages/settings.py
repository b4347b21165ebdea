"""The keys of a page's subentry, and the entities that they name."""

from collections.abc import Mapping
from typing import Any

from homeassistant.const import CONF_ENTITIES

CONF_DURATION = "duration"
CONF_ORDER = "order"
CONF_COLOR = "color"
CONF_TEMPLATE = "template"
CONF_ONLY_ACTIVE = "only_active"
# A list of `entity`, each with a `label`, an `attribute` or both.
CONF_ROWS = "rows"
CONF_WHEN_ENTITY = "when_entity"
CONF_WHEN_TEMPLATE = "when_template"
CONF_HOURS = "hours"
CONF_DATE = "date"
# The registry's own id of each entity, which a rename does not change.
CONF_REGISTRY_IDS = "registry_ids"


def entities_of(settings: Mapping[str, Any]) -> list[str]:
    """Every entity that a page names, once."""
    rows = (row["entity"] for row in settings.get(CONF_ROWS, ()))
    named = (*settings.get(CONF_ENTITIES, ()), *rows, settings.get(CONF_WHEN_ENTITY))
    return [*dict.fromkeys(filter(None, named))]


def renamed(settings: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """The same settings, with some entities under their new ids."""
    data = dict(settings)
    if CONF_ENTITIES in data:
        data[CONF_ENTITIES] = [names.get(entity, entity) for entity in data[CONF_ENTITIES]]
    if CONF_ROWS in data:
        data[CONF_ROWS] = [
            {**row, "entity": names.get(row["entity"], row["entity"])} for row in data[CONF_ROWS]
        ]
    if (entity := data.get(CONF_WHEN_ENTITY, "")) in names:
        data[CONF_WHEN_ENTITY] = names[entity]
    return data
