"""A board's buzzer: a button entity, whose beep the board ends by itself."""

import time

import aioesphomeapi as api

from charpanel.esphome.connection import Connection
from charpanel.inputs.config import BOARD_BUZZER
from charpanel.lcd.buzzer import LATEST_BEEP


def find_buzzer(connection: Connection) -> api.ButtonInfo | None:
    """The board's button that beeps, if it has one."""
    buttons = (one for one in connection.entities if isinstance(one, api.ButtonInfo))
    return next((one for one in buttons if one.name.casefold() == BOARD_BUZZER.casefold()), None)


def beep(connection: Connection, buzzer: api.ButtonInfo) -> None:
    """Have the button pressed, without waiting.

    What is sent into a stalled link all arrives when the stall ends. So the press goes only once
    the board has answered in time.
    """
    latest = time.monotonic() + LATEST_BEEP

    def press() -> None:
        if time.monotonic() <= latest:
            connection.press(buzzer)

    connection.ping(then=press)
