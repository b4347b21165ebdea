"""How a template's functions deal with a value that is missing, or that they cannot take."""

import inspect
import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from jinja2 import Undefined

from charpanel.values.matching import is_no_value

Function = Callable[..., Any]

NOT_GIVEN: Any = object()


class NotDefinedError(Exception):
    """`is_defined` asks for the message to be passed over."""


class NoValueError(ValueError):
    """A function was given null, or a word for no value, and has no default."""


def fall_back(name: str, value: Any, default: Any) -> Any:
    """The default for a value that a function cannot take, or else an error."""
    if default is not NOT_GIVEN:
        return default
    kind = NoValueError if is_no_value(given := str(value).strip(), numeric=True) else ValueError
    raise kind(f"{name} cannot take {given[:40]!r}, and has no default") from None


def with_default(name: str, function: Function, otherwise: Function | None = None) -> Function:
    """Give a function the last argument `default`, which stands in for a value it cannot take.

    `otherwise` converts such a value for a second try, where Home Assistant has only an error.
    """
    signature = inspect.signature(function)
    place = len(signature.parameters)

    def call(*arguments: Any, **named: Any) -> Any:
        if len(arguments) == place + 1 and "default" not in named:
            arguments, default = arguments[:place], arguments[place]
        else:
            default = named.pop("default", NOT_GIVEN)
        try:
            return function(*arguments, **named)
        except (ValueError, TypeError):
            # A wrong argument is a mistake in the template, which no default may hide.
            bound = signature.bind(*arguments, **named)
        bound.apply_defaults()
        value, *others = bound.args
        if otherwise and default is NOT_GIVEN:
            with suppress(ValueError, TypeError):
                return function(otherwise(value), *others)
        return fall_back(name, value, default)

    return call


def is_number(value: Any) -> bool:
    """Whether a value is a finite number, or spells one."""
    try:
        return math.isfinite(float(value))
    except (ValueError, TypeError, OverflowError):
        return False


def is_defined(value: Any) -> Any:
    """The value, unless the message lacks it."""
    if isinstance(value, Undefined):
        raise NotDefinedError
    return value
