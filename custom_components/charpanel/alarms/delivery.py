"""Makes a panel hold just the alarms that are wanted, and notices which ones were dismissed.

One that goes while the bridge is heard all along was dismissed. After any gap nobody can tell, so
all are sent again. That changes nothing where the bridge still has one, and leaves it muted.
"""

import asyncio
from collections.abc import Collection
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..const import LOGGER
from ..panel import Panel
from ..runtime_data import CharpanelConfigEntry
from ..sender import Sender
from .record import ID_PREFIX, Record

# A bridge with so many notifications drops one to make room.
FULL_QUEUE = 33
RETRY_SECONDS = 2.0


def reported_ids(panel: Panel) -> set[str]:
    """The alarms that a bridge says it has. Up to release 1.2.0, it names only the one on top."""
    ids = [*(panel.state.notifications or ()), panel.state.shown_id] if panel.state else []
    return {id_ for id_ in ids if id_ and id_.startswith(ID_PREFIX)}


async def withdraw_all(panel: Panel, record: Record) -> None:
    """Take every alarm off a panel."""
    for id_ in sorted(record.sent | reported_ids(panel)):
        await panel.send_or_queue("dismiss", id=id_)


class Delivery:
    """Sends and withdraws alarms, one at a time. It calls `done` after each."""

    def __init__(
        self, hass: HomeAssistant, entry: CharpanelConfigEntry, record: Record, done: CALLBACK_TYPE
    ) -> None:
        self._panel = entry.runtime_data.panel
        self._record = record
        self._done = done
        self._wanted: dict[str, dict[str, Any]] = {}
        # What the bridge has confirmed since the last gap.
        self._confirmed: dict[str, dict[str, Any]] = {}
        # Those that ended and are not withdrawn yet. One that is back already must not stay muted.
        self._ended: set[str] = set()
        self._sender = Sender(hass, entry, self._send_all, "charpanel alarms")

    def want(self, wanted: dict[str, dict[str, Any]], strays: Collection[str]) -> None:
        """Set the fields of each alarm that should stand, the most urgent first."""
        self._ended |= self._wanted.keys() - wanted.keys()
        self._wanted = wanted
        self._record.sent.update(strays)
        if self._next():
            self._sender.start()

    def start_again(self) -> None:
        """Forget what the bridge has confirmed, and wait for no reply from before."""
        self._confirmed.clear()
        self._sender.cancel()

    def send_again(self, id_: str) -> None:
        """Forget that the bridge has confirmed one alarm."""
        self._confirmed.pop(id_, None)

    def take_dismissed(self) -> list[str]:
        """The alarms that have newly left the panel, though they are wanted."""
        if not (state := self._panel.state):
            return []
        if state.notifications is None:
            gone = [] if state.notification else [*self._confirmed]
        else:
            gone = [id_ for id_ in self._confirmed if id_ not in state.notifications]
        for id_ in gone:
            del self._confirmed[id_]
        return [] if self._is_full() else gone

    def _is_full(self) -> bool:
        state = self._panel.state
        return bool(state and len(state.notifications or ()) >= FULL_QUEUE)

    def _next(self) -> str | None:
        """The id of an alarm to send, or else of one to withdraw."""
        if not self._panel.online:
            return None
        for id_, fields in self._wanted.items():
            # Sent again to a full queue, it would push out another of ours, and so on for ever.
            pushed_out = (
                self._is_full()
                and id_ in self._record.sent
                and id_ not in reported_ids(self._panel)
            )
            if fields != self._confirmed.get(id_) and not pushed_out:
                return id_
        return min(self._record.sent - self._wanted.keys(), default=None)

    async def _send_all(self) -> None:
        while id_ := self._next():
            try:
                await self._send(id_)
            except HomeAssistantError as error:
                LOGGER.debug("The alarm %s will be tried again: %s", id_, error)
                await asyncio.sleep(RETRY_SECONDS)
            self._done()

    async def _send(self, id_: str) -> None:
        if (fields := self._wanted.get(id_)) and id_ not in self._ended & self._record.sent:
            self._ended.discard(id_)
            self._record.sent.add(id_)
            self._record.save_soon()
            try:
                await self._panel.command("notify", id=id_, **fields)
            except ServiceValidationError as error:
                # Such as that it made room. Trying again would only hold up the other alarms.
                LOGGER.warning("The panel %s complains of an alarm: %s", self._panel.id, error)
            self._confirmed[id_] = fields
        else:
            self._confirmed.pop(id_, None)
            await self._panel.command("dismiss", id=id_)
            self._record.sent.discard(id_)
            self._ended.discard(id_)
