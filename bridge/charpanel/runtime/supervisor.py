"""Is a thread alive? Each panel has a supervisor, which starts it again if one has died.

A panel that has lost a thread would seem well, and be deaf or frozen. A thread belongs to the panel
whose thread named it with `thread_name`. The panel's own thread proves itself to a `Watcher`.
"""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ClassVar

from charpanel.runtime.event_queue import EventQueue

# The wait doubles with each restart, as a restart makes the panel come and go at the broker.
FIRST_DELAY, LONGEST_RESTART = 0.1, 60.0

_LOGGER = logging.getLogger(__name__)


def stop_on_signals(stop: Callable[[], None]) -> None:
    """Have SIGTERM and Ctrl-C call `stop`."""
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop())


class Supervisor:
    """Says when a panel has to end, and starts it again until `stop`."""

    # Python has one hook for the threads of a whole process, so all supervisors share it.
    _lock = threading.Lock()
    _running: ClassVar[list["Supervisor"]] = []
    _usual_hook: ClassVar[Callable[[threading.ExceptHookArgs], object]]

    def __init__(self) -> None:
        # The panel sets this to what ends its sleep, so that it looks at `may_run`.
        self.wake: Callable[[], None] = lambda: None
        # The first start's parts may be made on another thread than the one that runs them.
        self._parents = {threading.current_thread().name}
        self._alarm = EventQueue[None](0)
        self.stopping = self._restarting = False

    @property
    def may_run(self) -> bool:
        """Whether the panel may go on. If not, it has to close its parts and return."""
        return not (self.stopping or self._restarting)

    def run(self, start: Callable[[], float]) -> None:
        """Call `start` until `stop`. It runs the panel, and gives the longest wait for the next."""
        delay = FIRST_DELAY
        with self._watching():
            while True:
                began, self._restarting = time.monotonic(), False
                longest = start()
                self._parents = {threading.current_thread().name}
                if time.monotonic() - began > LONGEST_RESTART:
                    delay = FIRST_DELAY
                self._alarm.get(delay := min(2 * delay, longest))
                if self.stopping:
                    return

    def restart(self) -> None:
        """End the panel, so that it is started again."""
        self._restarting = True
        self.wake()

    def stop(self) -> None:
        """Make `run` return. Any thread or signal handler may call it."""
        self.stopping = True
        self._alarm.wake()
        self.wake()

    @contextmanager
    def _watching(self) -> Iterator[None]:
        self._parents.add(threading.current_thread().name)
        with self._lock:
            if not self._running and threading.excepthook != self._on_death:
                Supervisor._usual_hook, threading.excepthook = threading.excepthook, self._on_death
            self._running.append(self)
        try:
            yield
        finally:
            with self._lock:
                self._running.remove(self)
                if not self._running and threading.excepthook == self._on_death:
                    threading.excepthook = Supervisor._usual_hook

    @classmethod
    def _on_death(cls, failure: threading.ExceptHookArgs) -> None:
        name = threading.current_thread().name
        with cls._lock:
            owners = [one for one in cls._running if name.rpartition(" ")[0] in one._parents]
        if not owners:
            cls._usual_hook(failure)
        for owner in owners:
            _LOGGER.error("The thread %s has failed", name, exc_info=failure.exc_value)
            owner.restart()
