"""The bridge's MQTT client: a thread that stays connected, receives commands and publishes."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from charpanel.common.threads import thread_name
from charpanel.mqtt import markers, tokens
from charpanel.mqtt.broker import Broker
from charpanel.mqtt.connection import Connection
from charpanel.mqtt.deliveries import CONFIRMED
from charpanel.mqtt.errors import BrokerError
from charpanel.mqtt.events import Acknowledged, Connected, Disconnected, Echo, Event, Ready
from charpanel.mqtt.limits import ANSWER_TIME, KEEPALIVE
from charpanel.mqtt.reconnect import STEADY_TIME, ConnectionLog, keep_connected
from charpanel.mqtt.send_queue import SendQueue
from charpanel.mqtt.subscriptions import Subscriptions
from charpanel.mqtt.wakeup import Wakeup

# After a hang-up, MQTT 5 is offered again this soon, and then ever more seldom, up to once a day.
FIRST_OFFER, OFFER_GROWTH, LAST_OFFER = 2.0, 8, 86400.0


class BridgeClient:
    """Keeps the bridge connected, on a thread of its own. No other thread touches the connection.

    `deliver` is called on that thread with each event, and may block to slow the broker down.
    Payloads are cut to `longest` bytes, which bounds the memory that a queue of them takes.
    """

    def __init__(
        self, broker: Broker, panel_id: str, longest: int, deliver: Callable[[Event], None]
    ) -> None:
        self.base = f"{broker.prefix}/{panel_id}/"
        self.everyone = f"{broker.prefix}/all/"
        self._broker = broker
        self._id = panel_id
        self._longest = longest
        self._deliver = deliver
        self._thread = threading.Thread(target=self._run, name=thread_name("mqtt"), daemon=True)
        self._stopping = threading.Event()
        self._wakeup = Wakeup()
        self._batching = False
        self._unsent = SendQueue(self.base)
        self._echoed = [self.base + name for name in CONFIRMED]
        self._instance = os.urandom(8).hex()
        self._connections = 0
        self._marker = b""
        # The last one that the broker has sent on this connection.
        self._token: str | None = None
        self._marker_due: float | None = None
        self._asked_again = False
        self._offer_delay = FIRST_OFFER
        self._offer_due = math.inf
        self._log = ConnectionLog()

    def start(self) -> None:
        """Connect, and keep connecting."""
        self._thread.start()

    def stop(self) -> None:
        """Send what is left, say `offline`, and leave."""
        self._log.muted = True
        self._stopping.set()
        self._wakeup.wake()
        if self._thread.is_alive():
            self._thread.join(2)

    def report(self, name: str, payload: str) -> None:
        """Publish and retain. Only the latest payload for each name is sure to be sent."""
        self._unsent.report(name, payload)
        self._wake_to_send()

    def announce(self, name: str, payload: str) -> None:
        """Publish without retaining, after any reports that are waiting."""
        self._unsent.announce(name, payload)
        self._wake_to_send()

    def mark(self, time: float) -> None:
        """Send a time marker. Each command after it says that it was `sent_after` that time."""
        self._unsent.mark(time)
        self._wake_to_send()

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Wake the client's thread only once, for all that is published in this block."""
        self._batching = True
        try:
            yield
        finally:
            self._batching = False
            self._wake_to_send()

    def _send(self, connection: Connection, serial: int, name: str, payload: str) -> None:
        self._unsent.send(connection, serial, name, payload)
        self._wake_to_send()

    def _wake_to_send(self) -> None:
        if not (self._batching or self._unsent.empty):
            self._wakeup.wake()

    def _run(self) -> None:
        keep_connected(self._serve_connection, BrokerError, self._lose, self._stopping)
        self._wakeup.close()

    def _lose(self, error: BrokerError) -> None:
        self._log.log(logging.WARNING, str(error))

    def _serve_connection(self) -> None:
        """Connect, and pass messages both ways until the connection ends."""
        availability = self.base + "availability"
        client_id = self.base.rstrip("/").replace("/", "-")
        connection = Connection(self._broker, client_id, will=(availability, "offline"))
        began = time.monotonic()
        version = "5" if connection.modern else "3.1.1"
        self._log.log(
            logging.INFO, f"Connected to {self._broker} with MQTT {version}, as {self.base}"
        )
        for loss in connection.limits.losses():
            self._log.log(logging.WARNING, f"{self._broker} {loss}", keep_status=True)
        if connection.modern:
            self._offer_delay = FIRST_OFFER
        self._offer_due = began + self._offer_delay if connection.guessed else math.inf
        self._subscriptions = Subscriptions(connection, self.base, self.everyone, self._longest)
        room = connection.limits.room(self.base + "info")
        self._deliver(Connected(room, partial(self._send, connection)))
        try:
            self._send_marker(connection)
            while not self._stopping.is_set():
                if time.monotonic() >= self._offer_due and self._speaks_mqtt_5():
                    connection.close()
                    return
                self._poll(connection)
            self._unsent.flush(connection)
            connection.publish(availability, "offline", qos=1, retain=True)
            connection.settle(1)
            connection.close()
        finally:
            connection.close(goodbye=False)
            if time.monotonic() - began > STEADY_TIME:
                self._log.reset()
            # What paho has acknowledged will not be sent again.
            self._deliver_received(connection)
            self._deliver(Disconnected())

    def _speaks_mqtt_5(self) -> bool:
        """Try MQTT 5 again: the broker that hung up on it may only have been starting."""
        self._offer_delay = min(self._offer_delay * OFFER_GROWTH, LAST_OFFER)
        self._offer_due = time.monotonic() + self._offer_delay
        with suppress(BrokerError):
            Connection(self._broker, fall_back=False).close()
            return True
        return False

    def _send_marker(self, connection: Connection) -> None:
        """Send ourselves a message. All that arrives before it is the session's backlog."""
        self._connections += 1
        self._token = None
        self._marker = f"{self._instance} {self._connections}".encode()
        self._wait_for_marker()
        self._unsent.clear()
        connection.subscribe([self.base + "session", *self._echoed])
        connection.publish(self.base + "session", self._marker, qos=1, retain=True)

    def _wait_for_marker(self) -> None:
        self._marker_due, self._asked_again = time.monotonic() + ANSWER_TIME, False

    def _miss_marker(self, connection: Connection) -> None:
        """Give up on it, but only once a new exchange shows that the network is not holding it."""
        if self._asked_again and not connection.pending.subscribing:
            self._log.log(
                logging.ERROR,
                f"{self._broker} does not deliver {self.base}session, so `press` cannot act on "
                "notifications. It may refuse the subscriptions to commands too: allow them in "
                "the broker's ACL",
            )
            self._subscribe()
            return
        if not self._asked_again:
            connection.subscribe(self._echoed)
        self._marker_due, self._asked_again = time.monotonic() + ANSWER_TIME / 10, True

    def _poll(self, connection: Connection) -> None:
        self._deliver_received(connection)
        while connection.refusals:
            self._log.log(logging.ERROR, connection.refusals.popleft())
        if self._marker_due and time.monotonic() > self._marker_due:
            self._miss_marker(connection)
        if not connection.congested:
            self._unsent.flush(connection)
            connection.write()
            self._note_acknowledgements(connection)
        due = min(self._marker_due or math.inf, self._offer_due) - time.monotonic()
        connection.poll(0 if connection.refusals else min(due, KEEPALIVE), self._wakeup.reader)

    def _subscribe(self) -> None:
        self._marker_due = None
        self._subscriptions.make()
        self._deliver(Ready())

    def _deliver_received(self, connection: Connection) -> None:
        while connection.received:
            message = connection.received.popleft()
            if message.topic == self.base + "session":
                self._subscriptions.note_marker(message)
                self._on_session(connection, message.payload)
            elif message.topic in self._echoed:
                name, text = message.topic[len(self.base) :], message.payload
                self._deliver(Echo(name, text.decode(errors="replace"), message.mid, message.dup))
            elif command := self._subscriptions.describe(message):
                if self._marker_due:
                    self._wait_for_marker()
                self._deliver(command)
        self._note_acknowledgements(connection)

    def _note_acknowledgements(self, connection: Connection) -> None:
        while connection.pending.acknowledged:
            self._deliver(Acknowledged(connection.pending.acknowledged.popleft()))

    def _on_session(self, connection: Connection, payload: bytes) -> None:
        """A token and our marker each replace the other at the broker, so leave both as one."""
        token = tokens.decode(payload)
        self._token = token or self._token
        alone = token is not None and payload == tokens.encode(token)
        if self._token and (payload == self._marker or (alone and not self._marker_due)):
            both = tokens.encode(self._token, self._marker)
            connection.publish(self.base + "session", both, retain=True)
        if not alone:
            self._on_marker(payload)

    def _on_marker(self, marker: bytes) -> None:
        if (marked := markers.decode(marker)) is not None:
            # The connection for values sends one too, which a later one can overtake.
            self._subscriptions.sent_after = max(marked, self._subscriptions.sent_after)
        elif marker == self._marker and self._marker_due:
            self._subscribe()
        elif marker and self._connections > 1 and not marker.startswith(self._instance.encode()):
            self._log.log(
                logging.ERROR,
                f'Another bridge is using the id "{self._id}", and the two keep throwing each '
                "other off the broker: stop one, or give it an id of its own",
            )
