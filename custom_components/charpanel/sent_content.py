"""A stored list of what Home Assistant has sent to a panel, so that it can remove just that."""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from .const import DOMAIN
from .panel import Panel

VERSION = 1
SAVE_DELAY = 1
# More than a bridge can hold of pages, glyphs and notifications together.
MAX_ITEMS = 400


class SentContent:
    """Keeps, for each row, page, glyph, notification and menu sent, what removes it."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._store: Store[dict[str, Any]] = Store(hass, VERSION, f"{DOMAIN}.{entry_id}")
        self._items: dict[str, Any] = {}

    async def async_load(self) -> None:
        """Read what was stored."""
        self._items = await self._store.async_load() or {}

    async def async_save(self) -> None:
        """Save now, without the usual delay."""
        await self._store.async_save(self._items)

    def record(self, topic: str, fields: dict[str, Any], title: str | None = None) -> None:
        """Update the list after a command that the bridge has carried out."""
        before = dict(self._items)
        kind = topic.partition("/")[0]
        if kind in ("notify", "dismiss") and (id_ := fields.get("id")):
            self._set_item(
                f"notification {id_}", kind == "notify", topic="dismiss", fields={"id": id_}
            )
        elif kind in ("page", "glyph"):
            key = "rows" if kind == "glyph" else "text"
            titled = {"title": title} if title else {}
            self._set_item(topic, fields.get(key), topic=topic, fields={key: ""}, **titled)
        elif kind == "menu":
            self._set_item(topic, fields["items"], topic=topic, fields={"items": []})
        elif kind == "line":
            self._set_item(
                topic, fields["text"], topic=topic, fields={"text": ""}, text=fields["text"]
            )
        if self._items != before:
            # A row may change all day, and is saved at the latest when Home Assistant stops.
            self._store.async_delay_save(lambda: self._items, 900 if kind == "line" else SAVE_DELAY)

    def has(self, topic: str) -> bool:
        """Whether something that was sent to a topic has not been removed."""
        return topic in self._items

    def page_titles(self) -> dict[str, str]:
        """Map the name of each page that was sent to its title, or to itself if it has none."""
        pages = {k.split("/")[1]: item for k, item in self._items.items() if k.startswith("page/")}
        return {name: item.get("title", name) for name, item in pages.items()}

    async def remove_from(self, panel: Panel) -> None:
        """Remove all that was sent, except rows that another sender has written since."""
        lines = panel.state.lines if panel.state else []
        rows = {f"line/{number}/set": text for number, text in enumerate(lines, 1)}
        await self._store.async_remove()
        for item in self._items.values():
            if "text" not in item or rows.get(item["topic"]) == item["text"]:
                await panel.send_or_queue(item["topic"], **item["fields"])

    def _set_item(self, key: str, present: object, /, **item: Any) -> None:
        self._items.pop(key, None)
        if present:
            self._items[key] = item
        if len(self._items) > MAX_ITEMS:
            del self._items[next(iter(self._items))]

    # As releases up to 1.1.0 named them.
    note = record
    take_back = remove_from
