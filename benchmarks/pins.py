"""A parallel LCD on the pins of a real ESPHome's host build, beside ESPHome's own lcd_gpio."""

import asyncio
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.esphome import connect_to_show
from benchmarks.results import figure, heading
from benchmarks.wire import NEARLY, SCREENS
from charpanel.display.models import parse_model
from charpanel.simulator.controller import NOMINAL_HZ
from charpanel.simulator.viewer import screen_text
from tests.support.board import Board
from tests.support.board.pins import LCD_GPIO, PinsLcd
from tests.support.mosquitto import Mosquitto
from tests.support.rigs import config_text
from tests.support.running import bridge_process
from tests.support.sender import Sender
from tests.support.waiting import until

SAMPLES = 40
# Long enough for any pulse that would follow the last cell.
QUIET = 0.1
MODEL = parse_model("20x4")
CHANGES = {"One changed cell": NEARLY, "A whole screen": SCREENS}
Costs = dict[str, tuple[int, float]]


def measure(lcd: PinsLcd, show: Callable[[list[str]], object]) -> Costs:
    """For each kind of change: the most pulses on E, and the median milliseconds until the last."""
    costs = {}
    for name, screens in CHANGES.items():
        samples = []
        for rows in screens * (1 + SAMPLES // 2):
            pulses, began = lcd.pulses, time.monotonic()
            show(rows)
            time.sleep(QUIET)
            until(lambda: screen_text(lcd.catch_up(), MODEL), rows)
            samples.append((lcd.pulses - pulses, (lcd.last_pulse - began) * 1000))
        counts, delays = zip(*samples[2:], strict=True)
        costs[name] = max(counts), median(delays)
    return costs


def charpanel(board: Board, folder: Path) -> Costs:
    """Through a broker and a bridge, to the slowest controller."""
    lcd, config = PinsLcd(board), folder / "board.toml"
    with Mosquitto(folder) as broker, Sender(broker.port) as sender:
        keys = f'mqtt.url = "{broker.url}"\n{board.section}display.refresh = 0'
        config.write_text(config_text("20x4", "", keys))
        with bridge_process(config):
            sender.sync()
            costs = measure(lcd, lambda rows: sender.send("text/set", {"lines": rows}))
    assert not lcd.module.controller.violations
    return costs


def esphomes_own(board: Board) -> Costs:
    """By a call to the board. It waits only 40 µs, so it gets a fast controller."""

    with asyncio.Runner() as runner:
        client, action = runner.run(connect_to_show(board.port))
        costs = measure(
            PinsLcd(board, LCD_GPIO, 2 * NOMINAL_HZ),
            lambda rows: runner.run(client.execute_service(action, {"words": "".join(rows)})),
        )
        runner.run(client.disconnect(force=True))
    return costs


def main() -> None:
    heading("A 20x4 on an ESPHome board's own pins")
    with TemporaryDirectory() as name, Board(None, Path(name), "pins") as board:
        ours, theirs = charpanel(board, Path(name)), esphomes_own(board)
    for change in CHANGES:
        for driver, costs in ("charpanel", ours), ("lcd_gpio", theirs):
            figure(f"{change}, {driver}", costs[change][0], "pulses")
            figure("  until the last pulse: median", costs[change][1], "ms")
    share = ours["One changed cell"][0] / theirs["One changed cell"][0]
    figure("One changed cell, as a share of lcd_gpio's pulses", share * 100, "%", most=5)


if __name__ == "__main__":
    main()
