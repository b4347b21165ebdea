"""A board's settings as text for a config file, for a bridge that is not the app."""

import json
from collections.abc import Mapping

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant

from .found import Board


def whole_config(hass: HomeAssistant, board: Board, panel_id: str) -> str:
    """A config file for the board, with Home Assistant's broker, but not its login."""
    panel = _lines({"id": panel_id, "name": board.title})
    return f"{panel}\n\n[mqtt]\n{_lines({'url': _broker_url(hass)})}\n\n{board_section(board)}"


def board_section(board: Board) -> str:
    """The `[esphome]` section."""
    return f"[esphome]\n{_lines(board.connection)}"


def _broker_url(hass: HomeAssistant) -> str:
    data = hass.config_entries.async_entries(mqtt.DOMAIN, include_ignore=False)[0].data
    websocket = data.get("transport") == "websockets"
    scheme = ("ws" if websocket else "mqtt") + ("s" if data.get("certificate") else "")
    host = f"[{data['broker']}]" if ":" in data["broker"] else data["broker"]
    path = data.get("ws_path", "") if websocket else ""
    return f"{scheme}://{host}:{data.get('port', 1883)}{path}"


def _lines(settings: Mapping[str, object]) -> str:
    """TOML reads JSON's texts and numbers. A backtick could end the dialog's block of code."""
    lines = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items())
    return "\n".join(lines).replace("`", "\\u0060")
