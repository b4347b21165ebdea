"""Bars and graphs as markup, and how they share a screen's eight custom characters with icons."""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from itertools import groupby

BAR = "bar"
GRAPHS = {
    "graph_1h": timedelta(hours=1),
    "graph_6h": timedelta(hours=6),
    "graph_24h": timedelta(hours=24),
    "graph_7d": timedelta(days=7),
}
# With fewer cells than this, a bar or a graph moves to a line of its own.
LEAST_CELLS = 5
SLOTS = 8
TOP = 7
# The heights that a graph may use, the finest first. The bridge needs the lowest and the highest
# to find the scale, and draws a flat graph at 3.
_HEIGHTS = (range(TOP + 1), (0, 2, 3, 4, 5, 7), (0, 2, 3, 5, 7), (0, 3, 5, 7))
# A bar's last cell has one of this many shapes.
_BAR_ENDS = 4
_TAG = re.compile(r":(\w+)(?:\(([^()]*)\))?:")


def bar(value: float, low: float, high: float, cells: int) -> str:
    """A bar between two limits."""
    return f":bar({round(min(max((value - low) / (high - low), 0), 1) * 100)},{cells}):"


def graph(
    values: Sequence[float | None],
    least_span: float = 0,
    low: float | None = None,
    high: float | None = None,
) -> str:
    """A graph between two limits, which follow the values unless they are given.

    It is blank before the first value.
    """
    known = [value for value in values if value is not None]
    start = values.index(known[0])
    # The averages of a steady value differ by rounding, which must not fill the height.
    low, high = _graph_limits(min(known), max(known), max(least_span, 1e-6), low, high)
    shares = [
        None if one is None else min(max((one - low) / (high - low), 0), 1) if low < high else 0.5
        for one in values[start:]
    ]
    heights = ["-" if share is None else str(round(share * TOP)) for share in shares]
    if {"0", str(TOP)} <= {*heights}:
        return " " * start + _spark(heights)
    # The bridge would stretch these to the full height. So use the three heights that need no
    # scale: two characters, and the half height of a flat graph.
    cells = ("-" if share is None else "_33█"[min(int(share * 4), 3)] for share in shares)
    runs = (_spark([*run]) if cell == "3" else "".join(run) for cell, run in groupby(cells))
    return " " * start + "".join(runs)


def _spark(heights: Sequence[str]) -> str:
    return f":spark({','.join(heights)}):"


def _graph_limits(
    least: float, most: float, span: float, low: float | None, high: float | None
) -> tuple[float, float]:
    """Choose each limit that is missing, so that the two are at least `span` apart."""
    if low is None and high is not None:
        return min(least, high - span), high
    if low is None:
        low = min(least, (least + most - span) / 2)
        # What is nearly nothing lies at the bottom.
        low = max(low, 0) if least >= 0 else low
    return low, max(most, low + span) if high is None else high


def with_chart(
    lines: list[str], chart: Callable[[int], str], value: str, width: int, size: tuple[int, int]
) -> list[str]:
    """A row's one or two lines, and its chart under them. The value needs `width` cells."""
    columns, height = size
    cells = columns - width - 1
    # On a display with one row the chart is a screen of its own, so it repeats the value.
    if (len(lines) > 1 or height == 1) and cells >= LEAST_CELLS:
        return [lines[0], f"{chart(cells)}\t{value}"]
    if len(lines) > 1 and chart(columns).isspace():
        return lines
    # If it goes to the next screen, the name goes with it.
    return [*lines, *lines[:1] * (len(lines) == height == 2), chart(columns)]


def within_slots(lines: Sequence[str], height: int, chosen: Collection[str]) -> list[str]:
    """Fit each screen's shapes to the slots.

    First graphs get fewer heights. Then icons go, and those that were `chosen` go last.
    """
    screens = (lines[top : top + height] for top in range(0, len(lines), height))
    return [line for screen in screens for line in _fit("\n".join(screen), chosen).split("\n")]


def _fit(screen: str, chosen: Collection[str]) -> str:
    tags = [*_TAG.finditer(screen)]
    bars, graphs = (sum(tag[1] == name for tag in tags) for name in (BAR, "spark"))
    if not (bars or graphs):
        return screen
    others = [tag for tag in tags if tag[1] not in (BAR, "spark")]
    icons = [*dict.fromkeys(tag[0] for tag in sorted(others, key=lambda tag: tag[1] not in chosen))]
    # Some fonts lack the degree sign or an accented letter, and some the full block.
    letters = min(len({char for char in screen if char > "~"} - {"\u2060"}), 2)
    free = SLOTS - min(bars, _BAR_ENDS) - letters
    heights = next((one for one in _HEIGHTS if len(one) + len(icons) <= free), _HEIGHTS[-1])
    dropped = icons[max(free - (len(heights) if graphs else 1), 0) :]

    def nearest(digit: re.Match[str]) -> str:
        return str(min(heights, key=lambda one: abs(one - int(digit[0]))))

    def redraw(tag: re.Match[str]) -> str:
        if tag[1] == "spark":
            return re.sub(r"\d", nearest, tag[0])
        return " " if tag[0] in dropped else tag[0]

    return _TAG.sub(redraw, screen)
