"""The content of an entities page."""

import asyncio
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, override

from homeassistant.core import CALLBACK_TYPE

from ...entities.active_states import may_be_active
from ...entities.choosing import CONF_INCLUDE, Chosen
from ...entities.settings import CONF_LAST_NAMES, rows_of
from ..charts import GRAPHS
from ..history import History
from ..page_source import Source
from ..row_options import with_options
from ..rows import RowSettings, build_rows
from ..screens import lay_out
from ..settings import CONF_ONLY_ACTIVE

# A rule adds rows up to this many. More would take minutes to read.
MOST_ROWS = 40


class EntitiesSource(Source):
    """A page with a row for each entity, or for each that is active."""

    # How many of the entities that its rule chooses have no room on the page.
    left_out = 0
    _chosen: Chosen | None = None
    # Those of the rows with a graph, by their place.
    _histories: Mapping[int, History] = MappingProxyType({})

    @override
    def track(self) -> CALLBACK_TYPE:
        if rule := self.settings.get(CONF_INCLUDE):
            self._chosen = Chosen(self._hass, rule, self._changed)
            self._stops.callback(self._chosen.stop)
        for index, row in enumerate(self._own_rows()):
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
        return super().is_wanted() and any(self._rows()[1])

    @override
    def content(self) -> dict[str, Any]:
        """The page's lines. With no entity active, as in a preview, it has every row."""
        (wanted, shown), model = self._rows(), self._data.model
        if not any(shown):
            wanted, shown = self._rows(only_active=False)
        # Names are chosen among all the rows, so that they stay as others come and go.
        rows = build_rows(self._hass, self._data.formats, wanted)
        rows = [
            with_options(row, one, self._hass.states.get(one.entity), self._histories.get(index))
            for index, (row, one) in enumerate(zip(rows, wanted, strict=True))
        ]
        self._tick(any(row.running for row in rows))
        return {"lines": lay_out(rows, model.columns, model.rows, shown)}

    def _own_rows(self) -> list[RowSettings]:
        names = self.settings.get(CONF_LAST_NAMES, {})
        return [
            RowSettings(**row, last_name=names.get(row["entity"])) for row in rows_of(self.settings)
        ]

    def _rows(self, only_active: bool = True) -> tuple[list[RowSettings], list[bool]]:
        """Its own rows and then those of its rule, and whether each is shown now."""
        get, rows = self._hass.states.get, self._own_rows()
        every = not (only_active and self.settings.get(CONF_ONLY_ACTIVE))
        shown = [every or may_be_active(get(row.entity)) for row in rows]
        own = {row.entity for row in rows if not row.attribute}
        ids = self._chosen.entity_ids if self._chosen else []
        chosen = [state for id_ in ids if id_ not in own and (state := get(id_))]
        listed = [state for state in chosen if every or may_be_active(state)]
        room = max(MOST_ROWS - sum(shown), 0)
        if only_active:
            self.left_out = len(listed[room:])
        listed = listed[:room]
        # One of two doors that are both called "Door" needs its area, even while it alone is open.
        names = {state.name for state in listed}
        twins = [state for state in chosen if state.name in names and state not in listed]
        rows += (RowSettings(state.entity_id) for state in (*listed, *twins[:MOST_ROWS]))
        return rows, shown + [True] * len(listed) + [False] * len(twins[:MOST_ROWS])
