"""The bridge's lasting tie to the broker: a thread that connects, subscribes and hands over."""

import logging
import math
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from charpanel.mqtt.broker import Broker
from charpanel.mqtt.channel import Channel
from charpanel.mqtt.connection import ANSWER_TIME, KEEPALIVE, BrokerError, Connection
from charpanel.mqtt.events import Connected, Disconnected, Event, Ready, Undelivered
from charpanel.mqtt.outbox import MOST_UNSENT as MOST_UNSENT
from charpanel.mqtt.outbox import Outbox
from charpanel.mqtt.remarks import Remarks
from charpanel.mqtt.subscriptions import BROADCASTS as BROADCASTS
from charpanel.mqtt.subscriptions import COMMANDS as COMMANDS
from charpanel.mqtt.subscriptions import LIVE as LIVE
from charpanel.mqtt.subscriptions import REPLAY as REPLAY
from charpanel.mqtt.subscriptions import SLIPS as SLIPS
from charpanel.mqtt.subscriptions import Subscriptions

RETRY_DELAYS = (0.25, 0.5, 1.0, 2.0, 3.0)
# A connection that ends sooner than this has not shown that all is well.
STEADY_TIME = 10.0
# After a hang-up, MQTT 5 is offered again this soon, and then ever more seldom, up to once a day.
FIRST_OFFER, OFFER_GROWTH, LAST_OFFER = 2.0, 8, 86400.0


def retry_delay(failures: int) -> float:
    """How long to wait after so many failures in a row."""
    return RETRY_DELAYS[min(failures, len(RETRY_DELAYS) - 1)]


