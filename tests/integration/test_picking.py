"""Picking a board: Home Assistant's own `esphome` and `hassio`, a real ESPHome and the real app."""

import base64
import json
import re
import tomllib
from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import AsyncMock

import pytest
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import issue_registry as ir
from homeassistant.loader import async_get_integration
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

# Its thread never ends, so it must start before the plugin notes which threads there are.
import charpanel.esphome.connection  # noqa: F401
from charpanel.config.file import parse_config
from charpanel.mqtt.embedded import LOOPBACK
from custom_components.charpanel.boards.found import Board as Found
from custom_components.charpanel.diagnostics import async_get_config_entry_diagnostics
from tests.integration.supervisor import Supervisor
from tests.integration.test_metadata import WORDS
from tests.support.board import Board
from tests.support.board.link import Link
from tests.support.rigs import RealTime
from tests.support.running import Site
from tests.support.waiting import eventually

KEY, NEW_KEY = (base64.b64encode(bytes([byte]) * 32).decode() for byte in (1, 2))
ADDRESS = "https://example.invalid/charpanel"


@pytest.fixture
async def esphome(home, mock_async_zeroconf, mock_bluetooth, monkeypatch):
    """Sets up an entry of the ESPHome integration, which may not listen for boards that call."""
    monkeypatch.setattr(
        "homeassistant.components.esphome.manager.async_register_outgoing_target",
        lambda *_, **__: None,
    )

    # It depends on ffmpeg, but only for a board's sound.
    monkeypatch.setattr("haffmpeg.tools.FFVersion.get_version", AsyncMock(return_value="7.1"))

    async def add(link):
        data = {"host": LOOPBACK, "port": link.port, "password": "", "noise_psk": link.key}
        entry = MockConfigEntry(domain="esphome", title="Hall LCD", data=data)
        entry.add_to_hass(home.hass)
        assert await home.hass.config_entries.async_setup(entry.entry_id)
        await eventually(lambda: entry.runtime_data.available and "device_name" in entry.data)
        return entry

    yield add
    for entry in home.hass.config_entries.async_entries("esphome"):
        await home.hass.config_entries.async_unload(entry.entry_id)


@pytest.fixture
def bare_board(make_rig, tmp_path):
    rig = make_rig(clock=RealTime())
    with Board(rig.wire, tmp_path) as board:
        board.rig = rig
        board.link = board.enter_context(Link(board.port, key=KEY))
        yield board


@pytest.fixture
async def board(home, bare_board, esphome):
    """A board with the package and a key, which Home Assistant is connected to."""
    bare_board.entry = await esphome(bare_board.link)
    await eventually(lambda: home.hass.services.has_service("esphome", "hall_lcd_charpanel_hello"))
    return bare_board


@pytest.fixture
async def supervisor(home, board, mosquitto, tmp_path, monkeypatch):
    async with Supervisor(tmp_path, mosquitto.port) as supervisor:
        monkeypatch.setenv("SUPERVISOR", supervisor.host)
        monkeypatch.setenv("SUPERVISOR_TOKEN", "token")
        assert await async_setup_component(home.hass, "hassio", {})
        yield supervisor


async def open_dialog(home):
    return await home.flows.async_init("charpanel", context={"source": "user"})


async def pick(home):
    form = await open_dialog(home)
    options = form["data_schema"].schema["panel"].config["options"]
    (value,) = (one["value"] for one in options if one["label"] == "Hall LCD (ESPHome)")
    return await home.submit(form, panel=value)


async def after_progress(home, step):
    assert step["type"] == "progress"
    await eventually(lambda: home.flows.async_get(step["flow_id"])["step_id"] != "start")
    return await home.flows.async_configure(step["flow_id"])


async def set_up(home, form):
    assert (form["step_id"], form["errors"]) == ("model", {})
    result = await home.submit(form, model="20x4")
    assert result["next_flow"][0] == "config_subentries_flow"
    await eventually(lambda: result["result"].state, ConfigEntryState.LOADED)
    return result["result"]


