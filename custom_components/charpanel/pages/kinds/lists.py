"""The list page: running timers, the next events of calendars, and open to-do items."""

from datetime import date, datetime, time, timedelta
from typing import Any, ClassVar, NamedTuple, override

from homeassistant.const import CONF_ENTITIES
from homeassistant.core import State
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType
from homeassistant.util import dt as dt_util

from ...entities.markup import escape, tidy
from ...entities.settings import rows_of
from ...entities.state_text import countdown
from ...schema import vol
from ..feeds import Item, Request
from ..page_flow import PageFlow, whole_number
from ..page_source import FeedSource
from ..row_layout import SCROLLING_ROOM

MOST, DAYS = "most", "days"
LONGEST_TEXT = 80
# A hyphen would make "2 eggs" a negative number.
BULLET = "· "


class Event(NamedTuple):
    """A calendar's event. They sort by their start."""

    start: datetime
    end: datetime
    summary: str
    all_day: bool


class Timer(NamedTuple):
    """A timer of a timer list. Those that run sort first, by the time that they have left."""

    paused: bool
    left: timedelta
    name: str


class ListSource(FeedSource):
    """A page with a row for each timer, event or item. It is skipped while it has none."""

    @override
    def is_wanted(self) -> bool:
        return super().is_wanted() and bool(self._lines())

    @override
    def content(self) -> dict[str, Any]:
        self._tick(any(not timer.paused for timer in self._timers()))
        return {"lines": self._lines()}

    @override
    def _request(self, state: State) -> Request:
        if state.domain == "todo":
            return Request("get_items", {}, "items")
        if state.domain == "timer_list":
            return Request("get_timers", {"status": ["active", "paused"]}, "timers")
        today = dt_util.start_of_local_day()
        days = {"start_date_time": today, "end_date_time": today + timedelta(self.settings[DAYS])}
        return Request("get_events", days, "events")

    def _lines(self) -> list[str]:
        """Timers, then events, then each to-do list and each entity that gave nothing."""
        now, most, height = dt_util.now(), self.settings[MOST], self._data.model.rows
        events = {event for event in map(_event, self._items("calendar")) if event.end > now}
        blocks = [self._timer_row(timer) for timer in self._timers()[:most]]
        blocks += (self._row(one.summary, self._when(one, now)) for one in sorted(events)[:most])
        for feed in self._feeds:
            if (items := feed.items()) is None:
                blocks += [] if feed.loading else [self._name_and_value(feed)]
            elif feed.domain == "todo" and (items := _open_items(items)):
                blocks.append(self._name_and_value(feed, str(len(items))))
                blocks += map(self._item_row, items[:most])
        lines: list[str] = []
        for block in blocks:
            # The two lines of one item stay on one screen.
            lines += [""] * (len(block) > 1 and len(lines) % height == height - 1) + block
        return lines

    def _items(self, domain: str) -> list[Item]:
        """The items of all the page's entities of a domain."""
        return [one for feed in self._feeds if feed.domain == domain for one in feed.items() or ()]

    def _timers(self) -> list[Timer]:
        """The timers of all lists. One with no name goes by its length, as it does in Assist."""
        timers = []
        for item in self._items("timer_list"):
            end = dt_util.parse_datetime(item["finishes_at"] or "")
            left = end - dt_util.utcnow() if end else timedelta(seconds=item["remaining"])
            name = item["name"] or self._data.formats.times.duration(item["created_duration"])[0]
            timers.append(Timer(item["status"] == "paused", left, name))
        return sorted(timers)

    def _timer_row(self, timer: Timer) -> list[str]:
        left = countdown(self._data.formats, timer.left)
        return self._row(timer.name, left[:1], "pause" if timer.paused else "clock")

    def _item_row(self, item: Item) -> list[str]:
        due = _due(item)
        return self._row(BULLET + item.get("summary", ""), self._day(due.date()) if due else [""])

    def _day(self, day: date) -> list[str]:
        """The ways to write a day, the best first. A weekday is always the next one."""
        times, away = self._data.formats.times, (day - dt_util.now().date()).days
        if 1 <= away < 7:
            return times.day(day)[:1] * (away == 1) + times.weekday(day)
        return times.day(day)

    def _when(self, event: Event, now: datetime) -> list[str]:
        """The ways to write an event's start, or its end once it has begun."""
        if event.start > now:
            return self._day(event.start.date()) if event.all_day else self._time(event.start, now)
        if not event.all_day and event.end.time() != time(0):
            return ["→" + form for form in self._time(event.end, now)]
        # Midnight belongs to the day that it ends.
        last_day = event.end.date() - timedelta(days=1)
        if last_day > now.date():
            return ["→" + form for form in self._day(last_day)]
        if event.all_day and event.start.date() == last_day:
            return self._day(last_day)
        return ["→" + form for form in self._data.formats.times.time(event.end)]

    def _time(self, moment: datetime, now: datetime) -> list[str]:
        """The ways to write a coming moment: its time, with its weekday, or only its date."""
        times, away = self._data.formats.times, (moment.date() - now.date()).days
        if away >= 7:
            return self._day(moment.date())
        clocks = times.time(moment)
        if not away:
            return clocks
        usual, short = times.weekday(moment.date())
        return [f"{usual} {clocks[-1]}", f"{short} {clocks[-1]}", short + clocks[-1], usual]

    def _row(self, text: str, whens: list[str], icon: str | None = None) -> list[str]:
        """A text with its time on the right, or under it if that leaves the text too little."""
        text, model = tidy(text)[:LONGEST_TEXT], self._data.model
        cells = min(len(text), SCROLLING_ROOM) + len("@ ") * bool(icon)
        text = (f":{icon}: " if icon else "") + escape(text)
        for when in whens[:2]:
            if not when or cells + 1 + len(when) <= model.columns:
                return [f"{text}\t{escape(when)}".rstrip("\t")]
        if model.rows == 1:
            return [f"{escape(whens[0])} {text}"]
        when = next((when for when in whens if len(when) <= model.columns), whens[-1])
        return [text, f"\t{escape(when)}"]


class ListPageFlow(PageFlow):
    """The dialog for a page of timers, events and to-do items."""

    source_class = ListSource
    default_name = "List"
    content: ClassVar[VolDictType] = {
        vol.Required(CONF_ENTITIES): selector.EntitySelector(
            {"domain": ["calendar", "todo", "timer_list"], "multiple": True, "reorder": True}
        ),
        vol.Required(MOST, default=7): whole_number(1, 20),
        vol.Required(DAYS, default=7): whole_number(1, 365),
    }

    @override
    def _suggested(self) -> dict[str, Any]:
        entities = [row["entity"] for row in rows_of(self._settings)]
        return self._settings | ({CONF_ENTITIES: entities} if entities else {})


def _due(item: Item) -> datetime | None:
    """When a to-do item is due. With only a date, that is the end of the day."""
    if not (due := item.get("due")):
        return None
    return dt_util.as_local(datetime.fromisoformat(due if "T" in due else f"{due}T23:59:59"))


def _open_items(items: list[Item]) -> list[Item]:
    """The items still to do: those with a date by that date, then the rest in their own order."""
    open_items = (item for item in items if item.get("status") != "completed")
    return sorted(open_items, key=lambda item: (not item.get("due"), _due(item)))


def _event(item: Item) -> Event:
    start, end = (dt_util.as_local(datetime.fromisoformat(item[key])) for key in ("start", "end"))
    return Event(start, end, item.get("summary") or "", "T" not in item["start"])
