"""Keeps an entry's alarms: follows its subentries, and decides which alarms stand now."""

import math
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import CONF_DELAY, CONF_ENTITIES
from homeassistant.core import CALLBACK_TYPE, CoreState, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_call_later, async_track_state_change_event
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..entities.following import Following
from ..entities.markup import escape
from ..runtime_data import CharpanelConfigEntry
from . import repairs
from .causes import Causes
from .delivery import Delivery, reported_ids, withdraw_all
from .record import Alarm, Record, notification_id
from .settings import PRIORITIES, Manner, alarms_of, setting, strongest

# Of the bridge's 33 places, the others stay free for questions and other senders' alarms.
MOST_AT_ONCE = 24
# A returning bridge sends its state within this many seconds of saying that it is online.
RETURN_SECONDS = 5
# The longest between two looks, which is how a sensor is found to have been unavailable for long.
LOOK_SECONDS = 600
KEEPERS: HassKey[dict[str, Keeper]] = HassKey(f"{DOMAIN}_alarms")


class Keeper:
    """After any change, works out from the start what the panel should hold."""

    def __init__(self, hass: HomeAssistant, entry: CharpanelConfigEntry, record: Record) -> None:
        self._hass = hass
        self._entry = entry
        self._panel = entry.runtime_data.panel
        self._record = record
        self._causes = Causes(hass, entry.runtime_data.formats, record.alarms)
        self._delivery = Delivery(hass, entry, record, self._update)
        self._following = Following(hass, entry, self._update)
        self._stop_timer: CALLBACK_TYPE | None = None
        self._next_look = math.inf
        self._was_online = self._panel.online
        self._on_top: str | None = None
        self._last_on_top: dict[str, float] = {}
        self._stopped = False

    @callback
    def async_start(self) -> None:
        """Run until `async_stop`."""
        hass = self._hass
        for alarm in self._record.alarms.values():
            # It may have ended and begun again while nobody was looking.
            state = hass.states.get(alarm.entity_id)
            if not state or state.last_changed_timestamp > (alarm.dismissed_at or 0):
                alarm.dismissed_at = None
        hass.data.setdefault(KEEPERS, {})[self._entry.entry_id] = self
        for stop in (
            self._entry.add_update_listener(self._on_entry_updated),
            self._panel.listen("availability", self._on_availability),
            self._panel.listen("state", self._update),
            async_dispatcher_connect(hass, repairs.FORGET, self._forget_silent),
            async_at_started(hass, self._update),
        ):
            self._entry.async_on_unload(stop)
        self._update()

    async def async_stop(self) -> None:
        """Stop. The alarms stand, unless the entry is disabled, as nothing would end them then."""
        self._stopped = True
        self._delivery.start_again()
        self._following.stop()
        self._set_timer(math.inf)
        await self._record.async_save()
        if self._entry.disabled_by:
            await self._record.async_remove()
            await withdraw_all(self._panel, self._record)

    async def _on_entry_updated(self, hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
        self._update()

    @callback
    def _on_availability(self) -> None:
        if self._was_online and self._panel.online:
            # It was away with no word, so what has just gone was lost, and not dismissed.
            for alarm in self._record.alarms.values():
                if alarm.dismissed_at and _now() - alarm.dismissed_at < RETURN_SECONDS:
                    alarm.dismissed_at = None
        self._was_online = self._panel.online
        self._delivery.start_again()
        self._update()

    @callback
    def _forget_silent(self, subentry_id: str) -> None:
        """End a subentry's alarms whose entities give no news, as their owner has asked."""
        for id_, alarm in [*self._record.alarms.items()]:
            if subentry_id in alarm.watchers and not self._causes.news_of(alarm.entity_id):
                del self._record.alarms[id_]
        self._update()

    @callback
    def _update(self, _cause: object = None) -> None:
        subentries = alarms_of(self._entry)
        in_use = subentries or self._following.chosen or self._record.alarms or self._record.sent
        if self._stopped or not (in_use or reported_ids(self._panel)):
            return
        self._watch(subentries)
        watched = {
            id_: [*one.data.get(CONF_ENTITIES, ()), *self._following.chosen[id_].entity_ids]
            for id_, one in subentries.items()
        }
        entities = dict.fromkeys(entity for each in watched.values() for entity in each)
        self._causes.update(subentries, entities)
        now = _now()
        self._next_look = now + LOOK_SECONDS if subentries else math.inf
        self._note_what_the_panel_says(now)
        standing = self._standing(subentries, now)
        left_out = standing[MOST_AT_ONCE:]
        wanted = {id_: self._fields(id_, manner) for id_, manner in standing[:MOST_AT_ONCE]}
        if left_out:
            wanted[standing[MOST_AT_ONCE - 1][0]]["message"] += f" (+{len(left_out)})"
        self._delivery.want(wanted, self._strays(entities))
        self._set_timer(self._next_look - now)
        self._record.save_soon()
        alarms = self._record.alarms
        silent = [one for one in alarms.values() if not self._causes.news_of(one.entity_id)]
        waiting = [alarms[id_] for id_, _ in left_out]
        for id_, subentry in subentries.items():
            repairs.report(self._hass, self._entry, subentry, watched[id_], silent, waiting)

    def _watch(self, subentries: dict[str, ConfigSubentry]) -> None:
        """Follow the entities of the subentries, if those have changed."""
        if not (self._following.follow(subentries) and subentries):
            return
        hass, on_stop = self._hass, self._following.on_stop
        for one in subentries.values():
            listed = one.data.get(CONF_ENTITIES, ())
            on_stop(async_track_state_change_event(hass, listed, self._update))
        on_stop(
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._update, self._is_ours)
        )

    @callback
    def _is_ours(self, data: er.EventEntityRegistryUpdatedData) -> bool:
        """Whether a change in the registry is to an entity that is in alarm or listed."""
        ids = {data["entity_id"], data.get("old_entity_id")}
        return any(alarm.entity_id in ids for alarm in self._record.alarms.values()) or any(
            ids & {*one.data.get(CONF_ENTITIES, ())} for one in alarms_of(self._entry).values()
        )

    def _note_what_the_panel_says(self, now: float) -> None:
        """Note which alarms were dismissed, and when each was last on top."""
        alarms, state = self._record.alarms, self._panel.state
        for id_ in self._delivery.take_dismissed():
            if id_ in alarms:
                alarms[id_].dismissed_at = now
        on_top = self._on_top, state.shown_id if state else None
        self._last_on_top = {
            id_: now if id_ in on_top else self._last_on_top.get(id_, now) for id_ in alarms
        }
        self._on_top = on_top[1]

    def _standing(
        self, subentries: dict[str, ConfigSubentry], now: float
    ) -> list[tuple[str, Manner]]:
        """The alarms that should be on the panel: by priority, and then the newest first."""
        alarms, found = self._record.alarms, []
        for id_, alarm in alarms.items():
            due = [
                subentries[watcher]
                for watcher in alarm.watchers
                if self._is_due(alarm, setting(subentries[watcher].data, CONF_DELAY), now)
            ]
            if due and self._stands(id_, manner := strongest(due), now):
                found.append((id_, manner))
        return sorted(
            found, key=lambda one: (-PRIORITIES.index(one[1].priority), -alarms[one[0]].since)
        )

    def _is_due(self, alarm: Alarm, delay: float, now: float) -> bool:
        """Whether a delay has passed. One that ends during a start waits for its entity."""
        starting = self._hass.state is not CoreState.running
        if starting and not (alarm.priority or self._causes.news_of(alarm.entity_id)):
            return False
        # A clock that is set back must not take away an alarm with no delay.
        return not delay or self._has_come(alarm.since + delay, now)

    def _stands(self, id_: str, manner: Manner, now: float) -> bool:
        """Raise an alarm that is due, unless it is dismissed and has no reason to return."""
        alarm, state = self._record.alarms[id_], self._panel.state
        if PRIORITIES.index(manner.priority) > PRIORITIES.index(alarm.priority or PRIORITIES[0]):
            alarm.dismissed_at = None
        alarm.priority = manner.priority
        remind = manner.remind or math.inf
        if alarm.dismissed_at and not self._has_come(alarm.dismissed_at + remind, now):
            return False
        alarm.dismissed_at = None
        # Up to release 1.2.0, one that is dismissed among others shows only by taking no turn.
        lists_none = state and state.notifications is None
        if lists_none and self._has_come(self._last_on_top[id_] + remind, now):
            self._last_on_top[id_] = now
            self._delivery.send_again(id_)
        return True

    def _has_come(self, moment: float, now: float) -> bool:
        """Whether a moment has come. If not, look again then."""
        if moment > now:
            self._next_look = min(self._next_look, moment)
        return moment <= now

    def _fields(self, id_: str, manner: Manner) -> dict[str, Any]:
        """The fields of an alarm's notification."""
        alarm = self._record.alarms[id_]
        sounds = manner.sound != "none" and self._panel.has_feature("sound")
        return {
            "title": escape(alarm.name),
            "message": escape(alarm.words),
            "duration": 0,
            "priority": manner.priority,
            **({"sound": manner.sound} if sounds else {}),
        }

    def _strays(self, watched: dict[str, None]) -> set[str]:
        """The alarms on the panel that the record lacks, but for those that may still hold."""
        strays = reported_ids(self._panel) - self._record.sent
        if not strays or self._hass.state is not CoreState.running:
            return set()
        silent = (entity for entity in watched if not self._causes.news_of(entity))
        unsure = {notification_id(self._hass, entity) for entity in silent}
        return strays - (unsure - self._record.alarms.keys())

    def _set_timer(self, seconds: float) -> None:
        if self._stop_timer:
            self._stop_timer()
        self._stop_timer = None
        if seconds < math.inf:
            self._stop_timer = async_call_later(self._hass, seconds, self._update)


def _now() -> float:
    return dt_util.utcnow().timestamp()
