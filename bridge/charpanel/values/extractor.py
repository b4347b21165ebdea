"""Takes each value's reading out of other devices' messages."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

from charpanel.common.errors import printable, quote
from charpanel.values import field_paths
from charpanel.values.config import Value
from charpanel.values.events import Batch, NewReading
from charpanel.values.formatting import is_unreadable_time

LISTED_FIELDS = 20
# Templates are rendered together, up to so many, or until a payload has more bytes than this.
MOST_UNRENDERED, LONGEST_UNRENDERED = 256, 16 * 1024
_SPACES = b" \t\r\n\0"


class Extractor:
    """Collects the latest reading of each value, and reports each problem once.

    `section` is the values' place in the config file. `zone` gives the time zone for templates,
    or None for the host's.
    """

    def __init__(
        self,
        values: Sequence[Value],
        section: str = "values",
        zone: Callable[[], str | None] = lambda: None,
    ) -> None:
        self._section = section
        self.by_topic: dict[str, list[Value]] = defaultdict(list)
        for value in values:
            if value.topic:
                self.by_topic[value.topic].append(value)
        self._batch = Batch({}, [])
        self._settled: set[str] = set()
        self._values = {value.name: value for value in values}
        self._unrendered: list[tuple[Value, bytes, bool]] = []
        # The newest message of each value whose template is resting.
        self._held: dict[str, tuple[Value, bytes, bool]] = {}
        self._binary: set[str] = set()
        if templated := [value for value in values if value.template]:
            from charpanel.values.templates.renderer import Renderer
            from charpanel.values.templates.sandbox import reads_bytes

            self._renderer = Renderer(zone)
            self._binary = {one.name for one in templated if reads_bytes(str(one.template))}

    def add(self, topic: str, payload: bytes, replay: bool) -> None:
        """Take a message. An empty one is the reading "" for every value of its topic."""
        if not (values := self.by_topic.get(topic)):
            return
        if len(payload) > field_paths.MAX_PAYLOAD:
            self.complain(topic, f"a payload above {field_paths.MAX_PAYLOAD} bytes was ignored")
            return
        if not payload.strip(_SPACES):
            # To `unpack`, these bytes are a number.
            binary = [value for value in values if payload and value.name in self._binary]
            self._render_templates()
            for value in values:
                if value not in binary:
                    self._record(value, "", replay)
            values = binary
        if plain := [value for value in values if not value.template]:
            try:
                self._find_fields(topic, plain, field_paths.parse(payload), replay)
            except Exception as error:  # No payload may end the thread that hears the alarms.
                self.complain(topic, f"a payload could not be read: {type(error).__name__}")
        for value in (value for value in values if value.template):
            # A line end after "ON" must not cost an alarm.
            trim = value.alert and value.name not in self._binary
            self._unrendered.append((value, payload.strip(_SPACES) if trim else payload, replay))
        if len(self._unrendered) >= MOST_UNRENDERED or len(payload) > LONGEST_UNRENDERED:
            self._render_templates()

    def due_in(self) -> float:
        """The seconds until `take` can render a message that waits for a resting template."""
        rests = (
            self._renderer.rest_left(str(value.template)) for value, _, _ in self._held.values()
        )
        return min(rests, default=math.inf)

    def complain(self, topic: str, text: str) -> None:
        """Report something, unless it has been."""
        if (key := f"{topic} {text}") not in self._settled:
            self._settled.add(key)
            self._batch.complaints.append((topic, text))

    def take(self) -> Batch | None:
        """What has come since the last call."""
        self._render_templates()
        batch, self._batch = self._batch, Batch({}, [])
        return batch if any(batch) else None

    def _find_fields(self, topic: str, values: list[Value], document: Any, replay: bool) -> None:
        for value in values:
            if field_paths.is_reading(found := field_paths.find(document, value.field)):
                self._record(value, field_paths.as_reading(found), replay)
            elif value.name not in self._settled:
                self._batch.complaints.append(
                    (topic, f"{self._section}.{_not_found(value, document)}")
                )
            if found is field_paths.GONE:
                self._record(value, None, replay)
            self._settled.add(value.name)

    def _record(self, value: Value, text: str | None, replay: bool) -> None:
        self._held.pop(value.name, None)
        self._batch.readings[value.name] = NewReading(text, replay)
        if is_unreadable_time(value, text) and (key := f"{value.name}.as") not in self._settled:
            self._settled.add(key)
            cure = "send it as 2026-11-03 10:15, or read it with strptime in a template"
            problem = f"{self._section}.{key} cannot tell what time {quote(text)} is: {cure}"
            self._batch.complaints.append((str(value.topic), problem))

    def _render_templates(self) -> None:
        """Render what waits. An older message is needed only if the newest gives no reading.

        That keeps a flood cheap. A value with an alert has all its messages rendered.
        """
        messages = [*self._held.values(), *self._unrendered]
        self._held, self._unrendered = {}, []
        newest = {message[0].name: message for message in messages}
        first = [one for one in messages if one[0].alert or one is newest[one[0].name]]
        done = self._render(first)
        older = [one for one in messages if not one[0].alert and one is not newest[one[0].name]]
        self._render([one for one in older if one[0].name not in done])

    def _render(self, messages: list[tuple[Value, bytes, bool]]) -> set[str]:
        """Return the names of the values that got a reading, or hold a message for later."""
        done: set[str] = set()
        if not messages:
            return done
        from charpanel.values.templates.renderer import Job, Outcome

        jobs = [Job(v.name, str(v.template), bool(v.alert), data, old) for v, data, old in messages]
        for (name, _, _, payload, replay), outcome, text in self._renderer.render(jobs):
            value = self._values[name]
            if outcome is Outcome.RESTING:
                self._held[name] = (value, payload, replay)
                done.add(name)
                continue
            if outcome is Outcome.NO_VALUE or (outcome is Outcome.RENDERED and text):
                reading = field_paths.as_reading(text) if outcome is Outcome.RENDERED else None
                self._record(value, reading, replay)
                done.add(name)
            if outcome is not Outcome.RENDERED and name not in self._settled:
                self._settled.add(name)
                given = quote(field_paths.as_text(payload))
                problem = f"{name}.template failed on {given}: {printable(text)}"
                self._batch.complaints.append((str(value.topic), f"{self._section}.{problem}"))
        return done


def _not_found(value: Value, document: Any) -> str:
    there = [
        field[:60] for field, _ in islice(field_paths.fields(document), LISTED_FIELDS) if field
    ]
    held = (
        f"its fields were {printable(', '.join(there))}" if there else f"it was {quote(document)}"
    )
    wanted = f"has had no {quote(value.field)} so far" if value.field else "needs a field"
    return f"{value.name} {wanted}: {held}"
