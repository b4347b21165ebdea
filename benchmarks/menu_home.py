"""From `select` in the menu to the action in a real Home Assistant, and what a change costs."""

import asyncio
import json
import time
from contextlib import ExitStack
from datetime import datetime
from statistics import median

from paho.mqtt.client import CallbackAPIVersion, Client, MQTTMessage

from benchmarks.home import home_with_panel
from benchmarks.results import figure, heading
from charpanel.mqtt.embedded import LOOPBACK
from tests.playground.api import Api, logged_in
from tests.playground.home import Home
from tests.support.running import Site
from tests.support.waiting import eventually

FLOWS = "/api/config/config_entries"
ITEMS, PRESSES = 128, 30
MOST_MS = 30
DOOR, LAMP = "input_boolean.door", "light.lamp"


async def put_lamp(api: Api, level: int) -> None:
    attributes = {"supported_color_modes": ["brightness"], "brightness": level}
    await api.post(f"/api/states/{LAMP}", state="on", attributes=attributes)


async def add_menu(api: Api) -> None:
    """Add the panel, and a full menu: a helper, a lamp of three items, and switches."""
    await api.started()
    await put_lamp(api, 100)
    for number in range(ITEMS - 4):
        await api.post(f"/api/states/switch.plug_{number}", state="off")
    (flow,) = await api.discovered(1)
    entry = (await api.post(f"{FLOWS}/flow/{flow['flow_id']}", model="20x4"))["result"]
    form = await api.post(f"{FLOWS}/subentries/flow", handler=[entry["entry_id"], "menu"])
    path = f"{FLOWS}/subentries/flow/{form['flow_id']}"
    await api.post(path, entities=[DOOR, LAMP], include={"kinds": ["switches"]})
    await api.post(path)


async def exercise(home: Home, site: Site, remote: Client, heard: list[MQTTMessage]) -> None:
    async def select() -> float:
        """Press once the display has been readable for long enough, and return when."""
        await asyncio.sleep(0.7)
        pressed = time.time()
        remote.publish("charpanel/hall/press", "select")
        return pressed

    async with logged_in(home.url) as api:
        await add_menu(api)
        await eventually(lambda: heard)
        whole = heard[-1].payload
        await select()
        delays = []
        for number in range(PRESSES):
            before, after = ("On", "Off") if number % 2 else ("Off", "On")
            await eventually(lambda word=before: site.top().rstrip("<").endswith(word))
            pressed = await select()
            await eventually(lambda word=after: site.top().rstrip("<").endswith(word))
            await asyncio.sleep(0.3)
            state = await api.get(f"/api/states/{DOOR}")
            assert state["state"] == after.lower()
            changed = datetime.fromisoformat(state["last_changed"]).timestamp()
            delays.append((changed - pressed) * 1000)
        heading(f"From select to the entity's change, beyond the bus's time: {PRESSES} presses")
        figure("The median", median(delays), "ms", most=MOST_MS)
        figure("The slowest", max(delays), "ms")
        heading(f"A menu of {ITEMS} items, of {len(whole):,} bytes")
        # Just after a renewal, so that none is counted.
        heard.clear()
        async with asyncio.timeout(60):
            while not any("items" in json.loads(one.payload) for one in heard):  # noqa: ASYNC110
                await asyncio.sleep(0.1)
        for name, change in (
            ("A switch changes", api.post("/api/states/switch.plug_0", state="on")),
            ("A lamp in a submenu is dimmed", put_lamp(api, 200)),
        ):
            heard.clear()
            await change
            await asyncio.sleep(2)
            figure(name, len(heard), "messages", most=1)
            figure("  In all", sum(len(one.payload) for one in heard), "bytes")
    assert (home.complaints(), list(site.rig.violations)) == ([], [])


def main() -> None:
    with ExitStack() as stack:
        broker, home, site = home_with_panel(stack)
        heard: list[MQTTMessage] = []
        remote = Client(CallbackAPIVersion.VERSION2)
        remote.on_message = lambda _client, _data, message: heard.append(message)
        remote.connect(LOOPBACK, broker.port)
        remote.subscribe([(f"charpanel/hall/menu/{name}", 0) for name in ("set", "update")])
        remote.loop_start()
        stack.callback(remote.loop_stop)
        asyncio.run(exercise(home, site, remote, heard))


if __name__ == "__main__":
    main()
