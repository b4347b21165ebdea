"""The diagnostics download of a panel, without the text that it shows."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.core import HomeAssistant

from .alarms.settings import alarms_of
from .boards.found import CONF_BOARD, CONF_FINGERPRINT
from .menu.settings import menus_of
from .pages.of_entry import pages_of
from .runtime_data import CharpanelConfigEntry

# What a panel shows can be private, and diagnostics get posted in public.
TO_REDACT = {
    CONF_FINGERPRINT,
    "lines",
    "template",
    "when_template",
    "label",
    "last_names",
    "notification",
    "notifications",
}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: CharpanelConfigEntry
) -> dict[str, Any]:
    """The entry, its options, pages, alarms and menus, and the bridge's reports."""
    panel = entry.runtime_data.panel
    reports = {"info": panel.info, "state": panel.state, "health": panel.health}
    return async_redact_data(
        {
            "entry": async_redact_data(entry.data, {CONF_BOARD}),
            "options": dict(entry.options),
            "pages": [{"type": page.subentry_type, **page.data} for page in pages_of(entry)],
            "alarms": [dict(alarm.data) for alarm in alarms_of(entry).values()],
            "menus": [dict(menu.data) for menu in menus_of(entry).values()],
            "online": panel.online,
            **{name: asdict(report) if report else None for name, report in reports.items()},
        },
        TO_REDACT,
    )
