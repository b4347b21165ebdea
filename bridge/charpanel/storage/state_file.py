"""The format of the state file.

To keep something more, give its record a field with a default, and add its reader to the table.
"""

import json
import math
import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from charpanel.common.errors import InputError
from charpanel.display.colours import LightKind
from charpanel.display.frame import PATTERN_ROWS
from charpanel.display.models import ROMS, parse_model
from charpanel.panel.backlight import LightSetting
from charpanel.panel.commands import (
    PRIORITIES,
    SOUNDS,
    Answer,
    CursorPlace,
    MenuItem,
    MenuSetting,
    MenuWords,
    ModelChoice,
    Notification,
    Page,
)
from charpanel.panel.night import NightSetting, Period
from charpanel.panel.pages import MAIN, MAX_PAGES
from charpanel.panel.snapshot import Reading, Sensor, Settings, Timers
from charpanel.protocol.fields import CURSOR_STYLES, MAX_ORDER, MAX_SECONDS
from charpanel.storage import readers as r
from charpanel.text.clock import ClockStyle
from charpanel.text.lines import Content, Line, Lines, packed
from charpanel.text.rows import ALIGNMENTS

VERSION = 4
# Each format only adds keys, and shorter ways to write a value, so one reader serves all.
READABLE = (1, 2, 3, VERSION)


class Saved(NamedTuple):
    """All that the state file holds.

    The timers are of the monotonic clock, so they mean something only in the same `boot`.
    """

    settings: Settings
    retained: dict[str, tuple[int, ...]]
    timers: Timers
    backlight_hours: float
    boot: str
    readings: Mapping[str, Reading] = MappingProxyType({})
    # Checksums of the last messages at QoS 1, by which a second delivery is known.
    receipts: tuple[int, ...] = ()
    # For each value that has raised an alarm, the entry of its `alert` that did.
    alerts: Mapping[str, str] = MappingProxyType({})
    # The automatic inputs and the buzzer that the ESPHome board had when it was last there.
    board_inputs: tuple[str, ...] = ()
    # What the backlight could do when that was last known.
    light: LightKind | None = None
    sensors: Mapping[str, Sensor] = MappingProxyType({})
    # As `receipts`, for the commands that waited at the broker.
    waited: tuple[int, ...] = ()
    # For each value whose alarm the broker has stored, the token that was left there after it.
    tokens: Mapping[str, str] = MappingProxyType({})


# A new panel's state. Nothing is known of when its broker was last there.
NOTHING = Saved(Settings({}, {}, new=True), {}, Timers({}), 0, "")


def encode(saved: Saved) -> bytes:
    """The file's contents."""
    document = {"version": VERSION, **_plain(saved)}
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    return text.encode(errors="backslashreplace")


def decode(data: bytes, lost: list[str] | None = None) -> Saved:
    """Read a file's contents, or raise InputError with the reason.

    An entry that cannot be read is left out, and named in `lost`.
    """
    try:
        document = json.loads(data)
        if (version := document.pop("version")) not in READABLE:
            raise InputError(f"it has format {int(version)}, from a newer charpanel")
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise InputError("it is corrupt") from None
    saved: Saved = _SAVED(document, r.Place([] if lost is None else lost))
    return saved


def _plain(value: Any) -> Any:
    """As JSON holds it. What is infinite or has its default is left out."""
    if isinstance(value, Lines):
        return _plain(value.joined)
    if hasattr(value, "_asdict"):
        defaults = value._field_defaults
        value = {k: v for k, v in value._asdict().items() if v != defaults.get(k)}
    if isinstance(value, Mapping):
        return {k: _plain(v) for k, v in value.items() if v not in (math.inf, -math.inf)}
    if isinstance(value, str):
        return r.stored_text(value)
    if isinstance(value, bytes):
        return value.hex()
    return list(map(_plain, value)) if isinstance(value, tuple | list) else value


def _content(value: Any, place: r.Place) -> Content:
    if isinstance(value, dict):
        return Lines(_LINE(value, place))
    return packed(r.several(_LINE)(value, place))


def _glyph(value: Any, place: r.Place) -> bytes:
    rows = [*bytes.fromhex(value)] if isinstance(value, str) else value
    return bytes(r.several(r.whole(0, 31), PATTERN_ROWS)(rows, place))


def _pages(value: Any, place: r.Place) -> dict[str, Page]:
    pages: dict[str, Page] = r.each_named(_PAGE)(value, place)
    for name in [name for name in pages if name != MAIN][MAX_PAGES:]:
        del pages[name]
        place.at(name).lose()
    return pages


