"""Publishes what has changed, no faster than is useful."""

import json
import logging
import math
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from charpanel.common.bounded_queue import BoundedQueue
from charpanel.common.errors import printable
from charpanel.common.rate_limiter import RateLimiter
from charpanel.mqtt.deliveries import ANSWER, Ledger
from charpanel.mqtt.events import Acknowledged, Send
from charpanel.mqtt.send_queue import INPUT, INPUT_LIFETIME
from charpanel.panel.commands import Answer
from charpanel.reports.documents import Document

if TYPE_CHECKING:
    from charpanel.panel.menu_controls import Control

SCREEN_INTERVAL, FOLLOWED_INTERVAL = 1.0, 0.1
LONGEST_TOPIC = 200
MOST_NOTICES = 256
CHOICE_LIFETIME = 60.0

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
_LOGGER = logging.getLogger(__name__)


class Publisher(Protocol):
    """What the reporter publishes through: the connection to the broker."""

    def report(self, name: str, payload: str) -> None:
        """Publish and retain."""

    def announce(self, name: str, payload: str) -> None:
        """Publish."""


def encode_answer(answer: Answer, now: float) -> tuple[str, str]:
    """An answer's topic and payload. A choice that is too old to act on is left out."""
    choice = answer.choice if now - answer.at <= CHOICE_LIFETIME else None
    return ANSWER, json.dumps({"id": answer.id, "choice": choice})


class Reporter:
    """Publishes reports, errors, replies, inputs, answers and the menu's controls.

    Publishes nothing while offline, and everything afresh afterwards.
    """

    def __init__(self, publisher: Publisher) -> None:
        self.online = False
        self.next_due = math.inf
        self._publisher = publisher
        self._sources: dict[str, object] = {}
        self._notices: BoundedQueue[tuple[str, str]] = BoundedQueue()
        self._inputs: deque[tuple[float, Document]] = deque(maxlen=MOST_NOTICES)
        self._screens = RateLimiter(1, SCREEN_INTERVAL)
        self._followed_screens = RateLimiter(1, FOLLOWED_INTERVAL)
        self._followed_until = -math.inf
        self._errors = RateLimiter(100, 0.125)
        self._log_lines = RateLimiter(10, 60)
        self._unlogged = 0

    def set_online(self, online: bool) -> None:
        """Follow the connection."""
        self.online, self.next_due = online, math.inf
        self.republish()

    def republish(self) -> None:
        """Have the next round publish everything."""
        self._sources.clear()

    def follow(self, until: float) -> None:
        """Report each change of the screen until then. One follower cannot cut another short."""
        self._followed_until = max(self._followed_until, until)

    def update(self, name: str, source: object, build: Callable[[], Document]) -> None:
        """Publish a document if what it is built from has changed."""
        if self._sources.get(name) != source:
            self._sources[name] = source
            self._publisher.report(name, _encode(build()))

    def update_screen(self, source: object, build: Callable[[], Document], now: float) -> None:
        """As `update`, but held to once a second, or to ten times while someone follows."""
        self.next_due = math.inf
        if self._sources.get("screen") != source:
            screens = self._followed_screens if now < self._followed_until else self._screens
            if screens.take(now):
                self.update("screen", source, build)
            else:
                self.next_due = screens.next_at

    def error(self, topic: str, text: str, now: float) -> None:
        """Tell the sender and the log about a bad message. A flood of them floods neither."""
        topic = topic[:LONGEST_TOPIC]
        if self._errors.take(now):
            self._add_notice("error", {"topic": topic, "error": text})
        if not self._log_lines.take(now):
            self._unlogged += 1
            return
        more = f" (and {self._unlogged} errors before it that were not logged)" * bool(
            self._unlogged
        )
        _LOGGER.warning("%s: %s%s", printable(topic), text, more)
        self._unlogged = 0

    def reply(self, ref: str, error: str | None, **more: object) -> None:
        """Tell a sender that asked whether its command was carried out."""
        self._add_notice("reply", {"ref": ref, "error": error, **more})

    def input(self, name: str, event: str, now: float) -> None:
        """Tell the house what someone has done, if that can be soon."""
        self._inputs.append((now + INPUT_LIFETIME, {"name": name, "event": event}))

    def send_answers(self, ledger: Ledger[Answer], send: Send | None, now: float) -> None:
        """Publish those that wait, while online. With no `send`, nothing will confirm them."""

        def announce(serial: int, name: str, payload: str) -> None:
            self._publisher.announce(name, payload)
            ledger.take(Acknowledged(serial))

        ledger.send_waiting(lambda answer: encode_answer(answer, now), send or announce)

    def send_controls(self, controls: "list[Control]", send: Send | None) -> None:
        """Publish the menu's controls at QoS 1, once. They are too short-lived for the ledger."""
        while controls:
            payload = _encode(controls.pop(0)._asdict())
            if send:
                send(0, "control", payload)
            else:
                self._publisher.announce("control", payload)

    def send_inputs(self, now: float) -> None:
        """Publish what `input` has collected, while online."""
        while self._inputs:
            expiry, document = self._inputs.popleft()
            if now <= expiry:
                self._publisher.announce(INPUT, json.dumps(document))

    def finish(self) -> None:
        """End a round of updates. Who reads `online` or a reply has the documents already."""
        if "availability" not in self._sources:
            self._sources["availability"] = "online"
            self._publisher.report("availability", "online")
        for name, payload in self._notices.take():
            self._publisher.announce(name, payload)

    def _add_notice(self, name: str, document: Document) -> None:
        payload = json.dumps(document)
        self._notices.add((name, payload), len(payload))
