"""What a restart keeps of an entry's alarms."""

from dataclasses import asdict, dataclass, field
from hashlib import sha256
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..entities.choosing import Rule

VERSION = 1
# The ids of alarms' notifications start with this.
ID_PREFIX = "ha_alarm_"


@dataclass
class Alarm:
    """An entity whose last news is that it is active. Times are Unix time, to outlast a restart."""

    entity_id: str
    # Finds the entity after a rename.
    registry_id: str | None
    since: float
    name: str = ""
    words: str = ""
    # The ids of the subentries that watch it, each with the rule that chose it, or None if listed.
    watchers: dict[str, Rule | None] = field(default_factory=dict)
    # The priority that it was raised with. None until its delay has passed.
    priority: str | None = None
    dismissed_at: float | None = None


def notification_id(hass: HomeAssistant, entity_id: str) -> str:
    """The id for an entity's alarm. It is the same each time, and after a rename."""
    known = er.async_get(hass).async_get(entity_id)
    return ID_PREFIX + sha256((known.id if known else entity_id).encode()).hexdigest()[:16]


class Record:
    """The `alarms` by their notifications' ids, and the ids that were `sent` and not taken back."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self.alarms: dict[str, Alarm] = {}
        self.sent: set[str] = set()
        self._store: Store[dict[str, Any]] = Store(hass, VERSION, f"{DOMAIN}.{entry_id}.alarms")
        self._saved = self._document()
        self._changed = False

    async def async_load(self) -> None:
        """Read what was stored."""
        if stored := await self._store.async_load():
            self.alarms = {id_: Alarm(**one) for id_, one in stored["alarms"].items()}
            self.sent = {*stored["sent"]}
            self._saved = self._document()

    def save_soon(self) -> None:
        """Start saving, if anything has changed."""
        if (document := self._document()) != self._saved:
            self._saved, self._changed = document, True
            self._store.async_delay_save(lambda: document)

    async def async_save(self) -> None:
        """Save now. A panel that never had an alarm gets no file."""
        self.save_soon()
        if self._changed:
            await self._store.async_save(self._saved)

    async def async_remove(self) -> None:
        """Delete what was stored."""
        await self._store.async_remove()

    def _document(self) -> dict[str, Any]:
        alarms = {id_: asdict(alarm) for id_, alarm in self.alarms.items()}
        return {"alarms": alarms, "sent": sorted(self.sent)}
