"""Raised digits, fractions and their like. No stand-in for one may read as another number."""

import unicodedata

from anyascii import anyascii

from charpanel.text.cells import Cells, Rank
from charpanel.text.charset import Charset

RAISED, LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "₀₁₂₃₄₅₆₇₈₉₊₋"
# An exponent is spelt as a whole, or not at all.
RUN = f"[{RAISED}]{{2,8}}|[{LOWERED}]{{2,8}}"
# The first character of their plain spellings says something else.
_SIGNS = "‰±≠≤≥⁺⁻₊₋"


def is_special(char: str) -> bool:
    """Whether a character is part of a number, but no plain digit."""
    return char in _SIGNS or unicodedata.category(char) in ("No", "Nl")


def cells(piece: str, previous: str, charset: Charset) -> Cells:
    """The cells of a special character, or of a run of them."""
    small = piece[0] in RAISED + LOWERED
    after_number = previous[-1:].isnumeric()
    if len(piece) == 1 and len(own := charset.cells(piece)) == 1 and own[0].char == piece:
        if not own[0].pattern or (small and not after_number):
            return own  # m2 and CO2 read well enough
        return (own[0]._replace(code=ord("?"), rank=Rank.ICON),)
    spelling = anyascii(unicodedata.normalize("NFKC", piece))
    if small:
        spelling = ("^" if piece[0] in RAISED else "_" * after_number) + spelling
    elif spelling.isdigit():
        spelling = f"({spelling})"
    elif after_number and spelling[:1].isdigit():
        spelling = " " + spelling
    return charset.spell(spelling or "?")
