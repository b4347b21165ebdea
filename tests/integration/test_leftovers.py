"""What must not be left on a panel, and what must not be taken from it."""

from tests.integration.test_blueprints import MOTION, change, in_hours
from tests.support.waiting import eventually


async def test_a_question_that_nobody_waits_for_is_withdrawn(hass, home, hall):
    await home.call("charpanel.notify", "notify.hall", message="Mine", duration=0, sound="once")
    panel = hall.entry.runtime_data.panel
    assert await hass.config_entries.async_unload(hall.entry.entry_id)
    question = {"message": "Close?", "choices": ["Yes", "No"], "duration": 0, "priority": "high"}
    await panel.send_without_waiting("notify", id="ha-q-1", **question)
    await eventually(hall.top, "Close?")
    assert await hass.config_entries.async_setup(hall.entry.entry_id)
    await eventually(lambda: hall.entry.runtime_data.panel.state.notification.message, "Mine")
    assert len(hall.entry.runtime_data.panel.state.notifications) == 1


async def test_the_end_of_motion_does_not_darken_a_timed_notification(
    hass, home, hall, use_blueprint
):
    await change(hass, MOTION, "on")
    light, quiet = "light.hall_backlight", {"quiet_from": in_hours(2), "quiet_until": in_hours(4)}
    await use_blueprint("motion_backlight.yaml", motion=MOTION, backlight=light, linger=0, **quiet)
    await home.call("charpanel.notify", "notify.hall", message="Hi", priority="high", duration=300)
    await change(hass, MOTION, "off")
    assert home.attribute("automation.it", "last_triggered")
    assert hall.rig.lit
    await home.call("charpanel.dismiss", "notify.hall")
    await eventually(lambda: hall.rig.lit, False)
