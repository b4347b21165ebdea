"""Select entities for the page that is shown, and for the page of the night."""

import asyncio
from typing import override

from homeassistant.components.select import SelectEntity
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import CONF_RECORD_TURNS
from .entities.label_form import numbered
from .entity import CharpanelEntity, NightEntity, remove_stale_entities
from .pages import titles
from .pages.titles import page_labels
from .runtime_data import CharpanelConfigEntry

PARALLEL_UPDATES = 0
ROTATING = "rotating"


async def async_setup_entry(
    hass: HomeAssistant,
    entry: CharpanelConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the selects that the bridge has."""
    selects: list[SelectEntity] = [CharpanelPage(entry)]
    if entry.runtime_data.panel.has_feature("night"):
        selects.append(CharpanelNightPage(entry, "night_page"))
    remove_stale_entities(hass, entry, Platform.SELECT, selects)
    async_add_entities(selects)


class PageSelect(CharpanelEntity, SelectEntity):
    """A select whose options are the panel's pages, and all of them in turn."""

    _write_is_due = False

    @property
    @override
    def options(self) -> list[str]:
        return [*page_labels(self.entry).values(), self._rotating]

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.entry.add_update_listener(self._on_renamed))

    def _page_of(self, option: str) -> str | None:
        return {label: name for name, label in page_labels(self.entry).items()}.get(option)

    @property
    def _rotating(self) -> str:
        """The option for the rotation. A page that is called the same keeps its label."""
        return numbered(ROTATING, page_labels(self.entry).values())

    async def _on_renamed(self, hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
        """Write the state once for a burst of changes, as moving one page renumbers them all."""
        if not self._write_is_due:
            self._write_is_due = True
            await asyncio.sleep(0)
            self._write_is_due = False
            self.async_write_ha_state()


class CharpanelPage(PageSelect):
    """The page select. Choosing a page jumps to it, and the rotation goes on from there."""

    def __init__(self, entry: CharpanelConfigEntry) -> None:
        super().__init__(entry, "page")

    @property
    @override
    def current_option(self) -> str | None:
        """The page shown, or `rotating` while pages rotate, as each turn would be recorded."""
        page, labels = self.reported.page, page_labels(self.entry)
        night = self.reported.night
        report_turns = self.entry.options.get(CONF_RECORD_TURNS) or len(labels) == 1
        stays = (
            self.reported.held
            or page == self.panel.chosen
            or bool(night and night.active and page == night.page)
        )
        return labels[page] if report_turns or stays else self._rotating

    @override
    async def async_select_option(self, option: str) -> None:
        if page := self._page_of(option):
            await self.panel.show(page)
        else:
            await self.panel.resume_rotation()


class CharpanelNightPage(NightEntity, PageSelect):
    """The only page that is shown at night. While that page is not there, all take turns."""

    @property
    @override
    def current_option(self) -> str:
        return page_labels(self.entry).get(self.night.page or "", self._rotating)

    @override
    async def async_select_option(self, option: str) -> None:
        await self.send_and_record("night/set", page=self._page_of(option) or "")


# As releases up to 1.1.0 named it.
LONGEST_TITLE = titles.LONGEST_TITLE
