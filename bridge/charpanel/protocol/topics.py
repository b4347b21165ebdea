"""The table of command topics, which turns a topic and a payload into a command."""

from collections.abc import Callable
from typing import Any, NamedTuple

from charpanel.common import validation as valid
from charpanel.common.errors import InputError, either, nearest, quote
from charpanel.common.validation import Table, check, name
from charpanel.display.models import parse_model
from charpanel.panel import commands as c
from charpanel.panel.pages import MAIN
from charpanel.protocol.colours import is_meant_as_colour
from charpanel.protocol.escapes import decode_escapes
from charpanel.protocol.fields import (
    CLAIM_KEYS,
    CLOCK_KEYS,
    CURSOR_KEYS,
    LIGHT_KEYS,
    LINE_KEYS,
    MENU_KEYS,
    MODEL_KEYS,
    NIGHT_KEYS,
    NOTIFY_KEYS,
    PAGE_KEYS,
    TEXT_KEYS,
    UPDATE_KEYS,
    Fields,
    need,
    notification_id,
    seconds,
    switch,
    with_unknown,
)
from charpanel.protocol.glyphs import glyph_rows
from charpanel.protocol.payload import Payload, clean_text, read_payload
from charpanel.text.clock import ClockStyle
from charpanel.text.lines import Content, Line, lines_of
from charpanel.text.markup import RESERVED_NAMES

MAX_UNKNOWN_KEYS = 3
MAX_FOLLOW = 120
# The keys whose text goes on the display.
SHOWN_KEYS = ("text", "lines", "message", "title")


def _line(row: str, fields: Fields) -> c.Command:
    need(fields, "text")
    return c.SetLine(check("the row", CURSOR_KEYS["row"], row), Line(**fields))


def _content(fields: Fields) -> Content:
    need(fields, "text", "lines")
    if "text" in fields and "lines" in fields:
        raise InputError("the payload has both text and lines: give one of them")
    style = {key: fields[key] for key in ("align", "overflow", "markup") if key in fields}
    given = fields["lines" if "lines" in fields else "text"]
    texts = given.split("\n") if isinstance(given, str) else given
    return lines_of(texts, Line("", wrap="text" in fields, big=fields.get("big", False), **style))


def _own_name(kind: str, given: str, reserved: tuple[str, ...]) -> str:
    word: str = check(f"a {kind}'s name", name, given)
    if word in reserved:
        raise InputError(f"a {kind} cannot be called {either(reserved)}: choose another name")
    return word


def _page(fields: Fields) -> c.Page:
    return c.Page(_content(fields), **{key: fields[key] for key in PAGE_KEYS if key in fields})


def _set_page(given: str, fields: Fields) -> c.Command:
    return c.SetPage(_own_name("page", given, c.DIRECTIONS), _page(fields))


def _glyph(given: str, fields: Fields) -> c.Command:
    need(fields, "rows")
    return c.SetGlyph(_own_name("glyph", given, RESERVED_NAMES), fields["rows"])


def _optional_rows(value: object) -> bytes | None:
    return (
        None if value == [] or (isinstance(value, str) and not value.strip()) else glyph_rows(value)
    )


def _plain_backlight(text: str) -> Fields:
    if is_meant_as_colour(text):
        return {"color": text.strip("[] ")}
    return {"brightness" if valid.as_number(text) > 1 else "state": text}


def _backlight(_: str, fields: Fields) -> c.Command:
    need(fields, "state", *LIGHT_KEYS)
    state, brightness = fields.get("state"), fields.get("brightness")
    if state == "toggle":
        on = None
    elif brightness is not None:
        on = brightness > 0 and state is not False
    else:
        on = state
    return c.SetBacklight(
        on, state == "toggle", brightness or None, fields.get("timeout"), fields.get("color")
    )


def _notify(_: str, fields: Fields) -> c.Command:
    if not (fields.get("message", "").strip() or fields.get("title", "").strip()):
        raise InputError("a notification needs a message or a title")
    defaults: Fields = {"message": "", "wake": fields.get("priority") != "low"}
    if fields.get("choices"):
        defaults["duration"] = c.QUESTION_DURATION
    return c.Notify(c.Notification(**defaults | fields))


def _show(_: str, fields: Fields) -> c.Command:
    need(fields, "page", "hold")
    return c.Show(fields.get("page"), fields.get("hold"))


