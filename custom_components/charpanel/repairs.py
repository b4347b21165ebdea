"""Starts each repair's dialog, and has the one that changes a subentry, such as a page."""

from collections.abc import Callable
from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir

from .alarms import repairs as alarm_repairs
from .boards.changes import CHANGED, BoardRepairFlow
from .const import DOMAIN
from .entities.choosing import CONF_INCLUDE, is_empty
from .entities.last_names import with_ids_and_names
from .entities.settings import rows_of, with_rows, with_templates_renamed
from .pages import repairs


def _without_lost_rows(hass: HomeAssistant, page: ConfigSubentry) -> dict[str, Any] | None:
    """A page's settings without the rows of lost entities, or None if it would be empty."""
    missing = repairs.missing_rows(hass, page)
    rows = [row for row in rows_of(page.data) if row["entity"] not in missing]
    has_rule = not is_empty(page.data.get(CONF_INCLUDE, {}))
    return with_rows(page.data, rows) if rows or has_rule else None


def _without_broken_conditions(hass: HomeAssistant, page: ConfigSubentry) -> dict[str, Any]:
    """A page's settings without the conditions that have lost an entity."""
    broken = repairs.broken_conditions(hass, page)
    return {key: value for key, value in page.data.items() if key not in broken}


def _with_new_ids(hass: HomeAssistant, page: ConfigSubentry) -> dict[str, Any]:
    """A page's settings with today's ids in its templates."""
    return with_templates_renamed(page.data, repairs.renamed_in_templates(hass, page))


# Each gives a subentry's repaired settings, or None to remove it.
FIXES: dict[str, Callable[[HomeAssistant, ConfigSubentry], dict[str, Any] | None]] = {
    repairs.MISSING_ROWS: _without_lost_rows,
    repairs.MISSING_CONDITION: _without_broken_conditions,
    repairs.RENAMED: _with_new_ids,
    alarm_repairs.GONE: alarm_repairs.forget_gone,
}


class SubentryRepairFlow(RepairsFlow):
    """Offers to fix a subentry, or to ignore what is wrong with it."""

    def __init__(self, key: str, entry_id: str, subentry_id: str) -> None:
        self._fix = FIXES[key]
        self._entry_id = entry_id
        self._subentry_id = subentry_id

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Say what is wrong, and offer the two choices."""
        if not (issue := ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)):
            return self.async_abort(reason="gone")
        return self.async_show_menu(
            step_id="init",
            menu_options=["fix", "ignore"],
            description_placeholders=issue.translation_placeholders,
        )

    async def async_step_fix(self, user_input: None = None) -> RepairsFlowResult:
        """Change or remove the subentry, by what is wrong now."""
        entries = self.hass.config_entries
        entry = entries.async_get_entry(self._entry_id)
        if not (entry and (subentry := entry.subentries.get(self._subentry_id))):
            return self.async_abort(reason="gone")
        if (data := self._fix(self.hass, subentry)) is None:
            entries.async_remove_subentry(entry, self._subentry_id)
        else:
            data = with_ids_and_names(self.hass, data)
            entries.async_update_subentry(entry, subentry, data=data)
        return self.async_create_entry(data={})

    async def async_step_ignore(self, user_input: None = None) -> RepairsFlowResult:
        """Leave the subentry as it is, and hide the repair."""
        if not ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id):
            return self.async_abort(reason="gone")
        ir.async_ignore_issue(self.hass, DOMAIN, self.issue_id, True)
        return self.async_abort(reason="ignored")


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Start the dialog of a repair."""
    if data["key"] == CHANGED:
        return BoardRepairFlow(data["entry"])
    return SubentryRepairFlow(data["key"], data["entry"], data["subentry"])
