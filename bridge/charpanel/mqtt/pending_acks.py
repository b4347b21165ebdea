"""Tracks the messages and subscriptions that the broker has yet to acknowledge."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.reasoncodes import ReasonCode

from charpanel.mqtt.broker import Broker


class PendingAcks:
    """Follows each QoS 1 message and each SUBSCRIBE of one connection until it is answered.

    No more than `window` messages are in flight at once, and the rest wait here. paho has such
    a limit too, but it cannot be changed once the broker has stated its own.
    """

    def __init__(self, broker: Broker, client: Client, window: int = 20) -> None:
        # The topics of each packet id.
        self.awaited: dict[int | None, Sequence[str]] = {}
        # The topic and payload of each message among those.
        self.in_flight: dict[int, tuple[str, bytes]] = {}
        # A line for the log about each thing that the broker denied.
        self.refusals: deque[str] = deque()
        # The serial numbers of the messages that the broker has answered.
        self.acknowledged: deque[int] = deque()
        self._serials: dict[int, int] = {}
        self._waiting: deque[tuple[str, bytes, bool, int]] = deque()
        self._broker = broker
        self._client = client
        self._window = window
        client.on_subscribe = self._on_subscribe

    def publish(self, topic: str, payload: bytes, retain: bool, serial: int = 0) -> None:
        """Queue a message at QoS 1."""
        self._waiting.append((topic, payload, retain, serial))
        self._fill_window()

    @property
    def subscribing(self) -> bool:
        """Whether a SUBSCRIBE is still unanswered."""
        return len(self.awaited) > len(self.in_flight)

    def _fill_window(self) -> None:
        while self._waiting and len(self.in_flight) < self._window:
            topic, payload, retain, serial = self._waiting.popleft()
            mid = self._client.publish(topic, payload, 1, retain).mid
            self.awaited[mid] = [topic]
            self.in_flight[mid], self._serials[mid] = (topic, payload), serial
        # paho calls this for QoS 0 too, with arguments that cost more to make than the message.
        self._client.on_publish = self._on_publish if self.in_flight else None

    def _on_subscribe(
        self, _c: Client, _d: Any, mid: int, reasons: list[ReasonCode], _p: Any
    ) -> None:
        self._acknowledge(mid, reasons, "the subscription to")

    def _on_publish(self, _c: Client, _d: Any, mid: int, reason: ReasonCode, _p: Any) -> None:
        self.in_flight.pop(mid, None)
        if serial := self._serials.pop(mid, 0):
            self.acknowledged.append(serial)
        self._acknowledge(mid, [reason], "a message on")
        self._fill_window()

    def _acknowledge(self, mid: int, reasons: list[ReasonCode], what: str) -> None:
        for topic, reason in zip(self.awaited.pop(mid, ()), reasons, strict=False):
            if reason.is_failure:
                self.refusals.append(
                    f"{self._broker} refused {what} {topic} ({reason}): allow it in its ACL"
                )
