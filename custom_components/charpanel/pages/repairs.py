"""Finds what is wrong with a page, and raises a repair for it."""

import re
import textwrap
from collections.abc import Collection

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir

from .. import problems
from ..const import PAGE_PREFIX
from ..entities.choosing import CONF_INCLUDE
from ..entities.registries import is_gone
from ..entities.settings import (
    CONF_LAST_NAMES,
    CONF_REGISTRY_IDS,
    CONF_TEMPLATE,
    CONF_WHEN_ENTITY,
    CONF_WHEN_TEMPLATE,
    TEMPLATE_KEYS,
    ids_in_templates,
    rows_of,
)
from .titles import title_of

# The repair's dialog shows the error as code, which it does not wrap. This many fit a phone.
REPAIR_WIDTH = 40
BROKEN = "broken_page"
MISSING = "missing_entities"
MISSING_CONDITION = "missing_condition"
MISSING_ROWS = "missing_rows"
RENAMED = "renamed_entities"
TOO_MANY = "too_many_entities"
# What an error quotes or counts. It changes with the states, while the mistake stays the same.
_VALUES = re.compile(r"'.*'|\d+", re.DOTALL)


def report_error(
    hass: HomeAssistant, entry: ConfigEntry, page: ConfigSubentry, error: Exception | None
) -> None:
    """Raise or clear the repair of a page that cannot be shown."""
    templates = [page.data[key] for key in TEMPLATE_KEYS if key in page.data]
    causes = [_VALUES.sub("", str(error)), *templates] if error else []
    _report(hass, entry, page, BROKEN, causes, error=textwrap.fill(str(error), REPAIR_WIDTH))


def report_left_out(
    hass: HomeAssistant, entry: ConfigEntry, page: ConfigSubentry, count: int
) -> None:
    """Raise or clear the repair of a page whose rule matches more entities than it can hold."""
    rule = page.data.get(CONF_INCLUDE, {})
    causes = [str(sorted(rule.items()))] if count else []
    _report(hass, entry, page, TOO_MANY, causes, count=str(count))


def report_missing(hass: HomeAssistant, entry: ConfigEntry, page: ConfigSubentry) -> None:
    """Raise or clear the repairs of a page whose entities are deleted, disabled or renamed."""
    names = page.data.get(CONF_LAST_NAMES, {})
    in_conditions = [id_ for lost in broken_conditions(hass, page).values() for id_ in lost]
    for key, lost in (
        (MISSING_ROWS, missing_rows(hass, page)),
        (MISSING_CONDITION, [*dict.fromkeys(in_conditions)]),
        (MISSING, _missing_in_template(hass, page, CONF_TEMPLATE)),
    ):
        lines = (f"- {names[id_]} (`{id_}`)" if id_ in names else f"- `{id_}`" for id_ in lost)
        _report(hass, entry, page, key, lost, entities="\n".join(lines))
    renames = renamed_in_templates(hass, page)
    lines = (f"- `{old}` → `{new}`" for old, new in renames.items())
    _report(hass, entry, page, RENAMED, renames, entities="\n".join(lines))


def broken_conditions(hass: HomeAssistant, page: ConfigSubentry) -> dict[str, list[str]]:
    """The keys of a page's conditions that have lost entities, and those entities."""
    entity = page.data.get(CONF_WHEN_ENTITY)
    lost = {
        CONF_WHEN_ENTITY: [entity] if entity and is_gone(hass, entity) else [],
        CONF_WHEN_TEMPLATE: _missing_in_template(hass, page, CONF_WHEN_TEMPLATE),
    }
    return {key: entities for key, entities in lost.items() if entities}


def missing_rows(hass: HomeAssistant, page: ConfigSubentry) -> list[str]:
    """The entities of a page's rows that are deleted or disabled."""
    entities = dict.fromkeys(row["entity"] for row in rows_of(page.data))
    return [entity for entity in entities if is_gone(hass, entity)]


def renamed_in_templates(hass: HomeAssistant, page: ConfigSubentry) -> dict[str, str]:
    """The old ids that a page's templates still use, and the new one of each."""
    known, registry = page.data.get(CONF_REGISTRY_IDS, {}), er.async_get(hass)
    return {
        old: now.entity_id
        for old in ids_in_templates(page.data)
        if old in known
        and (now := registry.async_get(known[old]))
        and now.entity_id != old
        and is_gone(hass, old)
    }


def clear(hass: HomeAssistant, name: str) -> None:
    """Clear the repairs of a page that is gone."""
    problems.clear(hass, name.removeprefix(PAGE_PREFIX))


def _missing_in_template(hass: HomeAssistant, page: ConfigSubentry, key: str) -> list[str]:
    """The entities in one of a page's templates that are deleted or disabled."""
    known, renames = page.data.get(CONF_REGISTRY_IDS, {}), renamed_in_templates(hass, page)
    return [
        entity
        for entity in ids_in_templates({key: page.data.get(key, "")})
        if entity in known and entity not in renames and is_gone(hass, entity)
    ]


def _report(
    hass: HomeAssistant,
    entry: ConfigEntry,
    page: ConfigSubentry,
    key: str,
    causes: Collection[str],
    **details: str,
) -> None:
    """Raise one of a page's repairs, or clear it if it has no causes."""
    problems.report(
        hass,
        entry,
        page,
        key,
        causes,
        {"page": title_of(page), **details},
        fixable=key in (MISSING_ROWS, MISSING_CONDITION, RENAMED),
        severity=ir.IssueSeverity.ERROR if key == BROKEN else ir.IssueSeverity.WARNING,
    )
