"""The menu, from a key at the panel to a real entity, and back to the display."""

import asyncio
import json
import time

import pytest
from homeassistant.components.mqtt import async_publish, async_subscribe
from homeassistant.config_entries import ConfigEntryDisabler, ConfigSubentry
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events, async_mock_service

from custom_components.charpanel import logbook
from custom_components.charpanel.locale_formats import async_formats
from custom_components.charpanel.menu import acting
from custom_components.charpanel.menu.controls import Choice, Number, Switch
from custom_components.charpanel.menu.domains import DOMAINS, controls_of
from custom_components.charpanel.menu.items import flattened
from tests.integration.home import suggested
from tests.support.waiting import eventually

BASE = "charpanel/hall/"
PUMP = "input_boolean.pump"
# The demo's entities poll, and its covers go on moving.
DEMO_TIMERS = pytest.mark.parametrize("expected_lingering_timers", [True])
HELPERS = {
    "input_boolean": {"pump": {"name": "Pump"}},
    "input_number": {"level": {"name": "Level", "min": 0, "max": 100}},
    "input_select": {"meal": {"name": "Meal", "options": ["Soup", "Rice"]}},
    "input_button": {"bell": {"name": "Bell"}},
    "timer": {"egg": {"name": "Egg", "duration": 300}},
    "script": {"wave": {"alias": "Wave", "sequence": []}},
    "scene": [{"name": "Calm", "entities": {PUMP: "off"}}],
}


@pytest.fixture(autouse=True)
async def _helpers(hass):
    for domain in ("homeassistant", *HELPERS):
        assert await async_setup_component(hass, domain, HELPERS)
    await hass.async_block_till_done()


@pytest.fixture
async def demo(hass):
    await hass.config.async_update(language="de")
    assert await async_setup_component(hass, "demo", {"demo": {}})
    await hass.async_block_till_done()


@pytest.fixture
async def heard(hass, home):
    """The messages on each of the menu's topics."""
    found = {name: [] for name in ("menu/set", "menu/update", "menu/claim", "control")}

    @callback
    def keep(message):
        found[message.topic.removeprefix(BASE)].append(json.loads(message.payload))

    for name in found:
        await async_subscribe(hass, BASE + name, keep)
    return found


async def settle(site):
    for _ in range(4):
        await site.entry.runtime_data.panel.command("dismiss", id="no such notification")


async def add(home, site, *entities, **answers):
    menu = await home.add_page(site, "menu", entities=[*entities], **answers)
    await settle(site)
    return menu


async def press(site, *keys):
    """Press each key, and again for as long as the panel says that it is too early."""

    async def taken(key):
        try:
            return await site.entry.runtime_data.panel.command("press", key=key)
        except HomeAssistantError:
            return None

    async with asyncio.timeout(20):
        for key in keys:
            while not await taken(key):  # noqa: ASYNC110
                await asyncio.sleep(0.05)


async def shows(site, text):
    await eventually(lambda: text in " ".join(" ".join(site.rows()).split()) or site.rows(), True)


def names(heard):
    return [item["name"] for item in heard["menu/set"][-1]["items"]]


def repairs(hass):
    issues = ir.async_get(hass).issues.values()
    ours = (one for one in issues if one.domain == "charpanel")
    return {one.translation_key: one.translation_placeholders["lines"] for one in ours}


async def controls(hass, entity):
    return {one.key: one for one in controls_of(hass, await async_formats(hass), entity)}


async def test_a_switch_is_one_press_and_the_logbook_names_the_panel(hass, home, heard, hall):
    causes = async_capture_events(hass, "charpanel_control")
    await add(home, hall, PUMP)
    await press(hall, "select")
    await shows(hall, "Pump Off")
    await press(hall, "select")
    await eventually(lambda: [one["value"] for one in heard["menu/update"]], [True])
    await shows(hall, "Pump On")
    assert hass.states.get(PUMP).context.origin_event is causes[0]
    described = []
    logbook.async_describe_events(hass, lambda *args: described.append(args[2](causes[0])))
    assert described == [{"name": hall.entry.title, "message": "was used to control Pump"}]
    assert "pump" not in json.dumps(heard)
    await home.press("notify.hall", "back")
    await eventually(lambda: "Pump" not in hall.top())


