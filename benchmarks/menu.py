"""The menu: how soon the display follows a knob, and what a panel with no menu pays for it."""

import random
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

from benchmarks.esphome import HZ, MODEL, ONE_WAY
from benchmarks.inputs import play, running
from benchmarks.processes import megabytes
from benchmarks.results import figure, heading
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.simulator.chips import Pcf8574Chip
from charpanel.simulator.module import Module
from charpanel.simulator.viewer import screen_text
from charpanel.simulator.wire import Wire
from tests.support import hands
from tests.support.board import Board
from tests.support.board.link import Link
from tests.support.mosquitto import Mosquitto
from tests.support.rigs import COMMON, RealTime, config_text
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import until

CLICKS = 100
SPINS = (50, 47, -43, 50, -49, 30, -31, 22, -25, 41)
CLICK_TIME = 0.02
# Long enough for a click's frame, on a board too.
QUIET = 0.15
KNOB = (20, 21)
# With no self-repair, every transfer belongs to a click.
NO_REPAIRS = "display.refresh = 0\n"
ROOMS = ("Hall", "Kitchen", "Bad Süd", "Attic", "Garage", "Office", "Porch")
KINDS = (
    {"type": "switch", "value": True},
    {"type": "number", "value": 20.5, "min": 7, "max": 30, "step": 0.5, "unit": "°C"},
    {"type": "choice", "value": "Home", "options": ["Home", "Away"]},
    {"type": "action"},
)
# Neighbours differ in most cells, so a list that moves is a whole new screen.
ITEMS = [
    {"id": str(n), "name": f"{ROOMS[n % len(ROOMS)]} {n:03}"} | KINDS[n % len(KINDS)]
    for n in range(128)
]
MARK = ">"


class Hand:
    """Turns a knob through the menu, and watches the LCD.

    `turn` makes clicks at 50 a second, and returns the time of the last. `transfers` fills with
    the time at which each one starts, and `ended` gives the time when the wire last fell idle.
    """

    def __init__(
        self,
        turn: Callable[[int], float],
        glass: Callable[[], list[str]],
        transfers: list[float],
        ended: Callable[[], float],
    ) -> None:
        self._turn, self._glass, self._transfers, self._ended = turn, glass, transfers, ended
        self._place = 0

    def marked(self) -> str:
        return next((row for row in self._glass() if row.startswith(MARK)), "")

    def move(self, clicks: int) -> tuple[float, float]:
        """The milliseconds from the last click to the next byte, and to the last byte of all."""
        self._transfers.clear()
        clicked = self._turn(clicks)
        # Looking at the LCD would slow the other threads down.
        time.sleep(QUIET)
        self._place += clicks
        name = ITEMS[self._place]["name"]
        until(lambda: name in self.marked() or self.marked(), True)
        first = next(start for start in self._transfers if start > clicked)
        return (first - clicked) * 1000, (self._ended() - clicked) * 1000


def measure(hand: Hand, sender: Sender, target: float) -> None:
    """A lost click leaves the mark on another item, which fails the run."""
    sender.sync()
    sender.send("text/set", "A page")
    sender.send("menu/set", {"items": ITEMS})
    sender.sync()
    sender.send("press", {"key": "select"})
    until(lambda: ITEMS[0]["name"] in hand.marked())
    time.sleep(1)
    chance, delays = random.Random(1), []
    for _ in range(CLICKS):
        time.sleep(chance.uniform(0, CLICK_TIME))
        delays.append(hand.move(1)[0])
    figure("  a click to the first byte: median", median(delays), "ms", most=target)
    figure("    95th percentile", quantiles(delays, n=20)[-1], "ms")
    hand.move(-CLICKS)
    sender.heard["input"].clear()
    lags = [hand.move(clicks)[1] for clicks in SPINS]
    sender.sync()
    made = sum(map(abs, SPINS))
    figure(f"  {made} clicks at 50 a second: lost", made - len(sender.heard["input"]), "", most=0)
    figure("    the last click to the last byte: median", median(lags), "ms")
    figure("    the slowest", max(lags), "ms", most=100)


