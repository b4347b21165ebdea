"""Moves a layout through time: rows scroll, and screens follow one another."""

import math
from collections import Counter

from charpanel.text.cells import Cells
from charpanel.text.layout import Layout
from charpanel.text.likeness import same_row, same_screens
from charpanel.text.long_text import LongScreens
from charpanel.text.rows import Row, count_cells

# The display takes up to 200 ms to change, and smears at more than one cell in 300 ms.
STEP = 0.35
START_PAUSE = 2.0
END_PAUSE = 1.5
# A screen is read in this long, plus a second for so many cells.
GLANCE = 2.0
CELLS_A_SECOND = 20
# Keeps rounding from repeating a step, or from starting again just before a turn ends.
EPSILON = 1e-6


def reading_time(layout: Layout, duration: float, step: float = STEP) -> float:
    """How long it takes to show all of a layout that has at least `duration` to spread over."""
    screens = layout.screens
    if len(screens) == 1:
        return max(duration, _scroll_time(_travel(screens[0]), step))
    travels = (
        screens.travels if isinstance(screens, LongScreens) else Counter(map(_travel, screens))
    )
    least = _least_screen_time(layout, duration)
    return sum(count * max(least, _scroll_time(travel, step)) for travel, count in travels.items())


class Playback:
    """The scrolling and the current screen of one layout.

    A scroll moves a cell every `step` seconds. An update that only changes a number carries on.
    """

    def __init__(self, layout: Layout, now: float, step: float = STEP) -> None:
        self._layout = layout
        self._step = step
        self._turn_to(0, now)

    def play(
        self, layout: Layout, duration: float, now: float, screen: int | None = None
    ) -> tuple[list[Cells], float]:
        """The rows to show now, and the time when they next change. It stays on any `screen`."""
        if layout is not self._layout:
            self._update(layout, now)
        changes = []
        if screen is not None:
            if (screen := screen % len(layout.screens)) != self.screen:
                self._turn_to(screen, now)
        elif len(layout.screens) > 1:
            if now >= self._screen_ends(duration):
                self._turn_to((self.screen + 1) % len(layout.screens), now)
            changes.append(self._screen_ends(duration))
        cells = []
        for index, row in enumerate(layout.screens[self.screen]):
            offset = 0
            if row.travel:
                offset, change = self._scroll(index, row, now)
                changes.append(change)
            cells.append(row.at(offset))
        if isinstance(layout.screens, LongScreens):
            changes.append(layout.screens.next_change(now))
        return cells, min(changes, default=math.inf)

    def _screen_ends(self, duration: float) -> float:
        scrolling = _scroll_time(_travel(self._layout.screens[self.screen]), self._step)
        return self._since + max(_least_screen_time(self._layout, duration), scrolling) + EPSILON

    def _scroll(self, index: int, row: Row, now: float) -> tuple[int, float]:
        if now >= self._started[index] + _scroll_time(row.travel, self._step) + EPSILON:
            self._started[index] = now
        moving_from = self._started[index] + START_PAUSE
        offset = max(math.floor((now - moving_from + EPSILON) / self._step) + 1, 0)
        if offset >= row.travel:
            return row.travel, self._started[index] + _scroll_time(row.travel, self._step) + EPSILON
        return offset, moving_from + offset * self._step

    def _turn_to(self, screen: int, now: float) -> None:
        self.screen = screen
        self._since = now
        self._started = [now] * len(self._layout.screens[screen])

    def _update(self, layout: Layout, now: float) -> None:
        before, self._layout = self._layout, layout
        same_place = self.screen < len(layout.screens) and len(layout.screens[0]) == len(
            self._started
        )
        if not same_place or (
            len(layout.screens) > 1
            and not (len(before.screens) > 1 and same_screens(before, layout))
        ):
            self._turn_to(0, now)
            return
        pairs = zip(before.screens[self.screen], layout.screens[self.screen], strict=True)
        for index, (old, new) in enumerate(pairs):
            if new.travel and not (old.travel and same_row(old, new)):
                self._started[index] = now


def _travel(screen: list[Row]) -> int:
    return max(row.travel for row in screen)


def _scroll_time(travel: int, step: float) -> float:
    return START_PAUSE + (travel - 1) * step + END_PAUSE if travel else 0


def _least_screen_time(layout: Layout, duration: float) -> float:
    screens = layout.screens
    cells = screens.cells if isinstance(screens, LongScreens) else count_cells(screens[0])
    return max(GLANCE + cells / CELLS_A_SECOND, duration / len(screens))
