"""An entity's recent numbers: read once from the recorder, and then kept up from its changes."""

import asyncio
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import fmean

from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    callback,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from .row_numbers import Reading, reading_of

# A period is kept as this many averages, however often its entity changes.
STEPS = 240
# Numbers are kept this long after their last graph, for a page that is saved or started again.
KEEP_FOR = timedelta(minutes=1)
PREVIEW_PATIENCE = 10

type _Subject = tuple[str, str | None, timedelta]


class Series:
    """The average of a number in each step of a period, weighted by time."""

    def __init__(self, period: timedelta) -> None:
        self.step = period.total_seconds() / STEPS
        # For each step since 1970 and each unit: the sum of value times seconds, and the seconds.
        self.sums: dict[tuple[int, str | None], tuple[float, float]] = {}
        self._reading: Reading | None = None
        self._since = 0.0

    def add(self, moment: datetime, reading: Reading | None) -> None:
        """Count the last reading up to this moment, and go on with a new one."""
        end = moment.timestamp()
        first, last = int(self._since // self.step), int(end // self.step)
        if old := self._reading:
            for index in range(max(first, last - STEPS), last + 1):
                seconds = min(end, (index + 1) * self.step) - max(self._since, index * self.step)
                if seconds > 0:
                    total, before = self.sums.get((index, old.unit), (0, 0))
                    self.sums[index, old.unit] = total + old.value * seconds, before + seconds
        if len(self.sums) > 2 * STEPS:
            self.sums = {key: sums for key, sums in self.sums.items() if key[0] > last - STEPS}
        self._reading, self._since = reading, end


@dataclass
class _Numbers:
    """What all the graphs of one subject share, in previews and on every panel."""

    recorded: asyncio.Task[Series]
    live: Series
    last_used: datetime
    graphs: int = 0


_NUMBERS: HassKey[dict[_Subject, _Numbers]] = HassKey(f"{DOMAIN}_numbers")


class History:
    """Follows the state or an attribute of one entity, until it is stopped."""

    def __init__(self, hass: HomeAssistant, subject: _Subject, changed: CALLBACK_TYPE) -> None:
        entity_id, self._attribute, _ = subject
        self._changed = changed
        self._numbers = _shared_numbers(hass, subject)
        self._numbers.graphs += 1
        self._recorded, self._live = self._numbers.recorded, self._numbers.live
        self._live.add(dt_util.utcnow(), reading_of(hass.states.get(entity_id), self._attribute))
        self._unsubscribe = async_track_state_change_event(hass, entity_id, self._on_state)
        self._recorded.add_done_callback(self._on_read)

    def stop(self) -> None:
        """Stop following."""
        self._unsubscribe()
        self._recorded.remove_done_callback(self._on_read)
        self._numbers.graphs -= 1
        self._numbers.last_used = dt_util.utcnow()

    async def ready(self) -> None:
        """Wait for the recorder, but not for ever."""
        await asyncio.wait([self._recorded], timeout=PREVIEW_PATIENCE)

    def averages(self, cells: int, current: Reading) -> list[float | None]:
        """A number for each cell in today's unit, the oldest first. None is a gap."""
        now = dt_util.utcnow()
        self._live.add(now, current)
        first = int(now.timestamp() // self._live.step) - STEPS + 1
        read = self._recorded.done() and not self._recorded.cancelled()
        recorded = self._recorded.result().sums if read else {}
        values, weights = defaultdict(list), defaultdict(list)
        for (index, unit), (total, seconds) in (*recorded.items(), *self._live.sums.items()):
            if (value := Reading(total / seconds, unit).in_unit(current.unit)) is not None:
                cell = (index - first) * cells // STEPS
                values[cell].append(value)
                weights[cell].append(seconds)
        means = {cell: fmean(values[cell], weights[cell]) for cell in values}
        means.setdefault(cells - 1, current.value)
        return [means.get(cell) for cell in range(cells)]

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        self._live.add(dt_util.utcnow(), reading_of(event.data["new_state"], self._attribute))

    def _on_read(self, _: object) -> None:
        self._changed()


def _shared_numbers(hass: HomeAssistant, subject: _Subject) -> _Numbers:
    """The numbers that another graph has of this subject, or else new ones."""
    now = dt_util.utcnow()
    kept = hass.data[_NUMBERS] = {
        key: numbers
        for key, numbers in hass.data.get(_NUMBERS, {}).items()
        if numbers.graphs or now - numbers.last_used < KEEP_FOR
    }
    entity_id, attribute, period = subject
    # The registry's id outlasts a new entity id, which the recorder learns of only later.
    entry = er.async_get(hass).async_get(entity_id)
    key = entry.id if entry else entity_id, attribute, period
    if key not in kept:
        task = hass.async_create_background_task(_read(hass, subject, now), "charpanel history")
        kept[key] = _Numbers(task, Series(period), now)
    return kept[key]


async def _read(hass: HomeAssistant, subject: _Subject, end: datetime) -> Series:
    try:
        if "recorder" in hass.config.components:
            return await get_instance(hass).async_add_executor_job(_query, hass, subject, end)
    except Exception as error:  # each kind of database has its own errors
        LOGGER.warning(
            "The graph of %s starts empty, as the recorder failed: %s", subject[0], error
        )
    return Series(subject[2])


def _query(hass: HomeAssistant, subject: _Subject, end: datetime) -> Series:
    # A home with no recorder need not load it.
    from .recorded import Recorded

    entity_id, attribute, period = subject
    series = Series(period)
    for moment, reading in Recorded(hass, entity_id, attribute).readings(end - period, end):
        series.add(moment, reading)
    series.add(end, None)
    return series
