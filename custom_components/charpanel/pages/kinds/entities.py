"""The dialog of an entities page."""

from typing import Any, ClassVar, override

from homeassistant.config_entries import SubentryFlowResult
from homeassistant.const import CONF_ATTRIBUTE, CONF_ENTITIES
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ...schema import vol
from .. import settings as keys
from ..flows import CONDITIONS, PageFlow
from ..row_options import limits_error, option_fields
from ..rows import RowSettings
from .entities_source import EntitiesSource

# The fields of a row's own dialog, besides its attribute and options. Each is in `RowSettings`.
# The list shows them in this order, and a phone cuts off the end.
ROW_FIELDS: dict[str, selector.ObjectSelectorField] = {
    "label": {"selector": {"text": {}}},
    "entity": {"selector": {"entity": {}}, "required": True},
}
# That dialog cannot list the attributes of the entity that is picked in it. A row with this in
# place of an attribute gets a step that can.
CHOOSE = "…"
# These say how to show an entity, and are no readings.
HIDDEN_ATTRIBUTES = [
    "attribution",
    "device_class",
    "entity_picture",
    "friendly_name",
    "icon",
    "state_class",
    "supported_features",
]


class EntitiesPageFlow(PageFlow):
    """The dialog for a page of rows. A new page starts with a quick list of entities."""

    source_class = EntitiesSource
    default_name = "Entities"
    content: ClassVar[VolDictType] = {
        vol.Required(CONF_ENTITIES): selector.EntitySelector(
            selector.EntitySelectorConfig(multiple=True, reorder=True)
        )
    }
    more: ClassVar[VolDictType] = {vol.Optional(keys.CONF_ONLY_ACTIVE): bool, **CONDITIONS}

    _unsettled: list[dict[str, Any]]

    async def async_step_attribute(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the attribute of each row that needs one. With none, it shows the state."""
        if user_input is not None:
            row = self._unsettled.pop(0)
            del row[CONF_ATTRIBUTE]
            row |= _filled(user_input)
        if not self._unsettled:
            return await self._check_limits()
        row = self._unsettled[0]
        attributes = selector.AttributeSelector(
            {"entity_id": row["entity"], "hide_attributes": HIDDEN_ATTRIBUTES}
        )
        return self.async_show_form(
            step_id="attribute",
            data_schema=vol.Schema({vol.Optional(CONF_ATTRIBUTE): attributes}),
            description_placeholders={"row": self._name_of(row)},
            last_step=False,
        )

    async def _check_limits(self) -> SubentryFlowResult:
        for row in keys.rows_of(self._settings):
            if error := limits_error(self.hass, RowSettings(**row)):
                return await self._form({"base": error}, row=self._name_of(row))
        return await self.async_step_preview()

    def _name_of(self, row: dict[str, Any]) -> str:
        state = self.hass.states.get(row["entity"])
        return str(row.get("label") or (state.name if state else row["entity"]))

    @override
    async def _content_fields(self) -> VolDictType:
        if not (rows := keys.rows_of(self._settings)):
            return self.content
        in_use = dict.fromkeys(row[CONF_ATTRIBUTE] for row in rows if CONF_ATTRIBUTE in row)
        choices = {name: name for name in in_use} | {CHOOSE: await self._words("choose_attribute")}
        options = [{"value": value, "label": label} for value, label in choices.items()]
        attribute = {"select": {"options": options, "mode": "dropdown"}}
        fields = ROW_FIELDS | {CONF_ATTRIBUTE: selector.ObjectSelectorField(selector=attribute)}
        return {
            vol.Required(keys.CONF_ROWS): selector.ObjectSelector(
                selector.ObjectSelectorConfig(
                    multiple=True,
                    translation_key=keys.CONF_ROWS,
                    fields=fields | await option_fields(self._words),
                )
            )
        }

    @override
    async def _accept(self, settings: dict[str, Any]) -> SubentryFlowResult:
        # An attribute may be away for now, as a light's brightness is while it is off.
        before = {(row["entity"], row.get(CONF_ATTRIBUTE)) for row in keys.rows_of(self._settings)}
        rows = [_filled(row) for row in keys.rows_of(settings)]
        self._settings = keys.with_rows(settings, rows)
        if not rows:
            return await self._form({CONF_ENTITIES: "empty"})
        self._unsettled = [
            row
            for row in rows
            if (attribute := row.get(CONF_ATTRIBUTE))
            and (row["entity"], attribute) not in before
            and not (
                (state := self.hass.states.get(row["entity"])) and attribute in state.attributes
            )
        ]
        return await self.async_step_attribute()


def _filled(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value not in (None, "")}
