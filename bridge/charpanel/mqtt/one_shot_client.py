"""The MQTT client of commands such as `charpanel send`, which talk to a running bridge."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, Self

from charpanel.mqtt.broker import Broker
from charpanel.mqtt.connection import Connection
from charpanel.mqtt.errors import BrokerError

REPORTS = ("availability", "info", "state", "health")
REPLY_TIME = 3.0
# Some brokers send retained messages a little after they grant a subscription.
LATE_REPLAY_TIME = 1.0


class OneShotClient:
    """Connects for one `with` block, to read a panel's reports and send it commands."""

    def __init__(self, broker: Broker, panel_id: str) -> None:
        self._base = f"{broker.prefix}/{panel_id}/"
        self._connection = Connection(broker)
        self.limits = self._connection.limits
        self._latest: dict[str, bytes] = {}
        # The ref of the last command, and its reply. Other senders' replies come here too.
        self._ref: str | None = None
        self._reply: dict[str, Any] | None = None

    def __enter__(self) -> Self:
        self._connection.subscribe([self._base + name for name in (*REPORTS, "reply")])
        self._settle()
        if self.limits.retain:
            self._connection.wait(lambda: self._read().keys() >= {*REPORTS}, LATE_REPLAY_TIME)
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    @property
    def online(self) -> bool:
        """Whether the bridge says that it is online."""
        return self._read().get("availability") == b"online"

    @property
    def may_be_online(self) -> bool:
        """Whether the bridge is online, or the broker retains nothing and so cannot tell."""
        return self.online or not self.limits.retain

    def report(self, name: str) -> dict[str, Any]:
        """Return the latest of a JSON report, or {}. Each call also keeps the connection alive."""
        self._connection.poll(0)
        return _document(self._read().get(name, b""))

    def wait_until_online(self) -> bool:
        """Wait for a bridge that is starting, and say whether it came online."""
        return self._connection.wait(lambda: self.online)

    def follow(self, name: str) -> None:
        """Subscribe to another of the panel's topics, so that `report` can return it."""
        self._connection.subscribe([self._base + name])

    def listen(self, name: str, seconds: float) -> Iterator[dict[str, Any]]:
        """Yield each message on one of the panel's topics, for a while."""
        self.follow(name)
        for message in self._connection.listen(seconds):
            if message.topic == self._base + name:
                yield _document(message.payload)

    def publish(self, topic: str, payload: str) -> None:
        """Retain a message on any topic, as a device would."""
        self._connection.publish(topic, payload, qos=1, retain=True)
        self._settle()

    def send(self, topic: str, fields: Mapping[str, object]) -> dict[str, Any] | None:
        """Send a command, and return the bridge's reply if it is there to give one."""
        self._ref, self._reply = os.urandom(4).hex(), None
        payload = json.dumps({**fields, "ref": self._ref}, ensure_ascii=False)
        self._connection.publish(self._base + topic, payload, qos=1)
        self._settle()
        self._connection.wait(lambda: not self.may_be_online or self._reply, REPLY_TIME)
        return self._reply

    def _settle(self) -> None:
        """Wait for the broker, and raise what it has refused since the last call."""
        self._connection.settle()
        if refusals := [*self._connection.refusals]:
            self._connection.refusals.clear()
            raise BrokerError(refusals[0])

    def _read(self) -> dict[str, bytes]:
        while self._connection.received:
            message = self._connection.received.popleft()
            name = message.topic.removeprefix(self._base)
            self._latest[name] = message.payload
            if name == "reply" and self._ref:
                reply = _document(message.payload)
                if reply.get("ref") == self._ref:
                    self._reply = reply
        return self._latest


def _document(payload: bytes) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(document := json.loads(payload), dict):
            return document
    return {}
