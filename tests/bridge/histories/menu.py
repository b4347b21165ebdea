"""The menu of a history, and how to read it from the words on a display."""

import re
from typing import NamedTuple

# No two items have a value in common, as an edit may show a failure in place of the name.
NUMBER = {"type": "number", "step": 1}
ITEMS = {
    "lamp": {"name": "Lamp", "type": "switch", "value": False},
    "bell": {"name": "Bell", "type": "action"},
    "heat": {"name": "Heat", "value": 300, "min": 100, "max": 499} | NUMBER,
    "mode": {"name": "Mode", "type": "choice", "value": "Tea", "options": ["Tea", "Nap", "Out"]},
    "gate": {"name": "Gate", "type": "action", "confirm": True},
    "dial": {"name": "Dial", "live": True, "value": 700, "min": 500, "max": 899} | NUMBER,
}
ORDER = [*ITEMS, "back"]
WORDS = {"offline": "Offline"}
NAME = "|".join(id_.title() for id_ in ORDER)
NOTES = {"...": "pending", "No answer": "no answer", "Jammed": "failed"}


class View(NamedTuple):
    """The marked item. `note` is "pending", "no answer", "failed" or None."""

    item: str
    mode: str
    value: object
    note: str | None


def read(text):
    """The menu's view, if the words are the menu's."""
    if text.startswith(WORDS["offline"]):
        return View("", "away", None, None)
    if found := re.match(rf"({NAME})\?.*\[(Yes|No)]", text):
        return View(found[1].lower(), "confirm", found[2], None)
    if (found := re.search(r"\[(\w+)]", text)) and (value := _value(found[1])):
        return View(_owner(value), "edit", value, None)
    # Four rows mark one of their items, and two rows show only that one.
    if found := re.search(rf"(?:>|^(?!.*>)).?({NAME})(.*?)(?:{NAME}|$)", text):
        note = next((note for sign, note in NOTES.items() if sign in found[2]), None)
        return View(found[1].lower(), "list", _value(found[2]), note)
    return None


def _value(text):
    if found := re.search(r"\b(\d{3}|On|Off|Tea|Nap|Out)\b", text):
        word = found[1]
        return int(word) if word.isdigit() else {"On": True, "Off": False}.get(word, word)
    return None


def _owner(value):
    if isinstance(value, str):
        return "mode"
    return "heat" if value <= ITEMS["heat"]["max"] else "dial"
