"""Buttons on the spare pins of the LCD's own MCP, whose interrupt pins no board wires."""

import math
from collections.abc import Sequence

from charpanel.inputs.config import Input
from charpanel.inputs.contacts import SETTLE_TIME, Button
from charpanel.inputs.events import Gesture, InputEvent, InputProblem
from charpanel.lcd.display import Display
from charpanel.lcd.mcp230xx import Mcp23008
from charpanel.lcd.wiring import mask

# A press of 50 ms is seen through its bounce, for 1.8% of a 100 kHz bus.
INTERVAL = 0.022
# The loop wakes early by as long as its last turn took, and should not have to wake again.
SLACK = 0.004


class ExpanderButtons:
    """Polls the buttons on the LCD's own port expander.

    Read by the thread that owns the bus: when idle, and between the parts of a long frame.
    """

    def __init__(self, inputs: Sequence[Input], bus: Mcp23008) -> None:
        # Whether the chip has been reset or has gone, so that the LCD needs a repair.
        self.lost = False
        self._inputs = {one.bit: one for one in inputs if one.bit is not None}
        self._inverted = mask(bit for bit, one in self._inputs.items() if one.active_low)
        self._bus = bus
        self._buttons: dict[int, Button] = {}
        self._levels: int | None = None
        self._events: list[InputEvent] = []
        self._due = self._buttons_due = -math.inf
        bus.share(mask(self._inputs), self._inverted, self.sample)

    def sample(self, slack: float = 0) -> None:
        """Read the buttons, if it is time, or will be within `slack`."""
        if (now := self._bus.clock.now()) + slack < self._due:
            return
        self._due = now + INTERVAL
        try:
            levels = self._bus.read_spare() ^ self._inverted
            if levels == self._levels and now < self._buttons_due:
                return
            # Without its pull-ups every button reads as down.
            if self._bus.is_set_up():
                self._follow(levels, now)
                return
        except OSError:
            pass
        self.lost, self._levels = True, None

    def poll(self, display: Display, now: float) -> list[InputEvent]:
        """Read the buttons if it is time, and return what they have done."""
        if display.is_open:
            self.sample(SLACK)
            if self.lost:
                display.restart()
        self.lost = False
        return self.take(now)

    def take(self, now: float) -> list[InputEvent]:
        """What has happened, with its times on the clock that `now` is from."""
        if not (events := self._events):
            return []
        self._events, shift = [], now - self._bus.clock.now()
        return [e._replace(at=e.at + shift) if isinstance(e, Gesture) else e for e in events]

    def wait(self) -> float:
        """How long until the next sample."""
        return max(self._due - self._bus.clock.now(), 0) + 1e-6

    def _follow(self, levels: int, now: float) -> None:
        for bit, config in self._inputs.items():
            level = bool(levels >> bit & 1)
            if self._levels is None:
                self._buttons[bit] = Button(config, [level], now)
                self._events.append(InputProblem(config.name, None))
            button = self._buttons[bit]
            # One sample has to do: a spike is very unlikely to meet it.
            button.change(0, level, now - 2 * SETTLE_TIME)
            button.advance(now)
            self._events += button.events
            button.events.clear()
        self._levels = levels
        self._buttons_due = min(button.due for button in self._buttons.values())
