"""The link's log, in which a broker that keeps failing in one way takes one line."""

import logging

_LOGGER = logging.getLogger(__name__)


class Remarks:
    """Says each thing once, until it is told to `forget`. Good news may follow each outage."""

    def __init__(self) -> None:
        self.muted = False
        self._said: set[str] = set()
        self._last_level = logging.INFO

    def say(self, level: int, text: str, aside: bool = False) -> None:
        """An `aside` is no outage, even as a warning."""
        good_again = level == logging.INFO and self._last_level == logging.WARNING
        if (good_again or text not in self._said) and not self.muted:
            self._said.add(text)
            self._last_level = self._last_level if aside else level
            _LOGGER.log(level, "%s", text)

    def forget(self) -> None:
        """A connection has lasted, so whatever comes next is news."""
        self._said.clear()
