"""Tokens: retained on `session`, they show that a broker has not gone back to an earlier save.

A broker saves all its retained messages together. So one that still has a token has lost nothing
that it had stored before. A token is `<series>-<number>`, and each connection has its own series.
"""

import re

_TOKEN = re.compile(rb"(?:^| )stored ([0-9a-f]{16}-[0-9]{1,20})\Z")


def encode(token: str, marker: bytes = b"") -> bytes:
    """The message for a token, alone or after a connection's marker."""
    return (marker + b" stored " + token.encode()).lstrip()


def decode(payload: bytes) -> str | None:
    """The token in a message on `session`, if it has one."""
    return found[1].decode() if (found := _TOKEN.search(payload)) else None


def covers(found: str | None, left: str | None) -> bool:
    """Whether the token that was `found` is the one that was `left`, or a later one."""
    if not (found and left and decode(encode(left))):
        return False
    (series, number), (same, least) = found.split("-"), left.split("-")
    return series == same and int(number) >= int(least)
