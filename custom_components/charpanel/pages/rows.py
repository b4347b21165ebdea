"""Entities as rows: icon and name on the left, value and unit on the right."""

import re
from collections.abc import Sequence

from homeassistant.components.sensor import async_rounded_state
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import HomeAssistant, State, split_entity_id
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_translate_state
from homeassistant.util import dt as dt_util

from .icons import icon_for

NO_VALUE = "--"
# On narrower panels, no cell is spent on a space that can be done without.
ROOMY = 16


def entity_rows(hass: HomeAssistant, entity_ids: Sequence[str], columns: int) -> list[str]:
    """One line of markup for each entity."""
    states = [hass.states.get(entity_id) for entity_id in entity_ids]
    names = [_name(hass, entity_id) for entity_id in entity_ids]
    icons = [icon_for(state) if state else None for state in states]
    gap = " " if columns >= ROOMY else ""
    rows = []
    for name, state, icon in zip(names, states, icons, strict=True):
        value = " ".join(_value(hass, state, gap).split())
        # A row with no icon lines up with those that have one, if there is room for that.
        lead = f":{icon}:{gap}" if icon else "  " if gap and any(icons) else ""
        if len(value) <= columns:
            name = _label(name, columns - len(value) - 1 - (1 + len(gap) if lead else 0), names)
        rows.append(f"{(lead + _literal(name)).rstrip()}\t{_literal(value)}")
    return rows


def _value(hass: HomeAssistant, state: State | None, gap: str) -> str:
    if not state or state.state.lower() in (STATE_UNAVAILABLE, STATE_UNKNOWN, "nan", ""):
        return NO_VALUE
    device_class = state.attributes.get(ATTR_DEVICE_CLASS)
    if device_class == "timestamp":
        return _moment(state.state)
    entry = er.async_get(hass).async_get(state.entity_id)
    value = async_translate_state(
        hass,
        async_rounded_state(hass, state.entity_id, state),
        state.domain,
        entry.platform if entry else None,
        entry.translation_key if entry else None,
        device_class,
    )
    unit = str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or "")
    return f"{value}{'' if unit[:1] in '°%' else gap}{unit}"


def _moment(timestamp: str) -> str:
    """The time if it is today, or else the date."""
    try:
        local = dt_util.as_local(dt_util.parse_datetime(timestamp, raise_on_error=True))
    except ValueError, OverflowError:
        return NO_VALUE
    return local.strftime("%H:%M" if local.date() == dt_util.now().date() else "%Y-%m-%d")


def _name(hass: HomeAssistant, entity_id: str) -> str:
    state = hass.states.get(entity_id)
    return " ".join(
        (state.name if state else split_entity_id(entity_id)[1].replace("_", " ")).split()
    )


def _label(name: str, room: int, names: Sequence[str]) -> str:
    """Where the start of a name would do for another one too, give up the words that they share."""
    label = _shorten(name, room)
    twins = [other for other in names if other != name and other.startswith(label)]
    if label == name or not twins:
        return label
    first, _, rest = name.partition(" ")
    if not (rest and all(twin.startswith(first + " ") for twin in twins)):
        return label
    return _label(rest, room, [twin.partition(" ")[2] for twin in twins])


def _shorten(name: str, room: int) -> str:
    """Cut a name, and drop a stub of its last word."""
    cut = name[: max(room, 0)]
    words, _, stub = cut.rpartition(" ")
    return words if words and len(stub) < 3 and name[room : room + 1].strip() else cut


def _literal(text: str) -> str:
    """A word joiner takes no cell, and no markup, escape or HTML entity has one in it."""
    return re.sub(r"[:&\\]", "\\g<0>\u2060", text)
