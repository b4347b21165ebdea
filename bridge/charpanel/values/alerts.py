"""Keeps an alarm standing while a value has one of the readings in its `alert`.

`STEPS` is the rule. `Alerts` finds a reading's row, and its value's column.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import Any

from charpanel.mqtt.tokens import covers
from charpanel.panel.commands import Dismiss, Notification, Notify
from charpanel.panel.notifications import Notifications, Queued
from charpanel.panel.snapshot import Reading, Sensor
from charpanel.values.config import ALERT_PREFIX, Value
from charpanel.values.events import NewReading
from charpanel.values.matching import as_key, is_no_value, match

# A sensor that never sends an all-clear has ended its alarm once it has been quiet for this long.
QUIET_TIME = 60.0


class State(Enum):
    """Where a value stands with its alarm."""

    ARMED = auto()  # There is none.
    STANDING = auto()
    # It stands, though the broker has stored an all-clear. Dismissed, it is ARMED.
    DOUBTED = auto()
    DISMISSED = auto()  # Someone has ended it, and its reading still holds.


class News(Enum):
    """What a reading says."""

    NEW_ALARM = auto()  # Another entry of `alert`, or the same one after a silence or a gap
    SAME_ALARM = auto()
    CLEAR = auto()  # A new one, or a stored one that a token shows to be newer than the alarm
    # A broker that has crashed goes back to its last save, so this may be older than the alarm.
    STORED_CLEAR = auto()
    # A sensor that has drowned has not said that the floor is dry.
    NO_VALUE = auto()


class Step(Enum):
    """What is done about a reading."""

    KEEP = auto()  # The state stays.
    RAISE = auto()  # It becomes STANDING, and wakes the panel.
    DOUBT = auto()  # It becomes DOUBTED.
    ARM = auto()  # It becomes ARMED, and the alarm ends.


KEEP, RAISE, DOUBT, ARM = Step

# fmt: off
STEPS = {news: dict(zip(State, row, strict=True)) for news, row in {
    #                   ARMED  STANDING  DOUBTED  DISMISSED
    News.NEW_ALARM:    (RAISE, RAISE,    RAISE,   RAISE),
    News.SAME_ALARM:   (RAISE, KEEP,     RAISE,   KEEP),
    News.CLEAR:        (ARM,   ARM,      ARM,     ARM),
    News.STORED_CLEAR: (ARM,   DOUBT,    KEEP,    ARM),
    News.NO_VALUE:     (KEEP,  KEEP,     KEEP,    KEEP),
}.items()}
# fmt: on


class Alerts:
    """Says which commands a reading calls for.

    It keeps `raised` and `sensors` up to date, and they are saved. `raised` has, for each value,
    the entry of its `alert` that raised the last alarm. Whether that stands is up to `queue`.
    `tokens`, also saved, has the token that was left once the broker had stored that alarm.
    """

    def __init__(
        self,
        values: Sequence[Value],
        raised: dict[str, str],
        sensors: dict[str, Sensor],
        tokens: dict[str, str],
        queue: Notifications,
    ) -> None:
        self._values = {value.name: value for value in values if value.alert}
        self._raised = raised
        self._sensors = sensors
        self._tokens = tokens
        self._queue = queue
        # When each sensor last reported its alarm.
        self._alarmed_at: dict[str, float] = {}

    @property
    def standing(self) -> list[Queued]:
        """The alarms that stand."""
        return [alarm for name in self._raised if (alarm := self._queued(name))]

    def restore(self, readings: Mapping[str, Reading]) -> Iterator[Notify | Dismiss]:
        """Bring what was saved before a restart in line with the config file."""
        for name in self._sensors.keys() - (self._values.keys() & readings.keys()):
            del self._sensors[name]
            self._tokens.pop(name, None)
        for name in self._values.keys() & readings.keys():
            self._alarmed_at[name] = readings[name].at
            # An earlier release did not note this.
            if self._is_clear(name, readings[name].text):
                self._note(name, clears=True)
        for name, saved in [*self._raised.items()]:
            if name in self._values and as_key(saved) in self._values[name].alert:
                self._raised[name] = as_key(saved)
                if self._queued(name):
                    yield self._alarm(name)
            else:
                del self._raised[name]
                yield Dismiss(ALERT_PREFIX + name)

    def follow(self, name: str, heard: NewReading, now: float) -> list[Notify | Dismiss]:
        """What a value's new reading calls for."""
        if name not in self._values:
            return []
        entry, alarm = self._entry(name, heard.text), self._queued(name)
        news = self._news(name, heard, now)
        step = STEPS[news][self._state(name)]
        if entry is not None or step is ARM:
            self._tokens.pop(name, None)
        if entry is not None:
            if heard.token:
                self._tokens[name] = heard.token
            self._note(name, checksum=heard.checksum)
            if step is RAISE or not heard.replay:
                self._alarmed_at[name] = now
        elif news is not News.NO_VALUE:
            self._note(name, clears=True)
        if step is not KEEP:
            self._note(name, doubted=step is DOUBT)
        end = Dismiss(ALERT_PREFIX + name)
        if step is RAISE and entry is not None:
            self._raised[name] = entry
            # With the same words, one that is only replaced would stay muted.
            muted = alarm and alarm.notification.muted
            return [end, self._alarm(name)] if muted else [self._alarm(name)]
        return [end] if step is ARM and self._raised.pop(name, None) is not None and alarm else []

    def _state(self, name: str) -> State:
        if name not in self._raised:
            return State.ARMED
        doubted = self._sensor(name).doubted
        if self._queued(name):
            return State.DOUBTED if doubted else State.STANDING
        return State.ARMED if doubted else State.DISMISSED

    def _news(self, name: str, heard: NewReading, now: float) -> News:
        if self._is_clear(name, heard.text):
            newer = not heard.replay or covers(heard.token, self._tokens.get(name))
            return News.CLEAR if newer else News.STORED_CLEAR
        if (entry := self._entry(name, heard.text)) is None:
            return News.NO_VALUE
        if entry != self._raised.get(name):
            return News.NEW_ALARM
        sensor = self._sensor(name)
        if heard.replay:
            # If it is a message that we missed, we may have missed an all-clear before it.
            return News.SAME_ALARM if sensor.checksum in (None, heard.checksum) else News.NEW_ALARM
        silence = min(
            self._values[name].stale or math.inf, math.inf if sensor.clears else QUIET_TIME
        )
        lapsed = math.isfinite(silence) and now - self._alarmed_at.get(name, -math.inf) >= silence
        return News.NEW_ALARM if lapsed else News.SAME_ALARM

    def _entry(self, name: str, text: str | None) -> str | None:
        return match({key: key for key in self._values[name].alert}, text)

    def _is_clear(self, name: str, text: str | None) -> bool:
        numeric = self._values[name].numeric
        return self._entry(name, text) is None and not is_no_value(text or "", numeric)

    def _sensor(self, name: str) -> Sensor:
        return self._sensors.get(name, Sensor())

    def _note(self, name: str, **facts: Any) -> None:
        self._sensors[name] = self._sensor(name)._replace(**facts)

    def _queued(self, name: str) -> Queued | None:
        id_ = ALERT_PREFIX + name
        return next((one for one in self._queue.entries if one.notification.id == id_), None)

    def _alarm(self, name: str) -> Notify:
        value = self._values[name]
        message, id_ = value.alert[self._raised[name]], ALERT_PREFIX + name
        return Notify(Notification(message, duration=0, priority="high", id=id_, sound=value.sound))
