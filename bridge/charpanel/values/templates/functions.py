"""Home Assistant's filters, functions and tests, as far as they need no entity."""

import base64
import inspect
import json
import math
import operator
import os
import re
import statistics
import struct
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from jinja2 import Environment, Undefined, pass_environment
from jinja2.filters import do_int, do_max, do_min

from charpanel.values.matching import is_no_value

Function = Callable[..., Any]

_NOT_GIVEN: Any = object()
_TRUTHS = {
    **dict.fromkeys(("1", "true", "yes", "on", "enable"), True),
    **dict.fromkeys(("0", "false", "no", "off", "disable"), False),
}
# ISO 8601 with its leading zeros left out.
_LOOSE_TIME = re.compile(r"(\d{4}-\d\d?-\d\d?[T ]\d\d?:\d\d?(?::\d\d?)?)([-+.Z].*)?")
# Python takes any character between the date and the time, and Home Assistant only these.
_ISO_SHAPE = re.compile(r"[-\dW]{7,10}([T ][\d:.,]+(Z|[-+]\d\d(:?\d\d)?)?)?")


class NotDefinedError(Exception):
    """`is_defined` asks for the message to be passed over."""


class NoValueError(ValueError):
    """A function was given null, or a word for no value, and has no default."""


def _fall_back(name: str, value: Any, default: Any) -> Any:
    """The default for a value that a function cannot take, or else an error."""
    if default is not _NOT_GIVEN:
        return default
    kind = NoValueError if is_no_value(given := str(value).strip(), numeric=True) else ValueError
    raise kind(f"{name} cannot take {given[:40]!r}, and has no default") from None


def _with_default(name: str, function: Function, otherwise: Function | None = None) -> Function:
    """Give a function the last argument `default`, which stands in for a value it cannot take.

    `otherwise` converts such a value for a second try, where Home Assistant has only an error.
    """
    signature = inspect.signature(function)
    place = len(signature.parameters)

    def call(*arguments: Any, **named: Any) -> Any:
        if len(arguments) == place + 1 and "default" not in named:
            arguments, default = arguments[:place], arguments[place]
        else:
            default = named.pop("default", _NOT_GIVEN)
        try:
            return function(*arguments, **named)
        except (ValueError, TypeError):
            # A wrong argument is a mistake in the template, which no default may hide.
            bound = signature.bind(*arguments, **named)
        bound.apply_defaults()
        value, *others = bound.args
        if otherwise and default is _NOT_GIVEN:
            with suppress(ValueError, TypeError):
                return function(otherwise(value), *others)
        return _fall_back(name, value, default)

    return call


def _int(value: Any, default: Any = _NOT_GIVEN, base: int = 10) -> Any:
    number = do_int(value, _NOT_GIVEN, base)
    return _fall_back("int", value, default) if number is _NOT_GIVEN else number


def _bool(value: Any) -> bool:
    if isinstance(value, int | float):
        return bool(value)
    if not isinstance(value, str) or (word := value.strip().lower()) not in _TRUTHS:
        raise ValueError
    return _TRUTHS[word]


def _round(value: Any, precision: int = 0, method: str = "common") -> float:
    step, number = float(10**precision), float(value)
    if method in ("ceil", "floor"):
        number = (math.ceil if method == "ceil" else math.floor)(number * step) / step
    else:
        number = round(number * 2) / 2 if method == "half" else round(number, precision)
    return number if precision else int(number)


def _clamp(value: Any, min_value: Any, max_value: Any) -> Any:
    try:
        number = float(value)
    except (ValueError, TypeError):
        return _fall_back("clamp", value, _NOT_GIVEN)
    return max(float(min_value), min(float(max_value), number))


def _is_number(value: Any) -> bool:
    try:
        return math.isfinite(float(value))
    except (ValueError, TypeError, OverflowError):
        return False


def _is_defined(value: Any) -> Any:
    if isinstance(value, Undefined):
        raise NotDefinedError
    return value


