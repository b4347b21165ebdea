"""A config entry from its loading to its removal."""

import json

import pytest
from homeassistant.components import mqtt
from homeassistant.config_entries import ConfigEntryState
from pytest_homeassistant_custom_component.common import MockConfigEntry

from charpanel.display.models import parse_model
from custom_components.charpanel.diagnostics import async_get_config_entry_diagnostics
from tests.support.waiting import eventually

# As version 1.1 stores it. Every later version has to open this.
STORED = {
    "domain": "charpanel",
    "title": "hall",
    "unique_id": "charpanel/hall",
    "version": 1,
    "minor_version": 1,
    "data": {"id": "hall", "prefix": "charpanel", "model": "16x2", "rom": "a02"},
    "subentries_data": [
        {"subentry_type": kind, "title": kind, "unique_id": None, "data": data}
        for kind, data in {
            "entities": {"entities": ["sensor.solar"], "duration": 600.0, "order": 0},
            "template": {"template": "{{ 6 * 7 }}", "duration": 10.0, "order": 1},
            "clock": {"duration": 10.0, "order": 2},
        }.items()
    ],
}


async def load_stored(hass):
    entry = MockConfigEntry(**STORED)
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    return entry


async def test_a_stored_entry_opens_whole_and_gives_a_new_bridge_its_model(home):
    site = home.start_bridge()
    site.model = parse_model("16x2", "a02")
    entry = await load_stored(home.hass)
    assert (entry.minor_version, entry.options) == (3, {"record_turns": True})
    assert [page.data for page in entry.subentries.values()] == [
        {"rows": [{"entity": "sensor.solar"}], "duration": 600.0, "order": 0},
        *(page["data"] for page in STORED["subentries_data"][1:]),
    ]
    await eventually(
        lambda: home.attribute("select.hall_page", "options"),
        ["entities", "template", "clock", "rotating"],
    )
    assert site.rows() == ["solar         --", ""]
    assert home.state("select.hall_page") == "entities", "it follows the rotation"


async def test_an_entry_of_version_1_2_opens_with_what_it_put_on_its_panel(home, hass_storage):
    site = home.start_bridge()
    site.model = parse_model("16x2", "a02")
    page = {"template": "Warm", "when_entity": "sun.sun", "color": [255, 0, 0]}
    data = {**page, "duration": 10.0, "order": 0, "registry_ids": {}}
    pages = [{"subentry_type": "template", "title": "Sun", "unique_id": None, "data": data}]
    entry = MockConfigEntry(**STORED | {"minor_version": 2, "subentries_data": pages})
    thing = {"topic": "page/bins/set", "fields": {"text": ""}}
    hass_storage[f"charpanel.{entry.entry_id}"] = {"version": 1, "data": {"page/bins/set": thing}}
    home.hass.states.async_set("sun.sun", "on")
    entry.add_to_hass(home.hass)
    await home.hass.config_entries.async_setup(entry.entry_id)
    await eventually(site.rows, ["Warm", ""])
    assert entry.options == {}
    await entry.runtime_data.panel.command("page/bins/set", text="Bins", order=-1)
    await home.hass.config_entries.async_remove(entry.entry_id)
    await eventually(site.rows, ["", ""])


async def test_a_page_of_version_1_2_keeps_its_order_labels_and_attributes(home):
    site = home.start_bridge()
    site.model = parse_model("20x4", "a02")
    rows = [
        {"entity": "sensor.c", "label": "Unlisted"},
        {"entity": "sensor.a", "label": "Own"},
        {"entity": "sensor.a", "label": "Extra", "attribute": "extra"},
    ]
    data = {"entities": ["sensor.a", "sensor.b"], "rows": rows, "duration": 10.0, "order": 0}
    pages = [{"subentry_type": "entities", "title": "Mix", "unique_id": None, "data": data}]
    stored = {
        "minor_version": 2,
        "subentries_data": pages,
        "data": STORED["data"] | {"model": "20x4"},
    }
    entry = MockConfigEntry(**STORED | stored)
    for number, name in enumerate(("Ant", "Bee", "Cat")):
        home.hass.states.async_set(
            f"sensor.{name[0].lower()}", number, {"friendly_name": name, "extra": 9}
        )
    entry.add_to_hass(home.hass)
    await home.hass.config_entries.async_setup(entry.entry_id)
    await eventually(
        lambda: [row.split() for row in site.rows()],
        [["Own", "0"], ["Extra", "9"], ["Bee", "1"], ["Unlisted", "2"]],
    )
    (page,) = entry.subentries.values()
    assert page.data["rows"] == [*rows[1:], {"entity": "sensor.b"}, rows[0]]
    assert page.data["last_names"]["sensor.b"] == "Bee"


@pytest.mark.usefixtures("impatient")
async def test_an_entry_waits_for_a_bridge_that_has_never_spoken(home):
    entry = await load_stored(home.hass)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert entry.error_reason_translation_key == "no_answer"
    home.start_bridge(model="16x2")
    await eventually(lambda: entry.state, ConfigEntryState.LOADED)


async def test_an_entry_waits_for_mqtt(hass):
    assert (await load_stored(hass)).state is ConfigEntryState.SETUP_RETRY


async def test_a_bridge_that_is_away_at_start_gives_unavailable_entities(home, hall):
    await home.stop_bridge(hall)
    assert await home.hass.config_entries.async_reload(hall.entry.entry_id)
    assert home.state("text.hall_line_4") == "unavailable"
    await home.restart_bridge(hall)
    assert home.state("text.hall_line_4") == ""


