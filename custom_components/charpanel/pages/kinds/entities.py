"""The dialog of an entities page."""

from typing import Any, ClassVar, override

from homeassistant.config_entries import SOURCE_RECONFIGURE, SubentryFlowResult
from homeassistant.const import CONF_ATTRIBUTE, CONF_ENTITIES
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ...entities.choosing import CONF_INCLUDE
from ...entities.label_form import label_field, numbered
from ...entities.names import full_name
from ...entities.rule_form import (
    ACTIVE_KINDS,
    FIELD_KINDS,
    KindsClashError,
    answers_of,
    rule_fields,
    rule_of,
)
from ...entities.settings import CONF_LAST_NAMES, CONF_ROWS, rows_of, with_rows
from ...schema import vol
from ..page_flow import BACK, CONDITIONS, SAVE, PageFlow
from ..row_list import RowList, attribute_words
from ..row_options import limits_error, option_fields
from ..rows import RowSettings, letters_that_fit
from ..settings import CONF_ONLY_ACTIVE
from .entities_source import EntitiesSource

LABELS = "labels"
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
        vol.Optional(CONF_ENTITIES): selector.EntitySelector(
            selector.EntitySelectorConfig(multiple=True, reorder=True)
        )
    }
    more: ClassVar[VolDictType] = {vol.Optional(CONF_ONLY_ACTIVE): bool, **CONDITIONS}

    # The places of the rows whose attribute is still to be asked for.
    _unsettled: list[int]
    # The name of each row's field in the step for labels, once that was shown.
    _label_fields: list[str] | None = None
    _row_list: RowList | None = None
    # Answers that make no rule, to be shown again.
    _refused: dict[str, Any] | None = None

    async def async_step_attribute(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the attribute of each row that needs one. With none, it shows the state."""
        rows = rows_of(self._settings)
        if user_input is not None:
            row = rows[self._unsettled.pop(0)]
            del row[CONF_ATTRIBUTE]
            row |= _filled(user_input)
        if not self._unsettled:
            return await self._check_limits()
        row = rows[self._unsettled[0]]
        attributes = selector.AttributeSelector(
            {"entity_id": row["entity"], "hide_attributes": HIDDEN_ATTRIBUTES}
        )
        return self.async_show_form(
            step_id="attribute",
            data_schema=vol.Schema({vol.Optional(CONF_ATTRIBUTE): attributes}),
            description_placeholders={
                "row": row.get("label") or self._full_name({"entity": row["entity"]})
            },
            last_step=False,
        )

    async def async_step_labels(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Ask for the label of every row at once."""
        self._edited()
        rows = rows_of(self._settings)
        if user_input is not None:
            rows = [
                _filled(row | {"label": user_input.get(field, "").strip()})
                for row, field in zip(rows, self._label_fields or (), strict=True)
            ]
            self._settings = with_rows(self._settings, rows)
            return await self.async_step_preview()
        self._label_fields = []
        fields: VolDictType = {}
        for row in rows:
            name = numbered(self._full_name(row), self._label_fields)
            self._label_fields.append(name)
            fields |= label_field(name, row.get("label"), await self._room_for(row))
        note = await self._words("chosen_rows") if CONF_INCLUDE in self._settings else ""
        return self.async_show_form(
            step_id=LABELS,
            data_schema=vol.Schema(fields),
            description_placeholders={"note": note},
            last_step=False,
        )

    async def _room_for(self, row: dict[str, Any]) -> str:
        """How many letters of a label fit on one line, in words."""
        if not (data := self._loaded()):
            return ""
        count = letters_that_fit(self.hass, data.formats, RowSettings(**row), data.model.columns)
        return (await self._words("one_letter" if count == 1 else "letters")).format(count=count)

    async def _check_limits(self) -> SubentryFlowResult:
        rows = rows_of(self._settings)
        for row in rows:
            if error := limits_error(self.hass, RowSettings(**row)):
                name = row.get("label") or self._full_name(row)
                return await self._form({"base": error}, row=name)
        if rows and self.source != SOURCE_RECONFIGURE and self._label_fields is None:
            return await self.async_step_labels()
        return await self.async_step_preview()

    def _full_name(self, row: dict[str, Any]) -> str:
        last_name = self._settings.get(CONF_LAST_NAMES, {}).get(row["entity"])
        return full_name(self.hass, row["entity"], row.get(CONF_ATTRIBUTE), last_name)

    @override
    def _preview_choices(self) -> list[str]:
        return [SAVE, LABELS, BACK] if rows_of(self._settings) else [SAVE, BACK]

    @override
    async def _content_fields(self) -> VolDictType:
        rule = self._settings.get(CONF_INCLUDE, {})
        by_rule = vol.Schema(rule_fields(rule, [*ACTIVE_KINDS]))
        include: VolDictType = {
            vol.Optional(CONF_INCLUDE): section(by_rule, {"collapsed": not (rule or self._refused)})
        }
        if not (rows := rows_of(self._settings)):
            return self.content | include
        choices = await attribute_words(self.hass, rows)
        choices[CHOOSE] = await self._words("choose_attribute")
        options = [{"value": value, "label": label} for value, label in choices.items()]
        attribute = {"select": {"options": options, "mode": "dropdown"}}
        fields = ROW_FIELDS | {CONF_ATTRIBUTE: selector.ObjectSelectorField(selector=attribute)}
        self._row_list = RowList(fields | await option_fields(self._words))
        listed: VolDictType = {vol.Optional(CONF_ROWS): self._row_list}
        return listed | include

    @override
    def _suggested(self) -> dict[str, Any]:
        rows = rows_of(self._settings)
        return self._settings | {
            CONF_ROWS: self._row_list.in_words(rows) if self._row_list else rows,
            CONF_INCLUDE: self._refused or answers_of(self._settings.get(CONF_INCLUDE, {})),
        }

    @override
    async def _accept(self, settings: dict[str, Any]) -> SubentryFlowResult:
        # An attribute may be away for now, as a light's brightness is while it is off.
        before = {(row["entity"], row.get(CONF_ATTRIBUTE)) for row in rows_of(self._settings)}
        rows = [_filled(row) for row in rows_of(settings)]
        rule = self._settings.get(CONF_INCLUDE, {})
        answers = settings.pop(CONF_INCLUDE, answers_of(rule))
        try:
            rule, self._refused = rule_of(answers, rule), None
        except KindsClashError:
            self._refused = answers
        self._settings = with_rows(settings, rows) | ({CONF_INCLUDE: rule} if rule else {})
        if self._refused:
            return await self._form({"base": "kinds_clash"})
        if not (rows or rule):
            return await self._form({CONF_ENTITIES: "empty"})
        if ACTIVE_KINDS.keys() & answers.get(FIELD_KINDS, ()):
            self._settings[CONF_ONLY_ACTIVE] = True
        self._unsettled = [
            place
            for place, row in enumerate(rows)
            if (attribute := row.get(CONF_ATTRIBUTE))
            and (row["entity"], attribute) not in before
            and not (
                (state := self.hass.states.get(row["entity"])) and attribute in state.attributes
            )
        ]
        return await self.async_step_attribute()


def _filled(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value not in (None, "")}
