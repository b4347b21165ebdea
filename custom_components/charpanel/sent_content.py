"""A stored list of what Home Assistant has sent to a panel, so that it can remove just that."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.storage import Store

from .const import DOMAIN
from .panel import Panel
from .reports import State

type Item = dict[str, Any]

VERSION = 1
SAVE_DELAY = 1
# Rows and the light may change all day, and are saved at the latest when Home Assistant stops.
LONG_SAVE_DELAY = 900
# More than a bridge can hold of pages, glyphs and notifications together.
MAX_ITEMS = 400
# A time of 0, as the actions send it.
_FOR_EVER = ("0", "0.0")
# For each setting that can make a panel dark or blank, the fields that undo it.
_UNDO: dict[str, dict[str, dict[str, Any]]] = {
    "display/set": {"state": {"state": "ON"}},
    "night/set": {"state": {"state": "OFF"}, "page": {"page": ""}},
    "backlight/set": {
        "state": {"state": "ON"},
        "timeout": {"timeout": 0, "state": "ON"},
        "brightness": {"brightness": 255},
        "color": {"color": (255, 255, 255)},
    },
}


class SentContent:
    """Keeps, for each row, page, glyph, notification, menu and setting sent, what undoes it."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._store: Store[dict[str, Any]] = Store(hass, VERSION, f"{DOMAIN}.{entry_id}")
        self._items: dict[str, Any] = {}

    async def async_load(self) -> None:
        """Read what was stored."""
        self._items = await self._store.async_load() or {}

    async def async_save(self) -> None:
        """Save now, without the usual delay."""
        await self._store.async_save(self._items)

    async def send(
        self, panel: Panel, topic: str, fields: dict[str, Any], title: str | None = None
    ) -> None:
        """Send a command, and record it unless the bridge has refused it."""
        try:
            await panel.command(topic, **fields)
        except ServiceValidationError:
            # The bridge also complains when it has dropped another notification for this one.
            if panel.state and fields.get("id") in (panel.state.notifications or ()):
                self.record(topic, fields, title)
            raise
        except BaseException:
            self._record_unanswered(topic, fields, title)
            raise
        else:
            self.record(topic, fields, title)
        finally:
            self._make_room(panel.state)

    def record(self, topic: str, fields: dict[str, Any], title: str | None = None) -> None:
        """Update the list after a command that the bridge has carried out."""
        self._update(topic, _items_of(topic, fields, title))

    def has(self, topic: str) -> bool:
        """Whether something that was sent to a topic has not been removed."""
        return topic in self._items

    def page_titles(self) -> dict[str, str]:
        """Map the name of each page that was sent to its title, or to itself if it has none."""
        pages = {k.split("/")[1]: item for k, item in self._items.items() if k.startswith("page/")}
        return {name: item.get("title", name) for name, item in pages.items()}

    async def remove_from(self, panel: Panel) -> None:
        """Remove all that was sent, except rows that another sender has written since."""
        rows = _rows(panel)
        await self._store.async_remove()
        for item in self._items.values():
            if "text" not in item or rows.get(item["topic"]) == item["text"]:
                # One that is refused, such as a row that has gone, must not keep the others.
                with suppress(ServiceValidationError):
                    await panel.send_or_queue(item["topic"], **item["fields"])

    async def remove_rows_below(self, panel: Panel, last_row: int) -> None:
        """Remove the rows that were sent to a taller model, as no entity holds them now."""
        rows = _rows(panel)
        topics = [*rows]
        ours = {t for t in topics if self.has(t) and self._items[t].get("text", rows[t]) == rows[t]}
        if panel.online and ours.intersection(topics[last_row:]):
            # The bridge refuses a row that the model lacks, but drops those when any other is set.
            # That resets the row's style, so another sender's is the last choice.
            topic = min(topics[:last_row], key=lambda t: bool(rows[t]) and t not in ours)
            await panel.command(topic, text=rows[topic])
            self._update(topic, dict.fromkeys(topics[last_row:]))

    def _record_unanswered(self, topic: str, fields: dict[str, Any], title: str | None) -> None:
        """Record a command that may act later, or never: note what it adds, and forget nothing."""
        added = {key: item for key, item in _items_of(topic, fields, title).items() if item}
        for item in added.values():
            # The panel's report cannot tell whose the row is going to be.
            item.pop("text", None)
        self._update(topic, added)

    def _update(self, topic: str, changes: Mapping[str, Item | None]) -> None:
        """Put items at the end of the list, or with None take them out, and save it soon."""
        before = dict(self._items)
        for key, item in changes.items():
            self._items.pop(key, None)
            if item:
                self._items[key] = item
        if self._items != before:
            often = topic.startswith(("line/", "backlight/"))
            self._store.async_delay_save(
                lambda: self._items, LONG_SAVE_DELAY if often else SAVE_DELAY
            )

    def _make_room(self, state: State | None) -> None:
        """Keep the list short, by forgetting the oldest of what has left the panel by itself."""
        if len(self._items) <= MAX_ITEMS or not state:
            return
        there = {
            *(f"page/{name}/set" for name in state.pages),
            *(f"glyph/{name}/set" for name in state.glyphs),
            *(f"notification {id_}" for id_ in state.notifications or ()),
        }

        def may_be_there(key: str) -> bool:
            if key.startswith("notification ") and state.notifications is None:
                # An earlier bridge does not list them.
                return not self._items[key].get("timed")
            return key in there or not key.startswith(("page/", "glyph/", "notification "))

        for key in sorted(self._items, key=may_be_there)[:-MAX_ITEMS]:
            del self._items[key]

    # As releases up to 1.1.0 named them.
    note = record
    take_back = remove_from


def _items_of(topic: str, fields: dict[str, Any], title: str | None) -> dict[str, Item | None]:
    """The items that a command adds to the list, and as None those that it takes out."""

    def item(present: object, undo: dict[str, Any], **more: Any) -> Item | None:
        return {"topic": topic, "fields": undo, **more} if present else None

    kind = topic.partition("/")[0]
    if kind in ("notify", "dismiss") and (id_ := fields.get("id")):
        timed = fields.get("duration") not in _FOR_EVER
        return {
            f"notification {id_}": item(kind == "notify", {"id": id_}, topic="dismiss", timed=timed)
        }
    if kind in ("page", "glyph"):
        key = "rows" if kind == "glyph" else "text"
        return {topic: item(fields.get(key), {key: ""}, **{"title": title} if title else {})}
    if kind == "menu":
        return {topic: item(fields["items"], {"items": []})}
    if kind == "show":
        return {topic: item(fields["hold"] in _FOR_EVER, {"page": "next"})}
    if kind == "line":
        return {topic: item(fields["text"], {"text": ""}, text=fields["text"])}
    return {
        f"{topic} {key}": item(fields[key] != undo[key], undo)
        for key, undo in _UNDO.get(topic, {}).items()
        if fields.get(key) is not None
    }


def _rows(panel: Panel) -> dict[str, str]:
    """Map the topic of each row of the page `main` to its text."""
    lines = panel.state.lines if panel.state else []
    return {f"line/{number}/set": text for number, text in enumerate(lines, 1)}
