"""The dialogs that add a panel and choose its model."""

import asyncio
import re
from typing import Any, override

from homeassistant.components import mqtt
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    SOURCE_USER,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
    FlowType,
    OptionsFlow,
)
from homeassistant.const import CONF_ID, CONF_MODEL, CONF_PREFIX
from homeassistant.core import callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.hassio import is_hassio
from homeassistant.helpers.schema_config_entry_flow import (
    SchemaFlowFormStep,
    SchemaOptionsFlowHandler,
)
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo
from homeassistant.helpers.translation import async_get_translations

from . import reports
from .alarms.flow import AlarmFlow, safety_alarm
from .alarms.settings import ALARM, SAFETY_SENSORS
from .boards.app import App, async_find_app, async_install_app, repository
from .boards.found import Board, known_boards, unused_boards
from .boards.pasting import whole_config
from .const import CONF_RECORD_TURNS, CONF_ROM, DEFAULT_PREFIX, DOMAIN
from .discovery import async_find_panels, async_wait_for_panel
from .entities.choosing import matching
from .errors import reason_of
from .menu.flow import MenuFlow
from .menu.settings import MENU
from .pages.copying import CopyFlow
from .pages.kinds import PAGE_FLOWS
from .panel import temporary_panel
from .schema import vol

CONF_PANEL = "panel"
BY_HAND = "by_hand"
# No topic has a "#", so this cannot be the start of a panel's.
BOARD_CHOICE = "#"
# Seconds for a bridge to come online: the app from its start, and one that the user has started.
APP_TIME, PASTED_TIME = 60.0, 10.0
ROM_OF_MODEL = "default"
# Most people have one of these, so they come first in the list.
COMMONEST = ("16x2", "20x4")
OPTIONS_SCHEMA = vol.Schema({vol.Required(CONF_RECORD_TURNS, default=False): bool})
USER_SCHEMA = vol.Schema(
    {vol.Required(CONF_ID): str, vol.Required(CONF_PREFIX, default=DEFAULT_PREFIX): str}
)


