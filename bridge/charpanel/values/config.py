"""The config file's [values.<name>] sections."""

import math
from collections.abc import Mapping
from decimal import Decimal
from types import MappingProxyType
from typing import Any, NamedTuple

import voluptuous as vol

from charpanel.common import validation as valid
from charpanel.common.errors import InputError, quote
from charpanel.common.validation import Table
from charpanel.protocol.fields import NOTIFY_KEYS, seconds
from charpanel.protocol.payload import clean_text
from charpanel.values.matching import as_key

MAX_VALUES = 256
# With a value's name, this is the id of its alarm.
ALERT_PREFIX = "value-"


class Value(NamedTuple):
    """One [values.<name>] section.

    With no `topic` it is set by a command. A `stale` of 0 never comes.
    """

    name: str
    topic: str | None = None
    field: str | None = None
    scale: Decimal | None = None
    decimals: int | None = None
    words: Mapping[str, str] = MappingProxyType({})
    stale: float = 0
    history: float = 3 * 3600
    template: str | None = None
    as_: str | None = None
    alert: Mapping[str, str] = MappingProxyType({})
    sound: str = "none"

    @property
    def numeric(self) -> bool:
        """Whether its keys expect a number or a time, and not a word."""
        return self.decimals is not None or self.scale is not None or bool(self.as_)

    @property
    def source(self) -> str:
        """What a saved reading must have come from to be still this value's."""
        return f"{self.topic} {self.template or self.field}"


def topic_name(value: object) -> str:
    """Validate a topic, or a filter."""
    if not isinstance(value, str) or not value or not value.isprintable() or len(value) > 1000:
        raise valid.wrong("a topic in quotes", value)
    return value


def _topic(value: object) -> str:
    if set(topic := topic_name(value)) & set("+#"):
        raise vol.Invalid("has a wildcard, so it would mix devices: `charpanel watch` lists them")
    return topic


def _field(value: object) -> str:
    if not 0 < len(field := valid.text(value)) <= 200:
        raise valid.wrong("a key, a dotted path or a JSON Pointer", value)
    if field.startswith("/") and "~" in field.replace("~0", "").replace("~1", ""):
        raise vol.Invalid("is a JSON Pointer, in which ~ is written ~0")
    return field


def _scale(value: object) -> Decimal:
    if not math.isfinite(number := valid.as_number(value)) or abs(number) > 1e12:
        raise valid.wrong("a number", value)
    return Decimal(repr(number))


def reading_table(value: object, example: str) -> dict[str, str]:
    """Validate a table from readings to texts, for `matching.match`."""
    if not isinstance(value, dict):
        raise valid.wrong(f"a table such as {example}", value)
    return {as_key(key): clean_text(word) for key, word in value.items()}


def _words(value: object) -> dict[str, str]:
    return reading_table(value, '{ true = "shut", false = "open" }')


def _alert(value: object) -> dict[str, str]:
    table = reading_table(value, '{ true = "Leak under the sink" }')
    for reading, message in table.items():
        if not message.strip():
            raise vol.Invalid(f"has no message for {quote(reading)}: write one, or leave it out")
    return table


def _template(value: object) -> str:
    if not isinstance(value, str) or not ("{{" in value or "{%" in value):
        raise valid.wrong('a template such as "{{ value_json.temperature }}"', value)
    from charpanel.values.templates.sandbox import check

    check(value)
    return value


# These say where a reading comes from.
SOURCE_KEYS: dict[str, valid.Validator] = {"topic": _topic, "field": _field, "template": _template}
_KEYS: dict[str, valid.Validator] = {
    **SOURCE_KEYS,
    "as": valid.one_of(("duration", "time", "ago")),
    "scale": _scale,
    "decimals": valid.whole(0, 9),
    "words": _words,
    "alert": _alert,
    "sound": NOTIFY_KEYS["sound"],
    "stale": seconds,
    "history": seconds,
}


def read_values(sections: dict[str, Any], prefix: str) -> tuple[Value, ...]:
    """Check the sections. `prefix` starts the panels' own topics."""
    if len(sections) > MAX_VALUES:
        raise InputError(f"[values] has more than {MAX_VALUES} entries")
    values = []
    for name, section in valid.named_tables("values", sections).items():
        keys = Table(_KEYS, f"values.{name}.").read_all(section)
        value = Value(name, as_=keys.pop("as", None), **keys)
        check_source(
            value, f"values.{name}", prefix, f"leave topic out, and send to value/{name}/set"
        )
        if value.sound != "none" and not value.alert:
            raise InputError(f"values.{name}.sound needs an alert, whose alarm it sounds")
        if value.alert and len(name) > (longest := valid.MAX_NAME - len(ALERT_PREFIX)):
            raise InputError(
                f"values.{name}.alert needs a name of at most {longest} characters, "
                "as that goes into the alarm's id"
            )
        values.append(value)
    return tuple(values)


def check_source(value: Value, place: str, prefix: str, cure: str) -> None:
    """Check that its `SOURCE_KEYS` go together. `cure` is for a topic under the panels' prefix."""
    if value.template and value.field:
        raise InputError(f"{place}.template replaces field: remove one of them")
    if value.template and not value.topic:
        raise InputError(f"{place}.template needs a topic, whose messages it reads")
    if value.field and not value.topic:
        raise InputError(f"{place}.field needs a topic, whose messages it reads")
    if f"{value.topic}/".startswith(f"{prefix}/"):
        raise InputError(f"{place}.topic is under {prefix}/, which is reserved for panels: {cure}")