async def test_a_bridge_that_lost_its_state_file_gets_its_model_back(home, hall):
    await home.stop_bridge(hall)
    (hall.rig.config.state_dir / "hall.json").unlink()
    hall.start()
    await eventually(lambda: home.state("text.hall_line_4"), "")
    await eventually(lambda: hall.top(), "hall")


async def test_a_model_chosen_by_another_sender_is_followed(home, hall, mosquitto, connect):
    connect(mosquitto.port).send("model/set", "8x1")
    await eventually(lambda: home.hass.states.async_entity_ids("text"), ["text.hall_line_1"])
    assert hall.entry.data["model"] == "8x1"


async def test_entities_go_and_come_with_the_bridge_and_each_is_logged_once(home, hall, caplog):
    await home.stop_bridge(hall)
    assert {state.state for state in home.hass.states.async_all()} == {"unavailable"}
    await home.restart_bridge(hall)
    assert "unavailable" not in {state.state for state in home.hass.states.async_all()}
    assert caplog.text.count("The panel hall is unavailable") == 1
    assert caplog.text.count("The panel hall is back") == 1


async def test_entities_go_and_come_with_the_broker(home, hall, mosquitto):
    mosquitto.stop()
    await eventually(lambda: home.state("notify.hall"), "unavailable")
    mosquitto.start()
    await eventually(lambda: home.pass_time(11) or home.state("notify.hall") != "unavailable")
    await home.call("notify.send_message", "notify.hall", message="Back")
    assert hall.top() == "Back"


async def test_removing_a_panel_that_is_gone_clears_what_the_broker_retains(
    home, hall, mosquitto, connect
):
    await home.stop_bridge(hall)
    await home.hass.config_entries.async_remove(hall.entry.entry_id)
    newcomer = connect(mosquitto.port)
    newcomer.send("reply", "the retained messages come before this")
    await eventually(lambda: newcomer.heard["reply"])
    assert [name for name, messages in newcomer.heard.items() if messages] == ["reply"]
    assert not home.flows.async_progress_by_handler("charpanel")


async def test_removing_a_live_panel_takes_only_our_pages_off_it(home, hall, mosquitto, connect):
    sender = connect(mosquitto.port)
    sender.send("page/mine/set", "Mine")
    await home.add_page(hall, "clock")
    await eventually(lambda: len(sender.latest("state")["pages"]), 2)
    await home.hass.config_entries.async_remove(hall.entry.entry_id)
    await eventually(lambda: sender.latest("state")["pages"], ["mine"])
    assert sender.latest("availability") == "online"


@pytest.mark.parametrize("away", [False, True])
async def test_removing_a_panel_takes_back_what_we_put_there_and_nothing_else(
    home, hall, mosquitto, connect, away
):
    sender = connect(mosquitto.port)
    await home.call("charpanel.notify", "notify.hall", message="Ours", duration=0)
    await home.call("charpanel.notify", "notify.hall", message="Ours", duration=0, id="door")
    await home.call("charpanel.set_page", "notify.hall", name="ours", text="Ours")
    await home.call("charpanel.define_glyph", "notify.hall", name="ours", rows="1")
    for row in (1, 2):
        await home.call("text.set_value", f"text.hall_line_{row}", value="Ours")
    sender.send("glyph/theirs/set", "1")
    sender.send("notify", {"message": "Theirs", "duration": 0})
    sender.send("line/2/set", "Theirs")
    await eventually(lambda: home.state("text.hall_line_2"), "Theirs")
    await home.hass.config_entries.async_reload(hall.entry.entry_id)
    if away:
        await home.stop_bridge(hall)
    await home.hass.config_entries.async_remove(hall.entry.entry_id)
    if away:
        hall.start()
    await eventually(lambda: (sender.latest("state") or {}).get("lines"), ["", "Theirs", "", ""])
    state = sender.latest("state")
    assert (state["pages"], state["glyphs"], hall.top()) == (["main"], ["theirs"], "Theirs")
    sender.send("dismiss")
    await eventually(hall.rows, ["", "Theirs", "", ""])


@pytest.mark.usefixtures("impatient")
async def test_removing_a_panel_without_the_broker_leaves_its_topics_alone(
    home, hall, mosquitto, connect, caplog
):
    mosquitto.stop()
    await eventually(lambda: home.state("notify.hall"), "unavailable")
    await home.hass.config_entries.async_remove(hall.entry.entry_id)
    assert not home.hass.config_entries.async_entries("charpanel")
    assert "Could not clean up after the panel hall" in caplog.text
    mosquitto.start()
    sender = connect(mosquitto.port)
    sender.sync()
    await eventually(lambda: home.pass_time(11) or mqtt.is_connected(home.hass))
    await mqtt.async_publish(home.hass, "charpanel/hall/error", "the last", qos=1)
    await eventually(lambda: sender.heard["error"])
    assert sender.latest("availability") == "online"


async def test_diagnostics_describe_the_panel_but_not_what_it_shows(home, hall):
    await home.call("text.set_value", "text.hall_line_1", value="Alarm code 4711")
    await home.call("notify.send_message", "notify.hall", message="Safe code 4711")
    await home.add_page(hall, "template", template="Wi-Fi key 4711")
    home.hass.states.async_set("sensor.x", "1", {"friendly_name": "Locker 4711"})
    await home.add_page(hall, "entities", entities=["sensor.x"])
    home.hass.config_entries.async_update_entry(hall.entry, options={"record_turns": True})
    diagnostics = await async_get_config_entry_diagnostics(home.hass, hall.entry)
    assert diagnostics["info"]["model"]["rom"] == "st7066-0b"
    assert diagnostics["health"]["readback"] is True
    assert diagnostics["options"] == {"record_turns": True}
    assert diagnostics["pages"][0]["type"] == "template"
    assert "4711" not in json.dumps(diagnostics)
