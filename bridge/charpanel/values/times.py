"""Shows a reading as a duration, a time of day or an age, for the key `as`."""

import re
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

from charpanel.text.clock import ClockStyle, find_zone

_UNITS = (("d", 86400), ("h", 3600), ("m", 60), ("s", 1))
# A device says "never" with 0, and one whose clock is not set counts from 1970.
EARLIEST = 365 * 86400
# As seconds this is the year 5138, and as milliseconds 1973.
LATEST = 10**11
# A device's clock may be this many seconds ahead of ours.
SKEW = 60

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_MONTH_NAME = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*"
_TIME = r"(?P<hour>\d\d?):(?P<minute>\d\d?)(?::(?P<second>\d\d?)(?:\.\d+)?)?(?: ?(?P<half>[ap])m)?"
_ZONE = r"(?: ?(?P<utc>z|utc|gmt))?(?: ?(?P<offset>[-+]\d\d(?::?\d\d)?))?"
_THEN_TIME = rf"(?:(?:t|,? |,){_TIME}{_ZONE})?"
_SPELLINGS = (
    rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_THEN_TIME}",
    rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{{4}}){_THEN_TIME}",
    rf"(?P<day>\d\d?)(?P<either>[-/])(?P<month>\d\d?)[-/](?P<year>\d{{4}}){_THEN_TIME}",
    rf"{_WEEKDAY}(?P<day>\d\d?)[- ]{_MONTH_NAME}[- ](?P<year>\d{{4}}){_THEN_TIME}",
    rf"{_WEEKDAY}{_MONTH_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}}){_THEN_TIME}",
    rf"{_WEEKDAY}{_MONTH_NAME} (?P<day>\d\d?) {_TIME}{_ZONE} (?P<year>\d{{4}})",
)


def duration(seconds: float, units: int = 2) -> str:
    """The largest unit, and the next unless it is 0: `45s`, `12m`, `1h 5m`."""
    left, parts = int(abs(seconds)), list[tuple[int, str]]()
    for letter, size in _UNITS:
        count, left = divmod(left, size)
        if count or parts:
            parts.append((count, letter))
    text = " ".join(f"{count}{letter}" for count, letter in parts[:units] if count)
    return "-" * (seconds < 0) + text if text else "0s"


def epoch_seconds(text: str, number: Decimal | None, clock: ClockStyle) -> float | None:
    """Read epoch seconds, milliseconds or a date, whose zone is the clock's unless it has one."""
    # As milliseconds, 20261103101500 would be in the year 2612.
    if re.fullmatch(r"20\d{12}", text) and number == Decimal(text):
        text = f"{text[:8]}T{text[8:]}"
    elif number is not None:
        return float(number if number < LATEST else number / 1000)
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(_as_iso(text))
        if not moment.tzinfo and clock.timezone:
            moment = moment.replace(tzinfo=find_zone(clock.timezone))
        return moment.timestamp()
    return None


def _as_iso(text: str) -> str:
    """Respell a date as ISO 8601. Raise ValueError if it could mean two days."""
    matches = (re.fullmatch(spelling, text.lower()) for spelling in _SPELLINGS)
    if not (found := next(filter(None, matches), None)):
        return text.upper().replace(" UTC", "Z")
    day, hour, minute, second = (int(found[n] or 0) for n in ("day", "hour", "minute", "second"))
    month = _MONTHS.index(found["month"]) + 1 if found["month"].isalpha() else int(found["month"])
    if "either" in found.groupdict():
        if day != month and max(day, month) <= 12:
            raise ValueError("the day or the month may come first")
        month, day = sorted((day, month))
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    zone = found["offset"] or ("Z" if found["utc"] else "")
    return f"{found['year']}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{zone}"


def time_of_day(moment: float, wall: float, clock: ClockStyle) -> tuple[str, float]:
    """The time, with as much of the date as it needs, and until when that holds."""
    then, today = (date.fromisoformat(clock.text("%Y-%m-%d", at)) for at in (moment, wall))
    # Further off, a weekday would not say whether it is the last or the next.
    if (days := abs((then - today).days)) <= 3:
        pattern = "%a %H:%M" if days else "%H:%M"
    else:
        pattern = f"{then.day} %b " + ("%H:%M" if days < 183 else "%Y")
    return clock.text(pattern, moment), (wall // 60 + 1) * 60


def ago(moment: float, wall: float) -> tuple[str, float]:
    """The age in its largest unit, and until when that holds."""
    age = wall - moment
    step = 1 if -SKEW <= age < 60 else 60
    return duration(0 if -SKEW <= age < 0 else age, 1), moment + (age // step + 1) * step