async def shows(home, board, entry, text):
    panel = entry.runtime_data.panel
    await eventually(lambda: panel.online and panel.health.board.status, "connected")
    await panel.command("line/1/set", text=text)
    await eventually(lambda: board.rig.glass()[0].strip(), text)


def repairs(home):
    issues = ir.async_get(home.hass).issues.values()
    return [issue for issue in issues if issue.domain == "charpanel"]


async def open_repair(home):
    assert await async_setup_component(home.hass, "repairs", {})
    await eventually(lambda: repairs(home))
    flows = repairs_flow_manager(home.hass)
    return flows, await flows.async_init("charpanel", data={"issue_id": repairs(home)[0].issue_id})


def change(home, board, **data):
    home.hass.config_entries.async_update_entry(board.entry, data=board.entry.data | data)


async def test_a_pick_installs_the_app_and_a_new_key_is_repaired_and_no_key_gets_out(
    home, board, supervisor, mosquitto, connect, caplog
):
    caplog.set_level("DEBUG", "custom_components.charpanel")
    listener, heard = connect(mosquitto.port), []
    listener.client.on_message = lambda _, __, message: heard.append(message.payload)
    listener.client.subscribe("#")
    supervisor.in_store = supervisor.installed = False
    (await async_get_integration(home.hass, "charpanel")).manifest["documentation"] = ADDRESS

    form = await pick(home)
    assert (form["step_id"], supervisor.repositories) == ("install", [])
    entry = await set_up(home, await after_progress(home, await home.submit(form)))
    assert (supervisor.repositories, entry.title) == ([ADDRESS], "Hall LCD")
    await shows(home, board, entry, "Picked")
    assert [*(await open_dialog(home))["data_schema"].schema] == ["id", "prefix"]

    board.link.key = NEW_KEY
    change(home, board, noise_psk=NEW_KEY)
    assert not repairs(home)
    board.link.cut()
    flows, form = await open_repair(home)
    assert (await flows.async_configure(form["flow_id"], {}))["type"] == "create_entry"
    await shows(home, board, entry, "Repaired")
    assert not repairs(home)

    diagnostics = json.dumps(await async_get_config_entry_diagnostics(home.hass, entry))
    assert heard
    for place in (heard, caplog.text, supervisor.log.read_text(), diagnostics, entry.as_dict()):
        assert KEY not in str(place)
        assert NEW_KEY not in str(place)


async def test_a_running_app_keeps_its_options_and_its_other_boards(home, board, supervisor):
    other = {"host": LOOPBACK, "port": board.port, "id": "HALL-LCD", "key": NEW_KEY}
    before = supervisor.options = supervisor.options | {"verbose": True, "boards": [other]}
    await supervisor.start()
    form = await after_progress(home, await pick(home))
    ours = {"host": LOOPBACK, "port": board.link.port, "key": KEY}
    boards = [other, {"id": "hall-lcd-2", "name": "Hall LCD", **ours}]
    assert supervisor.options == before | {"boards": boards}
    await shows(home, board, await set_up(home, form), "Second")


async def test_a_board_that_the_app_has_keeps_its_id_and_is_not_listed_twice(
    home, board, supervisor
):
    supervisor.options["boards"] = [{"host": LOOPBACK, "port": board.link.port, "model": "16x2"}]
    supervisor.refuses = "start"
    assert (await after_progress(home, await pick(home)))["reason"] == "start_failed"
    (listed,) = supervisor.options["boards"]
    assert (listed["id"], listed["model"], listed["key"]) == ("127-0-0-1", "16x2", KEY)