def _value(given: str, fields: Fields) -> c.Command:
    return c.SetValue(check("a value's name", name, given), fields.get("value", ""))


def _press(_: str, fields: Fields) -> c.Command:
    need(fields, "key")
    if "id" in fields and not fields["id"]:
        raise InputError("id is empty: give the notification's id, or leave the key out")
    return c.Press(fields["key"], id=fields.get("id"))


def _model(_: str, fields: Fields) -> c.Command:
    need(fields, "model", "rom")
    part = parse_model(fields["model"]).part if "model" in fields else None
    return c.SetModel(c.ModelChoice(part, fields.get("rom")))


def _display(_: str, fields: Fields) -> c.Command:
    need(fields, "state")
    return c.SetDisplay(fields["state"])


def _night(_: str, fields: Fields) -> c.Command:
    need(fields, *NIGHT_KEYS)
    return c.SetNight(*map(fields.get, NIGHT_KEYS))


def _plain_cursor(text: str) -> Fields:
    if valid.SWITCH_WORDS.get(text.strip().lower()) is not False:
        raise InputError(
            f'the payload must be OFF or like {{"row": 1, "column": 5}}, not {quote(text)}'
        )
    return {}


def _cursor(_: str, fields: Fields) -> c.Command:
    return c.SetCursor(c.CursorPlace(**fields) if fields else None)


def _plain_menu(text: str) -> Fields:
    if text.strip():
        raise InputError(f'the payload must be empty or like {{"items": [...]}}, not {quote(text)}')
    return {"items": []}


def _menu(_: str, fields: Fields) -> c.Command:
    from charpanel.protocol.menu import read_menu

    return c.SetMenu(read_menu(fields))


def _menu_update(_: str, fields: Fields) -> c.Command:
    from charpanel.protocol.menu import read_update

    return read_update(fields)


def _claim(_: str, fields: Fields) -> c.Command:
    need(fields, "serial")
    need(fields, "id")
    return c.Claim(**fields)


def _follow(_: str, fields: Fields) -> c.Command:
    need(fields, "seconds")
    return c.Follow(fields["seconds"])


class _Topic(NamedTuple):
    """`plain` is the key that a plain payload stands for, or a function that gives its fields."""

    table: Table
    plain: str | Callable[[str], Fields]
    build: Callable[[str, Fields], c.Command]


TOPICS = {
    "line/+/set": _Topic(Table(LINE_KEYS), "text", _line),
    "text/set": _Topic(Table(TEXT_KEYS), "text", lambda _, fields: c.SetText(_content(fields))),
    "page/+/set": _Topic(Table(TEXT_KEYS | PAGE_KEYS), "text", _set_page),
    "preview": _Topic(Table(TEXT_KEYS | PAGE_KEYS), "text", lambda _, f: c.Preview(_page(f))),
    "clock/set": _Topic(Table(CLOCK_KEYS), "timezone", lambda _, f: c.SetClock(ClockStyle(**f))),
    "glyph/+/set": _Topic(Table({"rows": _optional_rows}), "rows", _glyph),
    "backlight/set": _Topic(Table({"state": switch, **LIGHT_KEYS}), _plain_backlight, _backlight),
    "notify": _Topic(Table(NOTIFY_KEYS), "message", _notify),
    "dismiss": _Topic(
        Table({"id": notification_id}), "id", lambda _, fields: c.Dismiss(fields.get("id"))
    ),
    "show": _Topic(Table({"page": name, "hold": seconds}), "page", _show),
    "value/+/set": _Topic(Table({"value": clean_text}), "value", _value),
    "press": _Topic(Table({"key": valid.one_of(c.KEYS), "id": notification_id}), "key", _press),
    "clear": _Topic(Table({}), lambda _: {}, lambda *_: c.Clear()),
    "model/set": _Topic(Table(MODEL_KEYS), "model", _model),
    "display/set": _Topic(Table({"state": valid.boolean}), "state", _display),
    "night/set": _Topic(Table(NIGHT_KEYS), "state", _night),
    "cursor/set": _Topic(Table(CURSOR_KEYS), _plain_cursor, _cursor),
    "menu/set": _Topic(Table(MENU_KEYS), _plain_menu, _menu),
    "menu/update": _Topic(Table(UPDATE_KEYS), "id", _menu_update),
    "menu/claim": _Topic(Table(CLAIM_KEYS), "serial", _claim),
    "screen/follow": _Topic(Table({"seconds": valid.seconds(MAX_FOLLOW)}), "seconds", _follow),
    "identify": _Topic(Table({}), lambda _: {}, lambda *_: c.Identify()),
}


