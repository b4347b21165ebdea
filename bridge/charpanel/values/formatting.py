"""Turns a reading as it was sent into its number and its text, by the keys of its value."""

import math
from decimal import ROUND_HALF_UP, Decimal

from charpanel.text.clock import HOST_CLOCK, ClockStyle
from charpanel.values import times
from charpanel.values.config import Value
from charpanel.values.matching import as_number, is_no_value, match

LARGEST = 10**15


def number_of(value: Value, text: str | None) -> Decimal | None:
    """The reading's number after `scale`, if it is one of a size to show."""
    if text is None or (number := as_number(text)) is None:
        return None
    if value.scale is not None:
        number = (number * value.scale).normalize()
    return number if abs(number) < LARGEST and number.adjusted() > -40 else None


def text_of(
    value: Value, text: str | None, number: Decimal | None, wall: float, clock: ClockStyle
) -> tuple[str | None, float]:
    """What to show, or None for no value, and until when on the wall clock that holds."""
    if (word := match(value.words, text)) is not None:
        return word, math.inf
    if text is None or is_no_value(text, value.numeric):
        return None, math.inf
    if value.as_ in ("time", "ago"):
        return _moment(value, text, number, wall, clock)
    if number is None:
        return text, math.inf
    if value.as_ == "duration":
        return times.duration(float(number)), math.inf
    if value.decimals is not None:
        number = number.quantize(Decimal(1).scaleb(-value.decimals), ROUND_HALF_UP)
    elif value.scale is None:
        # A sensor just below zero sends -0.0.
        return text if number else text.removeprefix("-"), math.inf
    return f"{number:zf}", math.inf


def is_unreadable_time(value: Value, text: str | None) -> bool:
    """Whether the value expects a time, and this reading has digits but is no time that we know."""
    return (
        value.as_ in ("time", "ago")
        and text is not None
        and any(map(str.isdigit, text))
        and match(value.words, text) is None
        and times.epoch_seconds(text, number_of(value, text), HOST_CLOCK) is None
    )


def _moment(
    value: Value, text: str, number: Decimal | None, wall: float, clock: ClockStyle
) -> tuple[str | None, float]:
    if (moment := times.epoch_seconds(text, number, clock)) is None:
        return None if text[:1].isdigit() else text, math.inf
    if not times.EARLIEST <= moment < times.LATEST:
        return None, math.inf
    return times.ago(moment, wall) if value.as_ == "ago" else times.time_of_day(moment, wall, clock)
