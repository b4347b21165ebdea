"""The part of `doctor` that says how an ESPHome board is doing."""

from contextlib import closing
from typing import Any

from charpanel.cli.findings import say
from charpanel.esphome.config import BoardConfig

# ESPHome reboots a board that has had no API client for this many seconds.
REBOOT_TIMEOUT = 15 * 60


def check_board(health: dict[str, Any]) -> bool:
    """Say what a `health` report has on its board, and whether that is connected."""
    board = health["board"]
    if connected := board.get("status") == "connected":
        say("ok", f"Board: {board.get('name')} answers, with ESPHome {board.get('esphome')}")
    else:
        say("FAIL", f"Board: {health.get('problem')}")
    if reboots := board.get("reboots"):
        times = "once" if reboots == 1 else f"{reboots} times"
        cure = "unless you did that, check its power supply and its own log"
        say("note", f"Board: it has rebooted {times} since the bridge started: {cure}")
    return bool(connected)


def look_at(board: BoardConfig) -> bool:
    """Say whether a board can be used, without taking it over. It needs the extra."""
    from charpanel.esphome.connection import Connection
    from charpanel.esphome.errors import BoardError

    with closing(Connection(board)) as connection:
        try:
            connection.open()
        except BoardError as error:
            say("FAIL", f"Board: {error}")
            return False
    if (uptime := connection.hello.uptime) < REBOOT_TIMEOUT:
        usual = "ESPHome does that by itself after 15 minutes with no connection"
        say("note", f"Board: it has rebooted, or was switched on, {uptime} s ago. {usual}")
    return True
