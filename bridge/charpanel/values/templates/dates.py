"""Home Assistant's template functions for dates and times."""

import os
import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from charpanel.values.templates.defaults import (
    NOT_GIVEN,
    fall_back,
    is_defined,
    is_number,
)

# ISO 8601 with its leading zeros left out.
_LOOSE_TIME = re.compile(r"(\d{4}-\d\d?-\d\d?[T ]\d\d?:\d\d?(?::\d\d?)?)([-+.Z].*)?")
# Python takes any character between the date and the time, and Home Assistant only these.
_ISO_SHAPE = re.compile(r"[-\dW]{7,10}([T ][\d:.,]+(Z|[-+]\d\d(:?\d\d)?)?)?")


def _zone() -> tzinfo | None:
    """The local zone with its rules, so that sums across a change of the clocks come out right."""
    with suppress(OSError, ValueError, LookupError):
        if name := os.environ.get("TZ"):
            return ZoneInfo(name)
        return _host_zone()
    return None


@cache
def _host_zone() -> tzinfo:
    with Path("/etc/localtime").open("rb") as file:
        return ZoneInfo.from_file(file)


def as_local(value: datetime) -> datetime:
    """A time in the local zone. One with no zone is taken to be local."""
    zone = _zone()
    return value.replace(tzinfo=zone) if zone and not value.tzinfo else value.astimezone(zone)


def _parse_time(text: str) -> datetime:
    """Read the spellings of ISO 8601 that Home Assistant does."""
    if not isinstance(text, str):
        raise TypeError
    if loose := _LOOSE_TIME.fullmatch(text.removesuffix("\n")):
        text = re.sub(r"\d+", lambda digits: digits[0].zfill(2), loose[1]) + (loose[2] or "")
    elif re.fullmatch(r"\d{4}-\d\d", text):
        text += "-01"
    elif re.fullmatch(r"\d{4}-?\d{3}", text):
        return datetime.strptime(text.replace("-", ""), "%Y%j")
    if not _ISO_SHAPE.fullmatch(text := text.upper()):
        raise ValueError
    if (midnight := re.sub(r"(?<=[T ])24(?=:00(:00)?($|[-+Z]))", "00", text)) != text:
        return datetime.fromisoformat(midnight) + timedelta(days=1)
    return datetime.fromisoformat(text)


def as_datetime(value: Any, default: Any = NOT_GIVEN) -> Any:
    """A date, epoch seconds or ISO 8601 as a time. Other text is None, or the default."""
    if isinstance(is_defined(value), date):
        return value if isinstance(value, datetime) else datetime.combine(value, time())
    with suppress(ValueError, TypeError):
        return datetime.fromtimestamp(float(value), UTC)
    with suppress(ValueError, TypeError):
        return _parse_time(value)
    if isinstance(value, str) and default is NOT_GIVEN:
        return None
    return fall_back("as_datetime", value, default)


def as_timestamp(value: Any) -> float:
    """A time, or its text in ISO 8601, as epoch seconds."""
    return (value if isinstance(value, datetime) else _parse_time(str(value))).timestamp()


def as_seconds(value: Any) -> float:
    """As `as_timestamp`, but a number is taken too."""
    return float(value) if is_number(is_defined(value)) else as_timestamp(value)


def timestamp_custom(value: Any, date_format: str = "%Y-%m-%d %H:%M:%S", local: bool = True) -> str:
    """Epoch seconds in a format of `strftime`."""
    moment = datetime.fromtimestamp(value, UTC)
    return (as_local(moment) if local else moment).strftime(date_format)


def timestamp_local(value: Any) -> str:
    """Epoch seconds as local time in ISO 8601."""
    return as_local(datetime.fromtimestamp(value, UTC)).isoformat()


def timestamp_utc(value: Any) -> str:
    """Epoch seconds as UTC in ISO 8601."""
    return datetime.fromtimestamp(value, UTC).isoformat()
