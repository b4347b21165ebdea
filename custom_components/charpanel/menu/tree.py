"""Builds the whole menu from the subentries: which entities, their names, and how many fit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.json import json_bytes

from ..entities.choosing import CONF_INCLUDE
from ..entities.markup import tidy
from ..entities.names import Name, Subject, names_of, told_apart
from ..entities.settings import CONF_LAST_NAMES, rows_of
from ..panel import MAX_PAYLOAD
from ..reports import Model
from .items import Item, Items, Row, flattened, item_id

MOST_ITEMS = 128
# The rest of a message is for the menu's words, and for values that grow.
MOST_BYTES = MAX_PAYLOAD - 1024
# Except on a display of two rows, a mark and a short value share the name's line.
BESIDE_NAME = 6


@dataclass
class Tree:
    """The menu's `items`, the item of each row in it, and the rows that did not fit."""

    items: list[Item] = field(default_factory=list)
    rows: dict[Row, Item] = field(default_factory=dict)
    left_out: list[Row] = field(default_factory=list)


def build(
    hass: HomeAssistant,
    model: Model,
    items: Items,
    subentries: Mapping[str, ConfigSubentry],
    chosen: Mapping[str, list[str]],
) -> Tree:
    """Build the menu. `chosen` has the entities of each subentry's rule.

    Its levels are at most the bridge's three: subentries, entities and controls.
    """
    tree = Tree()
    if len(subentries) > 1:
        tree.items = [
            {"id": item_id(id_), "name": tidy(one.title), "type": "menu", "items": []}
            for id_, one in subentries.items()
        ]
    lists = [submenu["items"] for submenu in tree.items] or [tree.items]
    count, size = len(tree.items), len(json_bytes(tree.items))
    room = model.columns - (0 if model.rows == 2 else BESIDE_NAME)
    for (id_, subentry), listed in zip(subentries.items(), lists, strict=True):
        wanted = (one for one in chosen[id_] if _is_wanted(hass, items, subentry, one))
        for row in _rows(hass, subentry, wanted, room):
            item = items.item(row)
            more_items, more_bytes = len([*flattened([item])]), len(json_bytes(item)) + 1
            if count + more_items > MOST_ITEMS or size + more_bytes > MOST_BYTES:
                tree.left_out.append(row)
                continue
            count, size = count + more_items, size + more_bytes
            tree.rows[row] = item
            listed.append(item)
    if not tree.items:
        nothing = {"id": item_id(), "name": items.words["empty"], "type": "action"}
        tree.items.append(nothing | {"available": False})
    return tree


def _is_wanted(hass: HomeAssistant, items: Items, subentry: ConfigSubentry, entity: str) -> bool:
    """Whether a rule's entity can be controlled. A device's settings must be labelled to count."""
    known = er.async_get(hass).async_get(entity)
    if known and known.entity_category and not subentry.data[CONF_INCLUDE].get("label"):
        return False
    return bool(items.controls(Row(subentry.subentry_id, entity, "")))


def _rows(
    hass: HomeAssistant, subentry: ConfigSubentry, chosen: Iterable[str], room: int
) -> list[Row]:
    """The listed entities and then the chosen ones, each with its label or a name that fits."""
    labels = {row["entity"]: tidy(row.get("label") or "") for row in rows_of(subentry.data)}
    labels |= {entity: "" for entity in chosen if entity not in labels}
    last_names = subentry.data.get(CONF_LAST_NAMES, {})
    names: dict[Subject, list[Name]] = {}
    for entity in (entity for entity, label in labels.items() if not label):
        fullest, *others = names_of(hass, entity, None, last_names.get(entity))
        # The menu has no icons.
        names[entity, None] = [fullest, *(name for name in others if not name.needs_icon)]
    for (entity, _), each in told_apart(hass, names, dict.fromkeys(names)).items():
        forms = [*map(str, each)]
        labels[entity] = next((one for one in forms if len(one) <= room), min(forms, key=len))
    return [Row(subentry.subentry_id, entity, name) for entity, name in labels.items()]
