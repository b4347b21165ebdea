"""The retired classes and functions of `mqtt/`, on today's code and paho's public interface."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any

from paho.mqtt.client import Client

from charpanel._released.reporter import Undelivered
from charpanel.mqtt import paho_setup
from charpanel.mqtt.bridge_client import BridgeClient
from charpanel.mqtt.broker import Broker
from charpanel.mqtt.connection import Connection, Received
from charpanel.mqtt.deliveries import ANSWER, Ledger
from charpanel.mqtt.events import Acknowledged, Connected, Echo, Event, Ready, Send
from charpanel.mqtt.limits import KEEPALIVE, Limits
from charpanel.mqtt.pending_acks import PendingAcks
from charpanel.mqtt.reconnect import ConnectionLog
from charpanel.mqtt.send_queue import SendQueue
from charpanel.mqtt.subscriptions import EVENTS, SETTINGS

COMMANDS = SETTINGS + EVENTS
MOST_UNSENT = 256
BURST_BYTES = 16 * 1024
BURST_MESSAGES = BURST_BYTES // 32


class Link(BridgeClient):
    """A `BridgeClient` whose batches are begun and ended by two calls, and that follows answers."""

    def __init__(
        self, broker: Broker, panel_id: str, longest: int, deliver: Callable[[Any], None]
    ) -> None:
        super().__init__(broker, panel_id, longest, self._follow)
        self._pass_on = deliver
        self._ledger = Ledger[str]()
        self._lock = threading.Lock()
        self._sender: Send = lambda *_: None

    def announce(self, name: str, payload: str) -> None:
        """Publish without retaining. An answer that is lost comes back as `Undelivered`."""
        if name != ANSWER:
            super().announce(name, payload)
            return
        with self._lock:
            self._ledger.add(payload)
            self._ledger.send_waiting(lambda text: (ANSWER, text), self._sender)

    def _follow(self, event: Event) -> None:
        events: list[object] = [event]
        with self._lock:
            match event:
                case Connected(room, send) if send:
                    self._next_sender, events = send, [Connected(room)]
                case Acknowledged() | Echo():
                    self._ledger.take(event)
                    return
                case Ready():
                    events[:0] = map(Undelivered, self._ledger.owed)
                    self._ledger.entries.clear()
                    self._sender = self._next_sender
        for one in events:
            self._pass_on(one)

    def hold(self) -> None:
        """Begin a batch."""
        self._batching = True

    def release(self) -> None:
        """End it."""
        self._batching = False
        self._wake_to_send()


class Outbox(SendQueue):
    """A `SendQueue` that is given answers by `announce`."""

    def __init__(self, base: str) -> None:
        super().__init__(base)
        self._answers: deque[str] = deque()
        self._sent: dict[int, str] = {}
        self._serials = count(1)

    def announce(self, name: str, payload: str) -> None:
        """Add a message that is not retained."""
        if name == ANSWER:
            self._answers.append(payload)
        else:
            super().announce(name, payload)

    def flush(self, connection: Connection) -> None:
        """Queue it all on a connection."""
        self._drop_acknowledged(connection)
        while self._answers:
            self._sent[serial := next(self._serials)] = payload = self._answers.popleft()
            self.send(connection, serial, ANSWER, payload)
        super().flush(connection)

    def abandon(self, connection: Connection) -> Iterator[str]:
        """Drop what was meant for an earlier connection, and give the answers among it."""
        self._drop_acknowledged(connection)
        self.clear()
        sent, self._sent = self._sent, {}
        yield from sent.values()
        while self._answers:
            yield self._answers.popleft()

    def _drop_acknowledged(self, connection: Connection) -> None:
        while connection.pending.acknowledged:
            self._sent.pop(connection.pending.acknowledged.popleft(), None)


class Remarks(ConnectionLog):
    """A `ConnectionLog` with its earlier methods."""

    forget = ConnectionLog.reset

    def say(self, level: int, text: str, aside: bool = False) -> None:
        """Now `log`."""
        self.log(level, text, aside)


class Receipts(PendingAcks):
    """A `PendingAcks` whose caller publishes, and fills in `awaited` and `in_flight`."""

    def __init__(self, broker: Broker, client: Client) -> None:
        super().__init__(broker, client)
        self._fill_window()

    def _fill_window(self) -> None:
        self._client.on_publish = self._on_publish


class BurstClient(Client):
    """A paho client that reads into a queue, and publishes from a list."""

    unread = b""

    def read_burst(self, received: deque[Received], modern: bool) -> None:
        """Read from the socket."""
        usual = self.on_message
        self.on_message = lambda _c, _d, message: received.append(Received.from_paho(message))
        try:
            self.loop_read()
        finally:
            self.on_message = usual

    def write_burst(self, messages: Iterable[tuple[str, bytes, bool]], modern: bool) -> None:
        """Queue topics, payloads and retain flags at QoS 0."""
        for topic, payload, retain in messages:
            self.publish(topic, payload, 0, retain)


def make_client(broker: Broker, client_id: str, modern: bool, resume: bool) -> Client:
    """Make a `BurstClient`."""
    client = paho_setup.make_client(broker, client_id, modern, resume)
    client.__class__ = BurstClient
    return client


def connect(client: Client, broker: Broker, resume: bool, named: bool) -> None:
    """Now `open_socket`."""
    paho_setup.open_socket(client, broker, KEEPALIVE, resume, named)


def keep_to(client: Client, limits: Limits) -> None:
    """Give a client a broker's limits. If it is connected and they are new, it connects again."""
    if (client.keepalive, client.max_inflight_messages) == (limits.keepalive, limits.in_flight):
        return
    if connected := bool(client.socket()):
        client.disconnect()
        client.loop_write()
    client.keepalive, client.max_inflight_messages = limits.keepalive, limits.in_flight
    if connected:
        client.reconnect()
