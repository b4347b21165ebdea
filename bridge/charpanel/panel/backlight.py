"""Decides when the display is lit, and when it shows its text.

`light` and `Backlight.shows_text` are the two rules. They are apart: a display that is switched
off is blank, and its light stays as it is. The rest of this file keeps their inputs:

- The *setting* is the user's. With a timeout, it goes off that long after it was last switched on
  or woken by a layer. Nothing else here changes it, but that a night's start or end switches a
  light with no timeout on again.
- The *night* is a brightness, which is 0 unless the light can be dimmed. Switching the light on or
  off by hand overrules it for the rest of that night, or until the setting times out.
- The *top layer* wakes the light while it is the test card, the menu, or a notification with `wake`
  that is not quiet and whose text shows. Switching the light off overrules that.
- *Someone is there* while a sensor sees motion, and for the timeout or 30 s after that or a key.
  Switching the light or the display off ends that.

A backlight with no switch is always lit, whatever this says.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from charpanel.display.colours import FULL, Rgb
from charpanel.panel.commands import Notification, SetBacklight

FLASHES = 3
FLASH_PHASE = 0.4
# For how long a key or motion wakes a backlight that has no timeout.
AWAKE_TIME = 30.0


class LightSetting(NamedTuple):
    """The backlight as the user has set it. A `timeout` of 0 never ends."""

    on: bool = True
    brightness: int = 255
    timeout: float = 0
    color: Rgb = FULL


class Cover(NamedTuple):
    """What the layer on top asks of the light. It asks anew whenever its `key` changes."""

    key: object
    wake: bool = False
    flash: bool = False


def light(
    setting: LightSetting, night: int | None, by_layer: bool, someone: bool
) -> tuple[bool, int]:
    """Whether the backlight is lit, and how brightly. `night` is None by day, or if overruled."""
    if by_layer or someone:
        return True, setting.brightness
    if night is not None:
        return night > 0, night or setting.brightness
    return setting.on, setting.brightness


class Backlight:
    """Keeps what `light` depends on, as time passes."""

    def __init__(self, setting: LightSetting, since: float, switched: bool = False) -> None:
        self.setting = setting
        self.since = since
        # It has been switched on or off during this night.
        self.switched = switched
        # The sensors that see someone.
        self.moving: set[str] = set()
        self._night: int | None = None
        self._lit_by_layer = False
        self._awake_until: float | None = None
        self._flashes: list[float] = []

    def shows_text(self, display: bool, present: Iterable[Notification]) -> bool:
        """Whether text shows. Two things overrule the switch `display`, and so does the test card.

        They are someone at the panel, and a `high` notification with `wake` that is not muted.
        `present` are the notifications that are shown or standing.
        """
        alarms = (one for one in present if one.priority == "high")
        return display or self.awake or any(map(self.is_lit_by, alarms))

    def is_quiet(self, notification: Notification) -> bool:
        """Whether a notification may not wake, flash or beep.

        The panel mutes those that are present when the user switches the light or the display off.
        """
        return notification.muted or (self._night is not None and notification.priority != "high")

    def is_lit_by(self, notification: Notification) -> bool:
        """Whether a notification lights the backlight while it is on top."""
        return notification.wake and not self.is_quiet(notification)

    @property
    def lit(self) -> bool:
        """Whether it is on, flashing aside."""
        return self._light[0]

    @property
    def brightness(self) -> int:
        """How bright it is while it is lit."""
        return self._light[1]

    @property
    def level(self) -> int:
        """What the LED gets now."""
        lit, brightness = self._light
        inverted = len(self._flashes) % 2 == 1
        return brightness if lit != inverted else 0

    @property
    def awake(self) -> bool:
        """Whether someone is at the panel."""
        return self._awake_until is not None

    def apply(self, command: SetBacklight, now: float) -> None:
        """Change the setting."""
        self.advance(now)
        old = self.setting
        on = not self.lit if command.toggle else command.on
        self.setting = LightSetting(
            old.on if on is None else on,
            command.brightness or old.brightness,
            old.timeout if command.timeout is None else command.timeout,
            command.color or old.color,
        )
        if on or self.setting.timeout != old.timeout:
            self.since = now
        if on is not None and self._night is not None:
            self.switched = True
        if on is False:
            self._lit_by_layer, self._flashes = False, []
            self.sleep()

    def follow_night(self, brightness: int | None, anew: bool) -> None:
        """Take the night's brightness, or None by day. With `anew`, a night has begun or ended."""
        self._night = brightness
        if anew:
            self.switched = False
            self.setting = self.setting._replace(on=self.setting.on or not self.setting.timeout)

    def cover(self, wake: bool, flash: bool, now: float) -> None:
        """Another layer is on top from now on."""
        self.advance(now)
        self._lit_by_layer = wake
        if wake:
            self.since = now
        self._flashes = [now + FLASH_PHASE * n for n in range(1, 2 * FLASHES + 1)] if flash else []

    def sense(self, sensor: str, motion: bool, now: float) -> None:
        """A motion sensor has changed."""
        (self.moving.add if motion else self.moving.discard)(sensor)
        if motion or self.awake:
            self.wake(now)

    def wake(self, now: float, held: bool = False) -> None:
        """Someone is there for a while; with motion or if `held`, until the next call."""
        held = held or bool(self.moving)
        self._awake_until = math.inf if held else now + (self.setting.timeout or AWAKE_TIME)

    def sleep(self) -> None:
        """Nobody is there."""
        self._awake_until = None

    def advance(self, now: float) -> float:
        """Let time pass, and return when something next changes."""
        self._flashes = [moment for moment in self._flashes if moment > now]
        if self._goes_off <= now:
            self.setting, self.switched = self.setting._replace(on=False), False
        if self._awake_until is not None and self._awake_until <= now:
            self.sleep()
        return min([self._goes_off, self._awake_until or math.inf, *self._flashes])

    @property
    def _light(self) -> tuple[bool, int]:
        return light(
            self.setting, None if self.switched else self._night, self._lit_by_layer, self.awake
        )

    @property
    def _goes_off(self) -> float:
        running = self.setting.on and self.setting.timeout
        return self.since + self.setting.timeout if running else math.inf
