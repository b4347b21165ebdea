"""The bridge's one loop: take every waiting message, draw once, and sleep until the next."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from charpanel.common.now import Now
from charpanel.config.file import Config
from charpanel.lcd.bus import Bus
from charpanel.mqtt.bridge_client import BridgeClient
from charpanel.protocol.payload import MAX_PAYLOAD
from charpanel.runtime.coordinator import Coordinator, Event
from charpanel.runtime.event_queue import EventQueue
from charpanel.runtime.supervisor import LONGEST_RESTART, Supervisor
from charpanel.runtime.watchdog import OFFLINE, ONLINE, Watchdog, Watcher

MOST_WAITING = 256
# In a flood, the display still changes this often.
LONGEST_BATCH = 0.1


def read_clocks() -> Now:
    """The current time."""
    return Now(time.monotonic(), time.time())


class Bridge:
    """One panel's bridge. The thread that calls `run` owns the panel and the bus."""

    def __init__(self, config: Config, bus: Bus, watchdog: Watcher | None = None) -> None:
        self._watchdog = watchdog or Watchdog()
        self._config, self._bus = config, bus
        self._supervisor = Supervisor()
        self._make_parts()

    def run(self) -> None:
        """Run until `stop`. If one of the bridge's other threads dies, it starts again."""
        self._supervisor.run(self._start)

    def _start(self) -> float:
        if self._used:
            self._make_parts()
        self.run_once(self._supervisor)
        if not self._supervisor.stopping:
            self._watchdog.set_status("Starting again, as a thread has failed")
        return LONGEST_RESTART

    def _make_parts(self) -> None:
        config, self._used = self._config, False
        # While it is full the MQTT client reads no more, so a flood waits at the broker.
        self._queue = EventQueue[Event](MOST_WAITING)
        self._client = BridgeClient(config.broker, config.id, MAX_PAYLOAD + 1, self._queue.put)
        self._coordinator = Coordinator(
            config, self._bus, self._client, read_clocks(), self._client.mark, self._queue.post
        )

    def run_once(self, supervisor: Supervisor) -> None:
        """Run for as long as the supervisor allows, and then close every part."""
        supervisor.wake, self._used = self._queue.wake, True
        coordinator, watchdog = self._coordinator, self._watchdog
        # Each part is closed even if another fails, as the process may go on with other panels.
        with ExitStack() as parts:
            parts.callback(lambda: coordinator.close(read_clocks()))
            coordinator.tick(read_clocks())
            self._client.start()
            parts.callback(self._take_last)
            parts.callback(self._client.stop)
            sources = parts.enter_context(ExitStack())
            parts.callback(self._queue.add_room)
            self._start_sources(sources)
            while supervisor.may_run:
                now = read_clocks()
                with self._client.batch():
                    due = coordinator.tick(now)
                watchdog.set_status(
                    coordinator.problem or (ONLINE if coordinator.online else OFFLINE)
                )
                self._take_waiting(min(due, watchdog.feed(now.steady)))

    def stop(self) -> None:
        """Make `run` return. Any thread or signal handler may call it."""
        self._supervisor.stop()

    def abandon(self) -> None:
        """Tell the broker `offline` on behalf of a bridge whose thread hangs."""
        self._queue.add_room()
        self._client.stop()

    def _take_last(self) -> None:
        """The broker has been told that these arrived."""
        while not self._queue.empty:
            self._take_waiting(0)

    def _start_sources(self, sources: ExitStack) -> None:
        config = self._config
        if config.inputs:
            from charpanel.inputs.sources import watch_gpio

            sources.enter_context(watch_gpio(config.inputs, config.bus.chip, self._queue.put))
        if config.buttons or any(value.topic for value in config.values):
            from charpanel.values.subscriber import Subscriber

            subscriber = Subscriber(
                config.broker,
                config.id,
                config.values,
                self._queue.put,
                config.buttons,
                lambda: self._coordinator.timezone,
            )
            sources.enter_context(closing(subscriber))

    def _take_waiting(self, due: float) -> None:
        event = self._queue.get(due - time.monotonic())
        began = time.monotonic()
        while event is not None:
            self._coordinator.take(event, now := read_clocks())
            if self._queue.empty or now.steady - began > LONGEST_BATCH:
                return
            event = self._queue.get(0)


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
