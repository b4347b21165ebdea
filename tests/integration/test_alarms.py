"""Alarms, from an entity's state to the display."""

import json
import os
import subprocess
import time

import pytest
from homeassistant.components.mqtt import async_subscribe, is_connected
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.core import CoreState, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from custom_components.charpanel.alarms.keeper import MOST_AT_ONCE
from custom_components.charpanel.alarms.settings import SAFETY_SENSORS
from custom_components.charpanel.repairs import async_create_fix_flow
from tests.integration.home import suggested
from tests.integration.test_blueprints import in_hours
from tests.support.docs import ROOT
from tests.support.kernel_gpio import Board, gpio_devices
from tests.support.rigs import RealTime
from tests.support.running import bridge_process, write_config
from tests.support.waiting import eventually

SAFETY = {"kinds": ["smoke", "leaks"]}
SINK = "binary_sensor.sink"


def put(hass, name, state, kind="moisture"):
    attributes = {"friendly_name": name.title(), "device_class": kind}
    hass.states.async_set(f"binary_sensor.{name}", state, attributes)


async def form_of(home, entry):
    return await home.page_flows.async_init((entry.entry_id, "alarm"), context={"source": "user"})


async def add(home, site, **answers):
    return await home.add_page(site, "alarm", **answers or {"include": SAFETY})


async def settled(site):
    """The state, once all that was set off has reached the bridge."""
    panel = site.entry.runtime_data.panel
    for _ in range(3):
        await panel.command("dismiss", id="no such notification")
    return panel.state


async def count(site):
    return len((await settled(site)).notifications)


def repairs(hass):
    issues = ir.async_get(hass).issues.values()
    ours = (one for one in issues if one.domain == "charpanel")
    return {one.translation_key: one.translation_placeholders["entities"] for one in ours}


@pytest.fixture(autouse=True)
async def _words_of_states(hass):
    assert await async_setup_component(hass, "binary_sensor", {})


@pytest.fixture
async def leak(hass, home, hall):
    """The panel, which shows the alarm of a registered sensor."""
    er.async_get(hass).async_get_or_create("binary_sensor", "test", "1", suggested_object_id="sink")
    hall.alarm = await add(home, hall)
    put(hass, "sink", "on")
    await eventually(hall.top, "Sink")
    await settled(hall)
    return hall


async def test_a_new_sensor_lights_a_dark_panel_in_plain_text_until_it_is_dry(hass, home, hall):
    form = await form_of(home, hall.entry)
    assert suggested(form, "include")["kinds"] == SAFETY["kinds"]
    assert "sound" not in suggested(form)
    assert (await add(home, hall)).data["include"] == SAFETY_SENSORS
    await hall.entry.runtime_data.panel.command("display/set", state="OFF")
    hass.states.async_set("sensor.soil", "40", {"device_class": "moisture"})
    hass.states.async_set(
        SINK, "on", {"friendly_name": "A :bell: &lt;", "device_class": "moisture"}
    )
    await eventually(lambda: hall.rows()[:2], ["A :bell: &lt;", "Wet"])
    assert (await count(hall), hall.rig.module.lit) == (1, True)
    put(hass, "sink", "off")
    await eventually(hall.top, "")


async def test_setting_up_offers_it_only_to_a_home_with_such_sensors(hass, home):
    site = home.start_bridge(model="20x4")
    form = await home.discovered()
    assert "alarm" not in suggested(form)
    put(hass, "loft", "on", "smoke")
    form = await home.discovered()
    assert suggested(form)["alarm"] is True
    await home.submit(form, model="20x4", alarm=True)
    await eventually(lambda: site.rows()[:2], ["Loft", "Detected"])


async def test_the_dialog_refuses_what_could_not_work(hass, home, hall):
    hass.states.async_set("sensor.gas", "12", {"device_class": "gas"})
    form = await form_of(home, hall.entry)
    for answers, error in (
        ({}, "empty"),
        ({"entities": ["sensor.gas"]}, "measurement"),
        ({"include": {"area": ["loft"]}}, "only_area"),
        ({"include": {"kinds": ["leaks", "lights"]}}, "kinds_clash"),
    ):
        assert (await home.fill_in(form, answers))["errors"] == {"base": error}


async def test_a_stored_delay_goes_on_after_a_restart(hass, home, hall, hass_storage):
    alarm = await add(home, hall, include={"kinds": ["openings"]}, delay=300)
    put(hass, "door", "on", "door")
    assert await count(hall) == 0
    await hass.config_entries.async_unload(hall.entry.entry_id)
    stored = hass_storage[f"charpanel.{hall.entry.entry_id}.alarms"]
    ((id_, kept),) = stored["data"]["alarms"].items()
    version_1 = {
        "entity_id": "binary_sensor.door",
        "registry_id": None,
        "since": kept["since"] - 299,
        "name": "Door",
        "words": "Open",
        "watchers": {alarm.subentry_id: alarm.data["include"]},
        "priority": None,
        "dismissed_at": None,
    }
    stored |= {"version": 1, "data": {"alarms": {id_: version_1}, "sent": []}}
    await hass.config_entries.async_setup(hall.entry.entry_id)
    await eventually(lambda: hall.rows()[:2], ["Door", "Open"])


