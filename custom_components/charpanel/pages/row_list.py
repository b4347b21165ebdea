"""The list of rows in the dialog of an entities page."""

from collections.abc import Mapping, Sequence
from typing import Any, cast, override

from homeassistant.const import CONF_ATTRIBUTE
from homeassistant.core import HomeAssistant, split_entity_id
from homeassistant.helpers import selector
from homeassistant.helpers.translation import async_get_translations

from ..entities.label_form import numbered
from ..entities.settings import CONF_ROWS


class RowList(selector.ObjectSelector):
    """A list of rows whose choices are words in the form, and stored keys in its answer.

    The frontend lists a choice by its value, and never by its label.
    """

    def __init__(self, fields: Mapping[str, selector.ObjectSelectorField]) -> None:
        self._words: dict[str, dict[str, str]] = {}
        shown = dict(fields)
        for name, field in fields.items():
            if select := cast("dict[str, Any]", field["selector"]).get("select"):
                words = self._words[name] = {}
                for option in select["options"]:
                    words[option["value"]] = numbered(option["label"], words.values())
                shown[name] = {"selector": {"select": select | {"options": [*words.values()]}}}
        super().__init__({"multiple": True, "translation_key": CONF_ROWS, "fields": shown})

    def in_words(self, rows: Any) -> Any:
        """Rows as the form shows them."""
        return _replaced(rows, self._words)

    @override
    def __call__(self, data: Any) -> Any:
        """Check rows, which may have words or keys, and return them with keys."""
        keys = {
            name: {word: key for key, word in words.items()} for name, words in self._words.items()
        }
        return _replaced(super().__call__(self.in_words(data)), keys)


def _replaced(rows: Any, tables: Mapping[str, Mapping[str, str]]) -> Any:
    """The rows, with each value that is in its field's table replaced. They may be unchecked."""
    if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
        return rows
    return [
        {name: tables.get(name, {}).get(str(value), value) for name, value in row.items()}
        for row in rows
    ]


async def attribute_words(hass: HomeAssistant, rows: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """Map each attribute that the rows show to its name in the home's language."""
    domains = {
        row[CONF_ATTRIBUTE]: split_entity_id(row["entity"])[0]
        for row in rows
        if CONF_ATTRIBUTE in row
    }
    loaded = {*domains.values()} & hass.config.components
    words = await async_get_translations(hass, hass.config.language, "entity_component", loaded)
    return {
        name: words.get(f"component.{domain}.entity_component._.state_attributes.{name}.name")
        or name.replace("_", " ").capitalize()
        for name, domain in domains.items()
    }
