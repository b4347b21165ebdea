"""Decides which entities are in alarm. Only an entity's own word, or its owner's, ends one."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_ENTITIES,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er

from ..entities.active_states import is_active
from ..entities.choosing import CONF_INCLUDE, Rule, chooses
from ..entities.markup import tidy
from ..entities.names import full_name
from ..entities.state_text import format_state
from ..locale_formats import Formats
from .record import Alarm, notification_id


def is_measurement(state: State) -> bool:
    """Whether it is a reading such as a gas meter's, which is no alarm. A low battery is one."""
    kind = state.attributes.get(ATTR_DEVICE_CLASS)
    measures = kind not in (None, "enum") or state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    return state.domain in ("sensor", "number") and bool(measures) and kind != "battery"


class Causes:
    """Keeps `alarms` in step with the entities."""

    def __init__(self, hass: HomeAssistant, formats: Formats, alarms: dict[str, Alarm]) -> None:
        self._hass = hass
        self._formats = formats
        self._alarms = alarms
        self._registry = er.async_get(hass)
        # A renamed entity's last state stays under its old id for a moment.
        self._left_behind: dict[str, State | None] = {}

    def update(self, subentries: dict[str, ConfigSubentry], watched: Iterable[str]) -> None:
        """Add an alarm for each watched entity that is active, and drop those that have ended."""
        for alarm in self._alarms.values():
            self._follow_rename(alarm)
        known = {alarm.entity_id for alarm in self._alarms.values()}
        for entity in watched:
            if entity not in known and (state := self.news_of(entity)) and _is_cause(state):
                alarm = Alarm(entity, None, state.last_changed_timestamp)
                self._alarms[notification_id(self._hass, entity)] = alarm
        for id_, alarm in [*self._alarms.items()]:
            self._refresh(alarm, subentries)
            if not alarm.watchers:
                del self._alarms[id_]

    def news_of(self, entity_id: str) -> State | None:
        """An entity's state, unless it is unavailable, unknown, disabled, deleted or not loaded."""
        state, known = self._hass.states.get(entity_id), self._registry.async_get(entity_id)
        if not state or state is self._left_behind.get(entity_id) or (known and known.disabled):
            return None
        return None if state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN) else state

    def _follow_rename(self, alarm: Alarm) -> None:
        known = self._registry.async_get(alarm.registry_id) if alarm.registry_id else None
        if known and known.entity_id != alarm.entity_id:
            self._left_behind[alarm.entity_id] = self._hass.states.get(alarm.entity_id)
            alarm.entity_id = known.entity_id

    def _refresh(self, alarm: Alarm, subentries: dict[str, ConfigSubentry]) -> None:
        """Give an alarm its text, and the subentries that it holds for: none if it has ended."""
        state, known = self.news_of(alarm.entity_id), self._registry.async_get(alarm.entity_id)
        if state and not _is_cause(state):
            alarm.watchers = {}
            return
        if alarm.registry_id and not known:
            # It is being deleted, so it has lost its name, its area and its labels.
            state = None
        if state:
            alarm.registry_id = known.id if known else None
            alarm.name = tidy(full_name(self._hass, alarm.entity_id))
            alarm.words = tidy(format_state(self._hass, self._formats, state).values[0])
        watchers: dict[str, Rule | None] = {}
        for id_, subentry in subentries.items():
            rule = subentry.data.get(CONF_INCLUDE, {})
            if alarm.entity_id in subentry.data.get(CONF_ENTITIES, ()):
                watchers[id_] = None
            elif self._is_chosen(alarm, state, id_, rule):
                watchers[id_] = rule
        alarm.watchers = watchers

    def _is_chosen(self, alarm: Alarm, news: State | None, subentry_id: str, rule: Rule) -> bool:
        """Whether a rule chooses an alarm's entity. With no news, it does until it is edited."""
        if news:
            return chooses(self._hass, rule, news)
        if subentry_id not in alarm.watchers:
            return False
        state = self._hass.states.get(alarm.entity_id)
        return alarm.watchers[subentry_id] == rule or bool(
            state and chooses(self._hass, rule, state)
        )


def _is_cause(state: State) -> bool:
    return is_active(state) and not is_measurement(state)
