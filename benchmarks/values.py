"""Many readings from other devices' topics."""

import json
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.processes import cpu_seconds, megabytes
from benchmarks.results import figure, heading
from tests.support.mosquitto import Mosquitto
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import until

VALUES, RATE, SECONDS = 64, 10, 15
CONFIG = "".join(
    f'values.v{n} = {{topic = "z/{n}", field = "temperature"}}\n' for n in range(VALUES)
)
PAGE = 'pages.p.lines = ["A\t:value(v0):", "B\t:value(v1):", ":spark(v2):"]\n'


def stream(device: Sender) -> None:
    began = time.monotonic()
    for n in range(VALUES * RATE * SECONDS):
        time.sleep(max(began + n / VALUES / RATE - time.monotonic(), 0))
        reading = {"battery": 97, "humidity": 48.5, "linkquality": 120, "temperature": n % 311 / 10}
        device.client.publish(f"z/{n % VALUES}", json.dumps(reading))


def main() -> None:
    heading(f"{VALUES} values, each at {RATE} readings a second, three of them on the glass")
    with (
        TemporaryDirectory() as name,
        Mosquitto(Path(name)) as broker,
        Sender(broker.port) as sender,
    ):
        config = write_config(Path(name), broker.url, extra=CONFIG + PAGE)
        with bridge_process(config) as process, Sender(broker.port, "device") as device:
            sender.sync()
            stream(device)
            cpu, memory = cpu_seconds(process.pid), megabytes(process.pid)
            stream(device)
            share = (cpu_seconds(process.pid) - cpu) / SECONDS * 100
            figure("CPU, with the simulator's work", share, "% of a core", most=5)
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


if __name__ == "__main__":
    main()
