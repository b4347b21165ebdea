"""Everything that a panel can be told."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from charpanel.display.colours import Rgb
from charpanel.display.models import Model
from charpanel.text.clock import ClockStyle
from charpanel.text.lines import Content, Line, is_blank

PRIORITIES = ("low", "normal", "high")
DIRECTIONS = ("next", "previous")
KEYS = (*DIRECTIONS, "select", "wake")
SOUNDS = ("none", "once", "repeat")
DEFAULT_DURATION = 10.0
# Someone has to walk to the panel.
QUESTION_DURATION = 60.0
# What is interrupted comes back for the rest of its time, and at least this long.
SHORTEST_RETURN = 3.0


class Page(NamedTuple):
    """One page of the rotation. A `lifetime` of 0 never ends."""

    content: Content = ()
    duration: float = DEFAULT_DURATION
    lifetime: float = 0
    order: int = 0
    color: Rgb | None = None

    @property
    def empty(self) -> bool:
        """Whether there is nothing to see."""
        return is_blank(self.content)


class Notification(NamedTuple):
    """A message that covers the page for a while.

    A `duration` of 0 waits for dismissal; with None it stays until it has been read.
    """

    message: str
    title: str = ""
    duration: float | None = None
    priority: str = "normal"
    id: str | None = None
    wake: bool = True
    flash: bool = False
    markup: bool = True
    # With these it is a question.
    choices: tuple[str, ...] = ()
    color: Rgb | None = None
    # The user has switched the backlight or the display off since it came.
    muted: bool = False
    sound: str = "none"


class Answer(NamedTuple):
    """How a question has ended. It has no `choice` unless someone made one, `at` that time."""

    id: str | None = None
    choice: str | None = None
    at: float = -math.inf


class ModelChoice(NamedTuple):
    """A model, and a ROM in place of its own."""

    model: str | None = None
    rom: str | None = None


class CursorPlace(NamedTuple):
    """Where the cursor is, and how it looks. Rows and columns count from 1."""

    row: int = 1
    column: int = 1
    style: str = "underline"

    def is_on(self, model: Model) -> bool:
        """Whether the module has this cell."""
        return self.row <= model.rows and self.column <= model.columns


@dataclass(frozen=True)
class SetLine:
    """Set one row of the page `main`."""

    row: int
    line: Line


@dataclass(frozen=True)
class SetText:
    """Set all of the page `main`."""

    content: Content


@dataclass(frozen=True)
class SetPage:
    """Add, change or delete a page."""

    name: str
    page: Page


@dataclass(frozen=True)
class SetGlyph:
    """Define a custom character, or with no pattern delete it."""

    name: str
    pattern: bytes | None


@dataclass(frozen=True)
class SetBacklight:
    """Change the backlight. What is None stays as it is."""

    on: bool | None = None
    toggle: bool = False
    brightness: int | None = None
    timeout: float | None = None
    color: Rgb | None = None


@dataclass(frozen=True)
class Notify:
    """Queue a notification."""

    notification: Notification


@dataclass(frozen=True)
class Dismiss:
    """End the notification with this id, or with None the one that is shown."""

    id: str | None


@dataclass(frozen=True)
class Show:
    """Go to a page, and perhaps hold it."""

    page: str | None
    hold: float | None = None


@dataclass(frozen=True)
class Clear:
    """Blank the page `main`, and end all notifications."""


@dataclass(frozen=True)
class SetModel:
    """Choose the model."""

    choice: ModelChoice


@dataclass(frozen=True)
class SetDisplay:
    """Switch the display on or off."""

    on: bool


@dataclass(frozen=True)
class SetCursor:
    """Show the cursor, or with None hide it."""

    place: CursorPlace | None


@dataclass(frozen=True)
class Identify:
    """Show the test card."""


@dataclass(frozen=True)
class SetClock:
    """Set the clock's zone and language."""

    style: ClockStyle


@dataclass(frozen=True)
class SetNight:
    """Change night mode. What is None stays as it is, and an empty `page` is none."""

    on: bool | None = None
    start: str | None = None
    end: str | None = None
    brightness: int | None = None
    page: str | None = None


@dataclass(frozen=True)
class Preview:
    """Ask how a page would look."""

    page: Page


@dataclass(frozen=True)
class Press:
    """A key was pressed.

    It came `at` a time, or just now. From afar it is only known to have begun `after` one.
    A knob's is a `turn`. Only a `live` one can answer. With an `id` it is for that notification.
    """

    key: str
    at: float | None = None
    turn: bool = False
    live: bool = True
    id: str | None = None
    after: float | None = None


@dataclass(frozen=True)
class Sense:
    """A motion sensor has changed."""

    sensor: str
    motion: bool


@dataclass(frozen=True)
class SetValue:
    """Give a value a reading."""

    name: str
    reading: str


Command = (
    SetLine
    | SetText
    | SetPage
    | SetGlyph
    | SetBacklight
    | Notify
    | Dismiss
    | Show
    | Clear
    | SetModel
    | SetDisplay
    | SetCursor
    | Identify
    | SetClock
    | SetNight
    | Preview
    | Press
    | Sense
    | SetValue
)
