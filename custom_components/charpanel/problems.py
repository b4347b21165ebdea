"""Raises and clears the repairs of an entry's subentries, and keeps an ignored one ignored."""

import json
from collections.abc import Callable, Collection, Iterable

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import CoreState, HomeAssistant
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN


def report(
    hass: HomeAssistant,
    entry: ConfigEntry,
    subentry: ConfigSubentry,
    key: str,
    causes: Collection[str],
    placeholders: dict[str, str],
    *,
    fixable: bool = False,
    severity: ir.IssueSeverity = ir.IssueSeverity.WARNING,
) -> None:
    """Raise the repair whose texts are under `key`, or clear it if it has no causes.

    A cause is any text that tells one problem from another, such as the id of a lost entity.
    An ignored repair shows again only when it gains a cause.
    """
    # While Home Assistant starts or stops, entities are missing that are not lost.
    if hass.state is not CoreState.running:
        return
    issue_id = _prefix(subentry.subentry_id) + key
    if not causes or subentry.subentry_id not in entry.subentries:
        ir.async_delete_issue(hass, DOMAIN, issue_id)
        return
    old = ir.async_get(hass).async_get_issue(DOMAIN, issue_id)
    if old and old.data and not {*causes} <= {*json.loads(str(old.data["causes"]))}:
        ir.async_ignore_issue(hass, DOMAIN, issue_id, False)
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        data={
            "key": key,
            "entry": entry.entry_id,
            "subentry": subentry.subentry_id,
            "causes": json.dumps(sorted(causes)),
        },
        is_fixable=fixable,
        # Of any other issue, a restart would keep that it is ignored, but not its causes.
        is_persistent=True,
        severity=severity,
        translation_key=key,
        translation_placeholders={"panel": entry.title, **placeholders},
    )


def code_lines(names: Iterable[str]) -> str:
    """Some names for a repair's block of code, where they are not taken for Markdown."""
    return "\n".join(sorted(names)).replace("`", "'")


def clear(hass: HomeAssistant, subentry_id: str) -> None:
    """Clear the repairs of a subentry that is gone."""
    _clear_if(hass, lambda issue: issue.issue_id.startswith(_prefix(subentry_id)))


def clear_unless_ignored(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Clear the repairs of an entry that unloads, as nothing keeps them true."""
    prefixes = tuple(map(_prefix, entry.subentries))
    _clear_if(
        hass, lambda issue: issue.issue_id.startswith(prefixes) and not issue.dismissed_version
    )


def clear_orphans(hass: HomeAssistant) -> None:
    """Clear the repairs of every subentry that was deleted while its entry was not loaded."""
    entries = hass.config_entries.async_entries(DOMAIN)
    prefixes = tuple(_prefix(id_) for entry in entries for id_ in entry.subentries)
    _clear_if(hass, lambda issue: not issue.issue_id.startswith(prefixes))


def _clear_if(hass: HomeAssistant, is_over: Callable[[ir.IssueEntry], bool]) -> None:
    """Clear those of the subentries' repairs that are over."""
    for issue in [*ir.async_get(hass).issues.values()]:
        if issue.domain == DOMAIN and "subentry" in (issue.data or ()) and is_over(issue):
            ir.async_delete_issue(hass, DOMAIN, issue.issue_id)


def _prefix(subentry_id: str) -> str:
    """How the ids of a subentry's repairs start."""
    return f"{subentry_id.lower()}-"