async def test_replayed_and_forged_controls_do_nothing(hass, home, heard, hall):
    await add(home, hall, PUMP)
    await press(hall, "select", "select")
    await eventually(lambda: home.state(PUMP), "on")
    await home.call("input_boolean.turn_off", PUMP)
    calls = async_capture_events(hass, "call_service")
    (real,) = heard["control"]
    for change in ({}, {"serial": real["serial"] + 1}, {"value": "x"}, {"id": PUMP}, {"value": []}):
        await async_publish(hass, BASE + "control", json.dumps(real | change))
    await eventually(lambda: len(heard["menu/claim"]), 4)
    await settle(hall)
    assert (calls, home.state(PUMP)) == ([], "off")


async def test_a_stall_after_the_claim_stops_the_action(hass, home, heard, hall, monkeypatch):
    monkeypatch.setattr(acting, "CLAIM_SECONDS", 0.2)
    await add(home, hall, PUMP)
    # The listener runs after the menu's own, which has then sent its claim.
    hall.entry.runtime_data.panel.listen("control", lambda: time.sleep(0.3))
    await press(hall, "select", "select")
    await eventually(lambda: heard["menu/claim"])
    await settle(hall)
    assert home.state(PUMP) == "off"


@pytest.mark.parametrize(("error", "words"), [(None, "No effect"), (OSError("Down"), "Failed")])
async def test_an_error_or_no_effect_is_a_failure(hass, home, hall, monkeypatch, error, words):
    async def turn_on(_):
        if error:
            raise error

    monkeypatch.setattr(acting, "EFFECT_SECONDS", 0.3)
    hass.states.async_set("switch.deaf", "off")
    hass.services.async_register("switch", "turn_on", turn_on)
    await add(home, hall, "switch.deaf")
    await press(hall, "select", "select")
    await shows(hall, words)


async def test_a_value_that_is_overtaken_is_no_failure(hass, home, heard, hall, monkeypatch):
    def put(value):
        hass.states.async_set("number.slow", value, {"min": 0, "max": 9, "step": 1})

    monkeypatch.setattr(acting, "EFFECT_SECONDS", 60)
    put(5)
    calls = async_mock_service(hass, "number", "set_value")
    await add(home, hall, "number.slow")
    await press(hall, "select", "select", "next", "select")
    await eventually(lambda: calls)
    (item,) = heard["menu/set"][-1]["items"]
    # This ends the pending mark, as the next turn of a live number would.
    await hall.entry.runtime_data.panel.command("menu/update", id=item["id"], value=5)
    await press(hall, "select", "previous", "select")
    await eventually(lambda: [call.data["value"] for call in calls], [6, 4])
    put(4)
    await eventually(lambda: [one["value"] for one in heard["menu/update"]], [5, 4])
    assert "error" not in heard["menu/update"][-1]


async def test_a_value_beyond_the_entitys_limits_is_refused(hass, home, heard, hall):
    await add(home, hall, "input_number.level")
    (item,) = heard["menu/set"][-1]["items"]
    wider = item | {"min": 500, "max": 600, "value": 550}
    await hall.entry.runtime_data.panel.command("menu/set", items=[wider])
    await press(hall, "select", "select", "next", "select")
    await shows(hall, "Refused")
    assert home.state("input_number.level") == "0.0"


async def test_a_change_is_one_update_and_a_chatty_entity_is_limited(home, heard, hall):
    await add(home, hall, PUMP, "input_number.level")
    whole = len(heard["menu/set"])
    started = time.monotonic()
    for value in range(1, 31):
        await home.call("input_number.set_value", "input_number.level", value=value)
        await asyncio.sleep(0.01)
    most = time.monotonic() - started + 2
    await eventually(lambda: [one["value"] for one in heard["menu/update"][-1:]], [30])
    assert len(heard["menu/update"]) <= most
    assert {*heard["menu/update"][0]} == {"id", "value", "ref"}
    assert len(heard["menu/set"]) == whole
    home.pass_time(31)
    await eventually(lambda: len(heard["menu/set"]), whole + 1)
    assert heard["menu/set"][-1]["lifetime"] == 90


async def test_it_is_away_after_an_unload_or_a_stop(hass, home, hall):
    await add(home, hall, PUMP)
    await press(hall, "select")
    await hass.config_entries.async_unload(hall.entry.entry_id)
    await shows(hall, "away")
    await hass.config_entries.async_setup(hall.entry.entry_id)
    await shows(hall, "Pump")
    for job in hass._shutdown_jobs:
        if "MenuKeeper" in repr(job.job.target):
            await job.job.target()
    await shows(hall, "away")


