from datetime import timedelta

import pytest
from homeassistant.core import CoreState
from homeassistant.util import dt as dt_util

from tests.support.waiting import eventually

DOOR, MOTION = "binary_sensor.door", "binary_sensor.motion"


async def change(hass, entity_id, state):
    hass.states.async_set(entity_id, state)
    await hass.async_block_till_done()


def in_hours(hours):
    return (dt_util.now() + timedelta(hours=hours)).strftime("%H:%M:%S")


async def test_the_door_alert_shows_while_the_door_is_open(hass, home, hall, use_blueprint):
    await change(hass, DOOR, "off")
    await use_blueprint("door_alert.yaml", door=DOOR, panels=["notify.hall"])
    hass.states.async_set(DOOR, "on", {"friendly_name": r":car:\nR"})
    await hass.async_block_till_done()
    assert hall.top() == r"🚪 :car:\nR is open"
    await change(hass, DOOR, "off")
    assert hall.top() == ""


async def test_the_door_alert_waits_for_its_delay(hass, home, hall, use_blueprint):
    await change(hass, DOOR, "off")
    await use_blueprint(
        "door_alert.yaml", door=DOOR, panels=["notify.hall"], delay=600, message="Hi"
    )
    hass.states.async_set(DOOR, "on")
    await eventually(lambda: home.attribute("automation.it", "current"), 1)
    assert hall.top() == "hall"
    home.pass_time(601)
    await eventually(hall.top, "Hi")


async def test_a_door_that_is_open_at_start_gets_its_alert(hass, home, hall, use_blueprint):
    await change(hass, DOOR, "on")
    hass.set_state(CoreState.starting)
    await use_blueprint("door_alert.yaml", door=DOOR, panels=["notify.hall"], delay=1, message="Hi")
    await hass.async_start()
    await eventually(hall.top, "Hi")


async def test_a_door_shut_while_the_panel_was_away_ends_the_alert(hass, home, hall, use_blueprint):
    await change(hass, DOOR, "off")
    await use_blueprint("door_alert.yaml", door=DOOR, panels=["notify.hall"], message="Open")
    await change(hass, DOOR, "on")
    assert hall.top() == "Open"
    await home.stop_bridge(hall)
    await change(hass, DOOR, "off")
    await home.restart_bridge(hall)
    await hass.async_block_till_done()
    assert hall.top() == ""


@pytest.mark.parametrize(("quiet", "lights"), [((2, 4), True), ((-1, 1), False)])
async def test_the_backlight_follows_motion_outside_quiet_hours(
    hass, home, hall, use_blueprint, quiet, lights
):
    await home.call("light.turn_off", "light.hall_backlight")
    await change(hass, MOTION, "off")
    await use_blueprint(
        "motion_backlight.yaml",
        motion=MOTION,
        backlight="light.hall_backlight",
        quiet_from=in_hours(quiet[0]),
        quiet_until=in_hours(quiet[1]),
    )
    await change(hass, MOTION, "on")
    await change(hass, MOTION, "off")
    assert hall.rig.module.lit == lights
    home.pass_time(61)
    await hass.async_block_till_done()
    assert not hall.rig.module.lit


@pytest.mark.parametrize(("quiet", "lights"), [((2, 4), True), ((-1, 1), False), ((0, 0), True)])
async def test_the_door_alert_keeps_quiet_hours(hass, home, hall, use_blueprint, quiet, lights):
    await home.call("light.turn_off", "light.hall_backlight")
    await change(hass, DOOR, "off")
    times = {hours: in_hours(hours) for hours in quiet}
    hours = {"quiet_from": times[quiet[0]], "quiet_until": times[quiet[1]]}
    await use_blueprint("door_alert.yaml", door=DOOR, panels=["notify.hall"], **hours)
    await change(hass, DOOR, "on")
    assert (hall.top(), hall.rig.module.lit) == ("🚪 door is open", lights)


async def test_the_end_of_motion_does_not_darken_a_standing_alert(hass, home, hall, use_blueprint):
    await change(hass, MOTION, "off")
    hours = {"quiet_from": in_hours(2), "quiet_until": in_hours(4)}
    await use_blueprint(
        "motion_backlight.yaml", motion=MOTION, backlight="light.hall_backlight", **hours
    )
    await change(hass, MOTION, "on")
    await home.call("charpanel.notify", "notify.hall", message="Leak", duration=0)
    await change(hass, MOTION, "off")
    home.pass_time(61)
    await hass.async_block_till_done()
    assert hall.rig.module.lit
    await home.call("charpanel.dismiss", "notify.hall")
    await eventually(lambda: hall.rig.module.lit, False)
