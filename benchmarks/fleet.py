"""Many bridges, one Mosquitto and one real Home Assistant. The argument is the bridge's command."""

import asyncio
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

from benchmarks.processes import cpu_seconds, megabytes
from benchmarks.results import figure, heading
from tests.playground.api import Api, logged_in
from tests.playground.home import Home, home_assistant
from tests.support.mosquitto import Mosquitto
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import eventually, until

SIZES = (10, 100)
BROADCASTS = 10
# Each panel gets one update a round, at the same pace in both fleets.
ROUNDS = 20
ROUND_SECONDS = 2


async def set_up(api: Api, size: int) -> None:
    flows = await api.discovered(size)
    began = time.monotonic()
    for flow in flows:
        await api.post(f"/api/config/config_entries/flow/{flow['flow_id']}", model="20x4")
    figure("Set-up, one after another", (time.monotonic() - began) / size, "s a panel")
    entries = await api.ask("config_entries/get")
    loaded = sum(entry["domain"] == "charpanel" and entry["state"] == "loaded" for entry in entries)
    figure("Panels set up", loaded, "", least=size)


def heard(everyone: Sender, name: str) -> list[dict]:
    return [
        messages[-1]
        for topic, messages in [*everyone.heard.items()]
        if topic.endswith(name) and messages
    ]


async def all_show(everyone: Sender, size: int, text: str) -> None:
    await eventually(
        lambda: [screen["text"][0].strip() for screen in heard(everyone, "/screen")], [text] * size
    )


async def broadcast(api: Api, everyone: Sender, size: int) -> None:
    """A panel replies only when it has drawn."""
    by_topic, by_action = [], []
    for number in range(BROADCASTS):
        ref, began = f"Topic {number}", time.monotonic()
        everyone.send("/charpanel/all/notify", {"message": ref, "id": "it", "ref": ref})
        await eventually(lambda: heard(everyone, "/reply"), [{"ref": ref, "error": None}] * size)
        by_topic.append(time.monotonic() - began)
        await all_show(everyone, size, ref)
        began = time.monotonic()
        await api.post(
            "/api/services/charpanel/notify", entity_id="all", message=f"Action {number}", id="it"
        )
        by_action.append(time.monotonic() - began)
        await all_show(everyone, size, f"Action {number}")
    everyone.send("/charpanel/all/dismiss")
    figure("A broadcast reaches all: median", median(by_topic), "s")
    figure("  slowest", max(by_topic), "s", most=1)
    figure("Home Assistant's action reaches all: slowest", max(by_action), "s", most=1)


async def cost(api: Api, everyone: Sender, pids: dict[str, list[int]]) -> dict[str, float]:
    """The milliseconds of CPU time that an update takes in each group of processes."""
    size = len(pids["the bridge"])
    before = {name: sum(map(cpu_seconds, group)) for name, group in pids.items()}
    for number in range(ROUNDS * size):
        everyone.client.publish(f"charpanel/p{number % size}/line/1/set", f"Round {number // size}")
        await asyncio.sleep(ROUND_SECONDS / size)
    last = f"Round {ROUNDS - 1}"
    await all_show(everyone, size, last)
    costs = {
        name: (sum(map(cpu_seconds, group)) - before[name]) / (ROUNDS * size) * 1000
        for name, group in pids.items()
    }
    assert [state["state"] for state in await api.ask("get_states")].count(last) == size
    for name, milliseconds in costs.items():
        figure(f"An update's CPU time in {name}", milliseconds, "ms")
    return costs


async def exercise(home: Home, everyone: Sender, bridges: list[int]) -> dict[str, float]:
    async with logged_in(home.url) as api:
        await set_up(api, len(bridges))
        await broadcast(api, everyone, len(bridges))
        costs = await cost(
            api, everyone, {"Home Assistant": [home.process.pid], "the bridge": bridges}
        )
    # A write that broke the timing would be lost, and reading back would have found that.
    checks = [(health["readback"], health["repairs"]) for health in heard(everyone, "/health")]
    assert checks == [(True, 0)] * len(bridges)
    figure("Memory of a bridge", mean(map(megabytes, bridges)), "MB")
    figure("Memory of Home Assistant", megabytes(home.process.pid), "MB")
    return costs


def run(size: int, command: list[str]) -> dict[str, float]:
    heading(f"{size} panels")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        broker = stack.enter_context(Mosquitto(folder))
        everyone = stack.enter_context(Sender(broker.port, "+"))
        configs = [write_config(folder, broker.url, None, f"p{number}") for number in range(size)]
        bridges = [stack.enter_context(bridge_process(config, command)).pid for config in configs]
        until(lambda: heard(everyone, "/availability"), ["online"] * size, timeout=120)
        home = stack.enter_context(home_assistant(folder / "home", broker.port))
        return asyncio.run(exercise(home, everyone, bridges))


if __name__ == "__main__":
    few, many = (run(size, sys.argv[1:]) for size in SIZES)
    for name in few:
        figure(
            f"An update's cost in {name}, against {SIZES[0]} panels",
            many[name] / few[name],
            "x",
            most=1.1,
        )
