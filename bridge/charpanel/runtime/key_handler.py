"""Does the I/O that the rule for keys needs: it has the LCD checked, and sends time markers."""

import logging
import math
from collections import deque
from collections.abc import Callable

from charpanel.common.now import Now
from charpanel.panel.commands import Command, Press
from charpanel.panel.display import Checked, DisplayEvent, Fault, PanelDisplay, Shown
from charpanel.panel.panel import Panel

MOST_WAITING = 256
# The menu must know that a key from afar is recent, so while it is open, markers come this often.
MENU_MARKERS = 1.0

_LOGGER = logging.getLogger(__name__)


class KeyHandler:
    """Gives the panel its keys in order. A final one waits for a check of the LCD."""

    def __init__(self, panel: Panel, display: PanelDisplay) -> None:
        self._panel = panel
        self._display = display
        self._waiting: deque[Command] = deque()
        # When the check was asked for that the first of those waits for.
        self._check: float | None = None
        self._marked: float | None = None

    def take(self, command: Command, now: Now) -> None:
        """Carry out what an input asks for, when its turn comes."""
        if len(self._waiting) < MOST_WAITING or not isinstance(command, Press):
            self._waiting.append(command)
        self._go_on(now)

    def follow(self, event: DisplayEvent, now: Now) -> None:
        """Take what the display reports."""
        if isinstance(event, Shown):
            self._panel.keys.shown(event)
            return
        if isinstance(event, Fault):
            self._panel.keys.fault()
        if self._check is not None and not (
            isinstance(event, Checked) and event.asked < self._check
        ):
            self._check = None
            self.apply(self._waiting.popleft(), now)
            self._go_on(now)

    def apply(self, command: Command, now: Now) -> str | None:
        """As `Panel.apply`, with a line in the log for a key."""
        outcome = self._panel.apply(command, now)
        if isinstance(command, Press):
            _LOGGER.debug(
                "The key %s: %s", command.key, outcome or f"it {self._panel.verdict.value}"
            )
        return outcome

    def connected(self) -> None:
        """A new connection has had no marker."""
        self._marked = None

    def mark_if_due(self, mark: Callable[[float], None] | None, now: float) -> float:
        """Send markers as soon as keys may act. Return when to call again."""
        times = self._panel.keys.arming_times()
        if on_menu := self._panel.keys.on_menu:
            times.append(now if self._marked is None else self._marked + MENU_MARKERS)
        if any(time <= now and (self._marked is None or self._marked < time) for time in times):
            self._marked = now
            self._display.mark()
            if mark:
                mark(now)
            times += [now + MENU_MARKERS] * on_menu
        return min((time for time in times if time > now), default=math.inf)

    def _go_on(self, now: Now) -> None:
        while self._waiting and self._check is None:
            if self._panel.would_end(self._waiting[0], now):
                self._check = now.steady
                self._display.check(now.steady, quick=self._panel.keys.on_menu)
            else:
                self.apply(self._waiting.popleft(), now)
