"""The loop that keeps a connection open, and what to log about its attempts."""

import logging
import threading
import time
from collections.abc import Callable
from typing import TypeVar

RETRY_DELAYS = (0.25, 0.5, 1.0, 2.0, 3.0)
# A connection that ends sooner than this has not shown that all is well.
STEADY_TIME = 10.0

E = TypeVar("E", bound=Exception)

_LOGGER = logging.getLogger(__name__)


def retry_delay(failures: int) -> float:
    """How long to wait after so many failures in a row."""
    return RETRY_DELAYS[min(failures, len(RETRY_DELAYS) - 1)]


def keep_connected(
    serve: Callable[[], None], failure: type[E], lost: Callable[[E], None], stop: threading.Event
) -> None:
    """Call `serve`, which lasts for one connection, until `stop`. Each `failure` goes to `lost`."""
    failures = 0
    while not stop.is_set():
        began = time.monotonic()
        try:
            serve()
        except failure as error:
            failures = 0 if time.monotonic() - began > STEADY_TIME else failures + 1
            lost(error)
        stop.wait(retry_delay(failures))


class ConnectionLog:
    """Logs each line once, so that a broker that keeps failing in one way does not fill the log.

    A warning is an outage, and the good news after one is always logged.
    """

    def __init__(self) -> None:
        self.muted = False
        self._logged: set[str] = set()
        self._last_level = logging.INFO

    def log(self, level: int, text: str, keep_status: bool = False) -> None:
        """Log a line if it is new. With `keep_status`, a warning does not count as an outage."""
        recovered = level == logging.INFO and self._last_level == logging.WARNING
        if (recovered or text not in self._logged) and not self.muted:
            self._logged.add(text)
            self._last_level = self._last_level if keep_status else level
            _LOGGER.log(level, "%s", text)

    def reset(self) -> None:
        """Let every line be logged again."""
        self._logged.clear()