class Link:
    """`deliver` is called on the link's thread, and may block it to slow the broker down.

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
        self._thread = threading.Thread(target=self._run, name="mqtt", daemon=True)
        self._stopping = threading.Event()
        self._alarm, self._bell = socket.socketpair()
        self._bell.setblocking(False)
        self._holding = self._owed = False
        self._connection: Connection | None = None
        self._outbox = Outbox(self.base)
        self._instance = os.urandom(8).hex()
        self._connections = 0
        self._marker = b""
        self._marker_due: float | None = None
        self._offer_delay = FIRST_OFFER
        self._offer_due = math.inf
        self._remarks = Remarks()

    def start(self) -> None:
        """Connect, and keep connecting."""
        self._thread.start()

    def stop(self) -> None:
        """Send what is left, say `offline`, and leave."""
        self._remarks.muted = True
        self._stopping.set()
        self._holding = False
        self._ring()
        self._thread.join(2)
        self._bell.close()

    def report(self, name: str, payload: str) -> None:
        """Publish and retain. Only the latest payload for each name is sure to be sent."""
        self._outbox.report(name, payload)
        self._ring()

    def announce(self, name: str, payload: str) -> None:
        """Publish without retaining, after any reports that are waiting."""
        self._outbox.announce(name, payload)
        self._ring()

    def hold(self) -> None:
        """Collect what is published, until `release`."""
        self._holding = True

    def release(self) -> None:
        """Send it all at once, if possible without waking the link's thread."""
        owed, self._holding, self._owed = self._owed, False, False
        if owed and not self._send_from_here():
            self._ring()

    def _send_from_here(self) -> bool:
        connection = self._connection
        return bool(
            connection and connection.borrow(self._outbox.flush) and not connection.refusals
        )

    def _ring(self) -> None:
        if self._holding:
            self._owed = True
            return
        with suppress(OSError):
            self._bell.send(b"!")

    def _run(self) -> None:
        failures = 0
        while not self._stopping.is_set():
            began = time.monotonic()
            try:
                self._attend()
            except BrokerError as error:
                failures = 0 if time.monotonic() - began > STEADY_TIME else failures + 1
                self._remarks.say(logging.WARNING, str(error))
            self._stopping.wait(retry_delay(failures))
        self._alarm.close()

    def _attend(self) -> None:
        """Serve one connection until it ends."""
        availability = self.base + "availability"
        client_id = self.base.rstrip("/").replace("/", "-")
        connection = Connection(self._broker, client_id, will=(availability, "offline"))
        began = time.monotonic()
        version = "5" if connection.modern else "3.1.1"
        self._remarks.say(
            logging.INFO, f"Connected to {self._broker} with MQTT {version}, as {self.base}"
        )
        for loss in connection.limits.losses():
            self._remarks.say(logging.WARNING, f"{self._broker} {loss}", aside=True)
        if connection.modern:
            self._offer_delay = FIRST_OFFER
        self._offer_due = began + self._offer_delay if connection.guessed else math.inf
        self._subscriptions = Subscriptions(connection, self.base, self.everyone, self._longest)
        self._deliver(Connected(connection.limits.room(self.base + "info")))
        try:
            self._send_marker(connection)
            self._connection = connection
            while not self._stopping.is_set():
                if time.monotonic() >= self._offer_due and self._speaks_mqtt_5():
                    connection.close()
                    return
                self._step(connection)
            self._outbox.flush(connection)
            connection.publish(availability, "offline", qos=1, retain=True)
            connection.settle(1)
            connection.close()
        finally:
            connection.close(goodbye=False)
            if time.monotonic() - began > STEADY_TIME:
                self._remarks.forget()
            # What paho has acknowledged will not be sent again.
            self._hand_over(connection)
            self._deliver(Disconnected())
            self._give_back(connection)

    def _give_back(self, connection: Connection) -> None:
        for payload in self._outbox.abandon(connection):
            self._deliver(Undelivered(payload))

    def _speaks_mqtt_5(self) -> bool:
        """The hang-up that led to 3.1.1 may have been only that of a broker that was starting."""
        self._offer_delay = min(self._offer_delay * OFFER_GROWTH, LAST_OFFER)
        self._offer_due = time.monotonic() + self._offer_delay
        with suppress(BrokerError):
            Channel(self._broker, fall_back=False).close()
            return True
        return False

    def _send_marker(self, connection: Connection) -> None:
        """Send ourselves a message. All that arrives before it is the session's backlog."""
        self._connections += 1
        self._marker = f"{self._instance} {self._connections}".encode()
        self._marker_due = time.monotonic() + ANSWER_TIME
        self._give_back(connection)
        connection.subscribe([self.base + "session"])
        connection.publish(self.base + "session", self._marker, qos=1, retain=True)

    def _step(self, connection: Connection) -> None:
        self._hand_over(connection)
        while connection.refusals:
            self._remarks.say(logging.ERROR, connection.refusals.popleft())
        if self._marker_due and time.monotonic() > self._marker_due:
            self._remarks.say(
                logging.ERROR,
                f"{self._broker} does not deliver {self.base}session, so it may refuse the "
                "subscriptions to commands too: allow them in the broker's ACL",
            )
            self._subscribe()
        if not connection.congested:
            self._outbox.flush(connection)
            connection.push()
        due = min(self._marker_due or math.inf, self._offer_due) - time.monotonic()
        connection.step(0 if connection.refusals else min(due, KEEPALIVE), self._alarm)

    def _subscribe(self) -> None:
        self._marker_due = None
        self._subscriptions.make()
        self._deliver(Ready())

    def _hand_over(self, connection: Connection) -> None:
        while connection.received:
            message = connection.received.popleft()
            if message.topic == self.base + "session":
                self._subscriptions.note_marker(message)
                self._on_marker(message.payload)
            elif command := self._subscriptions.describe(message):
                if self._marker_due:
                    self._marker_due = time.monotonic() + ANSWER_TIME
                self._deliver(command)

    def _on_marker(self, marker: bytes) -> None:
        if marker == self._marker and self._marker_due:
            self._subscribe()
        elif marker and self._connections > 1 and not marker.startswith(self._instance.encode()):
            self._remarks.say(
                logging.ERROR,
                f'Another bridge is using the id "{self._id}", and the two keep throwing each '
                "other off the broker: stop one, or give it an id of its own",
            )
