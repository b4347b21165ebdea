"""A panel's device leaves nothing behind, and says what has really happened."""

import asyncio
import json

import pytest
import yaml
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import entity_registry as er

from charpanel.display.models import parse_model
from tests.integration.test_manual import recipe
from tests.integration.test_night import make_it_night
from tests.support.docs import ROOT
from tests.support.waiting import eventually


async def delete(home, site):
    await home.hass.config_entries.async_remove(site.entry.entry_id)


@pytest.mark.parametrize(("model", "left"), [("16x2", ["1", "2"]), ("8x1", ["1"])])
async def test_a_smaller_model_loses_the_rows_that_it_lacks(
    home, hall, mosquitto, connect, model, left
):
    for row in "1234":
        await home.call("text.set_value", f"text.hall_line_{row}", value=row)
    sender = connect(mosquitto.port)
    context = {"source": "reconfigure", "entry_id": hall.entry.entry_id}
    await home.submit(await home.flows.async_init("charpanel", context=context), model=model)
    hall.model = parse_model(model)
    await eventually(lambda: (sender.latest("state") or {}).get("lines"), left)
    await eventually(hall.rows, left)


async def test_a_smaller_model_keeps_another_senders_long_text(home, hall, mosquitto, connect):
    await home.call("text.set_value", "text.hall_line_3", value="Ours")
    sender = connect(mosquitto.port)
    sender.send("text/set", {"lines": [*"abcd"]})
    sender.send("model/set", "16x2")
    await eventually(lambda: len(home.hass.states.async_entity_ids("text")), 2)
    await home.hass.async_block_till_done()
    assert hall.entry.runtime_data.panel.state.lines == [*"abcd"]


@pytest.mark.parametrize("away", [False, True])
@pytest.mark.parametrize(
    ("action", "entity", "data"),
    [
        ("switch.turn_off", "switch.hall_display", {}),
        ("light.turn_off", "light.hall_backlight", {}),
        ("light.turn_on", "light.hall_backlight", {"brightness": 1, "rgb_color": [0, 0, 9]}),
        ("number.set_value", "number.hall_backlight_timeout", {"value": 1}),
        ("night", None, None),
    ],
)
async def test_a_deleted_panel_is_not_left_dark(
    home, mosquitto, connect, action, entity, data, away
):
    hall = await home.install(bus="grove-v4")
    connect(mosquitto.port).send("line/1/set", "Theirs")

    def is_readable():
        return (hall.top(), tuple(hall.rig.colour)) == ("Theirs", (255, 255, 255))

    await eventually(is_readable)
    await (home.call(action, entity, **data) if entity else make_it_night(home))
    await eventually(is_readable, False)
    await home.hass.config_entries.async_reload(hall.entry.entry_id)
    if away:
        await home.stop_bridge(hall)
    await delete(home, hall)
    if away:
        hall.start()
    await eventually(is_readable)


async def test_a_deleted_panel_keeps_another_senders_settings(home, hall, mosquitto, connect):
    sender = connect(mosquitto.port)
    await home.call("light.turn_off", "light.hall_backlight")
    sender.send("backlight/set", {"timeout": 900})
    sender.send("night/set", "ON")
    await eventually(lambda: home.state("switch.hall_night_mode"), "on")
    await delete(home, hall)
    await eventually(lambda: sender.latest("state")["backlight"]["state"], "ON")
    state = sender.latest("state")
    assert (state["backlight"]["timeout"], state["night"]["state"]) == (900, "ON")


@pytest.mark.parametrize("flood", ["notifications", "pages"])
async def test_what_has_gone_does_not_push_out_the_record_of_what_stays(
    home, hall, mosquitto, connect, monkeypatch, flood
):
    monkeypatch.setattr("custom_components.charpanel.sent_content.MAX_ITEMS", 6)
    sender = connect(mosquitto.port)
    await home.call("charpanel.set_page", "notify.hall", name="Bin day", text="Bins")
    await home.call("charpanel.notify", "notify.hall", message="Stays", duration=0, priority="low")
    panel = hall.entry.runtime_data.panel
    for n in range(8):
        if flood == "pages":
            await home.call("charpanel.set_page", "notify.hall", name=f"p{n}", text="x")
            await panel.command(f"page/p{n}/set", text="")
        else:
            await home.call("charpanel.notify", "notify.hall", message="x", duration=60, id=f"n{n}")
            await panel.command("dismiss", id=f"n{n}")
    assert "Bin day" in home.attribute("select.hall_page", "options")
    assert not any(
        map(hall.entry.runtime_data.sent_content.has, ("page/p0/set", "notification n0"))
    )
    await delete(home, hall)
    await eventually(
        lambda: [sender.latest("state")[k] for k in ("pages", "notifications")], [[]] * 2
    )