async def test_it_stands_while_its_sensor_is_gone_until_the_repair_ends_it(hass, leak):
    hass.states.async_set(SINK, "unavailable")
    assert (await count(leak), repairs(hass)) == (1, {"alarm_sensor_gone": "Sink"})
    put(hass, "sink", "on")
    assert (await count(leak), repairs(hass)) == (1, {})
    er.async_get(hass).async_remove(SINK)
    hass.states.async_remove(SINK)
    hass.set_state(CoreState.starting)
    await hass.config_entries.async_reload(leak.entry.entry_id)
    assert (await count(leak), repairs(hass)) == (1, {})
    hass.set_state(CoreState.running)
    hass.bus.async_fire("homeassistant_started")
    assert (await count(leak), leak.rows()[:2]) == (1, ["Sink", "Wet"])
    (issue,) = (one for one in ir.async_get(hass).issues.values() if one.domain == "charpanel")
    flow = await async_create_fix_flow(hass, issue.issue_id, issue.data)
    flow.hass = hass
    await flow.async_step_fix()
    assert (await count(leak), repairs(hass)) == (0, {})


async def test_a_renamed_sensor_keeps_its_one_alarm(hass, leak):
    ids = (await settled(leak)).notifications
    er.async_get(hass).async_update_entity(SINK, new_entity_id="binary_sensor.bath")
    assert (await settled(leak)).notifications == ids
    hass.states.async_remove(SINK)
    put(hass, "bath", "on")
    await eventually(leak.top, "Bath")
    assert (await settled(leak)).notifications == ids
    put(hass, "bath", "off")
    await eventually(leak.top, "")


@pytest.mark.parametrize("action", ["dismiss", "clear"])
async def test_a_dismissed_one_stays_away_until_its_reminder(hass, home, leak, action):
    await home.call(f"charpanel.{action}", "notify.hall")
    await home.stop_bridge(leak)
    await home.restart_bridge(leak)
    await hass.config_entries.async_reload(leak.entry.entry_id)
    assert await count(leak) == 0
    await home.edit_page(leak, leak.alarm, include=SAFETY, remind=2)
    await eventually(leak.top, "Sink")


async def test_after_an_outage_the_panel_has_just_the_alarms_that_hold(hass, home, leak):
    put(hass, "loft", "on", "smoke")
    await eventually(lambda: len(leak.entry.runtime_data.panel.state.notifications), 2)
    await home.stop_bridge(leak)
    await leak.entry.runtime_data.panel.send_without_waiting("clear")
    put(hass, "loft", "off", "smoke")
    await home.restart_bridge(leak)
    assert (await count(leak), leak.top()) == (1, "Sink")
    await home.stop_bridge(leak)
    put(hass, "sink", "off")
    await home.restart_bridge(leak)
    assert await count(leak) == 0


async def test_one_that_the_bridge_has_lost_comes_back(home, leak):
    await home.stop_bridge(leak)
    (leak.rig.config.state_dir / "hall.json").unlink()
    leak.start()
    await eventually(lambda: home.attribute("light.hall_backlight", "alert"))
    await eventually(leak.top, "Sink")


async def test_what_changed_without_the_broker_is_caught_up_with(hass, home, leak, mosquitto):
    mosquitto.stop()
    await eventually(lambda: home.state("notify.hall"), "unavailable")
    put(hass, "sink", "off")
    put(hass, "loft", "on", "smoke")
    mosquitto.start()
    await eventually(lambda: home.pass_time(11) or is_connected(hass))
    await eventually(leak.top, "Loft")
    assert await count(leak) == 1


async def test_it_lights_a_panel_in_night_mode(hass, home, hall):
    await add(home, hall)
    night = {"state": "ON", "from": in_hours(-1)[:5], "to": in_hours(1)[:5], "brightness": 0}
    await hall.entry.runtime_data.panel.command("night/set", **night)
    await eventually(lambda: hall.rig.lit, False)
    put(hass, "sink", "on")
    await eventually(lambda: (hall.top(), hall.rig.lit), ("Sink", True))


async def test_a_panel_with_a_buzzer_is_offered_sound_and_gets_it(hass, home, hall):
    with gpio_devices(Board(hall.rig.module, RealTime())):
        site = await home.install(panel="porch", extra="buzzer.pin = 26")
        assert suggested(await form_of(home, site.entry))["sound"] == "repeat"
        sent = []
        await async_subscribe(
            hass, "charpanel/porch/notify", callback(lambda one: sent.append(one))
        )
        await add(home, site, include=SAFETY, sound="once", delay=1)
        put(hass, "sink", "on")
        await eventually(lambda: sent and json.loads(sent[0].payload)["sound"], "once")
        await eventually(site.top, "Sink")
        site.stop()