@pytest.mark.parametrize("way", ["subentry", "unloaded", "entry", "disabled"])
async def test_what_is_removed_leaves_no_menu(hass, home, heard, hall, way):
    menu, entries = await add(home, hall, PUMP), hass.config_entries
    if way == "entry":
        await entries.async_remove(hall.entry.entry_id)
    elif way == "disabled":
        await entries.async_set_disabled_by(hall.entry.entry_id, ConfigEntryDisabler.USER)
    elif way == "subentry":
        entries.async_remove_subentry(hall.entry, menu.subentry_id)
    else:
        await entries.async_unload(hall.entry.entry_id)
        entries.async_remove_subentry(hall.entry, menu.subentry_id)
        await entries.async_setup(hall.entry.entry_id)
    await eventually(lambda: heard["menu/set"][-1] | {"ref": 0}, {"items": [], "ref": 0})


async def test_another_senders_menu_is_left_alone(hass, heard, hall):
    item = {"id": "theirs", "name": "Theirs", "type": "action"}
    await hall.entry.runtime_data.panel.command("menu/set", items=[item])
    await hass.config_entries.async_reload(hall.entry.entry_id)
    await press(hall, "select", "select")
    await eventually(lambda: heard["control"])
    await settle(hall)
    await hass.config_entries.async_remove(hall.entry.entry_id)
    assert (len(heard["menu/set"]), heard["menu/claim"]) == (1, [])


async def test_labels_areas_and_renames(hass, home, heard, hall):
    registry, flows = er.async_get(hass), hass.config_entries.subentries
    form = await flows.async_init((hall.entry.entry_id, "menu"), context={"source": "user"})
    assert (await flows.async_configure(form["flow_id"], {}))["errors"] == {"base": "empty"}
    labels = await flows.async_configure(form["flow_id"], {"entities": [PUMP]})
    assert suggested(labels) == {"Pump": None}
    await flows.async_configure(form["flow_id"], {"Pump": "Pond"})
    (menu,) = hall.entry.subentries.values()
    await home.edit_page(hall, menu, entities=[PUMP, "timer.egg"])
    await eventually(lambda: heard["menu/set"] and names(heard), ["Pond", "Egg"])
    area = ar.async_get(hass).async_create("Kitchen")
    await add(home, hall, include={"area": [area.id]})
    await eventually(lambda: names(heard), ["Menu", "Kitchen"])
    registry.async_update_entity("input_select.meal", area_id=area.id)
    await eventually(lambda: len(heard["menu/set"][-1]["items"][1]["items"]), 1)
    registry.async_update_entity(PUMP, new_entity_id="input_boolean.pond")
    await eventually(lambda: home.state("input_boolean.pond"), "off")
    await press(hall, "select", "select", "select")
    await eventually(lambda: home.state("input_boolean.pond"), "on")


async def test_the_dialog_says_that_a_bridge_is_too_old(home, hall):
    hall.entry.runtime_data.panel.info.features.remove("menu")
    handler = hall.entry.entry_id, "menu"
    form = await home.page_flows.async_init(handler, context={"source": "user"})
    assert form["reason"] == "too_old"


@pytest.mark.parametrize("padding", ["", "x" * 150])
async def test_what_does_not_fit_gets_a_repair(hass, home, heard, hall, padding):
    for number in range(130):
        hass.states.async_set(
            f"switch.s{number}", "off", {"friendly_name": f"{number:03}{padding}"}
        )
    data = {"rows": [{"entity": "switch.gone"}], "include": {"domain": ["switch"]}}
    menu = ConfigSubentry(data=data, subentry_type="menu", title="All", unique_id=None)
    hass.config_entries.async_add_subentry(hall.entry, menu)
    await settle(hall)
    found = repairs(hass)
    assert found.keys() == {"menu_too_large", "menu_cannot_control"}
    assert len(names(heard)) + len(found["menu_too_large"].split()) == 131
    hass.config_entries.async_remove_subentry(hall.entry, menu.subentry_id)
    await eventually(lambda: repairs(hass), {})


@DEMO_TIMERS
async def test_the_bridge_takes_every_domain_in_german(hass, demo, heard, hall):
    options = set()
    for domain in DOMAINS:
        data = {"include": {"domain": [domain]}}
        menu = ConfigSubentry(data=data, subentry_type="menu", title=domain, unique_id=None)
        hass.config_entries.async_add_subentry(hall.entry, menu)
        await settle(hall)
        items = flattened(heard["menu/set"][-1]["items"])
        options |= {option for item in items for option in item.get("options", ())}
        assert repairs(hass) == {}
        hass.config_entries.async_remove_subentry(hall.entry, menu.subentry_id)
    assert {"Aus", "Abwesend"} <= options


