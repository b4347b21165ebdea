"""What a broker has yet to acknowledge, and what it has refused."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.reasoncodes import ReasonCode

from charpanel.mqtt.broker import Broker


class Receipts:
    """`awaited` has the topics of each packet id, and `in_flight` the messages among them."""

    def __init__(self, broker: Broker, client: Client) -> None:
        self.awaited: dict[int | None, Sequence[str]] = {}
        self.in_flight: dict[int, tuple[str, bytes]] = {}
        self.refusals: deque[str] = deque()
        self._broker = broker
        client.on_subscribe = self._on_subscribe
        client.on_publish = self._on_publish

    def _on_subscribe(
        self, _c: Client, _d: Any, mid: int, reasons: list[ReasonCode], _p: Any
    ) -> None:
        self._acknowledge(mid, reasons, "the subscription to")

    def _on_publish(self, _c: Client, _d: Any, mid: int, reason: ReasonCode, _p: Any) -> None:
        self.in_flight.pop(mid, None)
        self._acknowledge(mid, [reason], "a message on")

    def _acknowledge(self, mid: int, reasons: list[ReasonCode], what: str) -> None:
        for topic, reason in zip(self.awaited.pop(mid, ()), reasons, strict=False):
            if reason.is_failure:
                self.refusals.append(
                    f"{self._broker} refused {what} {topic} ({reason}): allow it in its ACL"
                )
