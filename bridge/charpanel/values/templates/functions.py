"""Home Assistant's filters, functions and tests, as far as they need no entity."""

import base64
import json
import math
import operator
import re
import statistics
import struct
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Any

from jinja2 import Environment, pass_environment
from jinja2.filters import do_int, do_max, do_min

from charpanel.values.templates import dates
from charpanel.values.templates.defaults import (
    NOT_GIVEN,
    Function,
    fall_back,
    is_defined,
    is_number,
    with_default,
)

_TRUTHS = {
    **dict.fromkeys(("1", "true", "yes", "on", "enable"), True),
    **dict.fromkeys(("0", "false", "no", "off", "disable"), False),
}


def _int(value: Any, default: Any = NOT_GIVEN, base: int = 10) -> Any:
    number = do_int(value, NOT_GIVEN, base)
    return fall_back("int", value, default) if number is NOT_GIVEN else number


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
        return fall_back("clamp", value, NOT_GIVEN)
    return max(float(min_value), min(float(max_value), number))


def _iif(value: Any, if_true: Any = True, if_false: Any = False, if_none: Any = NOT_GIVEN) -> Any:
    if value is None and if_none is not NOT_GIVEN:
        return if_none
    return if_true if value else if_false


def _statistic(name: str, function: Function) -> Function:
    """Make a function of a list and a default, or of the items one by one."""

    def call(first: Any, /, *others: Any, default: Any = NOT_GIVEN) -> Any:
        if not others and not isinstance(first, Iterable):
            return fall_back(name, first, NOT_GIVEN)
        items = first if isinstance(first, Iterable) else (first, *others)
        if items is first and others and default is NOT_GIVEN:
            default = others[0]
        try:
            return function(items)
        except (TypeError, statistics.StatisticsError):
            lacking = isinstance(items, list | tuple) and None in items
            return fall_back(name, None if lacking else items, default)

    return call


def _atan2(*given: Any, default: Any = NOT_GIVEN) -> Any:
    """Take a point or its two numbers, and then a default."""
    listed = len(given) <= 2 and isinstance(given[0], list | tuple)
    point, rest = (given[0], given[1:]) if listed else (given[:2], given[2:])
    if len(rest) == 1 and default is NOT_GIVEN:
        default = rest[0]
    try:
        return math.atan2(float(point[0]), float(point[1]))
    except (ValueError, TypeError):
        return fall_back("atan2", None if None in point else point, default)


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
    "float": with_default("float", lambda value: float(value)),
    "int": _int,
    "bool": with_default("bool", _bool),
    "is_number": is_number,
    "iif": _iif,
    "log": with_default("log", lambda value, base=math.e: math.log(float(value), float(base))),
    **{
        name: with_default(name, _of_float(getattr(math, name)))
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
    "as_datetime": dates.as_datetime,
    "as_timestamp": with_default("as_timestamp", dates.as_timestamp, dates.as_datetime),
    "as_local": dates.as_local,
}
FILTERS: dict[str, Function] = {
    **_BOTH,
    "round": with_default("round", _round),
    "multiply": with_default("multiply", lambda value, amount: float(value) * amount),
    "add": with_default("add", lambda value, amount: float(value) + amount),
    "is_defined": is_defined,
    "contains": operator.contains,
    "ord": ord,
    "from_json": with_default("from_json", _from_json),
    "to_json": _to_json,
    "from_hex": bytes.fromhex,
    "base64_decode": _base64_decode,
    "regex_match": _match,
    "regex_search": _search,
    "regex_replace": _replace,
    "regex_findall": _findall,
    "regex_findall_index": _findall_index,
    "timestamp_custom": with_default("timestamp_custom", dates.timestamp_custom, dates.as_seconds),
    "timestamp_local": with_default("timestamp_local", dates.timestamp_local, dates.as_seconds),
    "timestamp_utc": with_default("timestamp_utc", dates.timestamp_utc, dates.as_seconds),
}
GLOBALS: dict[str, Any] = {
    **_BOTH,
    "min": _extreme(do_min),
    "max": _extreme(do_max),
    "zip": zip,
    "pi": math.pi,
    "tau": math.tau,
    "e": math.e,
    "now": lambda: dates.as_local(datetime.now(UTC)),
    "utcnow": lambda: datetime.now(UTC),
    "strptime": with_default("strptime", lambda string, fmt: datetime.strptime(string, fmt)),
    "timedelta": timedelta,
}
TESTS: dict[str, Function] = {
    "is_number": is_number,
    "match": _match,
    "search": _search,
    "contains": operator.contains,
    "list": lambda value: isinstance(value, list),
    "datetime": lambda value: isinstance(value, datetime),
}
