"""The messages that wait for the client's thread to publish them."""

import threading
import time

from charpanel.common.bounded_queue import BoundedQueue
from charpanel.mqtt import markers
from charpanel.mqtt.connection import Connection

# What happened at the panel must not act in the house much later.
INPUT, INPUT_LIFETIME = "input", 5.0


class SendQueue:
    """Holds messages until they can be sent. Any thread may add to it."""

    def __init__(self, base: str) -> None:
        self._base = base
        self._lock = threading.Lock()
        self.clear()

    def clear(self) -> None:
        """Drop what was meant for an earlier connection."""
        with self._lock:
            self._reports: dict[str, str] = {}
            self._notices: BoundedQueue[tuple[str, str, float]] = BoundedQueue()
            self._marker: float | None = None
            self._numbered: list[tuple[Connection, int, str, str]] = []

    @property
    def empty(self) -> bool:
        """Whether nothing is waiting."""
        return not (self._reports or self._notices or self._numbered or self._marker)

    def report(self, name: str, payload: str) -> None:
        """Add a message to retain. It replaces a waiting one of the same name."""
        with self._lock:
            self._reports[name] = payload

    def announce(self, name: str, payload: str) -> None:
        """Add a message that is not retained. It goes after any reports that are waiting."""
        with self._lock:
            self._notices.add((name, payload, time.monotonic()), len(payload))

    def send(self, connection: Connection, serial: int, name: str, payload: str) -> None:
        """Add a message at QoS 1. It goes last, and on no other connection."""
        with self._lock:
            self._numbered.append((connection, serial, name, payload))

    def mark(self, time: float) -> None:
        """Add a time marker. It goes first, so that it is ahead of what anyone does in reply."""
        with self._lock:
            self._marker = time

    def flush(self, connection: Connection) -> None:
        """Queue it all on a connection."""
        if self.empty:
            return
        with self._lock:
            reports, notices = self._reports, self._notices.take()
            numbered, marker = self._numbered, self._marker
            self._reports, self._numbered, self._marker = {}, [], None
        if marker:
            connection.publish(self._base + markers.TOPIC, markers.encode(marker), qos=1)
        # QoS 0 loses nothing here: every report is sent afresh on the next connection.
        for name, text in reports.items():
            connection.publish(self._base + name, text, retain=True)
        for name, text, since in notices:
            if name != INPUT or time.monotonic() - since < INPUT_LIFETIME:
                connection.publish(self._base + name, text)
        for meant_for, serial, name, text in numbered:
            if meant_for is connection:
                connection.publish(self._base + name, text, qos=1, serial=serial)
