"""The repairs of an alarm subentry: sensors that have gone, and more alarms than fit."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ENTITIES, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util import dt as dt_util
from homeassistant.util.signal_type import SignalType

from .. import problems
from ..const import DOMAIN
from ..entities.choosing import CONF_INCLUDE, is_empty
from ..entities.names import full_name
from ..entities.registries import is_gone
from ..entities.settings import CONF_LAST_NAMES
from .record import Alarm

GONE = "alarm_sensor_gone"
UNAVAILABLE = "alarm_sensor_unavailable"
TOO_MANY = "too_many_alarms"
# A sensor that is not in alarm may be away this long, as for an update, with no repair.
PATIENCE = timedelta(hours=1)
# The owner has given up on the gone sensors of the subentry with this id.
FORGET: SignalType[str] = SignalType(f"{DOMAIN}_forget_alarms")


def report(
    hass: HomeAssistant,
    entry: ConfigEntry,
    subentry: ConfigSubentry,
    watched: Iterable[str],
    silent: Iterable[Alarm],
    left_out: Iterable[Alarm],
) -> None:
    """Raise or clear a subentry's repairs. The entities of the `silent` alarms give no news."""
    last_names = subentry.data.get(CONF_LAST_NAMES, {})

    def named(entities: Iterable[str]) -> dict[str, str]:
        return {one: full_name(hass, one, last_name=last_names.get(one)) for one in entities}

    def own(alarms: Iterable[Alarm]) -> dict[str, str]:
        return {one.entity_id: one.name for one in alarms if subentry.subentry_id in one.watchers}

    listed = subentry.data.get(CONF_ENTITIES, ())
    gone = named(one for one in listed if is_gone(hass, one)) | own(silent)
    away = named(one for one in watched if one not in gone and _is_long_away(hass, one))
    for key, names in ((GONE, gone), (UNAVAILABLE, away), (TOO_MANY, own(left_out))):
        lines = problems.code_lines(names.values())
        problems.report(
            hass,
            entry,
            subentry,
            key,
            names,
            {"alarm": subentry.title, "entities": lines},
            fixable=key == GONE,
            severity=ir.IssueSeverity.ERROR if key == GONE else ir.IssueSeverity.WARNING,
        )


def forget_gone(hass: HomeAssistant, subentry: ConfigSubentry) -> dict[str, Any] | None:
    """End the alarms of gone sensors. Return the settings without them, or None if that is all."""
    async_dispatcher_send(hass, FORGET, subentry.subentry_id)
    left = [one for one in subentry.data.get(CONF_ENTITIES, ()) if not is_gone(hass, one)]
    has_rule = not is_empty(subentry.data.get(CONF_INCLUDE, {}))
    return {**subentry.data, CONF_ENTITIES: left} if left or has_rule else None


def _is_long_away(hass: HomeAssistant, entity_id: str) -> bool:
    state = hass.states.get(entity_id)
    if not state or state.state != STATE_UNAVAILABLE:
        return False
    return dt_util.utcnow() - state.last_changed >= PATIENCE
