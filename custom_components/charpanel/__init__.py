"""Character LCDs behind a charpanel bridge."""

import asyncio
from contextlib import suppress
from pathlib import Path

from homeassistant.components import mqtt
from homeassistant.components.http import StaticPathConfig
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import CONF_ID, CONF_MODEL, CONF_PREFIX, EVENT_CORE_CONFIG_UPDATE, Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryNotReady, HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.typing import ConfigType

from .alarms.delivery import withdraw_all
from .alarms.keeper import KEEPERS, Keeper
from .alarms.record import Record
from .boards.changes import watch_board
from .card import async_setup_card
from .clock_sync import keep_clock_set
from .const import CONF_RECORD_TURNS, CONF_ROM, DOMAIN, ICONS_URL, LOGGER, PAGE_PREFIX
from .entities.last_names import store_last_names
from .entities.renames import catch_up_with_renames, follow_renames
from .entities.settings import rows_of, with_rows
from .locale_formats import async_formats, home_settings
from .menu.keeper import MENUS, MenuKeeper
from .menu.settings import MENU, async_words
from .pages.of_entry import pages_of
from .pages.publisher import Publisher
from .pages.titles import page_labels
from .panel import Panel, temporary_panel
from .problems import clear_orphans
from .questions import withdraw_leftover_questions
from .runtime_data import CharpanelConfigEntry, CharpanelData
from .sent_content import SentContent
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
    Platform.TIME,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions, the icon sheet and the card, and start following entity renames."""
    async_setup_services(hass)
    icons = StaticPathConfig(ICONS_URL, str(Path(__file__).with_name("icons.png")), False)
    await hass.http.async_register_static_paths([icons])
    await async_setup_card(hass)
    follow_renames(hass)
    return True


async def async_migrate_entry(hass: HomeAssistant, entry: CharpanelConfigEntry) -> bool:
    """Migrate an entry. One of 1.1 keeps recording each page turn; 1.3 has one list of rows."""
    if entry.version == 1 and entry.minor_version == 1:
        options = {**entry.options, CONF_RECORD_TURNS: True}
        hass.config_entries.async_update_entry(entry, options=options, minor_version=2)
    if entry.version == 1 and entry.minor_version == 2:
        for page in pages_of(entry):
            if rows := rows_of(page.data):
                hass.config_entries.async_update_subentry(
                    entry, page, data=with_rows(page.data, rows)
                )
        hass.config_entries.async_update_entry(entry, minor_version=3)
    return entry.version == 1


async def async_setup_entry(hass: HomeAssistant, entry: CharpanelConfigEntry) -> bool:
    """Set up a panel from what its bridge has published."""
    catch_up_with_renames(hass, entry)
    sent_content = SentContent(hass, entry.entry_id)
    await sent_content.async_load()
    alarms = Record(hass, entry.entry_id)
    await alarms.async_load()
    formats = await async_formats(hass)
    panel = Panel(hass, entry.data[CONF_PREFIX], entry.data[CONF_ID])
    entry.async_on_unload(panel.async_stop)
    await panel.async_start()
    if panel.online and panel.info and not panel.info.model:
        # The bridge has lost its state file, or is a new one under the old id.
        with suppress(HomeAssistantError):
            await panel.command("model/set", model=entry.data[CONF_MODEL], rom=entry.data[CONF_ROM])
    if not ((info := panel.info) and info.model and panel.state):
        if not panel.online:
            await _retry_when_online(hass, entry)
        raise ConfigEntryNotReady(
            translation_domain=DOMAIN,
            translation_key="no_answer",
            translation_placeholders={"id": panel.id},
        )
    entry.runtime_data = CharpanelData(panel, info, info.model, sent_content, formats)
    panel.page_titles = lambda: page_labels(entry)
    if info.model.part != entry.data[CONF_MODEL]:
        chosen_elsewhere = {CONF_MODEL: info.model.part, CONF_ROM: None}
        hass.config_entries.async_update_entry(entry, data=entry.data | chosen_elsewhere)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    # With many pages each of these steps is long, so other tasks run between them.
    await asyncio.sleep(0)
    entry.async_on_unload(async_at_started(hass, callback(lambda _: store_last_names(hass, entry))))
    await asyncio.sleep(0)
    Keeper(hass, entry, alarms).async_start()
    Publisher(hass, entry).async_start()
    if panel.has_feature(MENU):
        MenuKeeper(hass, entry, await async_words(hass)).async_start()
    keep_clock_set(hass, entry)
    withdraw_leftover_questions(hass, entry)
    watch_board(hass, entry)
    _watch_for_changes(hass, entry)
    return True


async def _retry_when_online(hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
    """Home Assistant's own retries get ten minutes apart, which is too late for an alarm."""

    @callback
    def on_availability(message: mqtt.ReceiveMessage) -> None:
        if message.payload == "online" and entry.state is ConfigEntryState.SETUP_RETRY:
            hass.config_entries.async_schedule_reload(entry.entry_id)

    @callback
    def on_entry_state() -> None:
        if entry.state is not ConfigEntryState.SETUP_RETRY:
            while stops:
                hass.loop.call_soon(stops.pop())

    topic = f"{entry.data[CONF_PREFIX]}/{entry.data[CONF_ID]}/availability"
    with suppress(HomeAssistantError):
        stops = [await mqtt.async_subscribe(hass, topic, on_availability)]
        stops.append(entry.async_on_state_change(on_entry_state))


async def async_unload_entry(hass: HomeAssistant, entry: CharpanelConfigEntry) -> bool:
    """Unload a panel. Its pages expire by themselves, except for the clock."""
    if menu := hass.data.get(MENUS, {}).pop(entry.entry_id, None):
        await menu.async_stop()
    await entry.runtime_data.sent_content.async_save()
    with suppress(HomeAssistantError):
        await hass.data[KEEPERS].pop(entry.entry_id).async_stop()
    if entry.disabled_by:
        with suppress(HomeAssistantError):
            await _delete_pages(entry.runtime_data.panel)
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
    """Remove what the entry sent. Clear an offline panel's topics, or it is discovered again."""
    clear_orphans(hass)
    sent_content = SentContent(hass, entry.entry_id)
    await sent_content.async_load()
    alarms = Record(hass, entry.entry_id)
    await alarms.async_load()
    await alarms.async_remove()
    async with temporary_panel(hass, entry.data[CONF_PREFIX], entry.data[CONF_ID]) as panel:
        try:
            await sent_content.remove_from(panel)
            await withdraw_all(panel, alarms)
            await _delete_pages(panel)
            if panel.has_feature("clock"):
                await panel.send_or_queue("clock/set")
            if not panel.online:
                await panel.clear_retained()
        except HomeAssistantError as error:
            LOGGER.warning("Could not clean up after the panel %s: %s", panel.id, error)


async def _delete_pages(panel: Panel) -> None:
    for name in panel.state.pages if panel.state else ():
        if name.startswith(PAGE_PREFIX):
            await panel.send_or_queue(f"page/{name}/set", text="")


@callback
def _watch_for_changes(hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
    """Reload when the panel's info or the home's locale changes, and log availability."""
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
