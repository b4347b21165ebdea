"""The boards that Home Assistant's ESPHome integration knows."""

import hashlib
import re
from collections.abc import Container
from dataclasses import dataclass, field
from itertools import count

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_HOST, CONF_PORT
from homeassistant.core import HomeAssistant

from ..const import DOMAIN

ESPHOME = "esphome"
DEFAULT_PORT = 6053
MAX_ID = 32
# In a panel's entry: its board's MAC address, and that board's fingerprint as the bridge knows it.
CONF_BOARD = "board"
CONF_FINGERPRINT = "board_fingerprint"


@dataclass(frozen=True)
class Board:
    """A board, and how Home Assistant reaches it. The key is empty if it has none."""

    mac: str
    title: str
    name: str
    host: str
    port: int
    key: str = field(repr=False)

    @property
    def link(self) -> dict[str, str]:
        """What a panel's entry keeps: enough to notice a change, but not the key."""
        digest = hashlib.sha256(f"{self.host} {self.port} {self.key}".encode()).hexdigest()
        return {CONF_BOARD: self.mac, CONF_FINGERPRINT: digest[:16]}

    @property
    def connection(self) -> dict[str, str | int]:
        """The settings that a bridge needs, as the app's options and `[esphome]` name them."""
        port = {} if self.port == DEFAULT_PORT else {"port": self.port}
        return {"host": self.host, **port, **({"key": self.key} if self.key else {})}

    def free_id(self, taken: Container[str]) -> str:
        """An id for its panel: its name, with a number if another panel has that."""
        endings = (f"-{number}" if number > 1 else "" for number in count(1))
        ids = (as_id(self.name)[: MAX_ID - len(ending)] + ending for ending in endings)
        return next(id_ for id_ in ids if id_ not in taken)


def as_id(name: str) -> str:
    """A name with only the characters that a panel's id may have."""
    return re.sub(r"[^a-z0-9_-]", "-", name.lower())[:MAX_ID]


def known_boards(hass: HomeAssistant) -> dict[str, Board]:
    """Every board, by its MAC address."""
    entries = hass.config_entries.async_entries(ESPHOME, include_ignore=False)
    return {board.mac: board for board in map(_board, entries) if board}


def unused_boards(hass: HomeAssistant) -> list[Board]:
    """The boards that have charpanel's package, and no panel yet."""
    used = {entry.data.get(CONF_BOARD) for entry in hass.config_entries.async_entries(DOMAIN)}
    return [
        board
        for board in sorted(known_boards(hass).values(), key=lambda board: board.title)
        if board.mac not in used
        and hass.services.has_service(ESPHOME, f"{board.name.replace('-', '_')}_charpanel_hello")
    ]


def _board(entry: ConfigEntry) -> Board | None:
    """ESPHome's entry is no promised interface, so one that lacks something is passed over."""
    name, host = entry.data.get("device_name"), entry.data.get(CONF_HOST)
    if not (entry.unique_id and name and host):
        return None
    port, key = entry.data.get(CONF_PORT, DEFAULT_PORT), entry.data.get("noise_psk") or ""
    return Board(entry.unique_id, entry.title, name, host, port, key)
