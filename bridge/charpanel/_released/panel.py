"""The retired functions and classes of `panel/`."""

from typing import cast

from charpanel.panel.backlight import Backlight
from charpanel.panel.commands import Notification, Press, Sense
from charpanel.panel.compositor import Compositor
from charpanel.panel.display import Shown
from charpanel.panel.keys import KeyGuard, Verdict
from charpanel.panel.layers import NotificationLayer, PageLayer
from charpanel.panel.notifications import Notifications, Queued, Turn
from charpanel.panel.pages import Pages
from charpanel.panel.snapshot import standing_notifications
from charpanel.panel.text_settings import TextSettings


def sticky(notifications: Notifications, lit: bool) -> tuple[Notification, ...]:
    """The standing notifications. Unless `lit`, none of them wakes the backlight."""
    standing = standing_notifications(notifications)
    return tuple(one if lit else one._replace(wake=False) for one in standing)


class Entry(Queued):
    """A `Queued`, with the parameters that it had."""

    def __init__(
        self,
        notification: Notification,
        serial: int,
        since: float = 0,
        seen_for: float = 0,
        served: bool = False,
        mark: int = 0,
    ) -> None:
        turn = Turn.SERVED if served else Turn.DUE
        super().__init__(notification, serial, since, seen_for, turn, mark)


class Stage(Compositor):
    """A `Compositor`, with the parameters that it had."""

    def __init__(
        self,
        panel_id: str,
        pages: Pages,
        notifications: Notifications,
        backlight: Backlight,
        typecase: TextSettings,
    ) -> None:
        super().__init__(panel_id, pages, notifications, backlight, typecase)


class Keys:
    """Carries out keys and motion, for a caller that knows since when a notification was seen."""

    def __init__(self, pages: Pages, notifications: Notifications, backlight: Backlight) -> None:
        self.moving = backlight.moving
        self._backlight = backlight
        self._guard = KeyGuard()
        # A key needs no layout.
        text = cast("TextSettings", None)
        self._layers = NotificationLayer(text, notifications, backlight), PageLayer(text, pages)

    def sense(self, command: Sense, now: float) -> None:
        """Now `Backlight.sense`."""
        self._backlight.sense(command.sensor, command.motion, now)

    def press(self, press: Press, seen_since: float | None, now: float) -> None:
        """Carry out a press. `seen_since` is None in the dark."""
        top = next(layer for layer in self._layers if layer.is_up(now))
        self._guard.see(None, now)
        if seen_since is not None:
            self._guard.see(top.readable(), seen_since)
            self._guard.shown(Shown(seen_since, seen_since))
        self._backlight.wake(now)
        if self._guard.judge(press, top.is_final(press), now) is Verdict.ACTS:
            top.press(press, now)
