"""What the menu asks about first, and what it does not offer at all."""

import re

from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, State, split_entity_id
from homeassistant.helpers import entity_registry as er

_WAYS_IN = ("door", "garage", "gate")


def asks_first(hass: HomeAssistant, state: State) -> bool:
    """Whether it is a garage, a gate, a door or a valve, or a group or a scene that has one."""
    return any(
        entity.startswith("valve.")
        or (
            entity.startswith("cover.")
            and one
            and one.attributes.get(ATTR_DEVICE_CLASS) in _WAYS_IN
        )
        for entity, one in _with_members(hass, state).items()
    )


def may_unlock(hass: HomeAssistant, scene: State) -> bool:
    """Whether a scene sets a lock or an alarm panel. It does not tell to what."""
    domains = {split_entity_id(entity)[0] for entity in _with_members(hass, scene)}
    return not domains.isdisjoint(("lock", "alarm_control_panel"))


def involves_code(hass: HomeAssistant, state: State) -> bool:
    """Whether locking or arming needs a code, or Home Assistant would add a default one."""
    for entity, one in _with_members(hass, state).items():
        known, domain = er.async_get(hass).async_get(entity), split_entity_id(entity)[0]
        if known and domain in known.options and known.options[domain].get("default_code"):
            return True
        if one and _needs_code(one):
            return True
    return False


def _needs_code(state: State) -> bool:
    if state.domain == "lock":
        return not re.match(state.attributes.get("code_format") or "", "")
    return bool(state.attributes.get("code_arm_required"))


def _with_members(hass: HomeAssistant, state: State) -> dict[str, State | None]:
    """An entity, and all that is in it if it is a group or a scene."""
    found: dict[str, State | None] = {state.entity_id: state}
    waiting = [state]
    while waiting:
        members = waiting.pop().attributes.get(ATTR_ENTITY_ID)
        for entity in members if isinstance(members, list | tuple | set) else ():
            if entity not in found:
                found[entity] = member = hass.states.get(entity)
                waiting += [member] if member else []
    return found
