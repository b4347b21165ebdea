"""The dialog that adds or edits a menu."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import (
    SubentryFlowResult,
)
from homeassistant.const import CONF_ENTITIES, CONF_NAME, STATE_UNAVAILABLE
from homeassistant.data_entry_flow import section
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ..entities.choosing import CONF_INCLUDE, Rule
from ..entities.label_form import label_field, numbered
from ..entities.names import full_name
from ..entities.rule_form import KINDS, KindsClashError, answers_of, rule_fields, rule_of
from ..entities.settings import CONF_LAST_NAMES, entities_of, rows_of, with_rows
from ..locale_formats import async_formats
from ..schema import vol
from ..subentry_flow import SubentryFlow
from .domains import DOMAINS, controls_of
from .settings import MENU, async_words, menus_of

NOT_OFFERED = [name for name, kind in KINDS.items() if not DOMAINS.keys() >= {*kind.domains}]


class MenuFlow(SubentryFlow):
    """One form for the entities, and one for the labels of those that are listed."""

    _panel_deleted = _subentry_deleted = "deleted"

    _title: str
    _data: dict[str, Any]
    # The name of each row's field in the step for labels.
    _label_fields: list[str]

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Choose the entities."""
        menu = self._edited()
        stored: Mapping[str, Any] = menu.data if menu else {}
        rule = stored.get(CONF_INCLUDE, {})
        if user_input is None:
            if self._loaded() and not self._has_feature(MENU):
                return self.async_abort(reason="too_old")
            shown = {CONF_ENTITIES: entities_of(stored), CONF_INCLUDE: answers_of(rule)}
            return self._form(rule, shown | {CONF_NAME: menu.title if menu else None})
        try:
            rule = rule_of(user_input.get(CONF_INCLUDE, {}), rule)
        except KindsClashError:
            return self._form(rule, user_input, "kinds_clash")
        entities = [*dict.fromkeys(user_input.get(CONF_ENTITIES, []))]
        if not (entities or rule):
            return self._form(rule, user_input, "empty")
        formats = await async_formats(self.hass)
        for state in filter(None, map(self.hass.states.get, entities)):
            entity = state.entity_id
            if state.state != STATE_UNAVAILABLE and not controls_of(self.hass, formats, entity):
                name = full_name(self.hass, entity)
                return self._form(rule, user_input, "cannot_control", entity=name)
        known = {row["entity"]: row for row in rows_of(stored)}
        rows = [known.get(entity, {"entity": entity}) for entity in entities]
        self._data = with_rows(stored, rows) | {CONF_INCLUDE: rule}
        self._title = user_input.get(CONF_NAME, "").strip() or await self._usual_title(rule)
        return await self.async_step_labels() if rows else self._save(self._title, self._data)

    async_step_reconfigure = async_step_user

    async def async_step_labels(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for a label for each listed entity."""
        rows = rows_of(self._data)
        if user_input is not None:
            labels = (user_input.get(field, "").strip() for field in self._label_fields)
            rows = [
                {"entity": row["entity"]} | ({"label": label} if label else {})
                for row, label in zip(rows, labels, strict=True)
            ]
            return self._save(self._title, with_rows(self._data, rows))
        self._label_fields = []
        fields: VolDictType = {}
        for row in rows:
            last_name = self._data.get(CONF_LAST_NAMES, {}).get(row["entity"])
            name = numbered(
                full_name(self.hass, row["entity"], None, last_name), self._label_fields
            )
            self._label_fields.append(name)
            fields |= label_field(name, row.get("label"))
        return self.async_show_form(step_id="labels", data_schema=vol.Schema(fields))

    def _form(
        self, rule: Rule, shown: Mapping[str, Any], error: str | None = None, **details: str
    ) -> SubentryFlowResult:
        listed = selector.EntitySelectorConfig(multiple=True, reorder=True, domain=[*DOMAINS])
        fields: VolDictType = {
            vol.Optional(CONF_ENTITIES): selector.EntitySelector(listed),
            vol.Optional(CONF_INCLUDE): section(vol.Schema(rule_fields(rule, without=NOT_OFFERED))),
            vol.Optional(CONF_NAME): str,
        }
        return self.async_show_form(
            step_id=self.source,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(fields), shown),
            errors={"base": error} if error else None,
            description_placeholders=details,
        )

    async def _usual_title(self, rule: Rule) -> str:
        """The names of the rule's areas, or else "Menu", with a number if that is taken."""
        areas = filter(None, map(ar.async_get(self.hass).async_get_area, rule.get("area", ())))
        title = ", ".join(area.name for area in areas) or (await async_words(self.hass))[MENU]
        edited = self._edited()
        others = [one.title for one in menus_of(self._get_entry()).values() if one is not edited]
        return numbered(title, others)
