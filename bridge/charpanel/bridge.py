"""The bridge's one loop: take every waiting message, draw once, and sleep until the next."""

import queue
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from charpanel.config import Config
from charpanel.lcd.bus import Bus
from charpanel.mqtt.link import Link
from charpanel.panel.panel import Now
from charpanel.panel.payload import MAX_PAYLOAD
from charpanel.station.station import Happening, Station
from charpanel.watchdog import OFFLINE, ONLINE, Watchdog

MOST_WAITING = 256
# In a flood, the glass still changes this often.
LONGEST_BATCH = 0.1


def read_clocks() -> Now:
    """The time."""
    return Now(time.monotonic(), time.time())


class Bridge:
    """The thread that calls `run` owns the panel and the bus."""

    def __init__(self, config: Config, bus: Bus) -> None:
        # A SimpleQueue is safe to use from a signal handler. A token from the second one is
        # room in the first, at a fraction of a Semaphore's cost.
        self._inbox: queue.SimpleQueue[Happening | None] = queue.SimpleQueue()
        self._room: queue.SimpleQueue[None] = queue.SimpleQueue()
        self._make_room()
        self._stopping = False
        self._config = config
        self._link = Link(config.broker, config.id, MAX_PAYLOAD + 1, self._deliver)
        self._station = Station(config, bus, self._link, read_clocks())

    def run(self) -> None:
        """Run until `stop`."""
        station, watchdog = self._station, Watchdog()
        station.tick(read_clocks())
        self._link.start()
        sources = ExitStack()
        try:
            self._start_sources(sources)
            while not self._stopping:
                now = read_clocks()
                self._link.hold()
                due = station.tick(now)
                self._link.release()
                watchdog.tell(station.problem or (ONLINE if station.online else OFFLINE))
                self._take_waiting(min(due, watchdog.feed(now.steady)))
        finally:
            self._make_room()
            sources.close()
            self._link.stop()
            # The broker has been told that these arrived.
            while not self._inbox.empty():
                self._take_waiting(0)
            station.close(read_clocks())

    def stop(self) -> None:
        """Make `run` return. Any thread or signal handler may call it."""
        self._stopping = True
        self._inbox.put(None)

    def _start_sources(self, sources: ExitStack) -> None:
        config = self._config
        if config.inputs:
            from charpanel.inputs.sources import watch_gpio

            sources.enter_context(watch_gpio(config.inputs, config.bus.chip, self._deliver))
        if any(value.topic for value in config.values):
            from charpanel.values.listener import Listener

            sources.enter_context(
                closing(Listener(config.broker, config.id, config.values, self._deliver))
            )

    def _make_room(self) -> None:
        for _ in range(MOST_WAITING):
            self._room.put(None)

    def _deliver(self, event: Happening) -> None:
        # While the inbox is full the link reads no more, so a flood waits at the broker.
        self._room.get()
        self._inbox.put(event)

    def _take_waiting(self, due: float) -> None:
        try:
            event = self._inbox.get(timeout=max(due - time.monotonic(), 0))
        except queue.Empty:
            return
        began = time.monotonic()
        while event is not None:
            self._room.put(None)
            self._station.take(event, now := read_clocks())
            if self._inbox.empty() or now.steady - began > LONGEST_BATCH:
                return
            event = self._inbox.get()


@contextmanager
def bridge_thread(config: Config, bus: Bus) -> Iterator[None]:
    """Run a bridge beside the caller."""
    bridge = Bridge(config, bus)
    thread = threading.Thread(target=bridge.run)
    thread.start()
    try:
        yield
    finally:
        bridge.stop()
        thread.join()
