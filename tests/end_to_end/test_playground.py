"""What scripts/home-assistant starts, used as the manual says."""

import asyncio
import re
import sys
from contextlib import suppress
from subprocess import PIPE

import pytest
from aiohttp import ClientError

from tests.playground.api import logged_in
from tests.playground.home import START_TIME
from tests.support.docs import ROOT
from tests.support.processes import child


async def call(api, action, entity_id, **data):
    await api.post(f"/api/services/{action.replace('.', '/')}", entity_id=entity_id, **data)


async def response(api, action, entity_id, **data):
    path = f"/api/services/{action.replace('.', '/')}?return_response"
    return (await api.post(path, entity_id=entity_id, **data))["service_response"][entity_id]


async def once_started(url, check):
    """Repeat a check until it holds. Home Assistant may be away meanwhile."""
    async with asyncio.timeout(START_TIME):
        while True:
            with suppress(ClientError):
                async with logged_in(url) as api:
                    if await check(api):
                        return
            await asyncio.sleep(0.5)


async def is_running(api):
    return (await api.get("/api/config"))["state"] == "RUNNING"


async def use_the_hall_panel(api):
    flows = await api.discovered(5)
    (hall,) = (flow for flow in flows if flow["context"]["unique_id"] == "charpanel/hall")
    await api.post(
        f"/api/config/config_entries/flow/{hall['flow_id']}", model="LCD-020N004B-TMI-ET"
    )
    await call(api, "light.turn_on", "light.hall_panel_backlight", brightness=51)
    light = await api.get("/api/states/light.hall_panel_backlight")
    assert light["attributes"]["brightness"] == 51
    for name in "ab":
        await call(
            api, "charpanel.set_page", "notify.hall_panel", name=name, text=name, duration=600
        )


async def the_key_turns_the_page(api):
    await call(api, "button.press", "button.hall_keys_next")
    return (await api.get("/api/states/select.hall_panel_page"))["state"] in ("a", "b")


async def has_restarted(api):
    """The automation that starts the laundry runs at each start, and the recorder knows."""
    history = await api.get("/api/logbook?entity=automation.start_the_laundry")
    return await is_running(api) and sum("triggered" in e.get("message", "") for e in history) == 2


async def walk(url):
    await once_started(url, is_running)
    async with logged_in(url) as api:
        await use_the_hall_panel(api)
        hourly = await response(api, "weather.get_forecasts", "weather.outside", type="hourly")
        assert len(hourly["forecast"]) == 24
        bins = {"summary": "Bins", "in": {"days": 1}}
        await call(api, "calendar.create_event", "calendar.family", **bins)
        await once_started(url, the_key_turns_the_page)
        with suppress(ClientError):
            await api.post("/api/services/homeassistant/restart")
    await once_started(url, has_restarted)
    async with logged_in(url) as api:
        week = await response(api, "calendar.get_events", "calendar.family", duration={"days": 7})
        assert [event["summary"] for event in week["events"]] == ["Bins"]


@pytest.mark.timeout(600)
def test_the_playground_has_what_the_manual_lists_and_survives_a_restart():
    command = [sys.executable, "-m", "tests.playground"]
    with child(command, cwd=ROOT, stdout=PIPE, text=True) as playground:
        url = next(filter(None, (re.search(r"http://[\d.:]+", line) for line in playground.stdout)))
        asyncio.run(walk(url[0]))
        assert playground.poll() is None