class CharpanelConfigFlow(ConfigFlow, domain=DOMAIN):
    """Finds a panel, by discovery, listening, its board or its id, and asks for its model."""

    VERSION = 1
    MINOR_VERSION = 3

    _prefix: str
    _id: str
    _info: reports.Info
    _board: Board | None = None
    _starting: asyncio.Task[None] | None = None
    _failure: str

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        return {**PAGE_FLOWS, ALARM: AlarmFlow, MENU: MenuFlow, "copy": CopyFlow}

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return SchemaOptionsFlowHandler(config_entry, {"init": SchemaFlowFormStep(OPTIONS_SCHEMA)})

    @override
    async def async_on_create_entry(self, result: ConfigFlowResult) -> ConfigFlowResult:
        """Lead on to the first page, as the display is blank without one."""
        form = await self.hass.config_entries.subentries.async_init(
            (result["result"].entry_id, "entities"), context={"source": SOURCE_USER}
        )
        result["next_flow"] = (FlowType.CONFIG_SUBENTRIES_FLOW, form["flow_id"])
        return result

    @override
    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        """Offer a bridge that was discovered by its `info` report."""
        if not (info := reports.parse(reports.INFO, discovery_info.payload)):
            return self.async_abort(reason="invalid_discovery_info")
        self._prefix, self._id, _ = discovery_info.topic.split("/")
        self._info = info
        await self.async_set_unique_id(f"{self._prefix}/{self._id}")
        self._abort_if_unique_id_configured(reload_on_update=False)
        self.context["title_placeholders"] = {"name": info.name}
        return await self.async_step_model()

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Offer the panels and the boards that are found, or ask for an id and a prefix."""
        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return self.async_abort(reason="mqtt_missing")
        if user_input is None:
            return await self._offer()
        if CONF_ID not in user_input:
            if user_input[CONF_PANEL] == BY_HAND:
                return self._user_form(USER_SCHEMA)
            if user_input[CONF_PANEL].startswith(BOARD_CHOICE):
                return await self._pick(user_input[CONF_PANEL].removeprefix(BOARD_CHOICE))
            prefix, _, id_ = user_input[CONF_PANEL].rpartition("/")
            user_input = {CONF_ID: id_, CONF_PREFIX: prefix}
        self._id = str(user_input[CONF_ID]).strip().lower()
        self._prefix = str(user_input.get(CONF_PREFIX, DEFAULT_PREFIX)).strip().strip("/")
        if not re.fullmatch(r"[a-z0-9_-]{1,32}", self._id):
            errors = {CONF_ID: "invalid_id"}
        elif not (re.fullmatch(r"[^+#]{1,200}", self._prefix) and self._prefix.isprintable()):
            errors = {CONF_PREFIX: "invalid_prefix"}
        else:
            await self.async_set_unique_id(f"{self._prefix}/{self._id}", raise_on_progress=False)
            self._abort_if_unique_id_configured(reload_on_update=False)
            if await self._fetch_info():
                return await self.async_step_model()
            errors = {"base": "not_found"}
        schema = self.add_suggested_values_to_schema(USER_SCHEMA, user_input)
        return self._user_form(schema, errors=errors)

    async def _pick(self, mac: str) -> ConfigFlowResult:
        """Hand a board to the app, or to the user where there are no apps."""
        self._board = next((one for one in unused_boards(self.hass) if one.mac == mac), None)
        if not self._board:
            return await self._offer()
        if not is_hassio(self.hass):
            return await self.async_step_paste()
        app = await async_find_app(self.hass)
        if app and app.installed:
            return await self.async_step_start()
        if not (app or repository(self.hass)):
            return self.async_abort(reason="no_app")
        return self.async_show_form(step_id="install")

    async def async_step_install(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Go on, as the user has agreed to install the app."""
        return await self.async_step_start()

    async def async_step_start(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show progress until the app drives the board."""
        if not self._starting:
            self._starting = self.hass.async_create_task(self._start_app(), eager_start=False)
        if not self._starting.done():
            return self.async_show_progress(
                step_id="start", progress_action="start", progress_task=self._starting
            )
        try:
            self._starting.result()
        except AbortFlow as failure:
            self._failure = failure.reason
            return self.async_show_progress_done(next_step_id="failed")
        return self.async_show_progress_done(next_step_id="started")

    async def async_step_started(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Go on to the model. A progress step may pass on the answers of the form before it."""
        return await self.async_step_model()

    async def async_step_failed(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Say why the app does not drive the board, which a progress step cannot."""
        return self.async_abort(reason=self._failure)

    async def async_step_paste(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show the board's config, and go on once a bridge runs with it."""
        assert self._board
        self._id = self._board.free_id(self._taken_ids())
        if user_input is not None and await self._wait_for_panel(PASTED_TIME):
            return await self.async_step_model()
        return self.async_show_form(
            step_id="paste",
            errors=None if user_input is None else {"base": "not_started"},
            description_placeholders={"config": whole_config(self.hass, self._board, self._id)},
        )

    async def _start_app(self) -> None:
        assert self._board
        app = App(self.hass, await async_install_app(self.hass))
        self._id = await app.async_add(self._board, self._taken_ids())
        if not await self._wait_for_panel(APP_TIME):
            raise AbortFlow("app_silent" if await app.async_has_broker() else "app_has_no_broker")

    async def _wait_for_panel(self, seconds: float) -> bool:
        known = self._async_current_ids(include_ignore=False)
        if not (found := await async_wait_for_panel(self.hass, self._id, known, seconds)):
            return False
        self._prefix, self._info = found
        await self.async_set_unique_id(f"{self._prefix}/{self._id}", raise_on_progress=False)
        return True

    def _taken_ids(self) -> set[str]:
        return {entry.data[CONF_ID] for entry in self._async_current_entries(include_ignore=False)}

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change the model."""
        data = self._get_reconfigure_entry().data
        self._prefix, self._id = data[CONF_PREFIX], data[CONF_ID]
        if not await self._fetch_info():
            return self.async_abort(reason="not_found")
        return await self.async_step_model()

    async def async_step_model(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Choose a model, and see that the bridge takes it."""
        errors, reason = {}, ""
        if user_input is not None:
            rom = None if user_input[CONF_ROM] == ROM_OF_MODEL else user_input[CONF_ROM]
            try:
                part = await self._set_model(user_input[CONF_MODEL], rom)
            except ServiceValidationError as error:
                errors["base"] = "refused"
                reason = reason_of(error)
            except HomeAssistantError:
                errors["base"] = "offline"
            else:
                data = {
                    CONF_ID: self._id,
                    CONF_PREFIX: self._prefix,
                    CONF_MODEL: part,
                    CONF_ROM: rom,
                    **(self._board.link if self._board else {}),
                }
                if self.source == SOURCE_RECONFIGURE:
                    entry = self._get_reconfigure_entry()
                    return self.async_update_and_abort(entry, data_updates=data)
                sounds = "sound" in self._info.features
                alarms = [await safety_alarm(self.hass, sounds)] if user_input.get(ALARM) else []
                return self.async_create_entry(title=self._info.name, data=data, subentries=alarms)
        return self.async_show_form(
            step_id="model",
            data_schema=self.add_suggested_values_to_schema(
                self._model_schema(), user_input or self._current()
            ),
            errors=errors,
            description_placeholders={"name": self._info.name, "reason": reason},
        )

    def _user_form(
        self, schema: vol.Schema, advice: str = "", errors: dict[str, str] | None = None
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id="user",
            data_schema=schema,
            errors=errors,
            description_placeholders={"advice": advice},
        )

    async def _offer(self) -> ConfigFlowResult:
        """List the panels and boards that are not set up yet, or name the step that is missing."""
        known = self._async_current_ids(include_ignore=False)
        panels = [
            SelectOptionDict(value=base, label=f"{info.name} ({base})")
            for base, info in sorted((await async_find_panels(self.hass)).items())
            if base not in known
        ]
        panels += [
            SelectOptionDict(value=BOARD_CHOICE + one.mac, label=f"{one.title} (ESPHome)")
            for one in unused_boards(self.hass)
        ]
        if not panels:
            # Programs know this form as the step "user", with no error, so only its text differs.
            lack = "no_package" if known_boards(self.hass) else "no_board"
            words = await async_get_translations(
                self.hass, self.hass.config.language, "config", [DOMAIN]
            )
            return self._user_form(USER_SCHEMA, words[f"component.{DOMAIN}.config.error.{lack}"])
        config = SelectSelectorConfig(
            options=[*panels, SelectOptionDict(value=BY_HAND, label="Another one")],
            translation_key=CONF_PANEL,
            mode=SelectSelectorMode.LIST,
        )
        # A program may answer this form with an id and a prefix.
        field = vol.Required(CONF_PANEL, default=panels[0]["value"])
        return self._user_form(vol.Schema({field: SelectSelector(config)}, extra=vol.ALLOW_EXTRA))

    async def _fetch_info(self) -> bool:
        async with temporary_panel(self.hass, self._prefix, self._id) as panel:
            if panel.info:
                self._info = panel.info
            return panel.info is not None

    async def _set_model(self, model: str, rom: str | None) -> str:
        """Set the model on the bridge, and return the part number that it reports."""
        async with temporary_panel(self.hass, self._prefix, self._id) as panel:
            # A command to a bridge that is offline would wait at the broker, and act later.
            if panel.online:
                await panel.command("model/set", model=model, rom=rom)
                if panel.info and panel.info.model:
                    return panel.info.model.part
        raise HomeAssistantError

    def _current(self) -> dict[str, Any]:
        rom = (
            self._get_reconfigure_entry().data[CONF_ROM]
            if self.source == SOURCE_RECONFIGURE
            else None
        )
        return {
            CONF_MODEL: self._info.model.part if self._info.model else "",
            CONF_ROM: rom or ROM_OF_MODEL,
            ALARM: True,
        }

    def _model_schema(self) -> vol.Schema:
        choices = sorted(self._info.models, key=lambda choice: choice.part not in COMMONEST)
        models = [SelectOptionDict(value=choice.part, label=_label(choice)) for choice in choices]
        roms = [ROM_OF_MODEL, *self._info.roms]
        offers_alarm = self.source != SOURCE_RECONFIGURE and matching(self.hass, SAFETY_SENSORS)
        return vol.Schema(
            {
                vol.Required(CONF_MODEL): SelectSelector(
                    SelectSelectorConfig(
                        options=models, custom_value=True, mode=SelectSelectorMode.DROPDOWN
                    )
                ),
                vol.Required(CONF_ROM, default=ROM_OF_MODEL): SelectSelector(
                    SelectSelectorConfig(
                        options=roms, translation_key=CONF_ROM, mode=SelectSelectorMode.DROPDOWN
                    )
                ),
                **({vol.Optional(ALARM): bool} if offers_alarm else {}),
            }
        )


def _label(choice: reports.ModelOption) -> str:
    """A model's label in the list. A plain size is already the start of its description."""
    return (
        choice.description if choice.part[:1].isdigit() else f"{choice.part}: {choice.description}"
    )
