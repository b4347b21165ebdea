"""Reads an entity's past numbers from the recorder, with little memory however many there are.

Everything here blocks, so it runs in the recorder's executor.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Literal, cast

from homeassistant.components.recorder import history, statistics
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util

from .row_numbers import Reading, reading_of

type _Table = Literal["hour", "5minute"]
# A reading holds from its moment until the next. None is a time with no number.
type _Readings = Iterator[tuple[datetime, Reading | None]]

# The tables of statistics, the coarsest first, and the shortest period for which each will do.
_TABLES: dict[_Table, timedelta] = {"hour": timedelta(days=7), "5minute": timedelta(hours=6)}
# States are read in slices of time, as long as will hold about so many.
_SLICE_STATES = 300
_SHORT_SLICE, _LONG_SLICE = timedelta(minutes=1), timedelta(hours=1)
# The recorder leaves out a state that is exactly at either end of a query.
_INSTANT = timedelta(microseconds=1)


class Recorded:
    """What the recorder has of the state, or of an attribute, of one entity."""

    def __init__(self, hass: HomeAssistant, entity_id: str, attribute: str | None) -> None:
        self._hass, self._entity_id, self._attribute = hass, entity_id, attribute
        self._unit: str | None = None
        self._units: dict[str, str] = {}

    def readings(self, start: datetime, end: datetime) -> _Readings:
        """The readings in order: from statistics where there are some, or else from states."""
        tables = [table for table, shortest in _TABLES.items() if end - start >= shortest]
        return self._from_statistics(start, end, tables if self._find_statistics() else [])

    def _find_statistics(self) -> bool:
        """Note the unit of the entity's statistics. Return whether it has any that can be used."""
        found = statistics.get_metadata(self._hass, statistic_ids={self._entity_id})
        if self._attribute or not found:
            return False
        metadata = found[self._entity_id][1]
        self._unit = unit = metadata["unit_of_measurement"]
        # Unless it is asked for a unit, the recorder uses whichever the entity has at that moment.
        converter = statistics.STATISTIC_UNIT_TO_UNIT_CONVERTER.get(unit)
        if unit and (kind := metadata["unit_class"] or (converter and converter.UNIT_CLASS)):
            self._units = {kind: unit}
        now = reading_of(self._hass.states.get(self._entity_id), None)
        return not now or Reading(1, unit).in_unit(now.unit) is not None

    def _from_statistics(
        self, start: datetime, end: datetime, tables: Sequence[_Table]
    ) -> _Readings:
        """Use the first table. Fill its gaps from the next, and those of the last from states."""
        if start >= end:
            return
        if not tables:
            yield from self._from_states(start, end)
            return
        found = statistics.statistics_during_period(
            self._hass, start, end, {self._entity_id}, tables[0], self._units, {"mean", "state"}
        )
        for row in found.get(self._entity_id, []):
            # A meter has no mean, but its last state.
            value = row.get("state") if row.get("mean") is None else row["mean"]
            if value is not None:
                moment = dt_util.utc_from_timestamp(row["start"])
                yield from self._from_statistics(start, moment, tables[1:])
                yield moment, Reading(value, self._unit)
                start = dt_util.utc_from_timestamp(row["end"])
        yield from self._from_statistics(start, end, tables[1:])

    def _from_states(self, start: datetime, end: datetime) -> _Readings:
        yield start, None
        since, length = start, _SHORT_SLICE
        while since < end and not self._hass.is_stopping:
            found = history.get_significant_states(
                self._hass,
                since - _INSTANT,
                min(since + length, end),
                [self._entity_id],
                include_start_time_state=since == start,
                significant_changes_only=False,
            )
            states = cast("list[State]", found.get(self._entity_id, []))
            for state in states:
                yield state.last_updated, reading_of(state, self._attribute)
            since += length
            length = length * _SLICE_STATES / max(len(states), 1)
            length = min(max(length, _SHORT_SLICE), _LONG_SLICE)
