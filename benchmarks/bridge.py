"""A bridge in its own process, behind a real Mosquitto: latency, floods, idling and memory."""

import json
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory, TemporaryFile

from benchmarks.processes import cpu_seconds, megabytes, wake_ups
from benchmarks.results import figure, heading
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.storage.store import SETTLE_TIME
from tests.support.mosquitto import Mosquitto, program
from tests.support.rigs import TWENTY_BY_FOUR
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import PATIENCE

SAMPLES = 500
FLOOD = 10_000
IDLE_SECONDS = 60
STARTS = 5
TOPIC = "charpanel/hall/line/1/set"

# What is sent, and what the display then shows.
PLAIN = {word: word for word in ("Kitchen", "Outside", "Garage", "Bedroom", "Cellar", "Attic")}
# Any four of these take all eight slots, so most frames load patterns.
RICH = {
    ":bell: Łazienka": "🔔 Łazienka",
    ":door: Dveře": "🚪 Dveře",
    ":drop: Eső": "💧 Eső",
    ":lock: Yatağa": "🔒 Yatağa",
    ":car: Garaż": "🚗 Garaż",
    ":bulb: Kuchyně": "💡 Kuchyně",
}


class Probe:
    def __init__(self, process: subprocess.Popen) -> None:
        self.pid = process.pid
        self.transfers = 0
        self._lines = process.stdout

    def shows(self, rows: list[str]) -> tuple[float, float]:
        """When these rows reached the top of the display, and for how long the wire was busy."""
        asked, busy = time.monotonic(), 0.0
        for line in self._lines:
            self.transfers += 1
            began, ended, glass = json.loads(line)
            busy += max(ended - max(began, asked), 0)
            if [" ".join(row.split()) for row in glass[: len(rows)]] == rows:
                return ended, busy
            assert began < asked + PATIENCE, f"the LCD shows {glass}, and not {rows}"
        raise AssertionError(f"the bridge ended without showing {rows}")


@contextmanager
def probe(config: Path) -> Iterator[Probe]:
    command = [sys.executable, "-m", "benchmarks.probe"]
    with bridge_process(config, command, stdout=subprocess.PIPE) as process:
        yield Probe(process)
    assert process.returncode == 0, config.with_suffix(".log").read_text()


def latency(panel: Probe, sender: Sender, name: str, words: dict[str, str]) -> None:
    chance, delays = random.Random(1), []
    for _ in range(SAMPLES):
        rows = [(word, f"{chance.uniform(0, 99):.1f}°C") for word in chance.sample([*words], 4)]
        payload = json.dumps({"lines": [f"{word}\t{value}" for word, value in rows]})
        sent = time.monotonic()
        sender.client.publish(sender.base + "text/set", payload, qos=1)
        shown, busy = panel.shows([f"{words[word]} {value}" for word, value in rows])
        delays.append((shown - sent - busy) * 1000)
        time.sleep(chance.uniform(0, 0.02))
    figure(f"Publish to the last cell, {name}: median", median(delays), "ms", most=3)
    figure("  99th percentile", quantiles(delays, n=100)[-1], "ms", most=10)


def same_again(panel: Probe, sender: Sender, state_file: Path) -> None:
    sender.send("text/set", "Same")
    panel.shows(["Same"])
    time.sleep(2 * SETTLE_TIME)
    states, written, transfers = len(sender.heard["state"]), state_file.stat(), panel.transfers
    for _ in range(100):
        sender.send("text/set", "Same")
    time.sleep(2 * SETTLE_TIME)
    figure(
        "The same screen 100 times: states published", len(sender.heard["state"]) - states, "", 0
    )
    figure("  disk writes", int(state_file.stat().st_mtime_ns != written.st_mtime_ns), "", 0)
    sender.send("text/set", "Other")
    panel.shows(["Other"])
    figure("  transfers", panel.transfers - transfers - 1, "", 0)


def send_flood(sender: Sender, topic: str, qos: int) -> float:
    """Send a flood from a paho client, and return when its last message had been sent."""
    for number in range(FLOOD):
        last = sender.client.publish(topic, f"paho {qos} {number + 1}", qos)
    last.wait_for_publish()
    return time.monotonic()


def flood_lag(panel: Probe, sender: Sender, qos: int) -> float:
    """The seconds from when a flood's last message is sent until it is shown."""
    with ThreadPoolExecutor() as pool:
        sent = pool.submit(send_flood, sender, TOPIC, qos)
        shown, _ = panel.shows([f"paho {qos} {FLOOD}"])
    return shown - sent.result()


def flood_from_paho(panel: Probe, sender: Sender, qos: int) -> None:
    """At QoS 0 the lag follows the host's speed, so `cost` judges it beside bare paho."""
    before = megabytes(panel.pid)
    lag = flood_lag(panel, sender, qos)
    figure(f"{FLOOD:,} from paho, QoS {qos}: last sent to shown", lag, "s", most=1 if qos else None)
    figure("  memory grew by", megabytes(panel.pid) - before, "MB")


@contextmanager
def mosquitto_pub(broker: Mosquitto, topic: str, qos: int) -> Iterator[None]:
    """It sends faster than paho can read, so the whole flood is as good as sent at once."""
    command = [program("mosquitto_pub"), "-h", LOOPBACK, "-p", str(broker.port), "-t", topic]
    with TemporaryFile("w+") as lines:
        lines.writelines(f"pub {qos} {number + 1}\n" for number in range(FLOOD))
        lines.seek(0)
        with subprocess.Popen([*command, "-q", str(qos), "-l"], stdin=lines):
            yield


def start(config: Path, rows: list[str]) -> None:
    times = []
    for _ in range(STARTS):
        began = time.monotonic()
        with probe(config) as panel:
            times.append(panel.shows(rows)[0] - began)
    figure("Start to first text", median(times), "s", most=0.36)


def idle(config: Path, sender: Sender) -> None:
    with bridge_process(config) as process:
        sender.sync()
        sender.send("text/set", {"lines": [*RICH][:4]})
        time.sleep(2 * SETTLE_TIME)
        cpu, wakes = cpu_seconds(process.pid), wake_ups(process.pid)
        time.sleep(IDLE_SECONDS)
        share = (cpu_seconds(process.pid) - cpu) / IDLE_SECONDS * 100
        figure("Idle, with self-repair and the simulator's work", share, "% of a core", most=0.2)
        figure("  wake-ups", (wake_ups(process.pid) - wakes) * 60 / IDLE_SECONDS, "a minute")
        figure("Memory at its peak", megabytes(process.pid, "VmHWM"), "MB", most=33)
        assert [row.rstrip() for row in sender.latest("screen")["text"]] == [*RICH.values()][:4]


def main() -> None:
    heading("One bridge: a 20x4 on a PCF8574 at 100 kHz")
    with (
        TemporaryDirectory() as name,
        Mosquitto(Path(name)) as broker,
        Sender(broker.port) as sender,
    ):
        folder = Path(name)
        config = write_config(folder, broker.url, TWENTY_BY_FOUR, extra="display.refresh = 0")
        with probe(config) as panel:
            sender.sync()
            same_again(panel, sender, folder / "hall.json")
        config = write_config(folder, broker.url, TWENTY_BY_FOUR)
        start(config, ["Other"])
        with probe(config) as panel:
            sender.sync()
            latency(panel, sender, "plain", PLAIN)
            latency(panel, sender, "icons, accents", RICH)
            for qos in (0, 1):
                flood_from_paho(panel, sender, qos)
        idle(config, sender)


if __name__ == "__main__":
    main()