def another_value(control):
    if isinstance(control, Switch):
        return not control.value
    if isinstance(control, Choice):
        return next((one for one in control.options if one != control.value), control.value)
    if isinstance(control, Number):
        now = control.least if control.value is None else control.value
        up = now + control.step
        return up if up <= control.most else now - control.step
    return None


@DEMO_TIMERS
async def test_every_control_of_the_demo_works_and_none_unlocks(hass, demo, monkeypatch):
    monkeypatch.setattr("homeassistant.components.demo.lock.LOCK_UNLOCK_DELAY", 0)
    monkeypatch.setattr("homeassistant.components.demo.valve.OPEN_CLOSE_DELAY", 0)
    monkeypatch.setattr(acting, "EFFECT_SECONDS", 3)
    hass.states.async_set("alarm_control_panel.flat", "disarmed", {"supported_features": 3})
    hass.services.async_register(
        "alarm_control_panel",
        "alarm_arm_away",
        callback(
            lambda _: hass.states.async_set(
                "alarm_control_panel.flat", "arming", {"supported_features": 3}
            )
        ),
    )
    calls = async_capture_events(hass, "call_service")
    home_formats, worked, failed = await async_formats(hass), set(), set()

    async def work(entity):
        def look(key):
            return next((c for c in controls_of(hass, home_formats, entity) if c.key == key), None)

        for key in await controls(hass, entity):
            if (control := look(key)) and control.available:
                value = another_value(control)
                assert control.accepts(value)
                failure = await acting.carry_out(hass, control, value, None, lambda k=key: look(k))
                (failed if failure else worked).add((entity, key))

    await asyncio.gather(*map(work, hass.states.async_entity_ids(DOMAINS)))
    assert {entity.split(".")[0] for entity, _ in worked} == DOMAINS.keys()
    # The lock jams, the roof moves only by tens, and a vacuum on its way home does not pause.
    assert failed == {
        ("lock.poorly_installed_door", "lock"),
        ("cover.pergola_roof", "tilt"),
        ("vacuum.demo_vacuum_0_ground_floor", "pause"),
        ("vacuum.demo_vacuum_1_first_floor", "pause"),
    }
    assert not [call for call in calls if "code" in call.data["service_data"]]
    assert not {call.data["service"] for call in calls} & {"unlock", "open", "alarm_disarm"}


@pytest.mark.parametrize(
    ("entity", "attributes", "asks"),
    [
        *(("cover.it", {"device_class": kind}, True) for kind in ("garage", "gate", "door")),
        ("valve.it", {}, True),
        ("cover.it", {"entity_id": ["cover.it", "cover.gate"]}, True),
        ("cover.it", {"device_class": "blind"}, False),
    ],
)
async def test_opening_asks_first_by_position_too(hass, entity, attributes, asks):
    hass.states.async_set("cover.gate", "closed", {"device_class": "gate"})
    hass.states.async_set(entity, "closed", attributes | {"supported_features": 15})
    found = {key: one.confirm for key, one in (await controls(hass, entity)).items()}
    assert found == {"open": asks, "close": False, "stop": False, "position": asks}


@pytest.mark.parametrize(
    ("entity", "attributes", "default"),
    [
        ("lock.it", {"code_format": r"\d{4}"}, ""),
        ("lock.it", {"code_format": ".*"}, "1234"),
        ("alarm_control_panel.it", {"code_arm_required": True}, ""),
        ("alarm_control_panel.it", {"code_arm_required": False}, "1234"),
        ("scene.it", {"entity_id": ["lock.front"]}, ""),
    ],
)
async def test_nothing_is_offered_that_sends_a_code_or_may_unlock(
    hass, entity, attributes, default
):
    registry, domain = er.async_get(hass), entity.split(".")[0]
    registry.async_get_or_create(domain, "test", "1", suggested_object_id="it")
    hass.states.async_set(entity, "disarmed", {"supported_features": 3})
    assert await controls(hass, entity)
    registry.async_update_entity_options(entity, domain, {"default_code": default})
    hass.states.async_set(entity, "disarmed", attributes | {"supported_features": 3})
    assert await controls(hass, entity) == {}


@pytest.mark.parametrize("state", ["armed_away", "triggered", "pending", "unknown"])
async def test_only_a_disarmed_panel_can_be_armed(hass, state):
    hass.states.async_set("alarm_control_panel.it", state, {"supported_features": 3})
    found = await controls(hass, "alarm_control_panel.it")
    assert [one.available for one in found.values()] == [False, False]