async def test_each_thing_that_is_missing_on_the_os_is_named(
    home, board, supervisor, monkeypatch, caplog
):
    async def ends(step, reason):
        step = await after_progress(home, step) if step["type"] == "progress" else step
        assert step["reason"] == reason
        assert reason in WORDS["config"]["abort"]

    monkeypatch.setattr("custom_components.charpanel.config_flow.APP_TIME", 0.1)
    manifest = (await async_get_integration(home.hass, "charpanel")).manifest
    manifest["documentation"] = "https://example.invalid/OWNER/charpanel"
    supervisor.in_store = supervisor.installed = False
    await ends(await pick(home), "no_app")
    supervisor.in_store, supervisor.refuses = True, "install"
    await ends(await home.submit(await pick(home)), "install_failed")
    supervisor.installed, supervisor.refuses = True, "addons"
    await ends(await pick(home), "supervisor_failed")
    supervisor.refuses = "options"
    await ends(await pick(home), "options_refused")
    assert KEY not in caplog.text
    supervisor.refuses, supervisor.has_broker = None, False
    await ends(await pick(home), "app_has_no_broker")
    supervisor.options["mqtt"] = {"url": "wrong://"}
    await ends(await pick(home), "app_silent")
    del supervisor.options["boards"]
    await ends(await pick(home), "app_too_old")


async def test_elsewhere_the_config_to_paste_works_and_so_does_that_for_a_new_address(
    home, board, tmp_path, monkeypatch
):
    def run(text):
        site = Site(replace(board.rig, config=parse_config(text, tmp_path)))
        bridge.callback(site.stop)
        site.start()

    form = await pick(home)
    config = form["description_placeholders"]["config"]
    assert tomllib.loads(config)["esphome"]["key"] == KEY
    with monkeypatch.context() as patch:
        patch.setattr("custom_components.charpanel.config_flow.PASTED_TIME", 0.1)
        assert (await home.submit(form))["errors"] == {"base": "not_started"}
    with ExitStack() as bridge, Link(board.port, key=KEY) as moved:
        run(config)
        entry = await set_up(home, await home.submit(form))
        await shows(home, board, entry, "Pasted")

        board.link.__exit__()
        change(home, board, port=moved.port)
        flows, form = await open_repair(home)
        again = await flows.async_configure(form["flow_id"], {})
        assert again["errors"] == {"base": "not_reached"}
        bridge.close()
        run(re.sub(r"(?s)\[esphome\].*", form["description_placeholders"]["config"], config))
        await eventually(lambda: repairs(home), [])
        await shows(home, board, entry, "Moved")


async def test_a_board_that_was_set_up_by_hand_is_watched_too(home, board, mosquitto, tmp_path):
    link = f'esphome = {{host = "{LOOPBACK}", port = {board.link.port}, key = "{KEY}"}}'
    config = parse_config(f'id = "hall"\nmqtt.url = "{mosquitto.url}"\n{link}', tmp_path)
    site = Site(replace(board.rig, config=config))
    with ExitStack() as bridge:
        bridge.callback(site.stop)
        site.start()
        await eventually(lambda: home.flows.async_progress_by_handler("charpanel"))
        # A program answers the list as it did the form of 1.0.0.
        entry = await set_up(home, await home.submit(await open_dialog(home), id="hall"))
        await eventually(lambda: entry.data.get("board"), board.entry.unique_id)
        board.link.key = NEW_KEY
        board.link.cut()
        await eventually(lambda: entry.runtime_data.panel.health.board.status != "connected")
        assert not repairs(home)
        change(home, board, noise_psk=NEW_KEY)
        assert [issue.translation_key for issue in repairs(home)] == ["board_changed"]
        await home.hass.config_entries.async_unload(entry.entry_id)
        assert not repairs(home)


async def test_with_no_prepared_board_the_next_step_is_named(home, bare_board, esphome):
    advice = WORDS["config"]["error"]
    assert (await open_dialog(home))["description_placeholders"]["advice"] == advice["no_board"]
    bare_board.link.edit = lambda message: message.replace(b"charpanel_", b"somethings")
    await esphome(bare_board.link)
    await eventually(lambda: home.hass.services.has_service("esphome", "hall_lcd_somethingshello"))
    assert (await open_dialog(home))["description_placeholders"]["advice"] == advice["no_package"]


def test_an_id_stays_short_enough_with_its_number_and_a_board_prints_no_key():
    board = Found("mac", "Title", "a" * 40, LOOPBACK, 6053, KEY)
    assert board.free_id({"a" * 32}) == "a" * 30 + "-2"
    assert KEY not in repr(board)
