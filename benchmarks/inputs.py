"""Buttons and knobs: what is lost, how soon the display follows, and what waiting costs."""

import os
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

from smbus2 import smbus2

from benchmarks.processes import cpu_seconds, wake_ups
from benchmarks.results import figure, heading
from charpanel.config.file import parse_config
from charpanel.runtime.bridge import bridge_thread
from charpanel.simulator.wire import VirtualClock
from tests.support import hands
from tests.support.bench import Bench
from tests.support.kernel_gpio import Board, gpio_devices
from tests.support.mosquitto import Mosquitto
from tests.support.rigs import BUSES, RealTime, Rig, config_text, rig_for
from tests.support.sender import Sender
from tests.support.waiting import until

PRESSES = 1000
DETENTS = 503
IDLE_SECONDS = 30
SCROLLING = {"lines": [":bell::door::car: Scrolling, scrolling on and on"] * 4}
GPIO = """
inputs.a = {pin = 5, key = "wake"}
inputs.b = {pin = 6, key = "select"}
inputs.dial = {type = "knob", pins = [20, 21]}
"""


@contextmanager
def hardware(bus: str, extra: str, clock: VirtualClock) -> Iterator[Rig]:
    section = BUSES[bus].section + "\nplate_buttons = true" * (bus == "mcp23017")
    with TemporaryDirectory() as folder:
        config = parse_config(config_text("20x4", section, extra), Path(folder))
        with rig_for(config, BUSES[bus].wiring, clock=clock) as rig:
            yield rig


@contextmanager
def running(broker: Mosquitto, bus: str, extra: str, slow: bool) -> Iterator[tuple[Rig, Board]]:
    """A bridge in this process. If `slow`, its modelled wire takes its real time."""
    with (
        hardware(bus, f'mqtt.url = "{broker.url}"\n{extra}', clock := RealTime()) as rig,
        gpio_devices(Board(rig.module, clock)) as board,
    ):
        carry = rig.wire.i2c_rdwr
        rig.starts = []

        def transfer(*messages: object) -> None:
            rig.starts.append(began := time.monotonic())
            before = clock.elapsed
            carry(*messages)
            time.sleep(max(began + clock.elapsed - before - time.monotonic(), 0))
            rig.ended = time.monotonic()

        if slow:
            rig.wire.i2c_rdwr = transfer
        with bridge_thread(rig.config, rig.bus()):
            yield rig, board


def play(board: Board, edges: list[tuple[float, int, bool]]) -> None:
    """Each edge has the time at which it comes, as the kernel stamps it."""
    for at, pin, closed in edges:
        time.sleep(max(at - time.monotonic(), 0))
        board.contact(pin, closed)


def on_gpio(broker: Mosquitto) -> None:
    chance = random.Random(1)
    with running(broker, "pcf8574", GPIO, slow=True) as (rig, board), Sender(broker.port) as sender:
        sender.sync()
        sender.send("text/set", SCROLLING)
        play(board, hands.presses(chance, PRESSES, time.monotonic(), 5))
        time.sleep(0.5)
        figure(
            f"{PRESSES:,} presses on GPIO: lost or doubled",
            abs(len(sender.heard["input"]) - PRESSES),
            "",
            0,
        )
        sender.send("text/set", "")
        for number in range(10):
            sender.send(f"page/p{number}/set", {"text": f"Page {number}", "duration": 600})
        sender.send("show", "p0")
        sender.sync()
        sender.heard["input"].clear()
        play(board, hands.turns(chance, [1] * DETENTS, time.monotonic(), (20, 21)))
        until(lambda: rig.glass()[0].strip(), f"Page {DETENTS % 10}")
        time.sleep(0.5)
        figure(
            f"{DETENTS} detents at 50 a second: lost", DETENTS - len(sender.heard["input"]), "", 0
        )
        delays = []
        for _ in range(100):
            rig.starts.clear()
            board.contact(6, True, edge := time.monotonic())
            time.sleep(0.06)
            delays.append((next(start for start in rig.starts if start > edge) - edge) * 1000)
            board.contact(6, False)
            time.sleep(0.05)
        figure("From a key's edge to the first byte: median", median(delays), "ms", most=5)


def on_the_plate() -> None:
    """In modelled time, as only the wire decides what is seen."""
    with hardware("mcp23017", "", VirtualClock()) as rig:
        bench = Bench(rig)
        bench.send("text/set", SCROLLING)
        edges = hands.presses(random.Random(1), PRESSES, rig.clock.now() + 1, line=1)
        rig.chip.grounded = hands.grounding(edges)
        bench.published["input"] = []
        bench.run(edges[-1][0] - rig.clock.now() + 1)
        figure(
            f"{PRESSES:,} presses on the plate: lost or doubled",
            abs(len(bench.published["input"]) - PRESSES),
            "",
            0,
        )
        assert not rig.controller.violations


def idle(broker: Mosquitto, bus: str, extra: str = "") -> list[float]:
    """Wake-ups a minute, and percentages: of a core, of one for the simulator, and of the bus."""
    simulated = 0.0

    def timed(*arguments: object) -> None:
        nonlocal simulated
        began = time.thread_time()
        ioctl(*arguments)
        simulated += time.thread_time() - began

    def counters() -> tuple[float, ...]:
        return wake_ups(pid) * 60, cpu_seconds(pid) * 100, simulated * 100, rig.wire.bit_times / 1e3

    pid = os.getpid()
    with running(broker, bus, extra, slow=False) as (rig, _):
        ioctl = smbus2.ioctl
        with Sender(broker.port) as sender:
            sender.sync()
        with patch.object(smbus2, "ioctl", timed):
            time.sleep(2)
            before = counters()
            time.sleep(IDLE_SECONDS)
            after = counters()
    rates = [(b - a) / IDLE_SECONDS for a, b in zip(before, after, strict=True)]
    rates[0] -= 60 / IDLE_SECONDS  # this thread's own
    return rates


def main() -> None:
    heading("Inputs, beside a 20x4 on I2C at 100 kHz")
    on_the_plate()
    with TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker:
        on_gpio(broker)
        without = idle(broker, "pcf8574")[0]
        figure("Idle with no inputs: wake-ups", without, "a minute")
        figure("  with GPIO inputs", idle(broker, "pcf8574", GPIO)[0], "a minute", most=without)
        _, core, simulator, bus = idle(broker, "mcp23017")
        figure("Idle, polling the plate", core - simulator, "% of a core", most=1)
        figure("  the simulator's work besides", simulator, "% of a core")
        figure("  with self-repair", bus, "% of the bus", most=3)


if __name__ == "__main__":
    main()
