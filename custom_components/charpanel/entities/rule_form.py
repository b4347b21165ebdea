"""A dialog's fields for a rule that chooses entities, and the way from one to the other."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from homeassistant.components.binary_sensor import BinarySensorDeviceClass
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ..schema import vol
from .choosing import Rule

FIELD_KINDS = "kinds"
# The choice that stands for a stored rule's kinds, if no others do.
AS_STORED = "as_stored"
_PLACES = ("area", "label")


class Kind(NamedTuple):
    """The entities of these domains that have one of these device classes, or any if none."""

    domains: tuple[str, ...]
    classes: tuple[str, ...] = ()


KINDS = {
    "openings": Kind(
        ("binary_sensor", "cover"), ("door", "garage", "garage_door", "gate", "opening", "window")
    ),
    "batteries": Kind(("binary_sensor", "sensor"), ("battery",)),
    "smoke": Kind(("binary_sensor",), ("carbon_monoxide", "gas", "smoke")),
    "leaks": Kind(("binary_sensor",), ("moisture",)),
    "problems": Kind(("binary_sensor",), ("problem", "safety", "tamper")),
    "motion": Kind(("binary_sensor",), ("motion", "occupancy", "presence")),
    "temperatures": Kind(("sensor",), ("temperature",)),
    "humidity": Kind(("sensor",), ("humidity",)),
    "power": Kind(("sensor",), ("power",)),
    "locks": Kind(("lock",)),
    "lights": Kind(("light",)),
    "switches": Kind(("switch",)),
    "fans": Kind(("fan",)),
    "covers": Kind(("cover",)),
    "thermostats": Kind(("climate",)),
    "players": Kind(("media_player",)),
    "people": Kind(("person",)),
}
# Choices that mean a kind, and of that only what is active.
ACTIVE_KINDS = {"open": "openings", "low_battery": "batteries"}
# These domains share names of device classes: `moisture` is a leak in one, and soil in the other.
_SENSOR_PAIRS = {
    *product(["binary_sensor"], BinarySensorDeviceClass),
    *product(["sensor"], SensorDeviceClass),
}


class KindsClashError(ValueError):
    """No one rule chooses just these kinds, as an entity must match each of a rule's lists."""


def rule_fields(
    stored: Rule, first: Sequence[str] = (), without: Sequence[str] = ()
) -> VolDictType:
    """The fields for a rule. The choices in `first`, of `ACTIVE_KINDS`, lead the kinds.

    The kinds in `without` are not offered.
    """
    own = [AS_STORED] if _kinds_of(stored) == [AS_STORED] else []
    kinds = selector.SelectSelectorConfig(
        options=[*own, *first, *(kind for kind in KINDS if kind not in without)],
        multiple=True,
        mode=selector.SelectSelectorMode.DROPDOWN,
        translation_key=FIELD_KINDS,
    )
    return {
        vol.Optional(FIELD_KINDS): selector.SelectSelector(kinds),
        vol.Optional("area"): selector.AreaSelector({"multiple": True}),
        vol.Optional("label"): selector.LabelSelector({"multiple": True}),
    }


def answers_of(rule: Rule) -> dict[str, list[str]]:
    """A rule as its fields show it."""
    answers = {FIELD_KINDS: _kinds_of(rule)} | {key: [*rule.get(key, ())] for key in _PLACES}
    return {key: chosen for key, chosen in answers.items() if chosen}


def rule_of(answers: Mapping[str, Any], stored: Rule) -> Rule:
    """The rule that the fields' answers mean. What they leave alone stays as it is stored.

    It may raise KindsClashError.
    """
    if {key: chosen for key, chosen in answers.items() if chosen} == answers_of(stored):
        return stored
    names = {ACTIVE_KINDS.get(name, name) for name in answers.get(FIELD_KINDS, ())}
    kind = _kind_of(stored) if names == {*_kinds_of(stored)} else _joined(names)
    if kind is None:
        raise KindsClashError
    lists = {"domain": kind.domains, "device_class": kind.classes}
    lists |= {key: answers.get(key, ()) for key in _PLACES}
    return {key: [*chosen] for key, chosen in lists.items() if chosen}


def _kind_of(rule: Rule) -> Kind:
    return Kind(tuple(rule.get("domain", ())), tuple(rule.get("device_class", ())))


def _kinds_of(rule: Rule) -> list[str]:
    """The choices that together mean just a rule's domains and device classes."""
    domains, classes = map(set, _kind_of(rule))
    names = [
        name
        for name, kind in KINDS.items()
        if domains >= {*kind.domains}
        and classes >= {*kind.classes}
        and bool(classes) == bool(kind.classes)
    ]
    joined = _joined({*names})
    return names if joined and [*map(set, joined)] == [domains, classes] else [AS_STORED]


def _joined(names: set[str]) -> Kind | None:
    """Several kinds as one, or None if that would choose more or fewer entities than they do."""
    if AS_STORED in names:
        return None
    kinds = [KINDS[name] for name in names]
    domains = sorted({domain for kind in kinds for domain in kind.domains})
    classes = sorted({name for kind in kinds for name in kind.classes})
    meant = {pair for kind in kinds for pair in product(*kind)}
    unmeant = {*product(domains, classes)} - meant
    if classes and (unmeant & _SENSOR_PAIRS or not all(kind.classes for kind in kinds)):
        return None
    return Kind(tuple(domains), tuple(classes))
