"""Asks an entity, through an action, for its forecast, events, to-do items or timers."""

import asyncio
import math
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import date
from typing import Any, NamedTuple, cast

from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE
from homeassistant.core import (
    CALLBACK_TYPE,
    HassJob,
    HomeAssistant,
    State,
    callback,
    split_entity_id,
)
from homeassistant.helpers.entity import entity_sources
from homeassistant.helpers.event import (
    async_call_at,
    async_track_state_change_event,
    async_track_state_report_event,
)
from homeassistant.loader import IntegrationNotLoaded, async_get_loaded_integration
from homeassistant.util import dt as dt_util

from ..const import LOGGER

# All times are in seconds.
PATIENCE = 20
RETRY_AFTER = 60
# A forecast can change while its entity says nothing.
REFRESH_AFTER = 30 * 60
# An entity is asked at most BURST times in a period. Forecasts and events may cost a request
# to a cloud service each time, while Home Assistant has to-do items and timers in memory.
BURST = 5
PERIOD = 1
LOCAL_PERIODS = {"weather": 60, "calendar": 10}
CLOUD_PERIOD = 15 * 60

type Item = dict[str, Any]


class Request(NamedTuple):
    """An action of the entity's domain, its data, and the key of the items in its response."""

    action: str
    data: dict[str, Any]
    key: str
    may_be_empty: bool = True


class Feed:
    """Keeps one entity's items, and asks for them again when the entity writes its state."""

    def __init__(
        self,
        hass: HomeAssistant,
        entity_id: str,
        request: Callable[[State], Request],
        changed: CALLBACK_TYPE,
    ) -> None:
        self.entity_id = entity_id
        self.domain = split_entity_id(entity_id)[0]
        self._hass = hass
        self._request = request
        self._changed = changed
        self._items: list[Item] | None = None
        self._failed = False
        self._asked_at: deque[float] = deque(maxlen=BURST)
        self._asked_on: date | None = None
        self._planned_for = math.inf
        self._unplan: CALLBACK_TYPE | None = None
        self._asking: asyncio.Task[None] | None = None
        self._changed_meanwhile = False
        self._stops = ExitStack()
        for stop in (
            async_track_state_change_event(hass, entity_id, self._on_change),
            async_track_state_report_event(hass, entity_id, self._on_report),
        ):
            self._stops.callback(stop)
        self._start()

    def items(self) -> list[Item] | None:
        """The latest items, or None if the entity is unavailable, gone, or has failed."""
        if self._items is not None and self._asked_on != dt_util.now().date() and not self._asking:
            # A calendar is asked for certain days.
            self._plan()
        return self._items

    @property
    def loading(self) -> bool:
        """Whether the first items are on their way."""
        return self._items is None and bool(self._asking) and not self._failed

    async def ready(self) -> None:
        """Wait until they have come."""
        if self._asking:
            await asyncio.wait([self._asking])

    def stop(self) -> None:
        """Stop following the entity."""
        self._stops.close()
        self._cancel()

    def _cancel(self) -> None:
        """Drop the plan to ask, and a request that is under way."""
        if self._unplan:
            self._unplan()
        if self._asking:
            self._asking.cancel()
        self._planned_for, self._unplan, self._asking = math.inf, None, None

    def _state(self) -> State | None:
        """The entity's state, if it is available."""
        state = self._hass.states.get(self.entity_id)
        return state if state and state.state != STATE_UNAVAILABLE else None

    @callback
    def _on_change(self, _event: object) -> None:
        if not self._state():
            self._cancel()
            self._items = None
            self._changed()
        elif self._asking:
            self._changed_meanwhile = True
        else:
            self._plan()

    @callback
    def _on_report(self, _event: object) -> None:
        """Follow a write of the same state, as when an item is renamed or the entity is polled."""
        # Home Assistant polls an entity after each action, so asking causes such a write too.
        if self._state() and not self._asking:
            waited = self._hass.loop.time() - self._asked_at[-1] if self._asked_at else 0
            self._plan(CLOUD_PERIOD - waited if self._is_in_cloud() else 0)

    def _is_in_cloud(self) -> bool:
        """Whether asking may cost a request to a cloud service."""
        source = entity_sources(self._hass).get(self.entity_id)
        if source and self.domain in LOCAL_PERIODS:
            with suppress(IntegrationNotLoaded):
                integration = async_get_loaded_integration(self._hass, source["domain"])
                return str(integration.iot_class).startswith("cloud")
        return False

    def _plan(self, delay: float = 0) -> None:
        """Ask after a delay, or as soon after it as the limit allows. An earlier plan stands."""
        now = self._hass.loop.time()
        when = now + delay
        if len(self._asked_at) == BURST:
            period = CLOUD_PERIOD if self._is_in_cloud() else LOCAL_PERIODS.get(self.domain, PERIOD)
            when = max(when, self._asked_at[0] + period)
        if when <= now:
            self._start()
        elif when < self._planned_for:
            self._cancel()
            job = HassJob(self._start, cancel_on_shutdown=True)
            self._planned_for, self._unplan = when, async_call_at(self._hass, job, when)

    @callback
    def _start(self, _now: object = None) -> None:
        self._cancel()
        if self._state():
            self._asking = self._hass.async_create_background_task(
                self._refresh(), "charpanel feed", eager_start=False
            )

    async def _refresh(self) -> None:
        """Ask, and plan the next time."""
        await self._ask()
        # The answer may be older than a change. But some entities change whenever they are
        # asked, so a second change has to wait.
        if self._changed_meanwhile and not self._failed:
            await self._ask()
        self._asking = None
        self._plan(RETRY_AFTER if self._failed or self._changed_meanwhile else REFRESH_AFTER)
        self._changed()

    async def _ask(self) -> None:
        """Call the action and keep its items. Warn of a failure once, until it works again."""
        self._changed_meanwhile, self._asked_on = False, dt_util.now().date()
        self._asked_at.append(self._hass.loop.time())
        try:
            self._items = await self._call()
        except Exception as error:  # it is another integration's code that runs
            if not self._failed:
                LOGGER.warning(
                    "%s gave no data, so its page shows -- until it does: %s",
                    self.entity_id,
                    str(error) or type(error).__name__,
                )
            self._items, self._failed = None, True
        else:
            if self._failed:
                LOGGER.info("%s gives data again", self.entity_id)
            self._failed = False

    async def _call(self) -> list[Item] | None:
        if not (state := self._state()):
            return None
        request = self._request(state)
        async with asyncio.timeout(PATIENCE):
            response = await self._hass.services.async_call(
                self.domain,
                request.action,
                {ATTR_ENTITY_ID: self.entity_id, **request.data},
                blocking=True,
                return_response=True,
            )
        items = cast("dict[str, dict[str, list[Item]]]", response)[self.entity_id][request.key]
        if not (items or request.may_be_empty):
            raise ValueError(f"its {request.key} is empty")
        return items
