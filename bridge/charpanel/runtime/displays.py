"""Builds the display that a config describes. One that is wired to this machine is here too."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from charpanel.config.file import Config
from charpanel.display.frame import Frame
from charpanel.inputs.events import InputEvent
from charpanel.lcd.bus import Bus
from charpanel.lcd.display import Display
from charpanel.lcd.mcp230xx import Mcp23008
from charpanel.panel.display import Checked, DisplayEvent, Fault, PanelDisplay, Shown
from charpanel.panel.view import View

if TYPE_CHECKING:
    from charpanel.inputs.expander import ExpanderButtons
    from charpanel.lcd.buzzer import Buzzer

Post = Callable[[DisplayEvent | InputEvent], None]


def make_display(config: Config, bus: Bus, here: Post, from_afar: Post) -> PanelDisplay:
    """Build a wired display, or a board's.

    Events that come about during a call go to `here`, and those of other threads to `from_afar`.
    """
    if not config.bus.board:
        lcd = Display(bus, config.refresh)
        return WiredDisplay(lcd, expander_buttons(config, bus), here, _buzzer(config))
    from charpanel.esphome.display import BoardDisplay

    return BoardDisplay(bus, config.refresh, config.inputs, from_afar)


def expander_buttons(config: Config, bus: Bus) -> "ExpanderButtons | None":
    """The buttons on the LCD's own expander, if it has any."""
    polled = [one for one in config.inputs if one.bit is not None]
    if not (polled and isinstance(bus, Mcp23008)):
        return None
    from charpanel.inputs.expander import ExpanderButtons

    return ExpanderButtons(polled, bus)


def _buzzer(config: Config) -> "Buzzer | None":
    if not config.buzzer:
        return None
    from charpanel.lcd.buzzer import Buzzer

    return Buzzer(config.buzzer.pin, config.buzzer.active_low, config.bus.chip)


class WiredDisplay:
    """The `PanelDisplay` of an LCD on this machine's pins or I2C. Each call does all its work."""

    def __init__(
        self,
        lcd: Display,
        buttons: "ExpanderButtons | None",
        post: Post,
        buzzer: "Buzzer | None" = None,
    ) -> None:
        self._lcd = lcd
        self._buttons = buttons
        self._buzzer = buzzer
        self._post = post
        self._faults = 0

    @property
    def problem(self) -> str | None:
        return self._lcd.problem

    def health(self) -> dict[str, object]:
        health = self._lcd.health()
        return health | {"buzzer": self._buzzer.problem} if self._buzzer else health

    def show(self, view: View, now: float, confirm: bool) -> float:
        retry = self._buzzer.hold_pin(now) if self._buzzer else math.inf
        self._lcd.show(view.frame, now)
        if (self._post_fault() or confirm) and self._lcd.is_open:
            self._post(Shown(now, now))
        return min(self._lcd.next_due, retry)

    def check(self, now: float, quick: bool) -> None:
        if not (quick and self._lcd.answers()):
            self._lcd.check(now)
        self._post_fault()
        self._post(Checked(now))

    def poll(self, now: float) -> None:
        if self._buttons:
            for event in self._buttons.poll(self._lcd, now):
                self._post(event)
            self._post_fault()

    def next_poll(self, now: float) -> float | None:
        return now + self._buttons.wait() if self._buttons and self._lcd.is_open else None

    def beep(self) -> None:
        if self._buzzer:
            self._buzzer.beep()

    def mark(self) -> None:
        """A wired gesture knows when it began."""

    def close(self, last: Frame | None = None, now: float = 0) -> None:
        if self._buzzer:
            self._buzzer.close()
        if last:
            self._lcd.show(last, now)
        self._lcd.close()

    def _post_fault(self) -> bool:
        before, self._faults = self._faults, self._lcd.faults
        if before != self._faults:
            self._post(Fault())
        return before != self._faults
