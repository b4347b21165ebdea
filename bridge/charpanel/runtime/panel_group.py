"""Several panels in one process. They share nothing but the log and systemd's watchdog."""

import logging
import time
from collections.abc import Mapping

from charpanel.common.errors import InputError
from charpanel.runtime.event_queue import EventQueue
from charpanel.runtime.panel_thread import PanelThread, Prepare
from charpanel.runtime.watchdog import ONLINE, Watchdog

# How long the next panel waits for its turn. Of two that want one id or LCD, the first gets it.
TURN_TIME = 1.0
CHECK_INTERVAL = 10.0
# Docker and the Supervisor kill after ten seconds.
STOP_TIME = 8.0

_LOGGER = logging.getLogger(__name__)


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
