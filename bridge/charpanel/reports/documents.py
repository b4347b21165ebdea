"""Builds the JSON documents that the bridge publishes: `info`, `state`, `screen` and `health`."""

import json
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from charpanel import __version__
from charpanel.common.now import Now
from charpanel.config.file import Config
from charpanel.display.colours import ORDINARY, ORDINARY_RGB, Glass, Rgb
from charpanel.display.frame import PATTERN_ROWS
from charpanel.display.models import ROMS, Model, catalogue
from charpanel.panel.display import PanelDisplay
from charpanel.panel.panel import Panel
from charpanel.panel.view import View
from charpanel.text.cells import BLANK
from charpanel.text.charset import charset

PROTOCOL = 1
FEATURES = ["clock", "preview", "press", "press_id", "choices", "night", "menu", "follow"]
_OF_NOTIFICATION = ("id", "title", "message", "priority")

Document = dict[str, Any]


def info(
    config: Config,
    model: Model | None,
    dimmable: bool,
    switchable: bool,
    coloured: bool = False,
    room: float = math.inf,
    found: Sequence[str] = (),
) -> Document:
    """What the panel is, and what else it could be if there is `room` for that.

    `found` names the automatic inputs that its board has, and its buzzer.
    """
    inputs, sound = [*config.inputs], bool(config.buzzer)
    if config.bus.board:
        from charpanel.inputs.config import BOARD_BUZZER, automatic_inputs

        sound = BOARD_BUZZER in found
        inputs += (one for one in automatic_inputs(config.inputs) if one.name in found)
    document = {
        "protocol": PROTOCOL,
        "id": config.id,
        "name": config.name,
        "version": __version__,
        "bus": config.bus.type,
        "features": FEATURES
        + ["values"] * bool(config.values)
        + ["color"] * coloured
        + ["sound"] * sound,
        "inputs": [{"name": one.name, "type": one.type} for one in inputs]
        + [{"name": one.source.name, "type": "mqtt"} for one in config.buttons],
        "switchable": switchable,
        "dimmable": dimmable,
        "model": model and _summary(model) | _appearance(model, coloured),
        "models": [_summary(model) for model in catalogue()],
        "roms": ROMS,
    }
    return document if len(json.dumps(document)) <= room else document | {"models": []}


def state(panel: Panel, now: Now, coloured: bool = False) -> Document:
    """What the panel has been told."""
    light, queue, night = panel.backlight, panel.notifications, panel.night.setting
    shown, menu = queue.shown, panel.menu
    return {
        "lines": panel.lines(now),
        "backlight": {
            "state": _on_off(light.lit),
            "brightness": light.brightness,
            "timeout": light.setting.timeout,
            **({"color": light.setting.color} if coloured else {}),
        },
        "display": _on_off(panel.display),
        "page": panel.pages.visible,
        "pages": panel.pages.rotation,
        "held": panel.pages.held_until is not None,
        "night": {
            "state": _on_off(night.on),
            "from": night.start,
            "to": night.end,
            "brightness": night.brightness,
            "page": night.page,
            "active": panel.night.period.is_night,
        },
        "glyphs": sorted(panel.glyphs),
        "alert": panel.alerting,
        "woken": panel.woken,
        "motion": sorted(light.moving),
        "notification": shown
        and {key: getattr(shown.notification, key) for key in _OF_NOTIFICATION},
        "menu": {"item": menu.marked and menu.marked.id, "mode": menu.mode.value}
        if menu and menu.mode
        else None,
        "notifications": sorted(filter(None, (one.notification.id for one in queue.entries))),
    }


def screen(view: View, colour: Rgb | None = None) -> Document:
    """What the display shows, with the `colour` of an RGB backlight."""
    frame, known = view.frame, _rom_dots(view.model.rom)
    rows = view.rows if frame.on else [(BLANK,) * len(row) for row in view.rows]
    dots = [[cell.pattern.hex() if cell.pattern else known(cell.code) for cell in r] for r in rows]
    if frame.on and frame.cursor:
        for row, addresses in zip(dots, view.model.addresses, strict=True):
            if frame.cursor.address in addresses:
                column = addresses.index(frame.cursor.address)
                row[column] = "1f" * PATTERN_ROWS if frame.cursor.blink else row[column][:-2] + "1f"
    document = {
        "text": ["".join([cell.char for cell in row]) for row in rows],
        "dots": dots,
        "backlight": view.brightness,
        "scene": view.scene,
    }
    if colour:
        lit = _glass(view.model, coloured=True).colours(True, colour)
        document |= {"color": colour, "colours": lit._asdict()}
    return document


def health(
    display: PanelDisplay, backlight_hours: float, inputs: dict[str, str] | None = None
) -> Document:
    """How the hardware is doing."""
    hours = round(backlight_hours, 1)
    return display.health() | {"backlight_hours": hours, "inputs": dict(inputs or {})}


@cache
def _rom_dots(rom: str) -> Callable[[int], str]:
    return cache(lambda code: charset(rom).dots(code).hex())


def _summary(model: Model) -> Document:
    keys = ("part", "description", "columns", "rows", "rom")
    return {key: getattr(model, key) for key in keys}


def _glass(model: Model, coloured: bool) -> Glass:
    return model.glass or (ORDINARY_RGB if coloured else ORDINARY)


def _appearance(model: Model, coloured: bool) -> Document:
    glass = _glass(model, coloured)
    return {
        "colours": {"lit": glass.colours(True)._asdict(), "unlit": glass.colours(False)._asdict()},
        "dimensions": model.dimensions._asdict(),
    }


def _on_off(on: bool) -> str:
    return "ON" if on else "OFF"
