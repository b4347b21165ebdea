"""What the dialogs of pages, alarms and menus share."""

from collections.abc import Mapping
from typing import Any, ClassVar

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.data_entry_flow import AbortFlow

from .entities.last_names import with_ids_and_names
from .runtime_data import CharpanelData


class SubentryFlow(ConfigSubentryFlow):
    """The base of a dialog that adds or edits a subentry."""

    # The keys of the texts that end the dialog when its panel, or its subentry, is deleted.
    _panel_deleted: ClassVar[str] = "panel_deleted"
    _subentry_deleted: ClassVar[str]

    def _edited(self) -> ConfigSubentry | None:
        """The subentry that is edited, if any. The dialog ends if it or its panel is deleted."""
        if not (entry := self.hass.config_entries.async_get_entry(self.handler[0])):
            raise AbortFlow(self._panel_deleted)
        if self.source != SOURCE_RECONFIGURE:
            return None
        if not (subentry := entry.subentries.get(self.context["subentry_id"])):
            raise AbortFlow(self._subentry_deleted)
        return subentry

    def _loaded(self) -> CharpanelData | None:
        """What the panel's entry holds, if it is loaded."""
        entry = self._get_entry()
        return entry.runtime_data if entry.state is ConfigEntryState.LOADED else None

    def _has_feature(self, feature: str) -> bool:
        """Whether the panel is known to have a feature."""
        loaded = self._loaded()
        return bool(loaded and loaded.panel.has_feature(feature))

    def _save(self, title: str, settings: Mapping[str, Any]) -> SubentryFlowResult:
        """Store the subentry, and end the dialog."""
        data = with_ids_and_names(self.hass, settings)
        if edited := self._edited():
            return self.async_update_and_abort(self._get_entry(), edited, title=title, data=data)
        return self.async_create_entry(title=title, data=data)
