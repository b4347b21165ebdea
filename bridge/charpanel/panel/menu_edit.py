"""The value of a number or a choice, while someone changes it."""

import math
from decimal import Decimal

from charpanel.panel.commands import ItemValue, MenuItem, Press

# A number of more steps than this goes faster when the knob does.
MANY_STEPS = 50
# For clicks at most so many seconds apart, how many steps each is.
SPEEDS = ((0.04, 5), (0.08, 2))
# So many quick clicks come before the first larger step. A flick of the knob stays exact.
RUN_UP = 3
# No hand is this fast: these clicks were held up, and have arrived together.
TOGETHER = 0.004
# With one button, a number goes round in about this many presses.
ONE_WAY_VALUES = 12
# A `live` number is sent once it has rested for this long.
REST = 0.25


class Edit:
    """A change to one item's value.

    `value` is what `select` would send. While `send_at` has a time, it is sent then anyway.
    """

    def __init__(self, item: MenuItem, value: ItemValue) -> None:
        self.item = item
        self.send_at: float | None = None
        self.key_time = -math.inf
        self._last_click = -math.inf
        self._direction = self._quick = 0
        self.value: ItemValue
        if item.type == "choice":
            self.value = value if value in item.options else item.options[0]
        else:
            self.value = min(max(float(item.min if value is None else value), item.min), item.max)

    def step(self, press: Press, now: float) -> None:
        """Take one key's step. Options wrap, and numbers stop at their limits."""
        item, direction = self.item, 1 if press.key == "next" else -1
        if item.type == "choice":
            place = item.options.index(str(self.value)) + direction
            self.value = item.options[place % len(item.options)]
            return
        low, step, old = (Decimal(str(number)) for number in (item.min, item.step, self.value))
        steps = (item.max - item.min) / item.step
        size = math.ceil(steps / ONE_WAY_VALUES) if press.one_way else 1
        # A value between two steps goes to the nearest in its direction.
        place = (math.floor if direction > 0 else math.ceil)((old - low) / (step * size))
        place += direction * self._speed(press, direction, steps)
        wraps = press.one_way and self.value == item.max
        new = item.min if wraps else float(low + place * size * step)
        before, self.value = self.value, min(max(new, item.min), item.max)
        self.key_time = press.began(now)
        if item.live and not (item.confirm or press.one_way) and self.value != before:
            self.send_at = now + REST

    def _speed(self, press: Press, direction: int, steps: float) -> int:
        at = press.at if press.turn else None
        gap, self._last_click = (at or 0) - self._last_click, at or -math.inf
        speed = next((speed for longest, speed in SPEEDS if TOGETHER < gap <= longest), 1)
        self._quick = self._quick + 1 if speed > 1 and direction == self._direction else 0
        self._direction = direction
        return speed if self._quick >= RUN_UP and steps > MANY_STEPS else 1
