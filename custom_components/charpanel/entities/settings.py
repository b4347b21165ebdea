"""The keys under which any kind of subentry names entities, and how to read and change them."""

import re
from collections.abc import Mapping
from typing import Any

from homeassistant.const import CONF_ENTITIES

CONF_TEMPLATE = "template"
# A list of rows. Each has an `entity`, and may have the other fields of `RowSettings`.
CONF_ROWS = "rows"
CONF_WHEN_ENTITY = "when_entity"
CONF_WHEN_TEMPLATE = "when_template"
# The registry's own id of each entity, which a rename does not change.
CONF_REGISTRY_IDS = "registry_ids"
# The name of each row's entity, for when it is gone.
CONF_LAST_NAMES = "last_names"

TEMPLATE_KEYS = (CONF_TEMPLATE, CONF_WHEN_TEMPLATE)
# No form has a field for these.
REMEMBERED_KEYS = (CONF_REGISTRY_IDS, CONF_LAST_NAMES)
# It looks ahead, so that it also finds the id in `states.sensor.rain`.
_ENTITY_ID = re.compile(r"\b(?=(\w+\.\w+))")


def rows_of(settings: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A subentry's rows.

    Alarms, list pages, a new page's form and pages from before version 1.3 have a list of
    `entities`. There, `rows` holds only those with a label or an attribute, which take their
    entity's place.
    """
    rows = settings.get(CONF_ROWS, [])
    if CONF_ENTITIES not in settings:
        return [*rows]
    return [
        row
        for entity in dict.fromkeys([*settings[CONF_ENTITIES], *(row["entity"] for row in rows)])
        for row in [row for row in rows if row["entity"] == entity] or [{"entity": entity}]
    ]


def with_rows(settings: Mapping[str, Any], rows: list[dict[str, Any]]) -> dict[str, Any]:
    """The same settings, with these rows as their one list."""
    others = {key: value for key, value in settings.items() if key != CONF_ENTITIES}
    return others | {CONF_ROWS: rows}


def ids_in_templates(settings: Mapping[str, Any]) -> list[str]:
    """Whatever looks like an entity's id in a subentry's templates, once."""
    text = " ".join(settings.get(key, "") for key in TEMPLATE_KEYS)
    return [*dict.fromkeys(_ENTITY_ID.findall(text))]


def with_templates_renamed(settings: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """The same settings, with some entities under their new ids in the templates."""
    pattern = re.compile(rf"\b({'|'.join(map(re.escape, names))})\b")
    return dict(settings) | {
        key: pattern.sub(lambda old: names[old[0]], settings[key])
        for key in TEMPLATE_KEYS
        if names and key in settings
    }


def entities_of(settings: Mapping[str, Any]) -> list[str]:
    """Every entity that a subentry names outside its templates, once."""
    named = (*(row["entity"] for row in rows_of(settings)), settings.get(CONF_WHEN_ENTITY))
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
    if CONF_LAST_NAMES in data:
        data[CONF_LAST_NAMES] = {
            names.get(old, old): name for old, name in data[CONF_LAST_NAMES].items()
        }
    # The form of a forecast has one `entity`.
    for key in (CONF_WHEN_ENTITY, "entity"):
        if (entity := data.get(key, "")) in names:
            data[key] = names[entity]
    return data