_TIME = r.number()
_SECONDS = r.number(0, MAX_SECONDS)
_COLOUR = r.several(r.whole(0, 255), 3)
_CHECKSUMS = r.several(r.checked(lambda value: isinstance(value, int)))
_TIME_OF_DAY = r.checked(lambda text: re.fullmatch("([01][0-9]|2[0-3]):[0-5][0-9]", str(text)))
_LINE = r.record(
    Line,
    text=r.text,
    align=r.one_of(ALIGNMENTS),
    overflow=r.one_of(("scroll", "cut")),
    markup=r.flag,
    wrap=r.flag,
    big=r.flag,
)
_PAGE = r.record(
    Page,
    content=_content,
    duration=_SECONDS,
    lifetime=_SECONDS,
    order=r.whole(-MAX_ORDER, MAX_ORDER),
    color=_COLOUR,
)
_NOTIFICATION = r.record(
    Notification,
    message=r.text,
    title=r.text,
    duration=_SECONDS,
    priority=r.one_of(PRIORITIES),
    id=r.text,
    wake=r.flag,
    flash=r.flag,
    markup=r.flag,
    choices=r.several(r.text),
    muted=r.flag,
    sound=r.one_of(SOUNDS),
    color=_COLOUR,
)
_ITEM = r.record(
    MenuItem,
    type=r.one_of(("switch", "number", "choice", "action", "menu")),
    value=r.checked(lambda value: isinstance(value, str | float | int)),
    options=r.several(r.text),
    **dict.fromkeys(("id", "name", "text", "parent", "unit"), r.text),
    **dict.fromkeys(("available", "confirm", "live"), r.flag),
    **dict.fromkeys(("min", "max", "step"), r.number()),
)
_MODEL = r.record(
    ModelChoice,
    model=r.checked(lambda part: isinstance(part, str) and parse_model(part)),
    rom=r.one_of(ROMS),
)
_SETTINGS = r.each_field(
    Settings({}, {}),
    new=r.flag,
    pages=_pages,
    glyphs=r.each_named(_glyph),
    chosen=_MODEL,
    configured=_MODEL,
    light=r.each_field(
        LightSetting(), on=r.flag, brightness=r.whole(0, 255), timeout=_SECONDS, color=_COLOUR
    ),
    display=r.flag,
    cursor=r.record(
        CursorPlace, row=r.whole(1, 4), column=r.whole(1, 40), style=r.one_of(CURSOR_STYLES)
    ),
    pinned=r.text,
    sticky=r.each_item(_NOTIFICATION),
    clock=r.each_field(
        ClockStyle(), timezone=r.text, **dict.fromkeys(ClockStyle._fields[1:], r.several(r.text))
    ),
    answers=r.each_item(r.record(Answer, id=r.text, choice=r.text, at=_TIME)),
    night=r.record(
        NightSetting,
        on=r.flag,
        start=_TIME_OF_DAY,
        end=_TIME_OF_DAY,
        brightness=r.whole(0, 255),
        page=r.text,
    ),
    period=r.record(Period, is_night=r.flag, began=_TIME, ends=_TIME),
    switched=r.flag,
    menu=r.record(
        MenuSetting,
        items=r.several(_ITEM),
        lifetime=_SECONDS,
        away=r.text,
        words=r.record(MenuWords, **dict.fromkeys(MenuWords._fields, r.text)),
    ),
)
_TIMERS = r.each_field(
    NOTHING.timers,
    expiries=r.each_named(_TIME),
    page=r.text,
    held_until=_TIME,
    lit_since=_TIME,
    connected_at=_TIME,
    menu_expires=_TIME,
)
_READING = r.record(
    Reading, source=r.text, text=r.text, at=_TIME, history=r.several(r.several(r.number(), 2))
)
_SAVED = r.each_field(
    NOTHING,
    settings=_SETTINGS,
    retained=r.each_named(_CHECKSUMS),
    timers=_TIMERS,
    backlight_hours=r.number(),
    boot=r.text,
    readings=r.each_named(_READING),
    receipts=_CHECKSUMS,
    alerts=r.each_named(r.text),
    sensors=r.each_named(
        r.record(Sensor, clears=r.flag, doubted=r.flag, checksum=r.whole(0, 2**32))
    ),
    waited=_CHECKSUMS,
    tokens=r.each_named(r.text),
    board_inputs=r.several(r.text),
    light=r.record(LightKind, **dict.fromkeys(LightKind._fields, r.flag)),
)
