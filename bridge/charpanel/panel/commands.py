"""Everything that a panel can be told."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from charpanel.display.colours import Rgb
from charpanel.display.models import Model
from charpanel.text.clock import ClockStyle
from charpanel.text.lines import Content, Line, is_blank

PRIORITIES = ("low", "normal", "high")
DIRECTIONS = ("next", "previous")
KEYS = (*DIRECTIONS, "select", "wake", "back")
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
    # Only in the config file: the value that must be on for it to be shown.
    when: str | None = None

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


ItemValue = bool | float | str | None


class MenuItem(NamedTuple):
    """One item of the menu. `parent` is the id of its submenu. `text` shows in place of a value."""

    id: str
    name: str
    type: str
    value: ItemValue = None
    available: bool = True
    text: str = ""
    parent: str | None = None
    confirm: bool = False
    min: float = 0
    max: float = 0
    step: float = 1
    unit: str = ""
    live: bool = False
    options: tuple[str, ...] = ()

    @property
    def definition(self) -> "MenuItem":
        """The item without what an update can change."""
        return self._replace(value=None, available=True, text="")


class MenuWords(NamedTuple):
    """The menu's own words, and its decimal point."""

    back: str = "Back"
    yes: str = "Yes"
    no: str = "No"
    on: str = "On"
    off: str = "Off"
    done: str = "Done"
    now: str = "Now"
    no_answer: str = "No answer"
    offline: str = "Offline"
    point: str = "."


class MenuSetting(NamedTuple):
    """A whole menu. After its `lifetime` it goes, or if it has an `away` text, shows only that."""

    items: tuple[MenuItem, ...] = ()
    lifetime: float = 0
    away: str = ""
    words: MenuWords = MenuWords()

    @property
    def exists(self) -> bool:
        """Whether there is anything to open."""
        return bool(self.items or self.away)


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
    A knob's is a `turn`. Only a `live` one can answer, or work the menu.
    With an `id` it is for that notification.
    """

    key: str
    at: float | None = None
    turn: bool = False
    live: bool = True
    id: str | None = None
    after: float | None = None
    # It is from a panel that has no key for `previous`.
    one_way: bool = False

    def began(self, now: float) -> float:
        """The earliest that it can have begun."""
        return next(time for time in (self.after, self.at, now) if time is not None)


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


@dataclass(frozen=True)
class SetMenu:
    """Set the menu, or with an empty one remove it."""

    setting: MenuSetting


@dataclass(frozen=True)
class UpdateItem:
    """Say how an item of the menu is now. What it takes as a value depends on the item."""

    id: str
    applied_to: Callable[[MenuItem], MenuItem]
    error: str = ""
    # Further items that have changed with it.
    also: tuple["UpdateItem", ...] = ()


@dataclass(frozen=True)
class Claim:
    """Ask whether a control of the menu may be acted on."""

    serial: int
    id: str
    value: object = None


@dataclass(frozen=True)
class Follow:
    """Have each change of the screen reported, for some seconds."""

    seconds: float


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
    | SetMenu
    | UpdateItem
    | Claim
    | Follow
)