async def test_a_sensor_that_is_unavailable_for_an_hour_gets_a_repair(hass, home, hall):
    await add(home, hall)
    attributes = {"friendly_name": "Sink", "device_class": "moisture"}
    hass.states.async_set(SINK, "unavailable", attributes, timestamp=time.time() - 3601)
    await eventually(lambda: repairs(hass), {"alarm_sensor_unavailable": "Sink"})
    put(hass, "sink", "off")
    await eventually(lambda: repairs(hass), {})


async def test_a_muted_one_stays_dark_when_it_is_sent_again(hass, home, leak):
    await home.call("light.turn_off", "light.hall_backlight")
    await hass.config_entries.async_reload(leak.entry.entry_id)
    assert (await count(leak), leak.rig.module.lit) == (1, False)


async def test_two_subentries_share_one_alarm_which_goes_with_the_last(hass, home, leak):
    second = await add(home, leak, entities=[SINK], priority="low")
    assert await count(leak) == 1
    hass.config_entries.async_remove_subentry(leak.entry, leak.alarm.subentry_id)
    hass.states.async_set(SINK, "unavailable")
    assert (await count(leak), len(repairs(hass))) == (1, 1)
    hass.config_entries.async_remove_subentry(leak.entry, second.subentry_id)
    assert (await count(leak), repairs(hass)) == (0, {})


async def test_those_that_do_not_fit_wait_for_room(hass, leak):
    for number in range(40):
        put(hass, f"pipe_{number}", "on")
    await eventually(lambda: len(repairs(hass).get("too_many_alarms", "").split()), 17)
    panel = leak.entry.runtime_data.panel
    await eventually(lambda: len(panel.state.notifications), MOST_AT_ONCE)
    for number in range(40):
        put(hass, f"pipe_{number}", "off")
    await eventually(lambda: (len(panel.state.notifications), leak.top()), (1, "Sink"))
    assert repairs(hass) == {}


async def test_a_disabled_or_removed_entry_leaves_nothing(hass, leak, hass_storage):
    entries, id_ = hass.config_entries, leak.entry.entry_id
    await entries.async_set_disabled_by(id_, ConfigEntryDisabler.USER)
    assert leak.top() == ""
    await entries.async_set_disabled_by(id_, None)
    await eventually(leak.top, "Sink")
    await entries.async_remove(id_)
    assert (leak.top(), [key for key in hass_storage if id_ in key]) == ("", [])


async def test_a_bridge_of_release_1_2_is_reminded_and_reconciled(hass, home, mosquitto, tmp_path):
    archive = subprocess.check_output(["git", "archive", "3d653fd", "bridge"], cwd=ROOT)  # noqa: ASYNC221
    subprocess.run(["tar", "-x"], input=archive, cwd=tmp_path, check=True)  # noqa: ASYNC221
    env = os.environ | {"PYTHONPATH": str(tmp_path / "bridge")}
    with bridge_process(write_config(tmp_path, mosquitto.url), env=env):
        entry = (await home.submit(await home.discovered(), model="20x4"))["result"]
        await home.fill_in(await form_of(home, entry), {"include": SAFETY, "remind": 1})
        panel = entry.runtime_data.panel
        assert panel.state.notifications is None
        put(hass, "sink", "on")
        await eventually(lambda: panel.state.alert)
        sink = panel.state.shown_id
        await panel.command("dismiss")
        await eventually(lambda: panel.state.shown_id, sink)

        # Behind another notification, the bridge does not say that it has gone.
        await panel.command("notify", message="Other", duration=0, priority="low", id="other")
        await panel.command("dismiss", id=sink)
        await eventually(lambda: panel.state.shown_id, sink)

        await hass.config_entries.async_unload(entry.entry_id)
        put(hass, "sink", "off")
        await hass.config_entries.async_setup(entry.entry_id)
        await eventually(lambda: entry.runtime_data.panel.state.alert, False)


async def test_a_new_leak_lights_the_panel_though_the_last_was_muted(hass, home, leak):
    await home.call("light.turn_off", "light.hall_backlight")
    await home.stop_bridge(leak)
    put(hass, "sink", "off")
    await hass.async_block_till_done()
    put(hass, "sink", "on")
    await home.restart_bridge(leak)
    await eventually(lambda: (leak.top(), leak.rig.lit), ("Sink", True))


async def test_a_leak_that_began_again_unseen_is_not_dismissed(hass, home, leak):
    await home.call("charpanel.dismiss", "notify.hall")
    assert await count(leak) == 0
    assert await hass.config_entries.async_unload(leak.entry.entry_id)
    put(hass, "sink", "off")
    put(hass, "sink", "on")
    assert await hass.config_entries.async_setup(leak.entry.entry_id)
    await eventually(leak.top, "Sink")


async def test_an_entry_that_waits_to_retry_raises_its_alarm_once_the_bridge_is_back(
    hass, home, leak, impatient
):
    await home.stop_bridge(leak)
    await leak.entry.runtime_data.panel.clear_retained()
    put(hass, "sink", "off")
    put(hass, "attic", "on", "smoke")
    await hass.config_entries.async_reload(leak.entry.entry_id)
    assert leak.entry.state.value == "setup_retry"
    leak.entry.async_cancel_retry_setup()
    leak.start()
    await eventually(leak.top, "Attic")
