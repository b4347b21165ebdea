"""Keeps an entry's menu: follows its subentries and their entities, and answers its controls."""

import asyncio
from contextlib import suppress
from datetime import timedelta
from functools import partial

from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HassJob,
    HomeAssistant,
    callback,
)
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.event import async_track_state_change_event, async_track_time_interval
from homeassistant.helpers.start import async_at_started
from homeassistant.util.hass_dict import HassKey

from .. import reports
from ..const import DOMAIN, LOGGER
from ..entities.choosing import Rule
from ..entities.following import Following
from ..entities.settings import entities_of
from ..runtime_data import CharpanelConfigEntry
from ..words import Words
from . import acting, repairs
from .controls import Control
from .delivery import LIFETIME, Delivery
from .domains import DOMAINS
from .items import Items, Row, flattened, shape_of
from .settings import menus_of
from .tree import Tree, build

# An entity that keeps changing is sent once in this many seconds.
QUIET_SECONDS = 1.0
MENUS: HassKey[dict[str, MenuKeeper]] = HassKey(f"{DOMAIN}_menus")


class MenuKeeper:
    """Builds the menu anew when its shape may have changed, and else renews one entity's items."""

    def __init__(self, hass: HomeAssistant, entry: CharpanelConfigEntry, words: Words) -> None:
        self._hass = hass
        self._entry = entry
        self._panel = entry.runtime_data.panel
        self._items = Items(hass, entry.runtime_data.formats, words)
        self._delivery = Delivery(hass, entry, words, self._report)
        self._tree = Tree()
        self._following = Following(hass, entry, self._on_chosen, _controllable)
        # The entities of each rule, when the menu was last built.
        self._built_from: dict[str, list[str]] = {}
        self._unfollow: CALLBACK_TYPE = lambda: None
        self._limiters: dict[str, Debouncer[None]] = {}
        self._rebuilder = self._limited(self._rebuild)
        # For each item, the task of its latest control.
        self._acting: dict[str, asyncio.Task[object] | None] = {}
        self._stopped = False

    @callback
    def async_start(self) -> None:
        """Run until `async_stop`, or until Home Assistant stops."""
        hass = self._hass
        hass.data.setdefault(MENUS, {})[self._entry.entry_id] = self
        for stop in (
            self._entry.add_update_listener(self._on_entry_updated),
            self._panel.listen("availability", self._on_availability),
            self._panel.listen("control", self._on_control),
            async_at_started(hass, self._renew),
            # Such a job runs while MQTT is still connected.
            hass.async_add_shutdown_job(HassJob(self.async_stop)),
        ):
            self._entry.async_on_unload(stop)
        self._rebuild()

    async def async_stop(self) -> None:
        """Stop, and say so in the menu. That of a disabled entry is removed."""
        self._stopped = True
        self._following.stop()
        self._unfollow()
        self._unfollow = lambda: None
        for limiter in (self._rebuilder, *self._limiters.values()):
            limiter.async_shutdown()
        with suppress(HomeAssistantError):
            await self._delivery.leave(for_good=bool(self._entry.disabled_by))

    async def _on_entry_updated(self, hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
        self._rebuild()

    @callback
    def _on_availability(self) -> None:
        if not self._stopped:
            self._delivery.interrupt()
            self._rebuild()

    @callback
    def _renew(self, _: object) -> None:
        self._rebuild(renew=True)

    @callback
    def _rebuild(self, renew: bool = False) -> None:
        if self._stopped:
            return
        subentries = menus_of(self._entry)
        if self._following.follow(subentries) and subentries:
            often = timedelta(seconds=LIFETIME / 3)
            self._following.on_stop(async_track_time_interval(self._hass, self._renew, often))
        self._built_from = {id_: one.entity_ids for id_, one in self._following.chosen.items()}
        model = self._entry.runtime_data.model
        self._tree = (
            build(self._hass, model, self._items, subentries, self._built_from)
            if subentries
            else Tree()
        )
        followed = {entity for one in subentries.values() for entity in entities_of(one.data)}
        self._unfollow()
        self._unfollow = async_track_state_change_event(
            self._hass, followed.union(*self._built_from.values()), self._on_state
        )
        self._delivery.want(self._tree.items, renew)
        self._report()

    @callback
    def _report(self) -> None:
        refusal = self._delivery.refusal
        for subentry in menus_of(self._entry).values():
            repairs.report(self._hass, self._entry, subentry, self._items, self._tree, refusal)

    @callback
    def _on_chosen(self) -> None:
        chosen = self._following.chosen
        if any(one.entity_ids is not self._built_from[id_] for id_, one in chosen.items()):
            self._rebuilder.async_schedule_call()

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        entity, old, new = event.data["entity_id"], event.data["old_state"], event.data["new_state"]
        if not (old and new and old.name == new.name):
            self._rebuilder.async_schedule_call()
        if entity not in self._limiters:
            self._limiters[entity] = self._limited(partial(self._refresh, entity))
        self._limiters[entity].async_schedule_call()

    def _limited(self, function: CALLBACK_TYPE) -> Debouncer[None]:
        """Make what calls a function at once, and then no more often than `QUIET_SECONDS`."""
        return Debouncer(
            self._hass, LOGGER, cooldown=QUIET_SECONDS, immediate=True, function=function
        )

    @callback
    def _refresh(self, entity_id: str, at_once: bool = False) -> None:
        """Give an entity's items its present state. A new shape may wait, unless `at_once`."""
        for row, item in self._tree.rows.items():
            if row.entity_id == entity_id:
                new = self._items.item(row)
                if shape_of([new]) != shape_of([item]):
                    (self._rebuild if at_once else self._rebuilder.async_schedule_call)()
                    return
                item.clear()
                item.update(new)
                self._delivery.send_changes()

    @callback
    def _on_control(self) -> None:
        # An id that is not ours may be in another sender's menu, and is theirs to claim.
        if (request := self._panel.control) and self._row_with(request.id):
            self._entry.async_create_background_task(
                self._hass, self._answer(request), "charpanel control"
            )

    async def _answer(self, request: reports.Control) -> None:
        """Carry out a control that the bridge vouches for, and report how it has ended."""
        with self._delivery.holding(request.id):
            claimed = await acting.claim(self._panel, request)
            # The owner may have changed the menu meanwhile.
            row = self._row_with(request.id) if claimed else None
            failure = await self._act(row, request) if row else None
        if self._stopped:
            return
        if row:
            self._refresh(row.entity_id, at_once=True)
            self._delivery.report(request.id, self._items.words[failure] if failure else "")
        self._delivery.send_changes()

    async def _act(self, row: Row, request: reports.Control) -> str | None:
        """Check a control against the entity as it is now, and call it. Return any failure."""
        # A knob that is turned on overtakes its last value, which must not then count as failed.
        if earlier := self._acting.get(request.id):
            earlier.cancel()
        self._acting[request.id] = asyncio.current_task()

        def look() -> Control | None:
            return self._items.controls(row).get(request.id)

        control = look()
        if not (control and control.available and control.accepts(request.value)):
            return "refused"
        message = self._items.words["logbook"].format(name=row.name)
        context = acting.announce(self._hass, self._entry, message)
        return await acting.carry_out(self._hass, control, request.value, context, look)

    def _row_with(self, id_: str) -> Row | None:
        """The row that has an item, while the menu runs."""
        rows = {} if self._stopped else self._tree.rows
        return next(
            (row for row in rows if any(one["id"] == id_ for one in flattened([rows[row]]))), None
        )


def _controllable(rule: Rule) -> Rule:
    """A rule that names no domain chooses only from those that the menu can control."""
    lists = {key: ids for key, ids in rule.items() if ids}
    return lists and {"domain": [*DOMAINS], **lists}
