"""Finds a field in whatever a device publishes, by key, dotted path or JSON Pointer."""

import json
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from jsonpointer import JsonPointer

from charpanel.common.decoding import JSON, decode
from charpanel.values.matching import is_no_value

MAX_PAYLOAD = 256 * 1024
LONGEST_READING = 80
DEEPEST = 12
# The keys and list positions that lead to a field.
Way = tuple[str | int, ...]
MISSING = object()
GONE = object()
_EMPTY = object()
_NOT_A_NUMBER = re.compile(r"[-+]?\b(?:nan|inf|infinity|ovf|none|undefined)\b", re.IGNORECASE)
# A string need not be closed, or one that is cut off would be scanned again at each quote in it.
_STRING_OR_NAN = re.compile(
    rf'(?P<string>"(?:[^"\\]|\\.)*+"?)|{_NOT_A_NUMBER.pattern}', re.IGNORECASE | re.DOTALL
)


def as_text(payload: bytes) -> str:
    """A payload without the padding round it."""
    return decode(payload).strip(" \t\n\0")


def load_json(text: str, decoder: json.JSONDecoder = JSON) -> Any:
    """Read JSON, also with the bare nan or inf that a device prints for a failed sensor."""
    try:
        return decoder.decode(text)
    except json.JSONDecodeError as error:
        if not _NOT_A_NUMBER.match(text, error.pos):
            raise
    return decoder.decode(_STRING_OR_NAN.sub(lambda found: found["string"] or "NaN", text))


def parse(payload: bytes) -> Any:
    """JSON if it is that, and else text."""
    text = as_text(payload)
    if text.startswith(("{", "[", '"')) or text == "null":
        with suppress(ValueError, RecursionError):
            return load_json(text)
    return text


def find(document: Any, field: str | None) -> Any:
    """What a key, a dotted path or a JSON Pointer leads to.

    It is None under a parent that is null or empty, MISSING if a key is left out, and GONE if
    the parent is now a single reading, or too short a list.
    """
    if field is None:
        return document
    if isinstance(document, dict) and field in document:
        return document[field]
    pointer = field.startswith("/")
    parts = JsonPointer(field).parts if pointer else field.split(".")
    # Any other text, and a list where a table belongs, is some other kind of message.
    if isinstance(document, str | bool) and not is_no_value(str(document)):
        return MISSING
    if isinstance(document, list) and not parts[0].isdecimal():
        return MISSING
    found = _walk(document, parts, dotted=not pointer)
    return None if found is _EMPTY else found


def as_reading(found: Any) -> str | None:
    """A number, a word or a truth value as text, and null as None."""
    if isinstance(found, bool):
        return str(found).lower()
    if found is None:
        return None
    # An accent may be sent apart from its letter.
    text = unicodedata.normalize("NFC", found[: 4 * LONGEST_READING])[:LONGEST_READING]
    return " ".join(text.encode(errors="replace").decode().split())


def is_reading(found: Any) -> bool:
    """Whether it is one thing, and not a table or a list of them."""
    return found is None or isinstance(found, str | bool)


def fields(document: Any) -> Iterator[tuple[str | None, Any]]:
    """Each reading, with the simplest field that finds it."""
    for steps, found in leaves(document):
        way = [*map(str, steps)]
        dotted = ".".join(way)
        if not way:
            yield None, found
        elif dotted and not dotted.startswith("/") and find(document, dotted) is found:
            yield dotted, found
        else:
            yield JsonPointer.from_parts(way).path, found


def leaves(node: Any, way: Way = ()) -> Iterator[tuple[Way, Any]]:
    """Each reading with the way to it, in the order of `fields`."""
    if is_reading(node):
        yield way, node
    elif len(way) < DEEPEST:
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from leaves(child, (*way, step))


def _child(node: dict[str, Any] | list[Any], key: str) -> Any:
    if isinstance(node, dict):
        return node.get(key, MISSING)
    # No list in a payload is longer, and int() refuses thousands of digits.
    if not key.isdecimal() or len(key) > len(str(MAX_PAYLOAD)):
        return MISSING
    return node[int(key)] if int(key) < len(node) else GONE


def _walk(node: Any, parts: list[str], dotted: bool) -> Any:
    """A key may hold dots, as PM2.5 does, so each way of cutting a dotted path is tried."""
    if not parts or node is MISSING or node is GONE:
        return node
    if not node or (isinstance(node, str) and is_no_value(node)):
        return _EMPTY
    if is_reading(node):
        return GONE
    best = MISSING
    for count in range(1, len(parts) + 1 if dotted else 2):
        found = _walk(_child(node, ".".join(parts[:count])), parts[count:], dotted)
        if found is GONE or found is _EMPTY:
            best = found
        elif found is not MISSING:
            return found
    return best
