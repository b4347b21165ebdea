"""The records of what a panel keeps across a restart, and how they are taken and put back."""

import math
from typing import NamedTuple

from charpanel.panel.backlight import LightSetting
from charpanel.panel.commands import (
    Answer,
    CursorPlace,
    MenuSetting,
    ModelChoice,
    Notification,
    Page,
)
from charpanel.panel.night import NightSetting, Period
from charpanel.panel.notifications import Notifications
from charpanel.panel.pages import MAIN, Pages
from charpanel.text.clock import HOST_CLOCK, ClockStyle


class Settings(NamedTuple):
    """All that a panel has been told.

    `configured` is what the config file said when `chosen` was chosen.
    """

    pages: dict[str, Page]
    glyphs: dict[str, bytes]
    chosen: ModelChoice = ModelChoice()
    configured: ModelChoice = ModelChoice()
    light: LightSetting = LightSetting()
    display: bool = True
    cursor: CursorPlace | None = None
    pinned: str | None = None
    # The standing notifications, under their key in the state file.
    sticky: tuple[Notification, ...] = ()
    clock: ClockStyle = HOST_CLOCK
    # What is still owed to questions that do not come back after a restart.
    answers: tuple[Answer, ...] = ()
    night: NightSetting = NightSetting()
    period: Period = Period()
    # The backlight has been switched during that period.
    switched: bool = False
    menu: MenuSetting = MenuSetting()
    # It has never had content.
    new: bool = False


class Reading(NamedTuple):
    """A value's latest reading as it was sent, and its history as (time, number)."""

    source: str
    text: str | None = None
    at: float = -math.inf
    history: tuple[tuple[float, float], ...] = ()


class Sensor(NamedTuple):
    """What is known of the sensor behind a value's `alert`."""

    # It has sent an all-clear at some time.
    clears: bool = False
    # Since its alarm, an all-clear has come that may be the older of the two.
    doubted: bool = False
    # Of the message that last reported its alarm.
    checksum: int | None = None


class Timers(NamedTuple):
    """A panel's running timers.

    They are on the monotonic clock. The defaults are for an age that is unknown.
    """

    expiries: dict[str, float]
    page: str = MAIN
    held_until: float = -math.inf
    lit_since: float = -math.inf
    connected_at: float = -math.inf
    menu_expires: float = -math.inf


def standing_notifications(notifications: Notifications) -> tuple[Notification, ...]:
    """Those that come back after a restart, in the order that they came."""
    entries = sorted(notifications.entries, key=lambda entry: entry.serial)
    return tuple(entry.notification for entry in entries if entry.standing)


def unsent_answers(notifications: Notifications) -> tuple[Answer, ...]:
    """The answers that wait to be taken, and one for each question that a restart would end."""
    entries = sorted(notifications.entries, key=lambda entry: entry.serial)
    ended = (entry.notification for entry in entries if not entry.standing)
    return (*notifications.answers, *(Answer(one.id) for one in ended if one.choices))


def restore(
    kept: Settings, timers: Timers, pages: Pages, notifications: Notifications, now: float
) -> None:
    """Put back the pages and the notifications."""
    for name in kept.pages.keys() - pages.fixed:
        pages.put(name, kept.pages[name], now)
    pages.expiries = {name: timers.expiries.get(name, -math.inf) for name in pages.expiries}
    if kept.pinned in pages.by_name:
        pages.show(kept.pinned, 0, now)
    elif timers.page in pages.by_name:
        held = now < timers.held_until < math.inf
        pages.show(timers.page, timers.held_until - now if held else None, now)
    # How long ago a choice was made is not known for sure, and nothing may act late.
    notifications.answers += (Answer(answer.id) for answer in kept.answers)
    for notification in kept.sticky:
        notifications.add(notification._replace(flash=False), now)
