"""What a panel costs when it is filled to its stated limits, and to a tenth of them."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import mean, median
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from benchmarks.processes import megabytes
from benchmarks.results import figure, heading
from charpanel.common.now import Now
from charpanel.config.file import load_config
from charpanel.mqtt.events import Connected, Message, Ready
from charpanel.panel.notifications import MAX_WAITING
from charpanel.panel.pages import MAX_PAGES
from charpanel.panel.text_settings import MAX_GLYPHS
from charpanel.protocol.payload import MAX_PAYLOAD
from charpanel.runtime.coordinator import Coordinator
from charpanel.simulator.bus import SimulatedBus
from charpanel.text.playback import STEP
from tests.support.mosquitto import Mosquitto
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import until

# The first ones lay the text out, and bring each value to its greatest width.
FIRST, UPDATES = 40, 200
# The two sizes take turns, so that a slow spell of the host falls on both.
TURNS = 5
# Room for the JSON round a text.
SIZE = MAX_PAYLOAD - 100


def repeated(unit: str, start: str = "") -> Callable[[int], bytes]:
    return lambda size: (start + unit * ((size - len(start)) // len(unit.encode()))).encode()


FILLINGS = {
    "one-letter lines": repeated("a\n"),
    "different lines": lambda size: "\n".join(f"{n:03x}" for n in range(size // 4)).encode(),
    "control characters": repeated("\x01a"),
    "bytes that are not UTF-8": lambda size: bytes(Random(1).choices(range(128, 256), k=size)),
}
# The topic, the text, and the seconds between its changes.
CHANGES = {
    "A value above one-letter lines": ("page/a/set", repeated("\na", ":value(v):"), 0.1),
    "A value in every line": ("page/a/set", repeated(":value(v):\n"), 0.1),
    "Values all through one paragraph": ("text/set", repeated("It is :value(v): "), 0.1),
    "Values all along a scrolling row": ("line/1/set", repeated("at :value(v): "), 0.1),
    "A value in a notification": ("notify", repeated("\nword", ":value(v):"), 0.1),
    "A scroll step": ("line/1/set", repeated("Some words "), STEP),
    "A clock tick": ("text/set", repeated("\n:time(%T):"), 1),
}


def filled(filling: Callable[[int], bytes], part: int) -> tuple[float, float, float]:
    """Peak memory, the state file over what was sent, and the seconds until an alarm is saved."""
    text = filling(SIZE // part)
    messages = [(f"glyph/g{n}/set", b"0e11111f1b1b1f00") for n in range(MAX_GLYPHS // part)]
    messages += [(f"page/p{n}/set", b"%d" % n + text) for n in range(MAX_PAGES // part)]
    # Each page is shown once, and so laid out.
    shows = [("show", b"p%d" % n) for n in range(MAX_PAGES // part)]
    with (
        TemporaryDirectory() as name,
        Mosquitto(Path(name)) as broker,
        Sender(broker.port) as sender,
    ):
        config = write_config(Path(name), broker.url)
        with bridge_process(config) as process:
            sender.sync()
            for topic, payload in messages:
                sender.send(topic, payload)
            for topic, payload in shows:
                sender.send(topic, payload)
                sender.sync()
            for n in range(MAX_WAITING // part):
                sender.send("notify", b"%d" % n + text)
            sender.sync()
            path, began = load_config(config).state_dir / "hall.json", time.monotonic()
            sender.send("notify", {"message": "Leak!", "duration": 0, "priority": "high"})
            until(lambda: path.exists() and b"Leak!" in path.read_bytes())
            delay = time.monotonic() - began
            sent = sum(len(payload) for _, payload in messages)
            return megabytes(process.pid, "VmHWM"), path.stat().st_size / sent, delay


def update_cost(topic: str, text: Callable[[int], bytes], gap: float, part: int) -> float:
    """Milliseconds of CPU for one update, with its reports but with no network and no wire."""
    with TemporaryDirectory() as name:
        extra = "display.refresh = 0\nvalues.v.history = 60"
        config = load_config(write_config(Path(name), "mqtt://127.0.0.1", extra=extra))
        bus, now = SimulatedBus(), Now(0, 0)
        bus.wire.i2c_rdwr = lambda *_: None
        publisher = SimpleNamespace(report=lambda *_: None, announce=lambda *_: None)
        coordinator = Coordinator(config, bus, publisher, now)
        others = [Message(f"page/p{n}/set", b"Text") for n in range(MAX_PAGES // part - 1)]
        page = "a" if topic == "page/a/set" else "main"
        for event in (
            Connected(),
            Ready(),
            *others,
            Message(topic, text(SIZE // part)),
            Message("show", json.dumps({"page": page, "hold": 9999}).encode()),
        ):
            coordinator.take(event, now)
        costs = []
        for n in range(FIRST + UPDATES):
            now, began = Now(n * gap, n * gap), time.thread_time()
            if b":value" in text(40):
                coordinator.take(Message("value/v/set", b"%.1f" % (8 + n % 40 / 10)), now)
            coordinator.tick(now)
            costs.append(time.thread_time() - began)
        coordinator.close(now)
    return mean(costs[FIRST:]) * 1000


def main() -> None:
    heading("At a tenth of the limits, and in full")
    for name, filling in FILLINGS.items():
        print(f" Pages and notifications of {name}")
        for part, amount in ((10, "a tenth"), (1, "in full")):
            memory, ratio, delay = filled(filling, part)
            figure(f"Most memory, {amount}", memory, "MB", most=64)
            figure("  state file over what was sent for it", ratio, "x", most=2)
            figure("  an alarm is on disk after", delay, "s", most=2)
    for name, change in CHANGES.items():
        turns = [(update_cost(*change, 10), update_cost(*change, 1)) for _ in range(TURNS)]
        tenth, full = map(median, zip(*turns, strict=True))
        figure(f"{name}, a tenth", tenth, "ms")
        figure("  in full", full, "ms")
        figure("  ratio", full / tenth, "x", most=1.5)


if __name__ == "__main__":
    main()
