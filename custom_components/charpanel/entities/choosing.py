"""Chooses entities by rule: by their kind, their area or their labels."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from homeassistant.const import ATTR_DEVICE_CLASS, EVENT_STATE_CHANGED
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from .registries import area_id_of, device_of

CONF_INCLUDE = "include"
# The lists that a rule may have. An entity must match each one that is there.
RULE_KEYS = ("domain", "device_class", "area", "label")
# Entities come in bursts, as when an integration starts. A burst is looked at this often.
BURST_SECONDS = 0.25
# Each rule looks through the whole home, so rules take turns, with other tasks between them.
_TURN: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_choosing")

type Rule = Mapping[str, Sequence[str]]


def is_empty(rule: Rule) -> bool:
    """Whether a rule asks for nothing, and so chooses nothing."""
    return not any(map(rule.get, RULE_KEYS))


def matching(hass: HomeAssistant, rule: Rule) -> list[str]:
    """The ids of the entities that a rule chooses, in order of name. An empty rule has none."""
    if is_empty(rule):
        return []
    states = hass.states.async_all(rule.get("domain") or None)
    found = (state for state in states if _matches(hass, rule, state))
    return [state.entity_id for state in sorted(found, key=_by_name)]


def chooses(hass: HomeAssistant, rule: Rule, state: State) -> bool:
    """Whether a rule chooses one entity."""
    in_domain = state.domain in (rule.get("domain") or [state.domain])
    return not is_empty(rule) and in_domain and _matches(hass, rule, state)


def _by_name(state: State) -> tuple[str, str]:
    return state.name.casefold(), state.entity_id


def _matches(hass: HomeAssistant, rule: Rule, state: State) -> bool:
    kinds, areas, labels = map(rule.get, RULE_KEYS[1:])
    if kinds and state.attributes.get(ATTR_DEVICE_CLASS) not in kinds:
        return False
    if not (entry := er.async_get(hass).async_get(state.entity_id)):
        return not (areas or labels)
    if entry.hidden or entry.disabled or entry.platform == DOMAIN:
        return False
    if areas and area_id_of(hass, entry) not in areas:
        return False
    device = device_of(hass, entry)
    return not labels or not {*entry.labels, *(device.labels if device else ())}.isdisjoint(labels)


class Chosen:
    """The entities that a rule chooses, kept up to date as the home changes.

    It calls `changed` when they are others, and when one of them has a new state.
    """

    def __init__(self, hass: HomeAssistant, rule: Rule, changed: CALLBACK_TYPE) -> None:
        self.entity_ids = matching(hass, rule)
        self._hass = hass
        self._rule = rule
        self._changed = changed
        self._stops: list[CALLBACK_TYPE] = []
        self._unwatch = self._watch()
        if is_empty(rule):
            return
        later = Debouncer(
            hass, LOGGER, cooldown=BURST_SECONDS, immediate=True, function=self._choose_again
        )
        on_event: Callable[[Event[Any]], None] = callback(lambda _: later.async_schedule_call())
        self._stops += (
            hass.bus.async_listen(EVENT_STATE_CHANGED, on_event, self._may_matter),
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, on_event),
            hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, on_event),
            later.async_shutdown,
        )

    @callback
    def stop(self) -> None:
        """Stop following the home."""
        self._unwatch()
        while self._stops:
            self._stops.pop()()

    @callback
    def _may_matter(self, data: EventStateChangedData) -> bool:
        """Whether an entity has come or gone, or has another kind or name."""
        old, new = data["old_state"], data["new_state"]
        if not (old and new):
            return True
        kind = ATTR_DEVICE_CLASS
        return old.attributes.get(kind) != new.attributes.get(kind) or (
            old.name != new.name and new.entity_id in self.entity_ids
        )

    async def _choose_again(self) -> None:
        async with self._hass.data.setdefault(_TURN, asyncio.Lock()):
            await asyncio.sleep(0)
        # It may have been stopped while it waited.
        if self._stops and (found := matching(self._hass, self._rule)) != self.entity_ids:
            self._unwatch()
            self.entity_ids = found
            self._unwatch = self._watch()
            self._changed()

    def _watch(self) -> CALLBACK_TYPE:
        on_state = callback(lambda _: self._changed())
        return async_track_state_change_event(self._hass, self.entity_ids, on_state)
