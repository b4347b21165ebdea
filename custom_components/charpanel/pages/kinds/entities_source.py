"""The content of an entities page."""

import asyncio
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, override

from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.helpers.event import async_call_later

from ...entities.active_states import is_active
from .. import settings as keys
from ..charts import GRAPHS, within_slots
from ..history import History
from ..row_options import with_options
from ..rows import RowSettings, build_rows, lay_out
from ..sources import Source


class EntitiesSource(Source):
    """A page with a row for each entity, or for each that is active."""

    _tick: CALLBACK_TYPE | None = None
    # Those of the rows with a graph, by their place.
    _histories: Mapping[int, History] = MappingProxyType({})

    @override
    def track(self) -> CALLBACK_TYPE:
        self._stops.callback(self._stop_ticking)
        for index, row in enumerate(self._row_settings()):
            if period := GRAPHS.get(row.chart or ""):
                history = History(self._hass, (row.entity, row.attribute, period), self._changed)
                self._histories = {**self._histories, index: history}
                self._stops.callback(history.stop)
        return super().track()

    @override
    async def ready(self) -> None:
        await asyncio.gather(*(history.ready() for history in self._histories.values()))

    @override
    def is_wanted(self) -> bool:
        return super().is_wanted() and any(map(self._is_listed, self._row_settings()))

    @override
    def content(self) -> dict[str, Any]:
        """The page's lines. With no entity active, as in a preview, it has every row."""
        wanted, model = self._row_settings(), self._data.model
        # Names are chosen among all the rows, so that they stay as others come and go.
        rows = build_rows(self._hass, self._data.formats, wanted)
        rows = [
            with_options(row, one, self._hass.states.get(one.entity), self._histories.get(index))
            for index, (row, one) in enumerate(zip(rows, wanted, strict=True))
        ]
        shown = [*map(self._is_listed, wanted)]
        self._stop_ticking()
        if any(row.running for row in rows):
            self._tick = async_call_later(self._hass, 1, callback(lambda _: self._changed()))
        lines = lay_out(rows, model.columns, model.rows, shown if any(shown) else None)
        return {"lines": within_slots(lines, model.rows, {row.icon for row in wanted if row.icon})}

    def _row_settings(self) -> list[RowSettings]:
        names = self.settings.get(keys.CONF_LAST_NAMES, {})
        return [
            RowSettings(**row, last_name=names.get(row["entity"]))
            for row in keys.rows_of(self.settings)
        ]

    def _is_listed(self, row: RowSettings) -> bool:
        only_active = self.settings.get(keys.CONF_ONLY_ACTIVE)
        return not only_active or is_active(self._hass.states.get(row.entity))

    def _stop_ticking(self) -> None:
        if self._tick:
            self._tick()
            self._tick = None
