"""A screen's lines before they are markup, and how they share its eight custom characters."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..entities.markup import escape
from .charts import TOP, Bar, Chart, Graph

SLOTS = 8
# The heights that a graph may use, the finest first. The bridge needs the lowest and the highest
# to find the scale, and draws a flat graph at 3.
_HEIGHTS = (range(TOP + 1), (0, 2, 3, 4, 5, 7), (0, 2, 3, 5, 7), (0, 3, 5, 7))
# A bar's last cell has one of this many shapes.
_BAR_ENDS = 4


class Line(NamedTuple):
    """One line. From the left it has an indent, an icon, text, a chart and a value."""

    text: str = ""
    # It stands at the right edge.
    value: str | None = None
    icon: str | None = None
    chart: Chart = ""
    indent: int = 0

    def markup(self) -> str:
        """The line as the bridge takes it."""
        icon = f":{self.icon}:" if self.icon else ""
        chart = self.chart if isinstance(self.chart, str) else self.chart.markup()
        value = "" if self.value is None else f"\t{escape(self.value)}"
        return " " * self.indent + icon + escape(self.text) + chart + value


def within_slots(screen: Sequence[Line], chosen: Collection[str | None]) -> list[Line]:
    """Fit a screen's shapes to the slots.

    First graphs get fewer heights. Then icons go, and those that were `chosen` go last.
    """
    bars = sum(isinstance(line.chart, Bar) for line in screen)
    cells = [cell for line in screen if isinstance(line.chart, Graph) for cell in line.chart.cells]
    graphs = any(isinstance(cell, int) for cell in cells)
    if not (bars or graphs):
        return [*screen]
    icons = [*dict.fromkeys(line.icon for line in screen if line.icon)]
    icons.sort(key=lambda icon: icon not in chosen)
    chars = {char for line in screen for char in line.text + (line.value or "")}
    chars |= {cell for cell in cells if isinstance(cell, str)}
    # Some fonts lack the degree sign or an accented letter, and some the full block.
    letters = min(sum(char > "~" for char in chars), 2)
    free = SLOTS - min(bars, _BAR_ENDS) - letters
    heights = next((one for one in _HEIGHTS if len(one) + len(icons) <= free), _HEIGHTS[-1])
    dropped = icons[max(free - (len(heights) if graphs else 1), 0) :]

    def fitted(line: Line) -> Line:
        if isinstance(line.chart, Graph):
            line = line._replace(chart=line.chart.with_heights(heights))
        return line._replace(icon=None, indent=line.indent + 1) if line.icon in dropped else line

    return [*map(fitted, screen)]
