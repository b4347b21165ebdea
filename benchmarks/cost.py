"""What a bridge costs its host, beside a bare paho client that is given the same messages."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.bridge import FLOOD, TOPIC, flood_lag, mosquitto_pub, probe, send_flood
from benchmarks.processes import cpu_seconds
from benchmarks.results import figure, heading
from charpanel.reports.reporter import SCREEN_INTERVAL
from charpanel.storage.store import PROMPT_WRITES
from tests.support.mosquitto import Mosquitto
from tests.support.rigs import TWENTY_BY_FOUR
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender

DIGITS = 30
FLOODS = 7
SCREEN = ["", "Outside\t9.5°C", "Garage\tShut", "Power\t1840 W"]


@contextmanager
def bare(broker: Mosquitto, topic: str, until: str = "") -> Iterator[subprocess.Popen]:
    command = [sys.executable, "-m", "benchmarks.bare", str(broker.port), topic, until]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        yield process
        process.terminate()


def changed_digit(config: Path, broker: Mosquitto, sender: Sender) -> None:
    """They come slowly enough that each gets a `state` and a `screen`.

    The state file's prompt writes are used up first, as on a panel that has run for a while.
    """
    command = [sys.executable, "-m", "benchmarks.unwired"]
    with bridge_process(config, command) as bridge, bare(broker, "bare") as baseline:
        sender.sync()
        sender.send("text/set", {"lines": SCREEN})
        time.sleep(3 * SCREEN_INTERVAL)
        for number in range(-PROMPT_WRITES, DIGITS):
            if number == 0:
                before = [cpu_seconds(process.pid) for process in (bridge, baseline)]
            for topic in (TOPIC, "bare"):
                sender.client.publish(topic, f"Kitchen\t{20 + number / 10}°C", qos=1)
                time.sleep(SCREEN_INTERVAL * 0.55)
            assert sender.latest("screen")["text"][0].endswith(f"{20 + number / 10}°C")
        ours, theirs = (
            (cpu_seconds(process.pid) - began) / DIGITS * 1000
            for process, began in zip((bridge, baseline), before, strict=True)
        )
    figure("CPU for one changed digit, with its reports", ours, "ms")
    figure("  bare paho, hearing one and publishing two", theirs, "ms")
    figure("  ratio", ours / theirs, "x", most=2.5)


def floods(config: Path, broker: Mosquitto, sender: Sender, qos: int) -> None:
    last = f"pub {qos} {FLOOD}"
    ours, theirs = [], []
    with probe(config) as panel, bare(broker, "bare", last) as baseline:
        sender.sync()
        for _ in range(FLOODS):
            began = time.monotonic()
            with mosquitto_pub(broker, TOPIC, qos):
                ours.append(panel.shows([last])[0] - began)
            began = time.monotonic()
            with mosquitto_pub(broker, "bare", qos):
                theirs.append(float(baseline.stdout.readline()) - began)
    figure(f"{FLOOD:,} from mosquitto_pub to the display, QoS {qos}", median(ours), "s")
    figure("  bare paho, only reading them", median(theirs), "s")
    figure("  ratio", median(ours) / median(theirs), "x", most=2)


def lag_after_flood(config: Path, broker: Mosquitto, sender: Sender) -> None:
    """At QoS 0 nothing slows the sender, so a reader has a backlog when the last is sent."""
    ours, theirs = [], []
    with probe(config) as panel, bare(broker, "bare", f"paho 0 {FLOOD}") as baseline:
        sender.sync()
        for _ in range(FLOODS):
            ours.append(flood_lag(panel, sender, 0))
            sent = send_flood(sender, "bare", 0)
            theirs.append(float(baseline.stdout.readline()) - sent)
    figure(f"{FLOOD:,} from paho, QoS 0: last sent to shown", median(ours), "s")
    figure("  bare paho, last sent to read", median(theirs), "s")
    assert median(theirs) > 0, "bare paho had no backlog, so there is no ratio"
    figure("  ratio", median(ours) / median(theirs), "x", most=2)


def main() -> None:
    heading("Beside a bare paho client")
    with (
        TemporaryDirectory() as name,
        Mosquitto(Path(name)) as broker,
        Sender(broker.port) as sender,
    ):
        config = write_config(Path(name), broker.url, TWENTY_BY_FOUR, extra="display.refresh = 0")
        changed_digit(config, broker, sender)
        lag_after_flood(config, broker, sender)
        for qos in (0, 1):
            floods(config, broker, sender, qos)


if __name__ == "__main__":
    main()
