"""Bars and graphs: what they show, and their markup."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import groupby
from typing import NamedTuple

BAR = "bar"
GRAPHS = {
    "graph_1h": timedelta(hours=1),
    "graph_6h": timedelta(hours=6),
    "graph_24h": timedelta(hours=24),
    "graph_7d": timedelta(days=7),
}
# With fewer cells than this, a bar or a graph moves to a line of its own.
LEAST_CELLS = 5
TOP = 7


class Bar(NamedTuple):
    """A bar that fills a share of its cells."""

    percent: int
    cells: int

    def markup(self) -> str:
        """The bar as the bridge takes it."""
        return f":bar({self.percent},{self.cells}):"


class Graph(NamedTuple):
    """A graph's cells. Each is a height, None for a gap among heights, or a character."""

    cells: Sequence[int | str | None]

    def with_heights(self, heights: Sequence[int]) -> Graph:
        """The same graph, with each height moved to the nearest of these."""
        nearest = {old: min(heights, key=lambda new: abs(new - old)) for old in range(TOP + 1)}
        return Graph([nearest[cell] if isinstance(cell, int) else cell for cell in self.cells])

    def markup(self) -> str:
        """The graph as the bridge takes it."""
        text = ""
        for plain, run in groupby(self.cells, lambda cell: isinstance(cell, str)):
            cells = ["-" if cell is None else str(cell) for cell in run]
            text += "".join(cells) if plain else f":spark({','.join(cells)}):"
        return text


# Text stands in for a chart that cannot be drawn.
type Chart = Bar | Graph | str


def bar(value: float, low: float, high: float, cells: int) -> Bar:
    """A bar between two limits."""
    return Bar(round(min(max((value - low) / (high - low), 0), 1) * 100), cells)


def graph(
    values: Sequence[float | None],
    least_span: float = 0,
    low: float | None = None,
    high: float | None = None,
) -> Graph:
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
    heights = [None if share is None else round(share * TOP) for share in shares]
    if {0, TOP} <= {*heights}:
        return Graph([*" " * start, *heights])
    # The bridge would stretch these to the full height. So use the three heights that need no
    # scale: two characters, and the half height of a flat graph.
    steps: list[int | str] = ["_", 3, 3, "█"]
    cells = ("-" if share is None else steps[min(int(share * 4), 3)] for share in shares)
    return Graph([*" " * start, *cells])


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
