"""The dialog that adds or edits an alarm, and the alarm that a new panel is offered."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentry,
    ConfigSubentryData,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_DELAY, CONF_ENTITIES, CONF_NAME, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow, section
from homeassistant.helpers import selector
from homeassistant.helpers.translation import async_get_translations
from homeassistant.helpers.typing import VolDictType

from ..const import DOMAIN
from ..entities.choosing import CONF_INCLUDE
from ..entities.last_names import with_last_names
from ..entities.names import full_name
from ..entities.renames import with_registry_ids
from ..entities.rule_form import KindsClashError, answers_of, rule_fields, rule_of
from ..schema import vol
from .causes import is_measurement
from .settings import (
    ALARM,
    CONF_PRIORITY,
    CONF_REMIND,
    CONF_SOUND,
    DEFAULTS,
    PRIORITIES,
    SAFETY_SENSORS,
    SOUNDS,
)

# These kinds are measurements, which are never in alarm.
NOT_OFFERED = ("temperatures", "humidity", "power")
WEEK = 7 * 24 * 3600
_SECONDS = selector.NumberSelector(
    selector.NumberSelectorConfig(
        min=0,
        max=WEEK,
        mode=selector.NumberSelectorMode.BOX,
        unit_of_measurement=UnitOfTime.SECONDS,
    )
)


async def safety_alarm(hass: HomeAssistant, sounds: bool) -> ConfigSubentryData:
    """An alarm for every smoke, gas, carbon monoxide and leak sensor, as the dialog starts."""
    words = await async_get_translations(hass, hass.config.language, "selector", [DOMAIN])
    data = DEFAULTS | {CONF_ENTITIES: [], CONF_INCLUDE: SAFETY_SENSORS}
    return ConfigSubentryData(
        data=data | ({CONF_SOUND: "repeat"} if sounds else {}),
        subentry_type=ALARM,
        title=words[f"component.{DOMAIN}.selector.name.options.{ALARM}"],
        unique_id=None,
    )


class AlarmFlow(ConfigSubentryFlow):
    """One form: which entities, after how long, and how loudly."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add an alarm."""
        self._edited()
        start = await safety_alarm(self.hass, self._has_buzzer())
        return self._step(start["title"], start["data"], user_input)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Edit an alarm."""
        alarm = self._edited()
        assert alarm
        return self._step(alarm.title, DEFAULTS | alarm.data, user_input)

    def _step(
        self, title: str, stored: Mapping[str, Any], answers: dict[str, Any] | None
    ) -> SubentryFlowResult:
        """Show the form, or save its answers if they can raise an alarm."""
        rule = stored.get(CONF_INCLUDE, {})
        if answers is None:
            return self._form(title, stored, {**stored, CONF_INCLUDE: answers_of(rule)})
        try:
            rule = rule_of(answers.get(CONF_INCLUDE, {}), rule)
        except KindsClashError:
            return self._form(title, stored, answers, "kinds_clash")
        entities = answers.get(CONF_ENTITIES, [])
        if not (entities or rule):
            return self._form(title, stored, answers, "empty")
        if [*rule] == ["area"]:
            return self._form(title, stored, answers, "only_area")
        for state in filter(None, map(self.hass.states.get, entities)):
            if is_measurement(state):
                name = full_name(self.hass, state.entity_id)
                return self._form(title, stored, answers, "measurement", entity=name)
        data = {**stored, **answers, CONF_ENTITIES: entities, CONF_INCLUDE: rule}
        title = data.pop(CONF_NAME).strip() or title
        data = with_last_names(self.hass, with_registry_ids(self.hass, data))
        if alarm := self._edited():
            return self.async_update_and_abort(self._get_entry(), alarm, title=title, data=data)
        return self.async_create_entry(title=title, data=data)

    def _form(
        self,
        title: str,
        stored: Mapping[str, Any],
        shown: Mapping[str, Any],
        error: str | None = None,
        **details: str,
    ) -> SubentryFlowResult:
        rule = vol.Schema(rule_fields(stored.get(CONF_INCLUDE, {}), without=NOT_OFFERED))
        fields: VolDictType = {
            vol.Required(CONF_NAME, default=title): str,
            vol.Optional(CONF_INCLUDE): section(rule),
            vol.Optional(CONF_ENTITIES): selector.EntitySelector({"multiple": True}),
        }
        for key, field in (
            (CONF_DELAY, _SECONDS),
            (CONF_PRIORITY, _choice(CONF_PRIORITY, PRIORITIES)),
            (CONF_SOUND, _choice(CONF_SOUND, SOUNDS)),
            (CONF_REMIND, _SECONDS),
        ):
            if key != CONF_SOUND or self._has_buzzer():
                fields[vol.Required(key, default=stored[key])] = field
        return self.async_show_form(
            step_id=self.source,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(fields), shown),
            errors={"base": error} if error else None,
            description_placeholders=details,
        )

    def _edited(self) -> ConfigSubentry | None:
        """The alarm that is edited, if any. This ends the dialog if it or its panel is deleted."""
        if not (entry := self.hass.config_entries.async_get_entry(self.handler[0])):
            raise AbortFlow("panel_deleted")
        if self.source != SOURCE_RECONFIGURE:
            return None
        if not (alarm := entry.subentries.get(self.context["subentry_id"])):
            raise AbortFlow("alarm_deleted")
        return alarm

    def _has_buzzer(self) -> bool:
        entry = self._get_entry()
        loaded = entry.state is ConfigEntryState.LOADED
        return loaded and entry.runtime_data.panel.has_feature("sound")


def _choice(words: str, options: tuple[str, ...]) -> selector.SelectSelector:
    """A field for one of some options, whose texts are under `words`."""
    return selector.SelectSelector(
        selector.SelectSelectorConfig(
            options=[*options], translation_key=words, mode=selector.SelectSelectorMode.DROPDOWN
        )
    )
