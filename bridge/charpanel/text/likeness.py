"""Tells a new text, which is read from its beginning, from one in which only numbers changed."""

import re

from charpanel.text.cells import Rank
from charpanel.text.layout import Layout
from charpanel.text.long_text import LongRow
from charpanel.text.rows import Row

# A reading that has dropped out for a moment still stands for a number.
_NUMBER = re.compile(r"[-+−]?\d+(?:[.,:'\s]\d+)*|--|\b(?:unknown|unavailable|nan)\b")
# Padding, and the cells of a bar that come from the ROM.
_FILLING = re.compile(r"[\s█_]+")
_LAST_COLUMN = re.compile(r"(?:\t|:tab:)(?:(?!:tab:)[^\t])*+$")


def same_row(old: Row | LongRow, new: Row | LongRow) -> bool:
    """Whether the part of a row that scrolls says the same, numbers aside."""
    if isinstance(old, LongRow) or isinstance(new, LongRow):
        return _wording(old.source) == _wording(new.source)
    return old.moving == new.moving or _wording(_shown(old)) == _wording(_shown(new))


def same_screens(old: Layout, new: Layout) -> bool:
    """Whether some screens say the same, aside from numbers and the right-hand column."""
    return _wording(_text(old)) == _wording(_text(new))


def _shown(row: Row) -> str:
    """A widget is a picture of a number, so it is left out."""
    return "".join([c.char for c in row.moving if not c.pattern or c.rank != Rank.GRAPHIC])


def _text(layout: Layout) -> str:
    text = " ".join([_LAST_COLUMN.sub("", line.text) for line in layout.lines]).lower()
    values = (shown.text or "--" for name, shown in layout.values if f":value({name}):" in text)
    return " ".join([text, *values])


def without_numbers(text: str) -> str:
    """A text in which every number is the same."""
    return _FILLING.sub("", _NUMBER.sub("0", text))


def _wording(text: str) -> str:
    return without_numbers(text.lower())
