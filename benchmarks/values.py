"""Many readings from other devices' topics."""

import json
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


def main() -> None:
    with_fields()
    with_templates()


if __name__ == "__main__":
    main()
