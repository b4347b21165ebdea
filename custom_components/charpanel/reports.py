"""What a bridge publishes, checked once and frozen."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from homeassistant.util.json import json_loads

from .schema import vol

PROTOCOL = 1


@dataclass(frozen=True)
class Colours:
    """The glass, a dot that is on, and a dot that is off."""

    background: str
    on: str
    off: str


@dataclass(frozen=True)
class Dimensions:
    """Width and height, in millimetres."""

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
class Offer:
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
class Info:
    """What a panel is."""

    protocol: int
    name: str
    version: str
    bus: str
    switchable: bool
    dimmable: bool
    model: Model | None
    models: list[Offer]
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
class State:
    """What a panel has been told."""

    lines: list[str]
    backlight: Backlight
    display: str
    page: str
    pages: list[str]
    # Whether one is shown, and whether it stays and wants the light. The first bridge cannot say.
    notification: bool = False
    alert: bool | None = None
    motion: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Screen:
    """What the glass shows. `scene` stays the same while text scrolls or a clock ticks."""

    dots: list[list[str]]
    backlight: int
    scene: int
    # The lit glass, where an RGB backlight changes it.
    colours: Colours | None = None


@dataclass(frozen=True)
class Health:
    """How the hardware is doing."""

    problem: str | None
    readback: bool
    bus_errors: int
    repairs: int
    backlight_hours: float
    inputs: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Reply:
    """The answer to one command."""

    ref: str
    error: str | None
    screen: Screen | None = None


@dataclass(frozen=True)
class _Later:
    """A key that earlier bridges do not send."""

    check: Any


def _record[T](kind: Callable[..., T], **keys: Any) -> Callable[[Any], T]:
    """Other keys are ignored, as a later bridge may add some."""
    marked = {
        vol.Optional(k) if isinstance(v, _Later) else k: getattr(v, "check", v)
        for k, v in keys.items()
    }
    schema = vol.Schema(marked, required=True, extra=vol.REMOVE_EXTRA)
    return lambda value: kind(**schema(value))


def _between(kind: Any, least: float, most: float) -> Any:
    return vol.All(kind, vol.Range(least, most))


def _several(item: Any, most: int, least: int = 0) -> Any:
    return vol.All(list, vol.Length(min=least, max=most), [item])


_NUMBER = vol.Any(int, float)
_COUNT = _between(int, 0, 2**53)
_WORDS = vol.All(str, vol.Length(max=200))
_ON_OFF = vol.In(("ON", "OFF"))
_COLOUR = vol.Match(r"#[0-9a-f]{6}\Z")
_COLOURS = _record(Colours, background=_COLOUR, on=_COLOUR, off=_COLOUR)
_DOT_SIZE = _several(_between(_NUMBER, 0.1, 2), 2, 2)
_MODEL = _record(
    Model,
    part=_WORDS,
    columns=_between(int, 8, 40),
    rows=_between(int, 1, 4),
    rom=_WORDS,
    colours=_record(dict, lit=_COLOURS, unlit=_COLOURS),
    dimensions=_record(
        Dimensions,
        dot=_DOT_SIZE,
        dot_pitch=_DOT_SIZE,
        cell_pitch=_several(_between(_NUMBER, 1, 12), 2, 2),
    ),
)

INFO = _record(
    Info,
    protocol=vol.Equal(PROTOCOL),
    name=str,
    version=_WORDS,
    bus=_WORDS,
    switchable=bool,
    dimmable=bool,
    model=vol.Maybe(_MODEL),
    models=_several(_record(Offer, part=_WORDS, description=_WORDS), 200),
    roms=vol.Schema({_WORDS: _WORDS}),
    features=_Later(_several(_WORDS, 200)),
    inputs=_Later(_several(_record(Input, name=_WORDS, type=_WORDS), 200)),
)
STATE = _record(
    State,
    lines=[str],
    backlight=_record(
        Backlight,
        state=_ON_OFF,
        brightness=_between(int, 0, 255),
        timeout=_between(_NUMBER, 0, 1e9),
        color=_Later(_several(_between(int, 0, 255), 3, 3)),
    ),
    display=_ON_OFF,
    page=_WORDS,
    pages=_several(vol.Match(r"[\w-]{1,32}\Z"), 200),
    motion=_Later(_several(_WORDS, 200)),
    notification=_Later(vol.Coerce(bool)),
    alert=_Later(bool),
)
SCREEN = _record(
    Screen,
    dots=_several(_several(vol.Match(r"[0-9a-f]{16}\Z"), 40), 4),
    backlight=_between(int, 0, 255),
    scene=int,
    colours=_Later(_COLOURS),
)
HEALTH = _record(
    Health,
    problem=vol.Maybe(str),
    readback=bool,
    bus_errors=_COUNT,
    repairs=_COUNT,
    backlight_hours=_between(_NUMBER, 0, 1e9),
    inputs=_Later(vol.Schema({_WORDS: str})),
)
INPUT = _record(Gesture, name=str, event=str)
ANSWER = _record(Answer, id=vol.Maybe(str), choice=vol.Maybe(str))
REPLY = _record(Reply, ref=str, error=vol.Maybe(str), screen=_Later(SCREEN))


def parse[T](reader: Callable[[Any], T], payload: str | bytes | bytearray) -> T | None:
    """A report, or None if it is empty or malformed."""
    try:
        return reader(json_loads(payload))
    except ValueError, vol.Invalid:
        return None