def wired(broker: Mosquitto) -> None:
    """The bridge is in this process, as its GPIO chip is."""
    print("  A knob on GPIO")
    chance = random.Random(1)
    inputs = f'inputs.dial = {{type = "knob", pins = {[*KNOB]}}}\n'
    with (
        running(broker, "pcf8574", NO_REPAIRS + inputs, slow=True) as (rig, board),
        Sender(broker.port) as sender,
    ):

        def turn(clicks: int) -> float:
            start = time.monotonic()
            play(board, hands.turns(chance, [1 if clicks > 0 else -1] * abs(clicks), start, KNOB))
            # A click is the fourth edge of its detent. Its bounce comes after that.
            return start + (abs(clicks) - 1 / 4) * CLICK_TIME

        measure(Hand(turn, rig.glass, rig.starts, lambda: rig.ended), sender, target=5)
        assert not rig.controller.violations


class TimedWire(Wire):
    """A board's wire, whose transfers take their real time."""

    def __init__(self) -> None:
        self.module = Module(COMMON)
        super().__init__({0x27: Pcf8574Chip(self.module)}, HZ, RealTime())
        self.starts: list[float] = []
        self.ended = 0.0

    def i2c_rdwr(self, *messages: object) -> None:
        self.starts.append(began := time.monotonic())
        before = self.bit_times
        super().i2c_rdwr(*messages)
        time.sleep(max(began + (self.bit_times - before) / HZ - time.monotonic(), 0))
        self.ended = time.monotonic()


class KnobBoard(Board):
    """Notes when ESPHome first reads each count. It polls, where a real board has an interrupt."""

    count = seen = 0
    seen_at = 0.0

    @property
    def knob(self) -> int:
        if self.seen != (count := self.count):
            self.seen_at, self.seen = time.monotonic(), count
        return count

    @knob.setter
    def knob(self, count: int) -> None:
        self.count = count

    def turn(self, clicks: int) -> float:
        start = time.monotonic()
        for click in range(abs(clicks)):
            time.sleep(max(start + click * CLICK_TIME - time.monotonic(), 0))
            self.count += 1 if clicks > 0 else -1
        until(lambda: self.seen, self.count)
        return self.seen_at


def on_a_board(folder: Path, broker: Mosquitto) -> None:
    print("  A knob on a board, 20 ms away each way")
    wire = TimedWire()
    with (
        KnobBoard(wire, folder) as board,
        Link(board.port, ONE_WAY) as link,
        Sender(broker.port) as sender,
    ):
        config = folder / "board.toml"
        keys = f'mqtt.url = "{broker.url}"\nesphome = {{host = "{LOOPBACK}", port = {link.port}}}\n'
        config.write_text(config_text("20x4", "", keys + NO_REPAIRS))
        with bridge_process(config):
            hand = Hand(
                board.turn, lambda: screen_text(wire.module, MODEL), wire.starts, lambda: wire.ended
            )
            measure(hand, sender, target=50)
        assert not wire.module.controller.violations


def without_a_menu(folder: Path, broker: Mosquitto) -> None:
    """One bridge, before and after it is given a menu. Python lists its imports in the log."""
    print("  A panel with no menu")
    config = write_config(folder, broker.url, extra=NO_REPAIRS)
    command = [sys.executable, "-X", "importtime", "-m", "charpanel"]

    def menu_modules() -> int:
        lines = config.with_suffix(".log").read_text().splitlines()
        return sum(line.startswith("import time:") and "menu" in line for line in lines)

    with bridge_process(config, command) as process, Sender(broker.port) as sender:
        sender.sync()
        sender.send("text/set", "A page")
        for key in ("select", "next", "back"):
            sender.send("press", {"key": key})
        sender.sync()
        figure("  modules of the menu that it imports", menu_modules(), "", most=0)
        figure("  memory", before := megabytes(process.pid), "MB", most=33)
        sender.send("menu/set", {"items": ITEMS})
        sender.send("press", {"key": "select"})
        until(lambda: sender.latest("state")["menu"])
        figure("  once it has 128 items: modules", menu_modules(), "", least=1)
        figure("    more memory", megabytes(process.pid) - before, "MB")


def main() -> None:
    heading("A menu of 128 items, on a 20x4 over a PCF8574 at 100 kHz")
    with TemporaryDirectory() as name, Mosquitto(Path(name)) as broker:
        wired(broker)
    for part in (on_a_board, without_a_menu):
        with TemporaryDirectory() as name, Mosquitto(folder := Path(name)) as broker:
            part(folder, broker)


if __name__ == "__main__":
    main()
