"""Several panels in one process. They share nothing but the log and systemd's watchdog."""

import logging
import math
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager

from charpanel.common.errors import InputError, NotYetError
from charpanel.config.file import Config
from charpanel.lcd.bus import BusError
from charpanel.runtime.bridge import Bridge
from charpanel.runtime.buses import make_bus
from charpanel.runtime.event_queue import EventQueue
from charpanel.runtime.supervisor import LONGEST_RESTART, Supervisor
from charpanel.runtime.watchdog import ONLINE, Watchdog

# Reading a file again costs nothing, so it is tried more often than a restart.
LONGEST_RETRY = 5.0
# As long as systemd gives a panel that has a process to itself.
HANG_TIME = 60.0
# How long the next panel waits for its turn. Of two that want one id or LCD, the first gets it.
TURN_TIME = 1.0
CHECK_INTERVAL = 10.0
# Docker and the Supervisor kill after ten seconds.
STOP_TIME = 8.0

Prepare = Callable[[], AbstractContextManager[Config]]

_LOGGER = logging.getLogger(__name__)


class PanelThread:
    """Runs a panel under its `supervisor`, and is its bridge's watchdog.

    `prepare` gives the config and holds the LCD, anew for each start. `changed` is called when
    `status` changes.
    """

    def __init__(self, name: str, prepare: Prepare, changed: Callable[[], None]) -> None:
        self.name = name
        self.status = "Starting"
        self.hung = False
        # Its config was wrong, the last time that it was read.
        self.refused = False
        # Set once it has its config and its LCD, or has failed to get them.
        self.tried = threading.Event()
        self.supervisor = Supervisor()
        self.thread = threading.Thread(
            target=self.supervisor.run, args=(self._try,), name=name, daemon=True
        )
        self._prepare = prepare
        self._changed = changed
        self._bridge: Bridge | None = None
        self._fed = math.inf
        self._logged = ""

    def feed(self, now: float) -> float:
        """Note that the bridge is alive, and return when it has to say so again."""
        self._fed = now
        return now + HANG_TIME / 3

    def set_status(self, status: str) -> None:
        """Note how the bridge is doing."""
        if status != self.status:
            self.status = status
            self._changed()

    def check(self, now: float) -> None:
        """Take the panel offline if it hangs.

        A thread cannot be killed, and a second one would fight it for the LCD and the state file.
        """
        if now - self._fed > HANG_TIME and not self.hung:
            self.hung = True
            self.set_status("Hangs")
            text = "The panel hangs. If it does not come back by itself, restart charpanel"
            _LOGGER.error(text, extra={"panel": self.name})
            self.supervisor.restart()
            if bridge := self._bridge:
                bridge.abandon()

    def _try(self) -> float:
        """Run the panel once, and return the longest wait before the next try."""
        self._fed = time.monotonic()
        try:
            with self._prepare() as config:
                self._bridge = bridge = Bridge(config, make_bus(config.bus), self)
                self.refused, self._logged = False, ""
                self.tried.set()
                if self.supervisor.may_run:
                    bridge.run_once(self.supervisor)
        except (InputError, BusError, NotYetError) as error:
            self.refused = isinstance(error, InputError)
            if str(error) != self._logged:
                self._logged = str(error)
                level = logging.WARNING if isinstance(error, NotYetError) else logging.ERROR
                _LOGGER.log(level, "Not started yet: %s", error)
            self.set_status(str(error).partition("\n")[0])
            return LONGEST_RETRY
        except Exception as error:
            _LOGGER.exception("The panel has failed, and will be started again")
            self.set_status(f"Failed with {type(error).__name__}")
        else:
            self.set_status("Stopped")
        finally:
            self._bridge, self._fed, self.hung = None, math.inf, False
            self.tried.set()
        return LONGEST_RESTART


class PanelGroup:
    """Runs a thread for each panel, and watches over them from the thread that calls `run`.

    A thread belongs to the panel whose name its own name starts with.
    """

    def __init__(self, panels: Mapping[str, Prepare]) -> None:
        self._alarm = EventQueue[None](0)
        self._panels = [PanelThread(*panel, self._alarm.wake) for panel in panels.items()]
        self._stopping = False

    def run(self) -> bool:
        """Run until `stop`. Return False sooner if all panels hang, as only a restart helps."""
        try:
            for panel in self._panels:
                panel.thread.start()
                panel.tried.wait(0 if self._stopping else TURN_TIME)
            if all(panel.refused for panel in self._panels):
                raise InputError("no panel can start: the lines above say why")
            return self._watch()
        finally:
            self._end()

    def stop(self) -> None:
        """Make `run` return. Any thread or signal handler may call it."""
        self._stopping = True
        self._alarm.wake()

    def label(self, record: logging.LogRecord) -> bool:
        """A log filter that starts a line with the name of the panel that it is about."""
        owners = (p.name for p in self._panels if f"{record.threadName} ".startswith(f"{p.name} "))
        name = getattr(record, "panel", max(owners, key=len, default=None))
        if name and len(self._panels) > 1:
            record.msg, record.args = f"[{name}] {record.getMessage()}", None
        return True

    def _watch(self) -> bool:
        watchdog = Watchdog()
        while not self._stopping:
            now = time.monotonic()
            for panel in self._panels:
                panel.check(now)
            if any(p.hung for p in self._panels) and all(p.hung or p.refused for p in self._panels):
                return False
            watchdog.set_status(self._status())
            self._alarm.get(min(watchdog.feed(now) - now, CHECK_INTERVAL))
        return True

    def _status(self) -> str:
        unwell = [f"{p.name}: {p.status}" for p in self._panels if p.status != ONLINE]
        count = f"{len(self._panels) - len(unwell)} of {len(self._panels)} online"
        return "; ".join([count, *unwell]) if unwell else ONLINE

    def _end(self) -> None:
        for panel in self._panels:
            panel.supervisor.stop()
        deadline = time.monotonic() + STOP_TIME
        for panel in self._panels:
            if panel.thread.is_alive() and not panel.hung:
                panel.thread.join(deadline - time.monotonic())
            if panel.thread.is_alive():
                _LOGGER.error("The panel did not stop in time", extra={"panel": panel.name})