def _iif(value: Any, if_true: Any = True, if_false: Any = False, if_none: Any = _NOT_GIVEN) -> Any:
    if value is None and if_none is not _NOT_GIVEN:
        return if_none
    return if_true if value else if_false


def _statistic(name: str, function: Function) -> Function:
    """Make a function of a list and a default, or of the items one by one."""

    def call(first: Any, /, *others: Any, default: Any = _NOT_GIVEN) -> Any:
        if not others and not isinstance(first, Iterable):
            return _fall_back(name, first, _NOT_GIVEN)
        items = first if isinstance(first, Iterable) else (first, *others)
        if items is first and others and default is _NOT_GIVEN:
            default = others[0]
        try:
            return function(items)
        except (TypeError, statistics.StatisticsError):
            lacking = isinstance(items, list | tuple) and None in items
            return _fall_back(name, None if lacking else items, default)

    return call


def _atan2(*given: Any, default: Any = _NOT_GIVEN) -> Any:
    """Take a point or its two numbers, and then a default."""
    listed = len(given) <= 2 and isinstance(given[0], list | tuple)
    point, rest = (given[0], given[1:]) if listed else (given[:2], given[2:])
    if len(rest) == 1 and default is _NOT_GIVEN:
        default = rest[0]
    try:
        return math.atan2(float(point[0]), float(point[1]))
    except (ValueError, TypeError):
        return _fall_back("atan2", None if None in point else point, default)


def _extreme(jinja_filter: Function) -> Function:
    """Make Jinja's `min` or `max` a function, which also takes the items one by one."""

    @pass_environment
    def call(environment: Environment, /, *items: Any, **named: Any) -> Any:
        return jinja_filter(environment, items[0] if len(items) == 1 else items, **named)

    return call


def _pattern(find: str, ignorecase: bool) -> re.Pattern[str]:
    return re.compile(find, re.IGNORECASE if ignorecase else 0)


def _match(value: Any, find: str = "", ignorecase: bool = False) -> bool:
    return bool(_pattern(find, ignorecase).match(str(value)))


def _search(value: Any, find: str = "", ignorecase: bool = False) -> bool:
    return bool(_pattern(find, ignorecase).search(str(value)))


def _replace(value: Any, find: str = "", replace: str = "", ignorecase: bool = False) -> str:
    return _pattern(find, ignorecase).sub(replace, str(value))


def _findall(value: Any, find: str = "", ignorecase: bool = False) -> list[Any]:
    return _pattern(find, ignorecase).findall(str(value))


def _findall_index(value: Any, find: str = "", index: int = 0, ignorecase: bool = False) -> Any:
    return _findall(value, find, ignorecase)[index]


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


def _as_local(value: datetime) -> datetime:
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


def _as_datetime(value: Any, default: Any = _NOT_GIVEN) -> Any:
    if isinstance(_is_defined(value), date):
        return value if isinstance(value, datetime) else datetime.combine(value, time())
    with suppress(ValueError, TypeError):
        return datetime.fromtimestamp(float(value), UTC)
    with suppress(ValueError, TypeError):
        return _parse_time(value)
    if isinstance(value, str) and default is _NOT_GIVEN:
        return None
    return _fall_back("as_datetime", value, default)


def _as_timestamp(value: Any) -> float:
    return (value if isinstance(value, datetime) else _parse_time(str(value))).timestamp()


def _as_seconds(value: Any) -> float:
    return float(value) if _is_number(_is_defined(value)) else _as_timestamp(value)


def _timestamp_custom(
    value: Any, date_format: str = "%Y-%m-%d %H:%M:%S", local: bool = True
) -> str:
    moment = datetime.fromtimestamp(value, UTC)
    return (_as_local(moment) if local else moment).strftime(date_format)


def _timestamp_local(value: Any) -> str:
    return _as_local(datetime.fromtimestamp(value, UTC)).isoformat()


