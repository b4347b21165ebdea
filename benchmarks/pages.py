"""How long many pages block the loop of a real Home Assistant, with a real bridge and broker."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.results import figure, heading
from tests.playground.api import Api, logged_in
from tests.playground.home import Home, home_assistant
from tests.support.docs import ROOT
from tests.support.mosquitto import Mosquitto
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import eventually

PAGES, ROWS = 40, 30
# With five entities to a device, the home has 3,000, and each area fills one page.
DEVICES, AREAS = 600, 100
LONGEST_BLOCK = 30


class Bench:
    """One panel in Home Assistant, and the probe that runs there."""

    def __init__(self, api: Api, sender: Sender, config: Path, bridge: ExitStack) -> None:
        self._api = api
        self._sender = sender
        self._config = config
        self._bridge = bridge
        self._entry_id = ""
        self._collections: list[float] = []

    async def probe(self, action: str, **data: object) -> dict:
        answer = await self._api.post(f"/api/services/loop_probe/{action}?return_response", **data)
        return answer["service_response"]

    async def fill_home(self) -> dict[str, list[str]]:
        """Add the devices and the panel, and give the entities of each area."""
        areas = defaultdict(list)
        for number in range(DEVICES):
            added = await self.probe(
                "add_device", name=f"Wall unit {number}", area=f"Room {number % AREAS}"
            )
            areas[added["area"]] += added["entities"]
        self._bridge.enter_context(bridge_process(self._config))
        (flow,) = await self._api.discovered(1)
        done = await self._api.post(
            f"/api/config/config_entries/flow/{flow['flow_id']}", model="20x4"
        )
        self._entry_id = done["result"]["entry_id"]
        assert {*map(len, areas.values())} == {ROWS}
        return areas

    @asynccontextmanager
    async def timed(self, name: str, replies: int = 0) -> AsyncIterator[None]:
        """Time what the block sets off, to which the bridge must give so many replies."""
        self._sender.heard["reply"].clear()
        await self.probe("start")
        yield
        await eventually(lambda: len(self._sender.heard["reply"]) >= replies)
        longest = await self.probe("stop")
        assert not [reply for reply in self._sender.heard["reply"] if reply["error"]]
        self._collections.append(longest["collection"])
        figure(name, longest["block"], "ms", most=LONGEST_BLOCK)

    async def measure(self, title: str, contents: list[dict]) -> None:
        heading(f"The longest block of the loop, with {PAGES} pages of {ROWS} rows: {title}")
        self._collections.clear()
        entry = {"entry_id": self._entry_id}
        await self._api.ask("config_entries/disable", **entry, disabled_by="user")
        pages = [{**content, "duration": 5, "order": 0} for content in contents[:PAGES]]
        await self.probe("set_pages", pages=pages)
        await self.probe("start")
        await self.probe("stop")
        async with self.timed("Set-up", PAGES):
            await self._api.ask("config_entries/disable", **entry, disabled_by=None)
        assert (
            sum(name.startswith("ha-") for name in self._sender.latest("state")["pages"]) == PAGES
        )
        # This runs the same code as the timer of each minute.
        async with self.timed("A renewal", PAGES):
            self._sender.send("availability", "online")
        async with self.timed("The bridge stops"):
            self._bridge.close()
            await eventually(lambda: self._sender.latest("availability"), "offline")
        async with self.timed("The bridge returns", PAGES):
            self._bridge.enter_context(bridge_process(self._config))
        async with self.timed("The last page is saved as the first", PAGES):
            await self.probe("move_page")
        async with self.timed("The home gains a device"):
            await self.probe("add_device", name=f"New unit for {title}", area="Annexe")
        figure("Apart from those, the longest garbage collection", max(self._collections), "ms")


async def exercise(home: Home, sender: Sender, config: Path) -> None:
    with ExitStack() as bridge:
        async with logged_in(home.url) as api:
            await api.started()
            bench = Bench(api, sender, config, bridge)
            areas = await bench.fill_home()
            listed = [{"rows": [{"entity": id_} for id_ in ids]} for ids in areas.values()]
            await bench.measure("listed", listed)
            await bench.measure("by rule", [{"rows": [], "include": {"area": [a]}} for a in areas])
    assert home.complaints() == []


def main() -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        (components := folder / "custom_components").mkdir()
        for path in (ROOT / "custom_components/charpanel", ROOT / "benchmarks/loop_probe"):
            (components / path.name).symlink_to(path)
        broker = stack.enter_context(Mosquitto(folder))
        sender = stack.enter_context(Sender(broker.port))
        home = stack.enter_context(
            home_assistant(folder / "home", broker.port, source=folder, extra="\nloop_probe:\n")
        )
        asyncio.run(exercise(home, sender, write_config(folder, broker.url, None)))


if __name__ == "__main__":
    main()
