"""The repair for a board whose address or key has changed in the ESPHome integration."""

from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry, ConfigEntryChange
from homeassistant.const import CONF_ID
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.hassio import is_hassio

from ..const import DOMAIN
from ..panel import Panel
from ..runtime_data import CharpanelConfigEntry
from .app import App, async_find_app
from .found import CONF_BOARD, CONF_FINGERPRINT, ESPHOME, Board, known_boards
from .pasting import board_section

CHANGED = "board_changed"


def _reached(panel: Panel) -> str | None:
    """The name of the board that the bridge last said it was connected to."""
    board = panel.health.board if panel.health else None
    return board.name if board and board.status == "connected" else None


def _link(hass: HomeAssistant, entry: ConfigEntry, board: Board) -> None:
    """Note that the bridge can reach the board as it is now."""
    hass.config_entries.async_update_entry(entry, data=entry.data | board.link)


@callback
def watch_board(hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
    """Keep a repair raised while the panel's board has changed and the bridge cannot reach it."""
    panel = entry.runtime_data.panel
    issue_id = f"{entry.entry_id.lower()}-{CHANGED}"
    was_reached = _reached(panel)

    @callback
    def check() -> None:
        nonlocal was_reached
        if not (panel.health and panel.health.board):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
            return
        boards, reached = known_boards(hass), _reached(panel)
        # Only a new connection proves the settings: an old one may be dead, and not yet noticed.
        if reached != was_reached or CONF_BOARD not in entry.data:
            for one in boards.values():
                if one.name == reached:
                    _link(hass, entry, one)
        was_reached = reached
        board = boards.get(entry.data.get(CONF_BOARD, ""))
        if (
            not board
            or (panel.online and reached == board.name)
            or board.link[CONF_FINGERPRINT] == entry.data[CONF_FINGERPRINT]
        ):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
            return
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            data={"key": CHANGED, "entry": entry.entry_id},
            is_fixable=True,
            severity=ir.IssueSeverity.ERROR,
            translation_key=CHANGED,
            translation_placeholders={"panel": entry.title},
        )

    @callback
    def on_entry(_: ConfigEntryChange, changed: ConfigEntry) -> None:
        if changed.domain == ESPHOME:
            check()

    entry.async_on_unload(async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, on_entry))
    entry.async_on_unload(panel.listen("health", check))
    entry.async_on_unload(panel.listen("availability", check))
    entry.async_on_unload(lambda: ir.async_delete_issue(hass, DOMAIN, issue_id))
    check()


class BoardRepairFlow(RepairsFlow):
    """Gives the app the board's new address and key, or shows them for another bridge."""

    def __init__(self, entry_id: str) -> None:
        self._entry_id = entry_id

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Only Home Assistant OS has an app."""
        return await (self.async_step_app() if is_hassio(self.hass) else self.async_step_paste())

    async def async_step_app(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Ask before the key is handed over."""
        if not (found := self._entry_and_board()):
            return self.async_abort(reason="gone")
        entry, board = found
        if user_input is None:
            return self.async_show_form(
                step_id="app", description_placeholders={"panel": entry.title}
            )
        app = await async_find_app(self.hass)
        if not (
            app
            and app.installed
            and await App(self.hass, app.slug).async_update(entry.data[CONF_ID], board)
        ):
            return await self.async_step_paste()
        _link(self.hass, entry, board)
        return self.async_create_entry(data={})

    async def async_step_paste(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Show the new settings, until the bridge has connected with them."""
        if not (found := self._entry_and_board()):
            return self.async_abort(reason="gone")
        entry, board = found
        if entry.data[CONF_FINGERPRINT] == board.link[CONF_FINGERPRINT]:
            return self.async_create_entry(data={})
        return self.async_show_form(
            step_id="paste",
            errors=None if user_input is None else {"base": "not_reached"},
            description_placeholders={"panel": entry.title, "config": board_section(board)},
        )

    def _entry_and_board(self) -> tuple[ConfigEntry, Board] | None:
        entry = self.hass.config_entries.async_get_entry(self._entry_id)
        board = entry and known_boards(self.hass).get(entry.data[CONF_BOARD])
        return (entry, board) if entry and board else None
