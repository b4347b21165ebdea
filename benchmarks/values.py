"""Many readings from other devices' topics."""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from subprocess import Popen
from tempfile import TemporaryDirectory

from benchmarks.cost import bare
from benchmarks.processes import children, cpu_seconds, megabytes
from benchmarks.results import figure, heading
from charpanel.reports.reporter import SCREEN_INTERVAL
from tests.support.mosquitto import Mosquitto
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import until

VALUES, RATE, SECONDS = 64, 10, 15
CONFIG = "".join(
    f'values.v{n} = {{topic = "z/{n}", field = "temperature"}}\n' for n in range(VALUES)
)
TEMPLATE = "{{ value_json.temperature | float(0) | round(1) if value_json.battery > 5 }}"
TEMPLATES = CONFIG.replace('field = "temperature"', f'template = "{TEMPLATE}"')
PAGE = 'pages.p.lines = ["A\t:value(v0):", "B\t:value(v1):", ":spark(v2):"]\n'
ALERT = 'values.sink = {topic = "sink", %s, alert = {true = "Leak"}}\n'
BY_FIELD, BY_TEMPLATE = 'field = "leak"', 'template = "{{ value_json.leak }}"'
LOOP = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}"
# One call into C, which no signal handler interrupts.
STUCK = "{{ ([[0] * 20] * 50000) | sum(start=[]) | length }}"


def stream(device: Sender, rate: int = RATE, seconds: int = SECONDS) -> None:
    began = time.monotonic()
    for n in range(VALUES * rate * seconds):
        time.sleep(max(began + n / VALUES / rate - time.monotonic(), 0))
        reading = {"battery": 97, "humidity": 48.5, "linkquality": 120, "temperature": n % 311 / 10}
        device.client.publish(f"z/{n % VALUES}", json.dumps(reading))


@contextmanager
def running(values: str) -> Iterator[tuple[Popen, Mosquitto, Sender, Sender]]:
    """A bridge with these values, its broker, a client for commands, and one for readings."""
    with (
        TemporaryDirectory() as name,
        Mosquitto(Path(name)) as broker,
        Sender(broker.port) as sender,
        bridge_process(write_config(Path(name), broker.url, extra=values + PAGE)) as process,
        Sender(broker.port, "device") as device,
    ):
        sender.sync()
        yield process, broker, sender, device


def with_fields() -> None:
    heading(f"{VALUES} values, each at {RATE} readings a second, three of them on screen")
    with running(CONFIG) as (process, broker, sender, device):
        with bare(broker, "z/+", until="no reading") as baseline:
            stream(device)
            memory, pids = megabytes(process.pid), (process.pid, baseline.pid)
            before = [cpu_seconds(pid) for pid in pids]
            stream(device)
            ours, theirs = (
                (cpu_seconds(pid) - began) / SECONDS * 100
                for pid, began in zip(pids, before, strict=True)
            )
        figure("CPU, with the simulator's work", ours, "% of a core")
        figure("  bare paho, only reading them", theirs, "% of a core")
        figure("  ratio", ours / theirs, "x", most=1)
        figure("Memory grew by", megabytes(process.pid) - memory, "MB")
        assert "--" not in sender.latest("screen")["text"][0]
        large, delays = json.dumps({"temperature": 1, "list": [*range(35_000)]}), []
        for n in range(20):
            for _ in range(30):
                device.client.publish("z/0", large)
            began = time.monotonic()
            sender.send("notify", {"message": "Hello", "id": "x", "ref": (ref := f"r{n}")})
            until(lambda ref=ref: sender.latest("reply")["ref"], ref)
            delays.append((time.monotonic() - began) * 1000)
        figure("A notification's reply in a flood of 256 KiB: median", median(delays), "ms")


def with_templates() -> None:
    heading(f"{VALUES} values with templates, each at one reading a second")
    with running(TEMPLATES) as (process, _, sender, device):
        stream(device, 1, 3)
        (worker,) = children(process.pid)
        cpu = cpu_seconds(process.pid) + cpu_seconds(worker)
        stream(device, 1)
        share = (cpu_seconds(process.pid) + cpu_seconds(worker) - cpu) / SECONDS * 100
        figure("CPU of both processes, with the simulator's work", share, "% of a core", most=3)
        figure("Memory of the process that renders them", megabytes(worker), "MB")
        assert "--" not in sender.latest("screen")["text"][0]


@contextmanager
def flooding(port: int, rate: int) -> Iterator[None]:
    """Send so many messages a second to z/0, and check that the rate was kept."""
    stop, sent, began = threading.Event(), 0, time.monotonic()
    reading = json.dumps({"battery": 97, "humidity": 48.5, "linkquality": 120, "temperature": 21.5})

    def send() -> None:
        nonlocal sent
        while not stop.wait(0.005):
            while sent < (time.monotonic() - began) * rate and not stop.is_set():
                device.client.publish("z/0", reading)
                sent += 1

    with Sender(port, "flood") as device:
        (thread := threading.Thread(target=send)).start()
        try:
            yield
        finally:
            stop.set()
            thread.join()
        assert sent > 0.9 * rate * (time.monotonic() - began), "the flood fell behind"


def alert_beside(name: str, other: str, rate: int, source: str, most: float) -> None:
    """Time five leaks, from the sensor's message to the report of the screen that shows it."""
    # The other value is on no page, as a change of the screen would delay the next report.
    values = "".join(f"values.v{n} = {{}}\n" for n in range(3))
    values += f'values.other = {{topic = "z/0", {other}}}\n'
    with running(values + ALERT % source) as (_, broker, sender, device):

        def report(leak: bool) -> float:
            began = time.monotonic()
            device.send("/sink", {"leak": leak}, retain=True)
            until(lambda: "Leak" in "".join(sender.latest("screen")["text"]), leak, timeout=60)
            return time.monotonic() - began

        report(True)
        report(False)
        delays = []
        time.sleep(SCREEN_INTERVAL)
        with flooding(broker.port, rate):
            for n in range(5):
                time.sleep(0.1 + n * 0.05)
                delays.append(report(True))
                report(False)
                # The last report must be old enough for the next to be sent at once.
                time.sleep(SCREEN_INTERVAL)
        figure(name, max(delays), "s", most=most)


def with_alerts() -> None:
    heading("The latest of five alerts, beside another value")
    field, template = 'field = "temperature"', f'template = "{TEMPLATE}"'
    alert_beside("5,000 messages a second, with fields", field, 5000, BY_FIELD, 1)
    alert_beside("5,000 messages a second, with templates", template, 5000, BY_TEMPLATE, 1)
    alert_beside("A template that hangs, 20 a second", f'template = "{LOOP}"', 20, BY_TEMPLATE, 6)
    alert_beside("  and cannot be interrupted", f'template = "{STUCK}"', 20, BY_TEMPLATE, 6)


def main() -> None:
    with_fields()
    with_templates()
    with_alerts()


if __name__ == "__main__":
    main()
