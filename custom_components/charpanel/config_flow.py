"""The dialogs that add a panel and choose its model."""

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
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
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

from . import reports
from .alarms.flow import AlarmFlow, safety_alarm
from .alarms.settings import ALARM, SAFETY_SENSORS
from .const import CONF_RECORD_TURNS, CONF_ROM, DEFAULT_PREFIX, DOMAIN
from .discovery import async_find_panels
from .entities.choosing import matching
from .menu.flow import MenuFlow
from .menu.settings import MENU
from .pages.copying import CopyFlow
from .pages.kinds import PAGE_FLOWS
from .panel import temporary_panel
from .schema import vol

CONF_PANEL = "panel"
BY_HAND = "by_hand"
ROM_OF_MODEL = "default"
# Most people have one of these, so they come first in the list.
COMMONEST = ("16x2", "20x4")
OPTIONS_SCHEMA = vol.Schema({vol.Required(CONF_RECORD_TURNS, default=False): bool})
USER_SCHEMA = vol.Schema(
    {vol.Required(CONF_ID): str, vol.Required(CONF_PREFIX, default=DEFAULT_PREFIX): str}
)


class CharpanelConfigFlow(ConfigFlow, domain=DOMAIN):
    """Finds a panel, by discovery, by listening or by its id, and asks for its model."""

    VERSION = 1
    MINOR_VERSION = 3

    _prefix: str
    _id: str
    _info: reports.Info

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
        """Offer the panels that are found, or ask for an id and a prefix."""
        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return self.async_abort(reason="mqtt_missing")
        if user_input is None:
            return self.async_show_form(step_id="user", data_schema=await self._panels_schema())
        if CONF_ID not in user_input:
            if user_input[CONF_PANEL] == BY_HAND:
                return self.async_show_form(step_id="user", data_schema=USER_SCHEMA)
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
        return self.async_show_form(step_id="user", data_schema=schema, errors=errors)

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
                reason = (error.translation_placeholders or {}).get("reason", str(error))
            except HomeAssistantError:
                errors["base"] = "offline"
            else:
                data = {
                    CONF_ID: self._id,
                    CONF_PREFIX: self._prefix,
                    CONF_MODEL: part,
                    CONF_ROM: rom,
                }
                if self.source == SOURCE_RECONFIGURE:
                    return self.async_update_and_abort(self._get_reconfigure_entry(), data=data)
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

    async def _panels_schema(self) -> vol.Schema:
        """A list of the panels that are not set up yet, or the fields for typing one."""
        known = self._async_current_ids(include_ignore=False)
        panels = [
            SelectOptionDict(value=base, label=f"{info.name} ({base})")
            for base, info in sorted((await async_find_panels(self.hass)).items())
            if base not in known
        ]
        if not panels:
            return USER_SCHEMA
        config = SelectSelectorConfig(
            options=[*panels, SelectOptionDict(value=BY_HAND, label="Another one")],
            translation_key=CONF_PANEL,
            mode=SelectSelectorMode.LIST,
        )
        # A program may answer this form with an id and a prefix.
        return vol.Schema(
            {vol.Required(CONF_PANEL, default=panels[0]["value"]): SelectSelector(config)},
            extra=vol.ALLOW_EXTRA,
        )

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
