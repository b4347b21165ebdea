"""Night mode: when it is night."""

import math
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from charpanel.common.errors import InputError
from charpanel.common.now import Now
from charpanel.panel.commands import SetNight
from charpanel.text.clock import find_zone

# The wall clock can be set at any time, as it is soon after a Pi has booted.
LONGEST_SLEEP = 60.0
LEAST_JUMP = 5.0


class NightSetting(NamedTuple):
    """Night mode as the user has set it. The times are HH:MM."""

    on: bool = False
    start: str = "22:00"
    end: str = "07:00"
    brightness: int = 0
    page: str | None = None


class Period(NamedTuple):
    """A night, or the day between two, on the wall clock."""

    is_night: bool = False
    began: float = -math.inf
    ends: float = math.inf


class Night:
    """Follows the clock. `anew` is set when a night starts or ends, and is for its reader to clear.

    `period` is kept across a restart, to know whether either has happened meanwhile.
    """

    def __init__(self, setting: NightSetting, period: Period) -> None:
        self.setting = setting
        self.period = period if setting.on else Period()
        self.anew = False
        # The light has been switched by hand in this run, since a night last began or ended.
        self.by_hand = False
        self._zone: object = object()
        # How far the wall clock is ahead of the steady one, and the end of the last sure period.
        self._offset = math.inf
        self._sure_end = self.period.ends

    def apply(self, command: SetNight, now: Now, zone: str | None) -> None:
        """Change the setting, or raise InputError."""
        given = {key: value for key, value in vars(command).items() if value is not None}
        new = self.setting._replace(**given)
        new = new._replace(page=new.page or None)
        if new.start == new.end:
            raise InputError(f"night cannot start and end at {new.start}: from and to must differ")
        if new != (old := self.setting):
            self.setting = new
            period = _period(new, now.wall, zone)
            # Other times by day are no reason to switch on a light that was switched off, and
            # another page is never one.
            of_light = new._replace(page=old.page) != old
            self._enter(period, anew=of_light and (period.is_night or self.period.is_night))

    def advance(self, now: Now, zone: str | None) -> float:
        """Let time pass, and return when to call again."""
        over = not self.period.began <= now.wall < self.period.ends
        before, self._offset = self._offset, now.wall - now.steady
        if self.setting.on and (over or zone != self._zone):
            self._zone, period = zone, _period(self.setting, now.wall, zone)
            if not over or abs(self._offset - before) < LEAST_JUMP:
                self._enter(period, anew=over or period.is_night != self.period.is_night)
            elif self.by_hand or now.wall >= self._sure_end:
                # The clock was set. A switch since the start was made only just now.
                self._enter(period, anew=not self.by_hand)
            else:
                self.period = period  # The clock is behind, as on a Pi that has just booted.
        if not self.setting.on:
            return math.inf
        return now.steady + min(self.period.ends - now.wall + 1e-4, LONGEST_SLEEP)

    def _enter(self, period: Period, anew: bool) -> None:
        self.period, self._sure_end = period, period.ends
        self.anew, self.by_hand = self.anew or anew, self.by_hand and not anew


def _period(setting: NightSetting, wall: float, zone_name: str | None) -> Period:
    """The night or the day that a moment is in."""
    if not setting.on:
        return Period()
    zone = find_zone(zone_name) if zone_name else None
    today, last_end = datetime.fromtimestamp(wall, zone).date(), -math.inf
    for day in (today + timedelta(offset) for offset in range(-2, 3)):
        start = _moment(day, setting.start, zone)
        end = _moment(day + timedelta(setting.end < setting.start), setting.end, zone)
        if wall < start:
            return Period(False, last_end, start)
        if wall < end:
            return Period(True, start, end)
        last_end = end
    raise AssertionError("a night starts within two days")


def _moment(day: date, text: str, zone: tzinfo | None) -> float:
    """When the clock first shows a time. If it is put forward past that time, it is then."""
    shown = datetime.combine(day, time.fromisoformat(text), zone)
    while datetime.fromtimestamp(shown.timestamp(), zone).time() != shown.time():
        shown += timedelta(minutes=1)
    return shown.timestamp()
