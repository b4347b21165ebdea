"""Turns one entity into items of the bridge's menu."""

from collections.abc import Iterable, Iterator
from hashlib import sha256
from typing import Any, NamedTuple

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..entities.markup import tidy
from ..entities.state_formatter import StateFormatter
from ..entities.state_text import format_state
from ..locale_formats import Formats
from ..words import Words
from .controls import Action, Control
from .domains import controls_of

type Item = dict[str, Any]

# What `menu/update` can change, and what each is if an item does not say.
STATUS: Item = {"value": None, "available": True, "text": ""}


class Row(NamedTuple):
    """An entity in the menu of a subentry."""

    subentry_id: str
    entity_id: str
    name: str


def item_id(*parts: object) -> str:
    """A short id that tells nothing of what it stands for."""
    return sha256(repr(parts).encode()).hexdigest()[:10]


def flattened(items: Iterable[Item]) -> Iterator[Item]:
    """Some items, and all that are in them."""
    for item in items:
        yield item
        yield from flattened(item.get("items", ()))


def status_of(item: Item) -> Item:
    """The part of an item that `menu/update` can change."""
    return {key: item.get(key, usual) for key, usual in STATUS.items()}


def shape_of(items: Iterable[Item]) -> list[Item]:
    """The part of some items that only `menu/set` can change."""
    return [
        {key: field for key, field in item.items() if key not in STATUS}
        | {"items": shape_of(item.get("items", ()))}
        for item in items
    ]


class Items:
    """Makes the items of entities, from their states now."""

    def __init__(self, hass: HomeAssistant, formats: Formats, words: Words) -> None:
        self.words = words
        self._hass = hass
        self._formats = formats

    def controls(self, row: Row) -> dict[str, Control]:
        """A row's controls by their ids. One that starts to ask first gets another id."""
        controls = controls_of(self._hass, self._formats, row.entity_id)
        return {self._id(row, one.key, one.confirm): one for one in controls}

    def item(self, row: Row) -> Item:
        """A row's item: its only control, or a submenu. With none, it keeps its place."""
        controls = self.controls(row)
        if not controls:
            return {"id": self._id(row), "name": row.name, "type": "action", "available": False}
        items = [self._control_item(row, id_, control) for id_, control in controls.items()]
        first = next(iter(controls.values()))
        if len(items) == 1 and (not isinstance(first, Action) or first.key == "run"):
            return items[0] | {"name": row.name}
        gone = first.state.state == STATE_UNAVAILABLE
        status = {"available": False} if gone else {"text": self._text(first.state)}
        if first.key == "lock":
            # Under its name alone, it would look like a switch that also unlocks.
            return items[0] | status | {"name": self.words["lock_it"].format(name=row.name)}
        submenu = {"id": self._id(row, "menu"), "name": row.name, "type": "menu", "items": items}
        return submenu | status

    def _control_item(self, row: Row, id_: str, control: Control) -> Item:
        item = {"id": id_, "name": self.words[control.key], **control.fields()}
        if not isinstance(control, Action):
            item["value"] = control.value
        if control.confirm:
            # The question shows only this name, and must say what it is about.
            item |= {"confirm": True, "name": f"{item['name']}: {row.name}"}
        if not control.available:
            item["available"] = False
        return item

    def _text(self, state: State) -> str:
        """An entity's state in few words, which stay true for as long as it does."""
        end = dt_util.parse_datetime(str(state.attributes.get("finishes_at")))
        if state.domain == "timer" and end:
            return "→" + self._formats.time(dt_util.as_local(end))[-1]
        if state.domain in ("timer", "media_player"):
            return StateFormatter(self._hass, self._formats, state).word(state.state)
        text = format_state(self._hass, self._formats, state)
        return tidy(text.values[: text.complete][-1])

    def _id(self, row: Row, *parts: object) -> str:
        """An id that outlasts a rename."""
        known = er.async_get(self._hass).async_get(row.entity_id)
        return item_id(row.subentry_id, known.id if known else row.entity_id, *parts)
