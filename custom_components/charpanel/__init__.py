"""Character LCDs behind a charpanel bridge."""

from contextlib import suppress
from pathlib import Path

from homeassistant.components.http import StaticPathConfig
from homeassistant.const import CONF_ID, CONF_MODEL, CONF_PREFIX, EVENT_CORE_CONFIG_UPDATE, Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryNotReady, HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .belongings import Belongings
from .clock import keep_clock_set
from .const import CONF_RECORD_TURNS, CONF_ROM, DOMAIN, ICONS_URL, LOGGER, PAGE_PREFIX
from .entry import CharpanelConfigEntry, RuntimeData
from .formats import async_formats, home_settings
from .pages.publisher import Publisher
from .pages.renames import catch_up_with_renames, follow_renames
from .panel import Panel, visit
from .services import async_setup_services

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.EVENT,
    Platform.IMAGE,
    Platform.LIGHT,
    Platform.NOTIFY,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
    Platform.TEXT,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions, and what does not wait for a bridge."""
    async_setup_services(hass)
    icons = StaticPathConfig(ICONS_URL, str(Path(__file__).with_name("icons.png")), False)
    await hass.http.async_register_static_paths([icons])
    follow_renames(hass)
    return True


async def async_migrate_entry(hass: HomeAssistant, entry: CharpanelConfigEntry) -> bool:
    """An entry of version 1.1 goes on recording each turn of its pages."""
    if entry.version == 1 and entry.minor_version == 1:
        options = {**entry.options, CONF_RECORD_TURNS: True}
        hass.config_entries.async_update_entry(entry, options=options, minor_version=2)
    return entry.version == 1


async def async_setup_entry(hass: HomeAssistant, entry: CharpanelConfigEntry) -> bool:
    """Set up a panel from what its bridge has published."""
    catch_up_with_renames(hass, entry)
    belongings = Belongings(hass, entry.entry_id)
    await belongings.async_load()
    formats = await async_formats(hass)
    panel = Panel(hass, entry.data[CONF_PREFIX], entry.data[CONF_ID])
    entry.async_on_unload(panel.async_stop)
    await panel.async_start()
    if panel.online and panel.info and not panel.info.model:
        # The bridge has lost its state file, or is a new one under the old id.
        with suppress(HomeAssistantError):
            await panel.command("model/set", model=entry.data[CONF_MODEL], rom=entry.data[CONF_ROM])
    if not ((info := panel.info) and info.model and panel.state):
        raise ConfigEntryNotReady(
            translation_domain=DOMAIN,
            translation_key="no_answer",
            translation_placeholders={"id": panel.id},
        )
    entry.runtime_data = RuntimeData(panel, info, info.model, belongings, formats)
    if info.model.part != entry.data[CONF_MODEL]:
        chosen_elsewhere = {CONF_MODEL: info.model.part, CONF_ROM: None}
        hass.config_entries.async_update_entry(entry, data=entry.data | chosen_elsewhere)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    Publisher(hass, entry).async_start()
    keep_clock_set(hass, entry)
    _follow(hass, entry)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: CharpanelConfigEntry) -> bool:
    """Unload a panel. Its pages expire by themselves, but for the clock."""
    await entry.runtime_data.belongings.async_save()
    if entry.disabled_by:
        with suppress(HomeAssistantError):
            await _delete_pages(entry.runtime_data.panel)
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
    """Take back what we put there. Forget a panel that is gone, lest it be discovered again."""
    belongings = Belongings(hass, entry.entry_id)
    await belongings.async_load()
    async with visit(hass, entry.data[CONF_PREFIX], entry.data[CONF_ID]) as panel:
        try:
            await belongings.take_back(panel)
            await _delete_pages(panel)
            if panel.has("clock"):
                await panel.tell("clock/set")
            if not panel.online:
                await panel.forget()
        except HomeAssistantError as error:
            LOGGER.warning("Could not clean up after the panel %s: %s", panel.id, error)


async def _delete_pages(panel: Panel) -> None:
    for name in panel.state.pages if panel.state else ():
        if name.startswith(PAGE_PREFIX):
            await panel.tell(f"page/{name}/set", text="")


@callback
def _follow(hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
    """Reload when the panel or the home becomes something else, and log when it goes and comes."""
    panel = entry.runtime_data.panel
    was_online = True

    @callback
    def on_info() -> None:
        if panel.info != entry.runtime_data.info:
            hass.config_entries.async_schedule_reload(entry.entry_id)

    @callback
    def on_availability() -> None:
        nonlocal was_online
        if bool(panel.online) != was_online:
            was_online = not was_online
            LOGGER.info("The panel %s is %s", panel.id, "back" if was_online else "unavailable")

    @callback
    def on_config(_: Event) -> None:
        if home_settings(hass) != entry.runtime_data.formats.settings:
            hass.config_entries.async_schedule_reload(entry.entry_id)

    entry.async_on_unload(hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, on_config))
    for name, listener in (("info", on_info), ("availability", on_availability)):
        entry.async_on_unload(panel.listen(name, listener))
        listener()
