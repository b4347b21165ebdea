"""The repairs of a menu subentry: entities that it cannot control or hold, and a refusal."""

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant

from .. import problems
from ..entities.registries import is_gone
from .items import Items
from .tree import Tree


def report(
    hass: HomeAssistant,
    entry: ConfigEntry,
    subentry: ConfigSubentry,
    items: Items,
    tree: Tree,
    refusal: str,
) -> None:
    """Raise or clear a subentry's repairs."""
    id_ = subentry.subentry_id
    left_out = {row.entity_id: row.name for row in tree.left_out if row.subentry_id == id_}
    useless = {
        row.entity_id: row.name
        for row in tree.rows
        if row.subentry_id == id_ and _is_lasting(hass, row.entity_id) and not items.controls(row)
    }
    for key, causes in (
        ("menu_too_large", left_out),
        ("menu_cannot_control", useless),
        ("menu_refused", {refusal: refusal} if refusal else {}),
    ):
        placeholders = {"menu": subentry.title, "lines": problems.code_lines(causes.values())}
        problems.report(hass, entry, subentry, key, causes, placeholders)


def _is_lasting(hass: HomeAssistant, entity_id: str) -> bool:
    """Whether an entity is there or gone for good, and so not just away."""
    state = hass.states.get(entity_id)
    return state.state != STATE_UNAVAILABLE if state else is_gone(hass, entity_id)
