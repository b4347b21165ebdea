"""Fits atoms to the width of the display: wrapping, columns, alignment and what has to scroll."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from charpanel.text import widgets
from charpanel.text.cells import BLANK, Cell, Cells
from charpanel.text.markup import Atom

ALIGNMENTS = {"left": 0.0, "center": 0.5, "right": 1.0}
_SPACES = frozenset(" \u3000")
_NO_BREAK_SPACES = frozenset("\u00a0\u2007\u202f")


class Row(NamedTuple):
    """One row of cells, which may scroll.

    `moving` is `travel` cells longer than its room; `fixed` stays at the right-hand end.
    """

    source: str
    moving: Cells
    fixed: Cells = ()
    travel: int = 0

    def at(self, offset: int) -> Cells:
        """The cells on the display when it has scrolled this far."""
        return self.moving[offset : offset + len(self.moving) - self.travel] + self.fixed


def count_cells(screen: list[Row]) -> int:
    """How many cells a screen has."""
    return len(screen) * len(screen[0].at(0))


def aligned(cells: Cells, columns: int, align: str) -> Cells:
    """Pad cells to the width."""
    free = columns - len(cells)
    before = int(free * ALIGNMENTS[align])
    return (BLANK,) * before + cells + (BLANK,) * (free - before)


def wrap(atoms: list[Atom], columns: int) -> Iterator[list[Atom]]:
    """Break a paragraph at its spaces. One with columns or a stretching bar is a row already."""
    if _room(atoms) <= columns or any(atom.tab or atom.stretch is not None for atom in atoms):
        yield atoms
        return
    row: list[Atom] = []
    used = 0
    for gap, word in _words(atoms, columns):
        if used + len(gap) + _room(word) <= columns:
            word = gap + word
        elif used:
            yield row
            row, used = [], 0
        for atom in word:
            width = max(len(atom.cells), atom.room)
            if used and width and used + width > columns:
                yield row
                row, used = [], 0
            row.append(atom)
            used += width
    yield row


def set_row(atoms: list[Atom], columns: int, align: str, scroll: bool, block: Cell) -> Row:
    """Lay out one row."""
    source = "".join([atom.source for atom in atoms])
    parts = _stretch(_split(atoms), columns, block)
    if len(parts) == 1:
        if len(parts[0]) <= columns:
            return Row(source, aligned(parts[0], columns, align))
        return _overflowing(source, parts[0], (), columns, scroll)
    left, right = parts[0], parts[-1]
    centre = parts[1] if len(parts) == 3 else ()
    if len(_joined(left, centre, right)) <= columns:
        if centre:
            latest = columns - len(_joined(centre, right))
            start = min(max((columns - len(centre)) // 2, len(left) + bool(left)), latest)
            left = aligned(left, start, "left") + centre
        return Row(source, aligned(left, columns - len(right), "left") + right)
    label = _joined(left, centre)
    if len(right) > columns:
        return _overflowing(source, _joined(label, right) if scroll else right, (), columns, scroll)
    if len(right) >= columns - 1:
        return Row(source, aligned(right, columns, "right"))
    return _overflowing(source, label, (BLANK, *right) if right else (), columns, scroll)


def _words(atoms: list[Atom], columns: int) -> Iterator[tuple[list[Atom], list[Atom]]]:
    """Each word, after its gap. A no-break space joins words for as long as a row holds them."""
    for gap, word in _between(atoms, _SPACES):
        if _room(word) <= columns:
            yield gap, word
            continue
        joined: list[Atom] = []
        for glue, piece in _between(word, _NO_BREAK_SPACES):
            if joined and _room(joined + glue + piece) > columns:
                yield gap, joined
                gap, joined = glue, piece
            else:
                joined += glue + piece
        yield gap, joined


def _between(atoms: list[Atom], spaces: frozenset[str]) -> Iterator[tuple[list[Atom], list[Atom]]]:
    gap: list[Atom] = []
    for is_gap, group in groupby(atoms, lambda atom: atom.source in spaces):
        if is_gap:
            gap = list(group)
        else:
            yield gap, list(group)


def _overflowing(source: str, moving: Cells, fixed: Cells, columns: int, scroll: bool) -> Row:
    room = columns - len(fixed)
    end = len(moving) if scroll else room
    # Padding is no reason to scroll.
    while end > room and moving[end - 1] == BLANK:
        end -= 1
    return Row(source, moving[:end], fixed, end - room)


def _split(atoms: list[Atom]) -> list[list[Atom]]:
    """Cut at the first and the last tab. Any between them are spaces."""
    tabs = [index for index, atom in enumerate(atoms) if atom.tab]
    cuts = [-1, *sorted({*tabs[:1], *tabs[-1:]}), len(atoms)]
    return [atoms[start + 1 : end] for start, end in pairwise(cuts)]


def _stretch(parts: list[list[Atom]], columns: int, block: Cell) -> list[Cells]:
    """The cells of each part, with the free width shared out among the bars."""
    bars = len([atom for part in parts for atom in part if atom.stretch is not None])
    taken = sum([len(atom.cells) for part in parts for atom in part])
    free = columns - taken - (sum(map(bool, parts)) - 1)
    result = []
    for part in parts:
        cells: list[Cell] = []
        for atom in part:
            if atom.stretch is None:
                cells += atom.cells
            else:
                width = max(free // bars, 1)
                free, bars = free - width, bars - 1
                cells += widgets.bar(atom.stretch, width, block)
        result.append(tuple(cells))
    return result


def _joined(*parts: Cells) -> Cells:
    return tuple([cell for part in parts if part for cell in (BLANK, *part)][1:])


def _room(atoms: list[Atom]) -> int:
    return sum(max(len(atom.cells), atom.room) for atom in atoms)
