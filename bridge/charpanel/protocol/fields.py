"""The keys of each kind of command, and what each may hold."""

import re
from typing import Any

import voluptuous as vol

from charpanel.common import validation as valid
from charpanel.common.errors import InputError, either
from charpanel.common.validation import MAX_NAME
from charpanel.display.models import ROMS
from charpanel.panel import commands as c
from charpanel.protocol.colours import colour
from charpanel.protocol.payload import clean_text
from charpanel.text.clock import find_zone
from charpanel.text.rows import ALIGNMENTS

MAX_SECONDS = 366 * 24 * 3600
MAX_ORDER = 1_000_000
MAX_CHOICES = 8
MAX_ITEM_ID, MAX_ITEM_TEXT = 64, 255
CURSOR_STYLES = ("underline", "blink", "both")

Fields = dict[str, Any]
# Stands for null where that is a value, and not a key that is absent.
UNKNOWN = object()

seconds = valid.seconds(MAX_SECONDS)


def need(fields: Fields, *keys: str) -> None:
    """Raise InputError unless one of these keys is there."""
    if not any(key in fields for key in keys):
        raise InputError(f"the payload needs {either(keys)}")


def with_unknown(update: Fields) -> Fields:
    """An item's update, with `UNKNOWN` for a value of null."""
    return update | {"value": UNKNOWN} if update.get("value", "") is None else update


def _as_given(value: object) -> object:
    return value


def notification_id(value: object) -> str | None:
    """Validate a notification's id. An empty one is None."""
    if len(text := clean_text(value).strip()) > MAX_NAME:
        raise valid.wrong(f"at most {MAX_NAME} characters", value)
    return text or None


def item_id(value: object) -> str:
    """Validate the id of a menu's item."""
    if not (0 < len(text := valid.text(value)) <= MAX_ITEM_ID and text.isprintable()):
        raise valid.wrong(f"1 to {MAX_ITEM_ID} printable characters", value)
    return text


def item_text(value: object) -> str:
    """Text for the menu, on one line."""
    return " ".join(clean_text(value).split())[:MAX_ITEM_TEXT]


def _lines(value: object) -> list[str] | str:
    if isinstance(value, list):
        return ["" if line is None else clean_text(line) for line in value]
    return clean_text(value)


def _align(value: object) -> str:
    british = isinstance(value, str) and value.strip().lower() == "centre"
    return "center" if british else valid.one_of(ALIGNMENTS)(value)


def switch(value: object) -> bool | str:
    """Validate the backlight's state, which may also be `toggle`."""
    word = valid.text(value).strip().lower()
    if word != "toggle" and word not in valid.SWITCH_WORDS:
        raise valid.wrong(
            "ON, OFF, TOGGLE, a brightness from 2 to 255, or a colour such as red or #ff0000", value
        )
    return valid.SWITCH_WORDS.get(word, word)


def _zone(value: object) -> str | None:
    if (zone := valid.text(value).strip()) and not find_zone(zone):
        raise valid.wrong("a time zone that this host knows, such as Europe/Berlin", value)
    return zone or None


def _words(count: int) -> valid.Validator:
    def validate(value: object) -> tuple[str, ...]:
        if not isinstance(value, list) or len(value) not in (0, count):
            raise vol.Invalid(f"must be a list of {count} names")
        words = (clean_text(word)[:MAX_NAME] for word in value)
        return tuple("".join(c if c.isprintable() else " " for c in word) for word in words)

    return validate


def _choices(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or len(value) == 1 or len(value) > MAX_CHOICES:
        raise vol.Invalid(f'must be a list of 2 to {MAX_CHOICES} texts, such as ["Yes", "No"]')
    choices = tuple(clean_text(choice).strip() for choice in value)
    if len({*choices}) < len(choices) or not all(0 < len(text) <= MAX_NAME for text in choices):
        raise vol.Invalid(f"must all differ, and have 1 to {MAX_NAME} characters")
    return choices


def time_of_day(value: object) -> str:
    """Validate a time, and return it as HH:MM."""
    given = re.fullmatch(r"([01]?[0-9]|2[0-4])[:.]([0-5][0-9])(:00)?", str(value).strip())
    if not (isinstance(value, str) and given) or (given[1] == "24" and given[2] != "00"):
        raise valid.wrong('a time such as "22:30"', value)
    return f"{int(given[1]) % 24:02}:{given[2]}"


def _optional_name(value: object) -> str:
    return valid.name(value) if valid.text(value).strip() else ""


LINE_KEYS: dict[str, valid.Validator] = {
    "text": clean_text,
    "align": _align,
    "overflow": valid.one_of(("scroll", "cut")),
    "markup": valid.boolean,
}
TEXT_KEYS = LINE_KEYS | {"lines": _lines, "big": valid.boolean}
PAGE_KEYS: dict[str, valid.Validator] = {
    "duration": seconds,
    "lifetime": seconds,
    "order": valid.whole(-MAX_ORDER, MAX_ORDER),
    "color": colour,
}
NOTIFY_KEYS: dict[str, valid.Validator] = {
    "message": clean_text,
    "title": clean_text,
    "duration": seconds,
    "priority": valid.one_of(c.PRIORITIES),
    "id": notification_id,
    "wake": valid.boolean,
    "flash": valid.boolean,
    "markup": valid.boolean,
    "choices": _choices,
    "sound": valid.one_of(c.SOUNDS),
    "color": colour,
}
LIGHT_KEYS: dict[str, valid.Validator] = {
    "brightness": valid.whole(0, 255),
    "timeout": seconds,
    "color": colour,
}
NIGHT_KEYS: dict[str, valid.Validator] = {
    "state": valid.boolean,
    "from": time_of_day,
    "to": time_of_day,
    "brightness": LIGHT_KEYS["brightness"],
    "page": _optional_name,
}
MODEL_KEYS: dict[str, valid.Validator] = {"model": valid.text, "rom": valid.one_of(ROMS)}
CURSOR_KEYS: dict[str, valid.Validator] = {
    "row": valid.whole(1, 4),
    "column": valid.whole(1, 40),
    "style": valid.one_of(CURSOR_STYLES),
}


CLOCK_KEYS: dict[str, valid.Validator] = {
    "timezone": _zone,
    **dict.fromkeys(("days", "long_days"), _words(7)),
    **dict.fromkeys(("months", "long_months"), _words(12)),
    "periods": _words(2),
}
# What is taken as given depends on the menu's items, and is checked later.
MENU_KEYS: dict[str, valid.Validator] = {
    "items": _as_given,
    "words": _as_given,
    "lifetime": seconds,
    "away": item_text,
}
UPDATE_KEYS: dict[str, valid.Validator] = {
    "id": item_id,
    "value": _as_given,
    "available": valid.boolean,
    "error": item_text,
    "text": item_text,
    "also": _as_given,
}
CLAIM_KEYS: dict[str, valid.Validator] = {
    "serial": valid.whole(0, 2**53),
    "id": item_id,
    "value": _as_given,
}