async def test_the_night_page_takes_a_typed_row_and_is_refused_by_its_title(
    home, hall, hass_admin_user
):
    await home.add_page(hall, "template", template="Zzz", name="Sleep")
    await home.call("charpanel.set_page", "notify.hall", name="day", text="Day")
    await eventually(lambda: "Sleep" in home.attribute("select.hall_night_page", "options"))
    await home.call("select.select_option", "select.hall_night_page", option="Sleep")
    await make_it_night(home)
    person = Context(user_id=hass_admin_user.id)
    await home.call("text.set_value", "text.hall_line_1", person, value="Milk")
    assert (home.state("text.hall_line_1"), hall.top()) == ("Milk", "Zzz")
    for action, entity, data in (
        ("button.press", "button.hall_next_page", {}),
        ("select.select_option", "select.hall_page", {"option": "day"}),
        ("charpanel.show_page", "notify.hall", {"page": "day"}),
    ):
        with pytest.raises(ServiceValidationError, match='only the page "Sleep" now'):
            await home.call(action, entity, **data)


async def test_a_command_that_acts_late_is_taken_back_too(home, hall, mosquitto, connect, request):
    sender = connect(mosquitto.port)
    await home.stop_bridge(hall)
    # As a frozen bridge looks.
    sender.send("availability", "online", retain=True)
    await eventually(lambda: home.state("notify.hall") != "unavailable")
    request.getfixturevalue("impatient")
    results = await asyncio.gather(
        home.call("charpanel.set_page", "notify.hall", name="Bin day", text="Bins"),
        home.call("charpanel.notify", "notify.hall", message="Late", duration=0),
        home.call("charpanel.define_glyph", "notify.hall", name="late", rows="1"),
        home.call("text.set_value", "text.hall_line_1", value="Late"),
        home.call("switch.turn_off", "switch.hall_display"),
        return_exceptions=True,
    )
    assert all("may still do this" in str(result) for result in results)
    hall.start()

    def reported():
        state = sender.latest("state")
        return [len(state[k]) for k in ("pages", "notifications", "glyphs")], state["display"]

    await eventually(reported, ([2, 1, 1], "OFF"))
    await eventually(lambda: "Bin day" in home.attribute("select.hall_page", "options"))
    await delete(home, hall)
    await eventually(reported, ([0, 0, 0], "ON"))


async def test_the_doorbell_recipe_fails_where_send_message_says_nothing(home, hall):
    await home.stop_bridge(hall)
    await home.call("notify.send_message", "notify.hall", message="Lost")
    (step,) = yaml.safe_load(recipe("A doorbell")["yaml"])["actions"]
    with pytest.raises(HomeAssistantError, match="No panel in the target is available"):
        await home.call(step["action"], step["target"]["entity_id"], **step["data"])


INPUTS = """
inputs.knob = {type = "knob", pins = [20, 21]}
inputs.red_button = {type = "button", pin = 5}
inputs.buttonhole = {type = "button", pin = 6}
inputs.motion = {type = "motion", pin = 4}
"""


async def test_an_input_is_not_named_twice_and_one_that_was_keeps_its_id(home):
    er.async_get(home.hass).async_get_or_create(
        "binary_sensor",
        "charpanel",
        "charpanel/hall/input_motion",
        suggested_object_id="hall_motion_motion",
    )
    await home.install(bus="gpiod-4", extra=INPUTS)
    assert {*home.hass.states.async_entity_ids("event")} == {
        "event.hall_knob",
        "event.hall_red_button",
        "event.hall_buttonhole_button",
    }
    assert home.attribute("binary_sensor.hall_motion_motion", "friendly_name") == "hall Motion"


async def test_a_deleted_panel_lets_a_held_page_go(home, hall, mosquitto, connect):
    sender = connect(mosquitto.port)
    for name in "ab":
        sender.send(f"page/{name}/set", name)
    sender.sync()
    await home.call("charpanel.show_page", "notify.hall", page="b", hold=0)
    await eventually(lambda: sender.latest("state")["held"])
    await delete(home, hall)
    await eventually(lambda: sender.latest("state")["held"], False)


@pytest.mark.parametrize("language", ["de", "en", "es", "fr", "nl"])
def test_two_letters_tell_the_night_times_apart(language):
    texts = ROOT / f"custom_components/charpanel/translations/{language}.json"
    times = json.loads(texts.read_text())["entity"]["time"]
    assert times["night_from"]["name"][:2] != times["night_to"]["name"][:2]
