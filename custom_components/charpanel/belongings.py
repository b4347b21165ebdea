"""What Home Assistant has put on a panel, so that it can take back that and nothing else."""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from .const import DOMAIN
from .panel import Panel

VERSION = 1
SAVE_DELAY = 1
# More than a bridge can hold of pages, glyphs and notifications together.
MOST_KEPT = 400


class Belongings:
    """For each thing, the topic and fields of the command that removes it."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._store: Store[dict[str, Any]] = Store(hass, VERSION, f"{DOMAIN}.{entry_id}")
        self._things: dict[str, Any] = {}

    async def async_load(self) -> None:
        """Read what was stored."""
        self._things = await self._store.async_load() or {}

    async def async_save(self) -> None:
        """Write now, so that the next reader has it."""
        await self._store.async_save(self._things)

    def note(self, topic: str, fields: dict[str, Any]) -> None:
        """Follow a command that the bridge has carried out."""
        before = dict(self._things)
        kind = topic.partition("/")[0]
        if kind in ("notify", "dismiss") and (id_ := fields.get("id")):
            self._keep(f"notification {id_}", kind == "notify", topic="dismiss", fields={"id": id_})
        elif kind in ("page", "glyph"):
            key = "rows" if kind == "glyph" else "text"
            self._keep(topic, fields.get(key), topic=topic, fields={key: ""})
        elif kind == "line":
            self._keep(topic, fields["text"], topic=topic, fields={"text": ""}, text=fields["text"])
        if self._things != before:
            # A row may change all day, and is saved at the latest when Home Assistant stops.
            self._store.async_delay_save(
                lambda: self._things, 900 if kind == "line" else SAVE_DELAY
            )

    async def take_back(self, panel: Panel) -> None:
        """Remove it all, but for rows that another sender has written since."""
        lines = panel.state.lines if panel.state else []
        rows = {f"line/{number}/set": text for number, text in enumerate(lines, 1)}
        await self._store.async_remove()
        for thing in self._things.values():
            if "text" not in thing or rows.get(thing["topic"]) == thing["text"]:
                await panel.tell(thing["topic"], **thing["fields"])

    def _keep(self, key: str, present: object, /, **thing: Any) -> None:
        self._things.pop(key, None)
        if present:
            self._things[key] = thing
        if len(self._things) > MOST_KEPT:
            del self._things[next(iter(self._things))]
