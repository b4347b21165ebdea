"""The README's steps, with the real Marketplace and a stand-in for GitHub."""

import asyncio

import pytest

from tests.playground.api import logged_in
from tests.playground.github import REPOSITORY, REPOSITORY_ID, github
from tests.playground.home import home_assistant
from tests.support.running import bridge_process, write_config
from tests.support.waiting import eventually

FLOWS = "/api/config/config_entries"


async def follow_the_readme(home, panel):
    async with logged_in(home.url) as api:
        await api.started()
        await api.ask("marketplace/warning/accept")
        await api.ask("marketplace/repositories/add", repository=REPOSITORY, category="integration")
        await api.ask("marketplace/repository/install", repository=str(REPOSITORY_ID))
        issues = (await api.ask("repairs/list_issues"))["issues"]
        assert [issue for issue in issues if "restart" in issue["issue_id"]] == []
        assert "charpanel" in (await api.ask("integration/descriptions"))["custom"]["integration"]

        form = await api.post(f"{FLOWS}/flow", handler="charpanel")
        (field,) = form["data_schema"]
        assert field["selector"]["select"]["options"][0]["label"] == "Hall panel (charpanel/hall)"
        await api.post(f"{FLOWS}/flow/{form['flow_id']}", panel=field["default"])
        done = await api.post(f"{FLOWS}/flow/{form['flow_id']}", model="20x4")

        first_page = f"{FLOWS}/subentries/flow/{done['next_flow'][1]}"
        preview = await api.post(first_page, entities=["sensor.solar"])
        if preview["step_id"] == "labels":
            preview = await api.post(first_page)
        choice = {"next_step_id": preview["menu_options"][0]} if "menu_options" in preview else {}
        await api.post(first_page, **choice)
        await eventually(lambda: "Solar" in panel.latest("screen")["text"][0])


@pytest.mark.timeout(600)
def test_a_download_leads_to_a_first_page_with_no_restart(tmp_path, mosquitto, connect):
    config = write_config(tmp_path, mosquitto.url, model=None, extra='name = "Hall panel"')
    with (
        bridge_process(config),
        github() as url,
        home_assistant(tmp_path / "home", mosquitto.port, source=None, github=url) as home,
    ):
        asyncio.run(follow_the_readme(home, connect(mosquitto.port)))
    assert home.complaints() == []
