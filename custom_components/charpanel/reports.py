"""The reports that a bridge publishes, as frozen classes, and the schemas that check them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from homeassistant.util.json import json_loads

from .schema import vol

PROTOCOL = 1


@dataclass(frozen=True)
class Colours:
    """The colours of the background, a dot that is on, and a dot that is off."""

    background: str
    on: str
    off: str


@dataclass(frozen=True)
class Dimensions:
    """The sizes of a module's dots and cells, each as width and height in millimetres."""

    dot: list[float]
    dot_pitch: list[float]
    cell_pitch: list[float]


@dataclass(frozen=True)
class Model:
    """The module that a bridge drives. Its colours are under `lit` and `unlit`."""

    part: str
    columns: int
    rows: int
    rom: str
    colours: dict[str, Colours]
    dimensions: Dimensions


@dataclass(frozen=True)
class ModelOption:
    """A model that can be chosen."""

    part: str
    description: str


@dataclass(frozen=True)
class Input:
    """A button, a knob or a motion sensor."""

    name: str
    type: str


@dataclass(frozen=True)
class Gesture:
    """What someone has done with an input."""

    name: str
    event: str


@dataclass(frozen=True)
class Answer:
    """How a question has ended."""

    id: str | None
    choice: str | None


@dataclass(frozen=True)
class Control:
    """What someone has chosen in the menu, if the bridge vouches for it."""

    id: str
    value: bool | float | str | None
    serial: int


@dataclass(frozen=True)
class Info:
    """The `info` report: a panel's name, model, inputs and features."""

    protocol: int
    name: str
    version: str
    bus: str
    switchable: bool
    dimmable: bool
    model: Model | None
    models: list[ModelOption]
    roms: dict[str, str]
    features: list[str] = field(default_factory=list)
    inputs: list[Input] = field(default_factory=list)


@dataclass(frozen=True)
class Backlight:
    """The backlight's part of the state."""

    state: str
    brightness: int
    timeout: float
    color: list[int] | None = None


@dataclass(frozen=True)
class Night:
    """Night mode's part of the state."""

    state: str
    # As HH:MM.
    start: str
    end: str
    brightness: int
    page: str | None
    active: bool


@dataclass(frozen=True)
class Notification:
    """The notification that is shown."""

    id: str | None = None
    message: str = ""
    priority: str = "normal"


@dataclass(frozen=True)
class State:
    """The `state` report: a panel's rows, pages and backlight."""

    lines: list[str]
    backlight: Backlight
    display: str
    page: str
    pages: list[str]
    notification: Notification | None = None
    # Whether one stays and wants the light. The first bridge cannot say.
    alert: bool | None = None
    motion: list[str] = field(default_factory=list)
    glyphs: list[str] = field(default_factory=list)
    # Whether the rotation is stopped. Releases up to 1.1.0 cannot say.
    held: bool = False
    night: Night | None = None
    # The ids of all that are shown or waiting. Releases up to 1.2.0 cannot say.
    notifications: list[str] | None = None
    # Whether any notification wants the light, timed ones too. Releases up to 1.2.0 cannot say.
    woken: bool | None = None

    @property
    def shown_id(self) -> str | None:
        """The id of the notification that is shown."""
        return self.notification.id if self.notification else None


@dataclass(frozen=True)
class Screen:
    """The `screen` report: the dots shown. Scrolling and clocks do not change its `scene`."""

    dots: list[list[str]]
    backlight: int
    scene: int
    # The lit colours, where an RGB backlight changes it.
    colours: Colours | None = None
    text: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Board:
    """How the ESPHome board that the LCD is on is doing. `esphome` is its version."""

    status: str
    reboots: int
    name: str | None
    esphome: str | None
    wiring: str | None = None


@dataclass(frozen=True)
class Health:
    """The `health` report: the hardware's problem, if any, and its counters."""

    problem: str | None
    readback: bool
    bus_errors: int
    repairs: int
    backlight_hours: float
    inputs: dict[str, str] = field(default_factory=dict)
    board: Board | None = None


@dataclass(frozen=True)
class Reply:
    """The answer to one command."""

    ref: str
    error: str | None
    screen: Screen | None = None
    # Earlier bridges preview only the first screen.
    next_screens: list[Screen] = field(default_factory=list)
    screen_count: int | None = None


@dataclass(frozen=True)
class _OptionalKey:
    """A key that earlier bridges do not send."""

    check: Any


def _record[T](kind: Callable[..., T], **keys: Any) -> Callable[[Any], T]:
    """Make a parser for a dataclass. It ignores other keys, as a later bridge may add some."""
    marked = {
        vol.Optional(k) if isinstance(v, _OptionalKey) else k: getattr(v, "check", v)
        for k, v in keys.items()
    }
    schema = vol.Schema(marked, required=True, extra=vol.REMOVE_EXTRA)
    return lambda value: kind(**schema(value))


def _between(kind: Any, least: float, most: float) -> Any:
    return vol.All(kind, vol.Range(least, most))


def _list_of(item: Any, most: int, least: int = 0) -> Any:
    return vol.All(list, vol.Length(min=least, max=most), [item])


