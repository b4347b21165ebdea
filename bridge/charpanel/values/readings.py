"""Each value's latest reading and its history, and how they are shown. It is told the time."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from charpanel.common.errors import InputError, either, quote
from charpanel.common.now import Now
from charpanel.panel.commands import Page
from charpanel.panel.snapshot import Reading
from charpanel.text.clock import HOST_CLOCK, ClockStyle
from charpanel.text.markup import ShownValue
from charpanel.values.config import Value
from charpanel.values.events import NewReading
from charpanel.values.field_paths import as_reading
from charpanel.values.formatting import number_of, text_of
from charpanel.values.matching import as_key, as_number

# A sample for each cell of the widest display.
SAMPLES = 40
# The two clocks are read one after the other, so their difference wavers by up to this much.
CLOCK_JITTER = 0.05
# Waking this much late makes sure that the text has changed, however the sums were rounded.
MARGIN = 1e-4
# In 1,234 the comma may as well mark thousands.
_DECIMAL_COMMA = re.compile(r"[-+]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+")

_OFF = ("", "off", "false")


class Readings:
    """Keeps and formats the readings of all values.

    `latest` is what a restart needs. A time is on the monotonic clock, or -inf if unknown.
    """

    def __init__(self, values: Sequence[Value], kept: Mapping[str, Reading], now: float) -> None:
        self._values = {value.name: value for value in values}
        self._now = now
        self._wall_offset = 0.0
        self._clock = HOST_CLOCK
        self.latest = {
            value.name: kept[value.name]
            for value in values
            if value.name in kept and kept[value.name].source == value.source
        }

    def record(self, name: str, heard: NewReading, now: float, away_since: float) -> None:
        """Take a value's reading.

        A replay is no news if it is what we have, and else may be as old as our absence.
        """
        value, old = self._values[name], self.latest.get(name)
        if heard.replay and old and old.text == heard.text:
            return
        at = max(old.at, away_since) if heard.replay and old else now
        history = old.history if old else ()
        if (number := number_of(value, heard.text)) is not None and math.isfinite(at):
            # The first readings each get a sample, so that there is soon something to see.
            if len(history) < SAMPLES or at >= history[-1][0] + value.history / SAMPLES:
                history = (*history[1 - SAMPLES :], (at, float(number)))
            else:
                history = (*history[:-1], (history[-1][0], float(number)))
        self.latest[name] = Reading(value.source, heard.text, at, history)

    def set(self, name: str, text: str, late: bool, now: float, away_since: float) -> None:
        """Take a reading that came as a command, or raise InputError."""
        if name not in self._values:
            raise InputError(f"there is no value {quote(name)}: use {either([*self._values][:8])}")
        if topic := self._values[name].topic:
            raise InputError(f"the value {quote(name)} comes only from {quote(topic)}")
        if _DECIMAL_COMMA.fullmatch(text.strip()):
            text = text.replace(",", ".")
        self.record(name, NewReading(as_reading(text), late), now, away_since)

    def advance(self, now: float) -> None:
        """Let time pass."""
        self._now = now

    def follow_clock(self, now: Now, clock: ClockStyle) -> None:
        """Let time pass on the wall clock too. `clock` is the style in which times are shown."""
        self.advance(now.steady)
        self._clock = clock
        if abs(now.wall - now.steady - self._wall_offset) > CLOCK_JITTER:
            self._wall_offset = now.wall - now.steady

    def skipped(self, pages: Mapping[str, Page]) -> tuple[list[str], float]:
        """The pages whose `when` has no reading, or reads as off; and until when that holds."""
        names, until = [], math.inf
        for name, page in pages.items():
            if page.when and (shown := self.shown(page.when)):
                until, sent = min(until, shown.until), self.latest.get(page.when)
                texts = (shown.text or "", (sent and sent.text) or "")
                if any(as_key(text) in _OFF or as_number(text) == 0 for text in texts):
                    names.append(name)
        return names, until

    def shown(self, name: str) -> ShownValue | None:
        """How a value looks now, or None if there is no such value."""
        if not (value := self._values.get(name)):
            return None
        reading = self.latest.get(name) or Reading(value.source)
        recent = [sample for sample in reading.history if sample[0] + value.history > self._now]
        history = tuple(number for _, number in recent)
        ends = [at + value.history for at, _ in recent[:1]]
        if value.stale:
            if reading.at + value.stale <= self._now:
                return ShownValue(None, None, history, min(ends, default=math.inf))
            ends.append(reading.at + value.stale)
        number = number_of(value, reading.text)
        wall = self._now + self._wall_offset
        text, until = text_of(value, reading.text, number, wall, self._clock)
        ends.append(until - self._wall_offset + MARGIN)
        return ShownValue(text, None if number is None else float(number), history, min(ends))

    def summary(self) -> dict[str, Any]:
        """For each value its `text`, and its `age` in seconds where that is known."""
        ages = {n: round(self._now - r.at) for n, r in self.latest.items() if math.isfinite(r.at)}
        return {
            name: {"text": shown.text, "age": ages.get(name)}
            for name in self._values
            if (shown := self.shown(name))
        }
