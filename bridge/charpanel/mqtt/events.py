"""The events that the `BridgeClient` delivers to the bridge."""

import math
from collections.abc import Callable
from typing import NamedTuple

# Publishes at QoS 1. It takes a serial number, a topic with no prefix or id, and a payload.
Send = Callable[[int, str, str], None]


class Message(NamedTuple):
    """A command. `topic` has no prefix or id, and `broadcast` says that the id was `all`."""

    topic: str
    payload: bytes
    broadcast: bool = False
    # Whether its sender retained it. MQTT 3.1.1 only tells that of a replay.
    retained: bool | None = False
    # The broker's stored copy, sent because of the subscription and not by anybody just now.
    replay: bool = False
    # It waited at the broker while the bridge was away.
    backlog: bool = False
    # It reached the broker after this time. With None it is known to have been sent just now.
    sent_after: float | None = None
    # Its packet id, at QoS 1.
    mid: int = 0
    # The broker has sent it before, and had no acknowledgement.
    dup: bool = False

    @property
    def withdrawal(self) -> bool:
        """Whether it is the empty retained message by which a sender takes back a retained one."""
        return bool(self.retained) and not self.payload


class Connected(NamedTuple):
    """The broker has accepted the bridge. Its backlog follows."""

    # The most bytes that `info` may have.
    room: float = math.inf
    # Publishes on this connection alone: once that has ended, it does nothing.
    send: Send | None = None


class Ready(NamedTuple):
    """The bridge is subscribed, and may say that it is online."""


class Disconnected(NamedTuple):
    """The connection has ended."""


class Acknowledged(NamedTuple):
    """The broker has the message that was sent with this number."""

    serial: int


class Echo(NamedTuple):
    """The broker has passed back a message that the bridge sent. `mid` and `dup` are as above."""

    topic: str
    payload: str
    mid: int = 0
    dup: bool = False


Event = Message | Connected | Ready | Disconnected | Acknowledged | Echo