def _timestamp_utc(value: Any) -> str:
    return datetime.fromtimestamp(value, UTC).isoformat()


def _from_json(value: Any) -> Any:
    return json.loads(value, parse_constant=_refuse)


def _refuse(word: str) -> None:
    raise ValueError(f"{word} is not JSON")


def _to_json(
    value: Any, ensure_ascii: bool = False, pretty_print: bool = False, sort_keys: bool = False
) -> str:
    return json.dumps(
        value,
        ensure_ascii=ensure_ascii,
        allow_nan=ensure_ascii,
        indent=2 if pretty_print else None,
        separators=None if ensure_ascii or pretty_print else (",", ":"),
        sort_keys=sort_keys,
    )


def _base64_decode(value: str, encoding: str | None = "utf-8") -> str | bytes:
    data = base64.b64decode(value)
    return data if encoding is None else data.decode(encoding)


def _unpack(value: bytes, format_string: str, offset: int = 0) -> Any:
    try:
        return struct.unpack_from(format_string, value, offset)[0]
    except struct.error:
        return None


def _of_float(function: Function) -> Function:
    return lambda value: function(float(value))


_BOTH: dict[str, Function] = {
    "float": _with_default("float", lambda value: float(value)),
    "int": _int,
    "bool": _with_default("bool", _bool),
    "is_number": _is_number,
    "iif": _iif,
    "log": _with_default("log", lambda value, base=math.e: math.log(float(value), float(base))),
    **{
        name: _with_default(name, _of_float(getattr(math, name)))
        for name in ("sqrt", "sin", "cos", "tan", "asin", "acos", "atan")
    },
    "atan2": _atan2,
    "average": _statistic("average", statistics.fmean),
    "median": _statistic("median", statistics.median),
    "clamp": _clamp,
    "bitwise_and": lambda first_value, second_value: first_value & second_value,
    "bitwise_or": lambda first_value, second_value: first_value | second_value,
    "bitwise_xor": lambda first_value, second_value: first_value ^ second_value,
    "unpack": _unpack,
    "as_datetime": _as_datetime,
    "as_timestamp": _with_default("as_timestamp", _as_timestamp, _as_datetime),
    "as_local": _as_local,
}
FILTERS: dict[str, Function] = {
    **_BOTH,
    "round": _with_default("round", _round),
    "multiply": _with_default("multiply", lambda value, amount: float(value) * amount),
    "add": _with_default("add", lambda value, amount: float(value) + amount),
    "is_defined": _is_defined,
    "contains": operator.contains,
    "ord": ord,
    "from_json": _with_default("from_json", _from_json),
    "to_json": _to_json,
    "from_hex": bytes.fromhex,
    "base64_decode": _base64_decode,
    "regex_match": _match,
    "regex_search": _search,
    "regex_replace": _replace,
    "regex_findall": _findall,
    "regex_findall_index": _findall_index,
    "timestamp_custom": _with_default("timestamp_custom", _timestamp_custom, _as_seconds),
    "timestamp_local": _with_default("timestamp_local", _timestamp_local, _as_seconds),
    "timestamp_utc": _with_default("timestamp_utc", _timestamp_utc, _as_seconds),
}
GLOBALS: dict[str, Any] = {
    **_BOTH,
    "min": _extreme(do_min),
    "max": _extreme(do_max),
    "zip": zip,
    "pi": math.pi,
    "tau": math.tau,
    "e": math.e,
    "now": lambda: _as_local(datetime.now(UTC)),
    "utcnow": lambda: datetime.now(UTC),
    "strptime": _with_default("strptime", lambda string, fmt: datetime.strptime(string, fmt)),
    "timedelta": timedelta,
}
TESTS: dict[str, Function] = {
    "is_number": _is_number,
    "match": _match,
    "search": _search,
    "contains": operator.contains,
    "list": lambda value: isinstance(value, list),
    "datetime": lambda value: isinstance(value, datetime),
}
