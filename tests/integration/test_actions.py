import json
import time
from datetime import timedelta

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized

from tests.support.rigs import EIGHT_BY_TWO
from tests.support.waiting import eventually


async def test_a_notification_takes_every_option(home, hall):
    await home.call("light.turn_off", "light.hall_backlight")
    options = {"duration": 0, "priority": "high", "wake": False, "flash": False, "markup": False}
    await home.call(
        "charpanel.notify", "notify.hall", title="Post", message=":mail:", id="post", **options
    )
    await home.call("charpanel.notify", "notify.hall", message="Waiting", wake=False)
    assert hall.rows()[:2] == ["Post", ":mail:"]
    assert not hall.rig.module.lit
    assert home.state("notify.hall") != "unknown"
    await home.call("charpanel.dismiss", "notify.hall", id="post")
    assert hall.top() == "Waiting"


async def test_pages_are_set_and_removed(home, hall):
    await home.call(
        "charpanel.set_page", "notify.hall", name="Tea", text="Ready", align="right", order=2
    )
    assert hall.top() == "Ready".rjust(20)
    await home.call("charpanel.remove_page", "notify.hall", name="tea")
    assert hall.top() == ""


@pytest.mark.parametrize("rows", [[1, 2, 3, 4, 5, 6, 7], "{0x01, 2, B00011, ..#.., 5, 6, 7}"])
async def test_a_glyph_is_defined_and_deleted(home, hall, rows):
    await home.call("text.set_value", "text.hall_line_1", value=":mine:")
    await home.call("charpanel.define_glyph", "notify.hall", name="mine", rows=rows)
    assert hall.rig.dots(hall.model)[0][0] == bytes([1, 2, 3, 4, 5, 6, 7, 0])
    await home.call("charpanel.define_glyph", "notify.hall", name="mine")
    assert hall.top() == ":mine:"


async def test_one_action_reaches_many_panels(home, hall):
    desk = await home.install(EIGHT_BY_TWO, "rpi-4", "desk")
    await home.call("charpanel.notify", ["notify.hall", "notify.desk"], message="Dinner")
    assert (hall.top(), desk.top()) == ("Dinner", "Dinner")
    await home.call("charpanel.clear", "notify.desk")
    assert (hall.top(), desk.top()) == ("Dinner", "")


async def test_what_the_bridge_would_refuse_is_a_translated_error_in_the_caller(home, hall):
    for action, data, key, words in (
        ("notify", {"message": " "}, "refused", "needs a message"),
        ("notify", {"message": "x", "priority": "urgent"}, "refused", "low, normal or high"),
        ("notify", {"message": "x", "duration": -1}, "refused", "duration must be"),
        ("notify", {"message": "x", "duration": "nan"}, "refused", "duration must be"),
        ("notify", {"message": "é" * 9000}, "too_large", "16 KiB"),
        ("set_page", {"name": "next", "text": "x"}, "refused", "another name"),
        ("set_page", {"name": "a/#", "text": "x"}, "invalid_name", "cannot be a name"),
        ("remove_page", {"name": "ha-ours"}, "invalid_name", "do not start with ha-"),
        ("define_glyph", {"name": "g", "rows": "1 " * 9}, "refused", "up to eight rows"),
    ):
        with pytest.raises(ServiceValidationError, match=words) as raised:
            await home.call(f"charpanel.{action}", "notify.hall", **data)
        assert raised.value.translation_key == key
    assert hall.rows()[:2] == ["hall", "Ready, and waiting"]


async def test_text_from_other_programs_is_mended_unless_markup_is_off(home, hall):
    for markup, rows in (
        (True, ["Salt & Pepper", "Tonight"]),
        (False, ["Salt &amp;", r"Pepper\nTonight"]),
    ):
        text = {"message": r"Salt &amp; Pepper\nTonight", "id": "it", "markup": markup}
        await home.call("charpanel.notify", "notify.hall", **text)
        assert hall.rows()[:2] == rows


@pytest.mark.parametrize(("action", "target"), [("dismiss", "notify.hall"), ("clear", "all")])
async def test_an_alarm_can_be_ended_while_the_panel_is_away(home, hall, action, target):
    await home.call("charpanel.notify", "notify.hall", message="Leak", duration=0)
    await home.stop_bridge(hall)
    await home.call(f"charpanel.{action}", target)
    await home.restart_bridge(hall)
    assert hall.top() == ""


async def test_a_user_who_may_only_look_ends_no_alarm(hass, hall, hass_read_only_user):
    context = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await hass.services.async_call("charpanel", "clear", {"entity_id": "all"}, True, context)


@pytest.mark.parametrize("duration", ["00:00:05", {"seconds": 5}, timedelta(seconds=5), "5", 5])
async def test_a_duration_takes_home_assistants_forms(home, hall, mosquitto, connect, duration):
    sender = connect(mosquitto.port)
    sender.client.subscribe(sender.base + "notify")
    sender.sync()
    await home.call("charpanel.notify", "notify.hall", message="Hi", duration=duration)
    await eventually(lambda: [float(sent["duration"]) for sent in sender.heard["notify"]], [5])


async def test_a_page_is_shown_by_its_title_and_held(home, hall):
    await home.call("charpanel.set_page", "notify.hall", name="a", text="A", duration=1)
    await home.add_page(hall, "template", name="My page", template="Mine", duration=1)
    options = ["a", "My page", "rotating"]
    await eventually(lambda: home.attribute("select.hall_page", "options"), options)
    await home.call("charpanel.show_page", "notify.hall", page="my page", hold={"hours": 1})
    assert (hall.top(), home.state("select.hall_page")) == ("Mine", "My page")
    hall.stop()
    timers = json.loads((hall.rig.config.state_dir / "hall.json").read_text())["timers"]
    assert timers["held_until"] > time.monotonic() + 3000
