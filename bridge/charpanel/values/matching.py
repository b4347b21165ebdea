"""Says which readings are numbers or mean no value, and looks one up in a table."""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache

from charpanel.protocol.payload import clean_text

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?", re.IGNORECASE)
# A code such as 0000E5 or 12E345 is hexadecimal. A program writes 1e5, 1.2e5 or 12e+5.
_CODE = re.compile(r"(0|\d{2,})e\d+|\de(0\d+|\d{3})", re.IGNORECASE)
_NO_VALUE = re.compile(
    r"|None|(?i:null|nil|undefined|unknown|unavailable|n/a|[-+]?(nan|inf|infinity))"
)
# Elsewhere these may be meant: a thermostat has the preset none.
_NO_NUMBER = re.compile(r"none|na|n\.a\.|ovf|-+|\?+", re.IGNORECASE)


def is_no_value(text: str, numeric: bool = False) -> bool:
    """Whether it is a device's way to say that it has no reading. `numeric` expects a number."""
    return bool(_NO_VALUE.fullmatch(text) or (numeric and _NO_NUMBER.fullmatch(text)))


@lru_cache(maxsize=1024)
def as_number(text: str) -> Decimal | None:
    """The number that a reading is, if it is one."""
    return Decimal(text) if _NUMBER.fullmatch(text) and not _CODE.fullmatch(text) else None


def as_key(text: str) -> str:
    """A reading as it is looked up: in lower case, and with composed accents."""
    return clean_text(text.strip().lower())


def match(table: Mapping[str, str], text: str | None) -> str | None:
    """The table's entry for a reading: the same text in any letter case, or else the same number.

    The keys have been through `as_key`. None is looked up as null.
    """
    if not table:
        return None
    key = "null" if text is None else as_key(text)
    if key in table:
        return table[key]
    if (number := as_number(key)) is None:
        return None
    return next((entry for other, entry in table.items() if as_number(other) == number), None)
