"""Decides when the buzzer beeps.

A notification with `once` beeps when it first shows, and again if it gets other words. One with
`repeat` goes on until it ends, also while it stands behind another. One that is quiet, because it
is muted or it is night, does not beep.
"""

import math

from charpanel.panel.backlight import Backlight
from charpanel.panel.notifications import Notifications

REPEAT_INTERVAL = 3.0
# Beeps that are closer than this would run into one another.
SHORTEST_INTERVAL = 0.5


class Sound:
    """Follows the notifications, and says when to beep."""

    def __init__(self, notifications: Notifications, backlight: Backlight) -> None:
        self._notifications = notifications
        self._is_quiet = backlight.is_quiet
        self._last = -math.inf

    def advance(self, now: float) -> tuple[bool, float]:
        """Whether to beep now, and when to ask again."""
        shown, due = self._notifications.shown, math.inf
        if not shown:
            return False, due
        present = self._notifications.present
        if repeats := any(one.sound == "repeat" and not self._is_quiet(one) for one in present):
            due = self._last + REPEAT_INTERVAL
        if shown.notification.sound != "none" and not shown.sounded:
            if self._is_quiet(shown.notification):
                shown.sounded = True  # It is old news by the morning.
            else:
                due = self._last + SHORTEST_INTERVAL
        if now < due:
            return False, due
        self._last, shown.sounded = now, True
        return True, now + REPEAT_INTERVAL if repeats else math.inf
