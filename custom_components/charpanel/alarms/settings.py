"""What an `alarm` subentry stores, and what the settings of several come to."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_DELAY

from ..entities.choosing import Rule

ALARM = "alarm"
CONF_PRIORITY = "priority"
CONF_SOUND = "sound"
CONF_REMIND = "remind"
# Both go from the weakest to the strongest.
PRIORITIES = ("low", "normal", "high")
SOUNDS = ("none", "once", "repeat")
DEFAULTS: dict[str, Any] = {
    CONF_DELAY: 0,
    CONF_PRIORITY: "high",
    CONF_SOUND: "none",
    CONF_REMIND: 600,
}
# What a new alarm starts with. In `sensor`, gas is a meter, and moisture is that of soil.
SAFETY_SENSORS: Rule = {
    "domain": ["binary_sensor"],
    "device_class": ["carbon_monoxide", "gas", "moisture", "smoke"],
}


class Manner(NamedTuple):
    """How an alarm is shown, and after how many seconds a dismissed one returns, if ever."""

    priority: str
    sound: str
    remind: float


def alarms_of(entry: ConfigEntry) -> dict[str, ConfigSubentry]:
    """An entry's alarm subentries, by their ids."""
    return {id_: one for id_, one in entry.subentries.items() if one.subentry_type == ALARM}


def setting(settings: Mapping[str, Any], key: str) -> Any:
    """One of the settings that have a default."""
    return settings.get(key, DEFAULTS[key])


def strongest(subentries: Iterable[ConfigSubentry]) -> Manner:
    """The highest priority, the most sound and the soonest reminder of some subentries."""
    each = [subentry.data for subentry in subentries]
    return Manner(
        max((setting(one, CONF_PRIORITY) for one in each), key=PRIORITIES.index),
        max((setting(one, CONF_SOUND) for one in each), key=SOUNDS.index),
        min(filter(None, (setting(one, CONF_REMIND) for one in each)), default=0),
    )
