"""Keeps the bridge's menu the same as ours, with one small message for each change."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from homeassistant.core import CALLBACK_TYPE, HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..const import LOGGER
from ..errors import reason_of
from ..runtime_data import CharpanelConfigEntry
from ..sender import Sender
from ..words import Words
from .items import Item, flattened, shape_of, status_of

SET = "menu/set"
# With no renewal for this many seconds, the menu says that Home Assistant is away.
LIFETIME = 90
RETRY_SECONDS = 2.0
# One entity may have several items, and their updates share a message.
MOST_IN_ONE = 8
_BRIDGE_WORDS = ("back", "yes", "no", "on", "off", "done", "no_answer", "offline", "now")


class Delivery:
    """Sends one message at a time. It calls `refused` when `refusal` changes."""

    def __init__(
        self, hass: HomeAssistant, entry: CharpanelConfigEntry, words: Words, refused: CALLBACK_TYPE
    ) -> None:
        # Why the bridge did not take the menu, or nothing.
        self.refusal = ""
        self._panel = entry.runtime_data.panel
        self._sent_content = entry.runtime_data.sent_content
        self._words = words
        self._refused = refused
        self._items: list[Item] = []
        self._shape: list[Item] = []
        self._needs_whole = True
        # The status of each item that the bridge has.
        self._shown: dict[str, Item] = {}
        self._under_way = Counter[str]()
        # For each item whose action has ended, its error or nothing.
        self._results: dict[str, str] = {}
        self._sender = Sender(hass, entry, self._send_all, "charpanel menu")

    def want(self, items: list[Item], renew: bool = False) -> None:
        """Set the menu. With no items, remove it, but only if Home Assistant has sent it."""
        shape = shape_of(items)
        self._needs_whole |= renew or shape != self._shape
        self._items, self._shape = items, shape
        self.send_changes()

    def send_changes(self) -> None:
        """Send the status of each item that has another one now."""
        self._sender.start()

    @contextmanager
    def holding(self, id_: str) -> Iterator[None]:
        """Send nothing for an item while its action is under way, as that would end its mark."""
        self._under_way[id_] += 1
        try:
            yield
        finally:
            self._under_way -= Counter([id_])

    def report(self, id_: str, error: str) -> None:
        """Say how an item's action has ended."""
        self._results[id_] = error
        self.send_changes()

    def interrupt(self) -> None:
        """Wait for no reply from before, and drop the results that could not be sent in time."""
        self._needs_whole = True
        self._results.clear()
        self._sender.cancel()

    async def leave(self, for_good: bool) -> None:
        """Make our menu say that Home Assistant is away, or remove it."""
        self.interrupt()
        if not self._sent_content.has(SET):
            return
        if for_good or not self._items:
            await self._remove()
        else:
            await self._panel.send_or_queue(SET, items=[], **self._texts())

    async def _send_all(self) -> None:
        while self._panel.online:
            try:
                if self._needs_whole:
                    self._needs_whole = False
                    await self._send_whole()
                elif updates := [*islice(iter(self._take_update, None), MOST_IN_ONE)]:
                    also = {"also": updates[1:]} if updates[1:] else {}
                    await self._panel.command("menu/update", **updates[0], **also)
                else:
                    return
            except HomeAssistantError as error:
                LOGGER.debug("The menu of %s will be sent again: %s", self._panel.id, error)
                self._needs_whole = True
                self._results.clear()
                await asyncio.sleep(RETRY_SECONDS)

    async def _send_whole(self) -> None:
        self._shown, refusal = {}, ""
        if self._items:
            shown = {item["id"]: status_of(item) for item in flattened(self._items)}
            self._sent_content.record(SET, {"items": self._items})
            try:
                await self._panel.command(
                    SET, items=self._items, lifetime=LIFETIME, **self._texts()
                )
                self._shown = shown
            except ServiceValidationError as error:
                refusal = reason_of(error)
        elif self._sent_content.has(SET):
            await self._remove()
        if refusal != self.refusal:
            self.refusal = refusal
            self._refused()

    async def _remove(self) -> None:
        await self._panel.send_or_queue(SET, items=[])
        self._sent_content.record(SET, {"items": []})

    def _take_update(self) -> Item | None:
        """The fields of the next `menu/update`, which then counts as sent. Results go first."""
        for item in sorted(flattened(self._items), key=lambda one: one["id"] not in self._results):
            id_, status = item["id"], status_of(item)
            if id_ not in self._shown or id_ in self._under_way:
                continue
            changes = {key: new for key, new in status.items() if new != self._shown[id_][key]}
            if id_ in self._results:
                error = self._results.pop(id_)
                if item["type"] != "action":
                    changes["value"] = status["value"]
                elif not error:
                    # Only an id alone says that an action has succeeded.
                    return {"id": id_}
                changes |= {"error": error} if error else {}
            if changes:
                self._shown[id_] = status
                return {"id": id_, **changes}
        return None

    def _texts(self) -> Item:
        words = self._words
        return {"away": words["away"], "words": {key: words[key] for key in _BRIDGE_WORDS}}
