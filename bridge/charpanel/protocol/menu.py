"""Reads `menu/set` and `menu/update`. An error in an item names that item."""

import math
from collections.abc import Iterator
from typing import Any

import voluptuous as vol

from charpanel.common import validation as valid
from charpanel.common.errors import InputError, quote
from charpanel.common.validation import Table, check
from charpanel.panel.commands import MenuItem, MenuSetting, MenuWords, UpdateItem
from charpanel.protocol.fields import (
    UNKNOWN,
    UPDATE_KEYS,
    Fields,
    item_id,
    item_text,
    need,
    with_unknown,
)

MAX_ITEMS, MAX_LEVELS, MAX_OPTIONS = 128, 3, 128
LARGEST = 1e12
SMALLEST_STEP = 1e-6


def _number(value: object) -> float:
    if isinstance(value, bool) or not abs(number := valid.as_number(value)) <= LARGEST:
        raise valid.wrong("a number", value)
    return number


def _list(value: object) -> list[object]:
    if not isinstance(value, list):
        raise valid.wrong("a list", value)
    return value


def _options(value: object) -> tuple[str, ...]:
    options = tuple(map(item_text, _list(value)))
    if not (0 < len({*options}) == len(options) <= MAX_OPTIONS and all(options)):
        raise vol.Invalid(f"must be a list of 1 to {MAX_OPTIONS} texts that all differ")
    return options


_SENDS: dict[str, valid.Validator] = {"confirm": valid.boolean}
_LIMITS = dict.fromkeys(("value", "min", "max", "step"), _number)
_KEYS_OF: dict[str, dict[str, valid.Validator]] = {
    "switch": {**_SENDS, "value": valid.boolean},
    "number": {**_SENDS, **_LIMITS, "unit": item_text, "live": valid.boolean},
    "choice": {**_SENDS, "value": item_text, "options": _options},
    "action": _SENDS,
    "menu": {"items": _list},
}
_NEEDS = {"number": ("min", "max"), "choice": ("options",), "menu": ("items",)}
_TYPE = valid.one_of(_KEYS_OF)
_SHARED = {
    "id": item_id,
    "name": item_text,
    "type": _TYPE,
    "available": valid.boolean,
    "text": item_text,
}


def read_menu(fields: Fields) -> MenuSetting:
    """A whole menu."""
    need(fields, "items")
    fields["words"] = check("words", _read_words, fields.get("words", {}))
    fields["items"] = _read_items(fields["items"])
    return MenuSetting(**fields)


def read_update(fields: Fields) -> UpdateItem:
    """An update. Its value is checked when it is applied, as only then is its item known."""

    def applied_to(item: MenuItem) -> MenuItem:
        value = fields.get("value", item.value)
        if "value" in fields:
            value = None if value is UNKNOWN else _read_value(item, value)
        return item._replace(
            value=value, **{k: fields[k] for k in ("available", "text") if k in fields}
        )

    need(fields, "id")
    others = fields.get("also", [])
    if not (
        isinstance(others, list)
        and all(isinstance(one, dict) and "also" not in one for one in others)
    ):
        raise InputError('also must be a list of updates, such as [{"id": "lamp", "value": true}]')
    also = (read_update(Table(UPDATE_KEYS).read_all(with_unknown(one))) for one in others)
    return UpdateItem(fields["id"], applied_to, fields.get("error", ""), tuple(also))


def _read_items(given: object) -> tuple[MenuItem, ...]:
    """All the items of all levels, each after its `parent`."""
    items: dict[str, MenuItem] = {}
    for item in _walk(check("items", _list, given), None, 1):
        if item.id in items:
            raise InputError(f"the item {quote(item.id)} is there twice: each needs its own id")
        if len(items) == MAX_ITEMS:
            raise InputError(f"the item {quote(item.id)} is one too many: the limit is {MAX_ITEMS}")
        items[item.id] = item
    return tuple(items.values())


def _read_words(given: object) -> MenuWords:
    """The menu's own words, in place of the English ones."""
    if not isinstance(given, dict):
        raise valid.wrong('an object such as {"back": "Zurück"}', given)
    words = Table(dict.fromkeys(MenuWords._fields, item_text), "words.").read_all(given)
    return MenuWords(**{key: word for key, word in words.items() if word})


def _read_value(item: MenuItem, value: object) -> Any:
    """The value of an update, as its item's type takes it."""
    if not (validator := _KEYS_OF[item.type].get("value")):
        raise InputError(f"the item {quote(item.id)} has no value, as its type is {item.type}")
    return check(f"the value of {quote(item.id)}", validator, value)


def _walk(entries: list[object], parent: str | None, level: int) -> Iterator[MenuItem]:
    for place, entry in enumerate(entries, 1):
        named = isinstance(entry, dict) and (entry.get("id") or entry.get("name"))
        within = f" of {quote(parent)}" if parent else ""
        label = f"the item {quote(named)}" if named else f"item {place}{within}"
        try:
            fields = _fields(entry, level)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        children = fields.pop("items", [])
        yield MenuItem(**fields, parent=parent)
        yield from _walk(children, fields["id"], level + 1)


def _fields(entry: object, level: int) -> dict[str, Any]:
    if not isinstance(entry, dict):
        raise InputError("it must be an object with an id, a name and a type")
    kind = check("type", _TYPE, entry.get("type", ""))
    fields = Table(_SHARED | _KEYS_OF[kind]).read_all(entry)
    for key in ("id", "name", *_NEEDS.get(kind, ())):
        if fields.get(key, "") == "":
            raise InputError(f"it has no {key}")
    if kind == "menu" and level == MAX_LEVELS:
        raise InputError(f"it would open another level, and there are {MAX_LEVELS} at most")
    if fields.get("min", -math.inf) >= fields.get("max", math.inf):
        raise InputError("min must be less than max")
    if fields.get("step", 1) < SMALLEST_STEP:
        raise InputError(f"step must be {SMALLEST_STEP:f} or more")
    return fields
