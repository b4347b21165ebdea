"""What a panel keeps across a restart."""

import math
from typing import NamedTuple

from charpanel.panel.backlight import LightSetting
from charpanel.panel.commands import Answer, CursorPlace, ModelChoice, Notification, Page
from charpanel.panel.pages import MAIN
from charpanel.text.clock import HOST_CLOCK, ClockStyle


class Settings(NamedTuple):
    """What it has been told. `configured` is what the config file said when `chosen` was chosen."""

    pages: dict[str, Page]
    glyphs: dict[str, bytes]
    chosen: ModelChoice = ModelChoice()
    configured: ModelChoice = ModelChoice()
    light: LightSetting = LightSetting()
    display: bool = True
    cursor: CursorPlace | None = None
    pinned: str | None = None
    sticky: tuple[Notification, ...] = ()
    clock: ClockStyle = HOST_CLOCK
    # What is still owed to questions that do not come back after a restart.
    answers: tuple[Answer, ...] = ()


class Reading(NamedTuple):
    """A value's latest reading as it was sent, and its history as (time, number)."""

    source: str
    text: str | None = None
    at: float = -math.inf
    history: tuple[tuple[float, float], ...] = ()


class Timers(NamedTuple):
    """How far it has got, on the monotonic clock. The defaults are for an age that is unknown."""

    expiries: dict[str, float]
    page: str = MAIN
    held_until: float = -math.inf
    lit_since: float = -math.inf
    connected_at: float = -math.inf
