"""An LCD on a real ESPHome's host build, over a slow link, beside ESPHome's own lcd_pcf8574."""

import asyncio
import random
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

from aioesphomeapi import APIClient

from benchmarks.processes import cpu_seconds, megabytes
from benchmarks.results import figure, heading
from benchmarks.wire import NEARLY, PCF_LIMIT, SCREENS
from charpanel.display.models import parse_model
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.simulator.chips import Pcf8574Chip
from charpanel.simulator.module import Module
from charpanel.simulator.viewer import screen_text
from charpanel.simulator.wire import Wire
from tests.support.board import Board
from tests.support.board.link import Link
from tests.support.mosquitto import Mosquitto
from tests.support.rigs import COMMON, RealTime, config_text
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import until

ONE_WAY = 0.02
HZ = 100_000
OURS, THEIRS = 0x27, 0x26
SAMPLES = 100
IDLE_SECONDS = 60
# Long enough for every reply, and for any call that would follow one.
QUIET = 4 * ONE_WAY
MODEL = parse_model("20x4")


class TwoLcds(Wire):
    """A wire with an LCD for each driver. `ended` is when a real one would have fallen idle."""

    def __init__(self) -> None:
        self.modules = {address: Module(COMMON) for address in (OURS, THEIRS)}
        chips = {address: Pcf8574Chip(module) for address, module in self.modules.items()}
        super().__init__(chips, HZ, RealTime())
        self.ended = 0.0

    def i2c_rdwr(self, *messages: object) -> None:
        began, before = time.monotonic(), self.bit_times
        super().i2c_rdwr(*messages)
        self.ended = max(began, self.ended) + (self.bit_times - before) / HZ

    def cost(self, address: int, rows: list[str], send: Callable[[], object]) -> tuple[int, float]:
        """The bit times and the seconds from `send` until an LCD has these rows."""
        before, began = self.bit_times, time.monotonic()
        send()
        # Looking at the LCD would slow the link's threads down.
        time.sleep(QUIET)
        until(lambda: screen_text(self.modules[address], MODEL), rows)
        until(lambda: time.monotonic() > self.ended + ONE_WAY)
        return self.bit_times - before, self.ended - began


def measure(wire: TwoLcds, link: Link, address: int, screens: list, show: Callable) -> tuple:
    """The most bit times and calls for one change, and each one's delay in milliseconds."""
    chance, costs = random.Random(1), []
    for rows in screens * (1 + SAMPLES // 2):
        time.sleep(chance.uniform(0, 0.02))
        calls = len(link.calls)
        bits, seconds = wire.cost(address, rows, lambda rows=rows: show(rows))
        costs.append((bits, len(link.calls) - calls, seconds * 1000))
    bits, calls, delays = zip(*costs[2:], strict=True)
    return max(bits), max(calls), delays


def charpanel(wire: TwoLcds, link: Link, sender: Sender) -> None:
    def show(rows: list[str]) -> None:
        sender.send("text/set", {"lines": rows})

    bits, calls, delays = measure(wire, link, OURS, NEARLY, show)
    figure("One changed cell", bits, "bit times", most=101)
    figure("  calls", calls, "", most=1)
    figure("  from publish to that cell: median", median(delays), "ms", most=ONE_WAY * 1000 + 10)
    figure("  95th percentile", quantiles(delays, n=20)[-1], "ms")
    bits, calls, delays = measure(wire, link, OURS, SCREENS, show)
    figure("A whole screen", bits, "bit times", most=int(PCF_LIMIT * 1.05))
    figure("  calls", calls, "", most=1)
    figure("  from publish to the last cell: median", median(delays), "ms")


async def connect_to_show(port: int) -> tuple:
    """A client of a board, and the action that draws with ESPHome's own driver."""
    client = APIClient(LOOPBACK, port)
    await client.connect(login=True)
    _, actions = await client.list_entities_services()
    return client, next(action for action in actions if action.name == "show")


def esphomes_own(wire: TwoLcds, link: Link) -> None:
    with asyncio.Runner() as runner:
        client, action = runner.run(connect_to_show(link.port))

        def show(rows: list[str]) -> None:
            runner.run(client.execute_service(action, {"words": "".join(rows)}))

        for name, screens in ("one changed cell", NEARLY), ("a whole screen", SCREENS):
            bits, _, delays = measure(wire, link, THEIRS, screens, show)
            figure(f"ESPHome's lcd_pcf8574, {name}", bits, "bit times")
            figure("  from the call to its last byte: median", median(delays), "ms")
        runner.run(client.disconnect(force=True))


def idle(pid: int, link: Link, sender: Sender) -> None:
    """With eight custom characters and every cell in use, which is the most to check."""
    sender.send("text/set", ":bell::door::lock::key::car::bin::sun::fan:" + "x" * 72)
    time.sleep(1)
    calls, cpu = len(link.calls), cpu_seconds(pid)
    time.sleep(IDLE_SECONDS)
    made = (len(link.calls) - calls) * 10 / IDLE_SECONDS
    figure("Idle, with self-repair", made, "calls in 10 s", most=4)
    figure("  CPU", (cpu_seconds(pid) - cpu) / IDLE_SECONDS * 100, "% of a core")
    figure("Memory at its peak", megabytes(pid, "VmHWM"), "MB")


def no_board(folder: Path, broker: Mosquitto, sender: Sender) -> None:
    with bridge_process(write_config(folder, broker.url)) as process:
        sender.sync()
        figure("A bridge with no board: memory", megabytes(process.pid, "VmHWM"), "MB", most=33)
        mapped = Path(f"/proc/{process.pid}/maps").read_text()
        figure("  mappings of aioesphomeapi", mapped.count("aioesphomeapi"), "", most=0)


def main() -> None:
    heading("A 20x4 on an ESPHome board, 20 ms away each way")
    wire = TwoLcds()
    with (
        TemporaryDirectory() as name,
        Mosquitto(folder := Path(name)) as broker,
        Sender(broker.port) as sender,
        Board(wire, folder, "own_lcd") as board,
        Link(board.port, ONE_WAY) as link,
    ):
        config = folder / "board.toml"
        keys = f'mqtt.url = "{broker.url}"\nesphome = {{host = "{LOOPBACK}", port = {link.port}}}\n'
        config.write_text(config_text("20x4", "", keys + "display.refresh = 0"))
        with bridge_process(config):
            sender.sync()
            charpanel(wire, link, sender)
        esphomes_own(wire, link)
        config.write_text(config_text("20x4", "", keys))
        with bridge_process(config) as process:
            sender.sync()
            idle(process.pid, link, sender)
        assert not wire.modules[OURS].controller.violations
        until(lambda: sender.latest("availability"), "offline")
        no_board(folder, broker, sender)


if __name__ == "__main__":
    main()