_NUMBER = vol.Any(int, float)
_COUNT = _between(int, 0, 2**53)
_SHORT_TEXT = vol.All(str, vol.Length(max=200))
_ON_OFF = vol.In(("ON", "OFF"))
_COLOUR = vol.Match(r"#[0-9a-f]{6}\Z")
_COLOURS = _record(Colours, background=_COLOUR, on=_COLOUR, off=_COLOUR)
_DOT_SIZE = _list_of(_between(_NUMBER, 0.1, 2), 2, 2)
_MODEL = _record(
    Model,
    part=_SHORT_TEXT,
    columns=_between(int, 8, 40),
    rows=_between(int, 1, 4),
    rom=_SHORT_TEXT,
    colours=_record(dict, lit=_COLOURS, unlit=_COLOURS),
    dimensions=_record(
        Dimensions,
        dot=_DOT_SIZE,
        dot_pitch=_DOT_SIZE,
        cell_pitch=_list_of(_between(_NUMBER, 1, 12), 2, 2),
    ),
)
_TIME = vol.Match(r"([01][0-9]|2[0-3]):[0-5][0-9]\Z")
_NIGHT = _record(
    lambda **keys: Night(start=keys.pop("from"), end=keys.pop("to"), **keys),
    state=_ON_OFF,
    brightness=_between(int, 0, 255),
    page=vol.Maybe(_SHORT_TEXT),
    active=bool,
    **{"from": _TIME, "to": _TIME},
)
_NOTIFICATION = _record(
    Notification,
    id=_OptionalKey(vol.Maybe(str)),
    message=_OptionalKey(str),
    priority=_OptionalKey(str),
)

INFO = _record(
    Info,
    protocol=vol.Equal(PROTOCOL),
    name=str,
    version=_SHORT_TEXT,
    bus=_SHORT_TEXT,
    switchable=bool,
    dimmable=bool,
    model=vol.Maybe(_MODEL),
    models=_list_of(_record(ModelOption, part=_SHORT_TEXT, description=_SHORT_TEXT), 200),
    roms=vol.Schema({_SHORT_TEXT: _SHORT_TEXT}),
    features=_OptionalKey(_list_of(_SHORT_TEXT, 200)),
    inputs=_OptionalKey(_list_of(_record(Input, name=_SHORT_TEXT, type=_SHORT_TEXT), 200)),
)
STATE = _record(
    State,
    lines=[str],
    backlight=_record(
        Backlight,
        state=_ON_OFF,
        brightness=_between(int, 0, 255),
        timeout=_between(_NUMBER, 0, 1e9),
        color=_OptionalKey(_list_of(_between(int, 0, 255), 3, 3)),
    ),
    display=_ON_OFF,
    page=_SHORT_TEXT,
    pages=_list_of(vol.Match(r"[\w-]{1,32}\Z"), 200),
    motion=_OptionalKey(_list_of(_SHORT_TEXT, 200)),
    glyphs=_OptionalKey([_SHORT_TEXT]),
    held=_OptionalKey(bool),
    night=_OptionalKey(_NIGHT),
    notification=_OptionalKey(vol.Maybe(_NOTIFICATION)),
    notifications=_OptionalKey(_list_of(_SHORT_TEXT, 200)),
    woken=_OptionalKey(bool),
    alert=_OptionalKey(bool),
)
SCREEN = _record(
    Screen,
    dots=_list_of(_list_of(vol.Match(r"[0-9a-f]{16}\Z"), 40), 4),
    backlight=_between(int, 0, 255),
    scene=int,
    colours=_OptionalKey(_COLOURS),
    text=_OptionalKey(_list_of(str, 4)),
)
HEALTH = _record(
    Health,
    problem=vol.Maybe(str),
    readback=bool,
    bus_errors=_COUNT,
    repairs=_COUNT,
    backlight_hours=_between(_NUMBER, 0, 1e9),
    inputs=_OptionalKey(vol.Schema({_SHORT_TEXT: str})),
    board=_OptionalKey(
        _record(
            Board,
            status=str,
            reboots=_COUNT,
            name=vol.Maybe(str),
            esphome=vol.Maybe(str),
            wiring=_OptionalKey(vol.Maybe(str)),
        )
    ),
)
INPUT = _record(Gesture, name=str, event=str)
ANSWER = _record(Answer, id=vol.Maybe(str), choice=vol.Maybe(str))
CONTROL = _record(Control, id=_SHORT_TEXT, value=vol.Any(None, bool, int, float, str), serial=int)
REPLY = _record(
    Reply,
    ref=str,
    error=vol.Maybe(str),
    screen=_OptionalKey(SCREEN),
    next_screens=_OptionalKey(_list_of(SCREEN, 200)),
    screen_count=_OptionalKey(_COUNT),
)


def parse[T](reader: Callable[[Any], T], payload: str | bytes | bytearray) -> T | None:
    """Parse a report, or return None if it is empty or malformed."""
    try:
        return reader(json_loads(payload))
    except ValueError, vol.Invalid:
        return None


# As releases up to 1.1.0 named it.
Offer = ModelOption
