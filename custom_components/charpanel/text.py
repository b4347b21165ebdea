"""One text entity for each row."""

from contextlib import suppress
from typing import override

from homeassistant.components.text import TextEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import CharpanelEntity, remove_stale_entities
from .runtime_data import CharpanelConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: CharpanelConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the rows that the model has, and empty those that it no longer has."""
    rows = [CharpanelRow(entry, row) for row in range(1, entry.runtime_data.model.rows + 1)]
    remove_stale_entities(hass, entry, Platform.TEXT, rows)
    async_add_entities(rows)
    with suppress(HomeAssistantError):
        await entry.runtime_data.sent_content.remove_rows_below(entry.runtime_data.panel, len(rows))


class CharpanelRow(CharpanelEntity, TextEntity):
    """The text of one row of the page `main`."""

    def __init__(self, entry: CharpanelConfigEntry, row: int) -> None:
        super().__init__(entry, f"line_{row}")
        self._row = row
        self._attr_translation_key = "line"
        self._attr_translation_placeholders = {"row": str(row)}

    @property
    @override
    def native_value(self) -> str:
        # Other senders can exceed what a state may hold.
        return "".join(self.reported.lines[self._row - 1 : self._row])[: self.max]

    @override
    async def async_set_value(self, value: str) -> None:
        # Only a person's own call has a user and no parent.
        typed = self._context and self._context.user_id and not self._context.parent_id
        await self.send_and_record(f"line/{self._row}/set", text=value)
        if typed and value.strip():
            # The row is saved, even if night mode keeps another page on the display.
            with suppress(ServiceValidationError):
                await self.panel.show("main")