KEYLESS = [topic for topic, (table, *_) in TOPICS.items() if not table.keys]
# What people write for a key, where the topic has that key and not this.
ALIASES = {"message": "text", "text": "message", "data": "rows", "colour": "color"}
_RIVALS = {"text": {"text", "lines"}}

_ALL_KEYS = {key for topic in TOPICS.values() for key in topic.table.keys}
_OWN_KEYS = {
    pattern: {*keys, *(alias for alias in ALIASES if ALIASES[alias] in keys)} or {"ref"}
    for pattern, keys in ((pattern, topic.table.keys) for pattern, topic in TOPICS.items())
}


def read_message(topic: str, data: bytes) -> Payload:
    """A payload, as this topic reads it."""
    return read_payload(data, topic in KEYLESS, _OWN_KEYS.get(_split(topic)[0], ()), _ALL_KEYS)


def parse_command(topic: str, payload: Payload) -> tuple[c.Command, list[str]]:
    """The command, and warnings about keys that were ignored. `topic` has no prefix or id."""
    pattern, argument = _split(topic)
    if pattern not in TOPICS:
        guess = nearest(pattern, TOPICS)
        cure = f"did you mean {guess}?" if guess else f"use {either(TOPICS)}"
        raise InputError(
            f"unknown topic: {cure.replace('line/+', 'line/<n>').replace('+', '<name>')}"
        )
    table, plain, build = TOPICS[pattern]
    if payload.fields is not None:
        given = _without_aliases(payload.fields, table)
        if pattern == "backlight/set" and given.keys() == {*"rgb"}:
            given = {"color": given}
        elif pattern == "night/set" and payload.fields.get("page", "") is None:
            given["page"] = ""  # as `state` reports no page
        elif pattern == "menu/update":
            given = with_unknown(payload.fields)
    else:
        given = {plain: payload.text} if isinstance(plain, str) else plain(payload.text)
    fields, unknown = table.read(given)
    warnings = [table.unknown(key) for key in unknown[:MAX_UNKNOWN_KEYS] if table.keys]
    if warnings and not fields:
        raise InputError(warnings[0])
    return build(argument, fields if "menu" in pattern else _with_escapes_decoded(fields)), warnings


def read_pages(sections: Fields) -> dict[str, c.Page]:
    """Check the config file's [pages.<name>] sections."""
    keys = TOPICS["page/+/set"].table.keys
    lasting = {key: keys[key] for key in keys if key != "lifetime"} | {"when": name}
    pages = {}
    for word, section in valid.named_tables("pages", sections).items():
        if word in (MAIN, *c.DIRECTIONS):
            raise InputError(f"pages.{word} has a name that is taken: choose another")
        fields = Table(lasting, f"pages.{word}.").read_all(section)
        if ("text" in fields) == ("lines" in fields):
            raise InputError(f"pages.{word} needs either text or lines")
        pages[word] = _page(_with_escapes_decoded(fields))._replace(when=fields.get("when"))
    return pages


def _with_escapes_decoded(fields: Fields) -> Fields:
    if fields.get("markup", True):
        for key in fields.keys() & SHOWN_KEYS:
            fields[key] = _decoded(fields[key])
    return fields


def _split(topic: str) -> tuple[str, str]:
    """Its pattern in TOPICS, and what stands for the +."""
    levels = topic.split("/")
    return (f"{levels[0]}/+/{levels[2]}", levels[1]) if len(levels) == 3 else (topic, "")


def _without_aliases(given: Fields, table: Table) -> Fields:
    fields = {key.lower(): value for key, value in given.items() if value is not None}
    for alias, key in ALIASES.items():
        if alias in fields and key in table.keys and not fields.keys() & _RIVALS.get(key, {key}):
            fields[key] = fields.pop(alias)
    return fields


def _decoded(shown: Any) -> Any:
    if isinstance(shown, list):
        return [*map(_decoded, shown)]
    return shown if (decoded := decode_escapes(shown)) == shown else clean_text(decoded)
