"""The bridge's one loop: take every waiting message, draw once, and sleep until the next."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from charpanel.config import Config
from charpanel.lcd.bus import Bus
from charpanel.mqtt.link import Link
from charpanel.panel.panel import Now
from charpanel.panel.payload import MAX_PAYLOAD
from charpanel.station.inbox import Inbox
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
        # While it is full the link reads no more, so a flood waits at the broker.
        self._inbox = Inbox[Happening](MOST_WAITING)
        self._stopping = False
        self._config = config
        self._link = Link(config.broker, config.id, MAX_PAYLOAD + 1, self._inbox.put)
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
            self._inbox.widen()
            sources.close()
            self._link.stop()
            # The broker has been told that these arrived.
            while not self._inbox.empty:
                self._take_waiting(0)
            station.close(read_clocks())

    def stop(self) -> None:
        """Make `run` return. Any thread or signal handler may call it."""
        self._stopping = True
        self._inbox.wake()

    def _start_sources(self, sources: ExitStack) -> None:
        config = self._config
        if config.inputs:
            from charpanel.inputs.sources import watch_gpio

            sources.enter_context(watch_gpio(config.inputs, config.bus.chip, self._inbox.put))
        if any(value.topic for value in config.values):
            from charpanel.values.listener import Listener

            sources.enter_context(
                closing(Listener(config.broker, config.id, config.values, self._inbox.put))
            )

    def _take_waiting(self, due: float) -> None:
        event = self._inbox.get(due - time.monotonic())
        began = time.monotonic()
        while event is not None:
            self._station.take(event, now := read_clocks())
            if self._inbox.empty or now.steady - began > LONGEST_BATCH:
                return
            event = self._inbox.get(0)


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
