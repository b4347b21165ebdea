"""The dialog that adds or edits an alarm, and the alarm that a new panel is offered."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import (
    ConfigSubentryData,
    SubentryFlowResult,
)
from homeassistant.const import CONF_DELAY, CONF_ENTITIES, CONF_NAME, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ..entities.choosing import CONF_INCLUDE
from ..entities.names import full_name
from ..entities.rule_form import KindsClashError, answers_of, rule_fields, rule_of
from ..schema import vol
from ..subentry_flow import SubentryFlow
from ..words import async_word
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
    data = DEFAULTS | {CONF_ENTITIES: [], CONF_INCLUDE: SAFETY_SENSORS}
    return ConfigSubentryData(
        data=data | ({CONF_SOUND: "repeat"} if sounds else {}),
        subentry_type=ALARM,
        title=await async_word(hass, "name", ALARM),
        unique_id=None,
    )


class AlarmFlow(SubentryFlow):
    """One form: which entities, after how long, and how loudly."""

    _subentry_deleted = "alarm_deleted"

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add an alarm."""
        self._edited()
        start = await safety_alarm(self.hass, self._has_feature("sound"))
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
        return self._save(title, data)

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
            if key != CONF_SOUND or self._has_feature("sound"):
                fields[vol.Required(key, default=stored[key])] = field
        return self.async_show_form(
            step_id=self.source,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(fields), shown),
            errors={"base": error} if error else None,
            description_placeholders=details,
        )


def _choice(words: str, options: tuple[str, ...]) -> selector.SelectSelector:
    """A field for one of some options, whose texts are under `words`."""
    return selector.SelectSelector(
        selector.SelectSelectorConfig(
            options=[*options], translation_key=words, mode=selector.SelectSelectorMode.DROPDOWN
        )
    )
