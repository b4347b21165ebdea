"""Releases of Home Assistant, the integration and the bridge that must work with each other."""

import asyncio
import json
import os
import subprocess
from contextlib import ExitStack
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from tests.playground.api import logged_in
from tests.playground.home import NEWEST, OLDEST, home_assistant
from tests.support.docs import ROOT
from tests.support.running import bridge_process, write_config
from tests.support.waiting import PATIENCE, eventually, until

pytestmark = pytest.mark.timeout(600)

RELEASES = {
    "1.0.0": "689c8d7eb65d7875c1edc47c06f0f9f6c4ecda22",
    "1.1.0": "aea320ffb7a6ff1a46ee79d6b4eb0cb7c20e9cae",
    "1.2.0": "3d653fdb048135b2cee84fc327ed015d73c33663",
}
HOME_ZONE, BRIDGE_ZONE = "Europe/London", "Asia/Tokyo"
FLOWS = "/api/config/config_entries"
# One row has no room for big digits, so its clock can be read as text.
MODEL = "20x1"


def pytest_generate_tests(metafunc):
    """The first release differs most, so the others are only in the long run."""
    metafunc.parametrize(
        "version", [*RELEASES][: None if metafunc.config.getoption("--long") else 1]
    )


@pytest.fixture
def released(tmp_path_factory, version):
    folder = tmp_path_factory.mktemp("released")
    command = ["git", "archive", RELEASES[version], "bridge", "custom_components"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    assert archive.returncode == 0, f"this needs the whole history: {archive.stderr}"
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    return folder


@pytest.fixture
def start_panel(tmp_path, mosquitto, connect):
    with ExitStack() as stack:

        def start(name, source):
            config = write_config(tmp_path, mosquitto.url, None, name, f'name = "{name}"')
            env = os.environ | {"PYTHONPATH": str(source / "bridge"), "TZ": BRIDGE_ZONE}
            stack.enter_context(bridge_process(config, env=env))
            panel = connect(mosquitto.port, name)
            until(lambda: panel.latest("availability"), "online")
            return panel

        yield start


def glass(panel):
    return " ".join(panel.latest("screen")["text"][0].split())


def time_in(zone):
    return f"{datetime.now(ZoneInfo(zone)):%H:%M}"


async def add_page(api, flow, **settings):
    """Return whether it was previewed."""
    path = f"{FLOWS}/subentries/flow/{flow}"
    result = await api.post(path, duration=1, **settings)
    if result.get("step_id") == "labels":
        result = await api.post(path)
    if previewed := result.get("step_id") == "preview":
        assert result["description_placeholders"]["picture"].startswith("data:image/png")
        # In 1.1.0 the preview is a form, which saves when it is sent as it is.
        answer = {"next_step_id": "save"} if result["type"] == "menu" else {}
        result = await api.post(path, **answer)
    assert result["type"] == "create_entry", result
    return previewed


async def first_steps(api, flow, panel, zone, power):
    """Return whether each page was previewed."""
    name = flow["context"]["title_placeholders"]["name"]
    done = await api.post(f"{FLOWS}/flow/{flow['flow_id']}", model=MODEL)
    assert done["type"] == "create_entry", done

    async def begin(kind):
        handler = [done["result"]["entry_id"], kind]
        return (await api.post(f"{FLOWS}/subentries/flow", handler=handler))["flow_id"]

    first = done["next_flow"][1] if "next_flow" in done else await begin("entities")
    previews = [await add_page(api, first, entities=["sensor.solar"])]
    await eventually(lambda: glass(panel), f"⚡ Solar {power}")

    previews.append(await add_page(api, await begin("clock")))
    await eventually(lambda: glass(panel).replace(" ", "").startswith(time_in(zone)))

    await api.post("/api/services/charpanel/notify", entity_id=f"notify.{name}", message=name)
    await eventually(lambda: glass(panel), name)
    return previews


async def exercise(home, power, **panels):
    """Each is a panel and the zone that its clock must show."""
    async with logged_in(home.url) as api:
        results = {}
        for flow in await api.discovered(len(panels)):
            name = flow["context"]["title_placeholders"]["name"]
            results[name] = await first_steps(api, flow, *panels[name], power)
        return results


async def restart_unplugged(home, site):
    """Return an RGB module's entities before and after its bridge restarts without it."""
    async with logged_in(home.url) as api:
        (flow,) = await api.discovered(1)
        done = await api.post(f"{FLOWS}/flow/{flow['flow_id']}", model="16x2")
        entry = done["result"]["entry_id"]

        async def registered_once_the_lcd_sensor_is(state):
            wanted = ("binary_sensor.rgb_lcd", state)
            async with asyncio.timeout(PATIENCE):
                while True:
                    if wanted in [
                        (s["entity_id"], s["state"]) for s in await api.ask("get_states")
                    ]:
                        break
                    await asyncio.sleep(0.05)
            await api.post(f"{FLOWS}/entry/{entry}/reload")
            entities = await api.ask("config/entity_registry/list")
            return {one["entity_id"] for one in entities if one["config_entry_id"] == entry}

        before = await registered_once_the_lcd_sensor_is("off")
        site.stop()
        site.rig.unplug()
        site.start()
        return before, await registered_once_the_lcd_sensor_is("on")


def test_the_oldest_home_assistant_drives_this_bridge_and_the_released_one(
    tmp_path, mosquitto, start_panel, released, version
):
    later = version != "1.0.0"
    new, old = start_panel("new", ROOT), start_panel("old", released)
    with home_assistant(tmp_path / "home", mosquitto.port, OLDEST) as home:
        previews = asyncio.run(
            exercise(
                home,
                "1,840 W",
                new=(new, HOME_ZONE),
                old=(old, HOME_ZONE if later else BRIDGE_ZONE),
            )
        )
    assert previews == {"new": [True, True], "old": [later, later]}
    assert home.complaints() == []
    promised = json.loads((ROOT / "hacs.json").read_text())["homeassistant"]
    assert (tmp_path / "home/.HA_VERSION").read_text() == promised


def test_the_released_integration_drives_this_bridge(
    tmp_path, mosquitto, start_panel, start_site, released, version
):
    later = version != "1.0.0"
    new = start_panel("new", ROOT)
    with home_assistant(tmp_path / "home", mosquitto.port, NEWEST, released) as home:
        previews = asyncio.run(
            exercise(
                home,
                "1,840 W" if later else "1840 W",
                new=(new, HOME_ZONE if later else BRIDGE_ZONE),
            )
        )
        site = start_site(mosquitto.url, name="grove-v4", model=None, panel="rgb")
        before, after = asyncio.run(restart_unplugged(home, site))
    assert previews == {"new": [later, later]}
    assert "light.rgb_backlight" in before
    assert after == before
    assert home.complaints() == []
