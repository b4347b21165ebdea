"""The manual's automations and recipes, as they are printed."""

import re
from datetime import timedelta

import pytest
import yaml
from homeassistant.components import persistent_notification
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.support.docs import ROOT, blocks, examples
from tests.support.waiting import eventually

RECIPES = (ROOT / "docs/reference/recipes.md").read_text()
STATE_TRIGGERED = [
    pytest.param(automation, screen, id=automation["alias"])
    for text, screen in examples("yaml")
    if (automation := yaml.safe_load(text))["triggers"][0]["trigger"] == "state"
]


def recipe(heading):
    """The code blocks under a heading, by language."""
    section = RECIPES.split(f"\n## {heading}\n")[1].partition("\n## ")[0]
    return {kind: text.rstrip() for kind, text in re.findall(r"```(\w+)\n([^`]*)```", section)}


async def shows(site, screen):
    await eventually(lambda: "\n".join(row.rstrip() for row in site.rows()).rstrip(), screen)


@pytest.fixture
async def automate(hass, hall):
    async def start(automation):
        assert await async_setup_component(hass, "automation", {"automation": automation})
        await hass.async_block_till_done()

    yield start
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)


@pytest.mark.parametrize(("automation", "screen"), STATE_TRIGGERED)
async def test_an_automation_shows_what_the_manual_says(hass, hall, automate, automation, screen):
    await automate(automation)
    for state in ("off", "on"):
        hass.states.async_set(automation["triggers"][0]["entity_id"], state)
    await shows(hall, screen.rstrip())


async def test_the_first_action_shows_what_the_manual_says(home, hall):
    ((text, screen),) = examples("yaml action")
    step = yaml.safe_load(text)
    await home.call(step["action"], step["target"]["entity_id"], **step["data"])
    await shows(hall, screen.rstrip())


async def test_a_doorbell_that_comes_back_does_not_ring(hass, hall, automate):
    await automate(yaml.safe_load(recipe("A doorbell")["yaml"]))
    for state in ("unavailable", "on"):
        hass.states.async_set("binary_sensor.doorbell", state)
    await hass.async_block_till_done()
    assert "Doorbell" not in "".join(hall.rows())


async def test_the_cards_example_names_an_entity_of_the_panel(hass, hall):
    card = yaml.safe_load(*blocks("yaml card"))
    assert card["entity"] in hass.states.async_entity_ids()


async def test_now_playing_shows_a_title_as_written_and_only_while_it_plays(hass, home, hall):
    def play(state, title):
        song = {"friendly_name": "Den", "media_title": title, "media_artist": "Abba"}
        hass.states.async_set("media_player.den", state, song)

    play("playing", "SOS")
    await home.add_page(hall, "entities", entities=["media_player.den"], more={"only_active": True})
    await shows(hall, recipe("Now playing")["glass"])
    for state in ("paused", "unavailable"):
        play("playing", ":bell:")
        home.pass_time(2)
        await eventually(lambda: ":bell:" in "".join(hall.rows()))
        play(state, ":bell:")
        home.pass_time(2)
        await shows(hall, "")


async def test_the_washing_machine_shows_its_progress_while_it_runs(hass, home, hall):
    def report(running, remaining, progress):
        hass.states.async_set("binary_sensor.washer_running", running)
        hass.states.async_set("sensor.washer_remaining", remaining)
        hass.states.async_set("sensor.washer_progress", progress)

    washing = recipe("A washing machine's progress")
    report("on", "42.0", "60")
    more = {"when_entity": "binary_sensor.washer_running"}
    await home.add_page(hall, "template", template=washing["jinja"], more=more)
    await shows(hall, washing["glass"])
    report("on", "unavailable", "):bell:")
    await shows(hall, "🧺 Washing     -- min\n--")
    report("unavailable", "0", "100")
    await shows(hall, "")


async def test_departures_show_the_minutes_that_are_left(hass, home, hall):
    soon = dt_util.utcnow() + timedelta(minutes=7, seconds=20)
    for entity, name, state in (
        ("sensor.bus_12", "Bus 12", soon.isoformat()),
        ("sensor.tram_4", "Tram 4", "unavailable"),
    ):
        hass.states.async_set(entity, state, {"friendly_name": name, "device_class": "timestamp"})
    await home.add_page(hall, "entities", entities=["sensor.bus_12", "sensor.tram_4"])
    await shows(hall, recipe("Departures")["glass"])


async def test_home_assistants_notifications_are_shown_and_dismissed(hass, home, hall, automate):
    notes = recipe("Home Assistant's own notifications")
    await automate(yaml.safe_load(notes["yaml"]))
    link = "[Check it out](/config/integrations)."
    persistent_notification.async_create(hass, link, "New devices", "a long id " * 9)
    await shows(hall, notes["glass"])
    for text in (":bell: :tab:", "[1, 2]", ""):
        persistent_notification.async_create(hass, text, None, "a long id " * 9)
        await shows(hall, f"Home Assistant\n{text}".rstrip())
    persistent_notification.async_create(hass, "Second", "Other")
    persistent_notification.async_dismiss(hass, "a long id " * 9)
    await shows(hall, "Other\nSecond")
    await home.stop_bridge(hall)
    persistent_notification.async_create(hass, "Missed")
    persistent_notification.async_dismiss_all(hass)
    await hass.async_block_till_done()
    await home.restart_bridge(hall)
    await shows(hall, "")


async def test_the_alarm_reminds_and_lasts_until_the_sensor_is_off(hass, home, hall, automate):
    alarm = recipe("In place of the `alert` integration")
    await automate(yaml.safe_load(alarm["yaml"]))
    await home.stop_bridge(hall)
    hass.states.async_set("binary_sensor.leak", "on")
    await home.restart_bridge(hall)
    await shows(hall, alarm["glass"])
    await hass.async_block_till_done()
    await home.call("button.press", "button.hall_dismiss_notification")
    home.pass_time(600)
    await shows(hall, alarm["glass"])
    hass.states.async_set("binary_sensor.leak", "unavailable")
    await home.call("automation.trigger", "automation.leak_alarm")
    await shows(hall, alarm["glass"])
    hass.states.async_set("binary_sensor.leak", "off")
    await shows(hall, "")
