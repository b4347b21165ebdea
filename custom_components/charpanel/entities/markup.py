"""Keeps names and values from being taken for the bridge's markup."""

import re


def tidy(text: str) -> str:
    """Text on one line, with single spaces."""
    return " ".join(text.split())


def escape(text: str) -> str:
    """Escape markup with word joiners, which take no cell and break any markup or HTML entity."""
    return re.sub(r"[:&\\]", "\\g<0>\u2060", text)
