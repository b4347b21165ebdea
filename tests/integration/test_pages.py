import re

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from tests.support.rigs import EIGHT_BY_TWO, SPLIT, TWELVE_BY_TWO, TWENTY_BY_FOUR
from tests.support.waiting import eventually

STATUS = ["sensor.outside", "binary_sensor.door", "sensor.solar"]


def put(home, entity_id, state, name=None, device_class=None, unit=None):
    attributes = {"friendly_name": name, "device_class": device_class, "unit_of_measurement": unit}
    home.hass.states.async_set(entity_id, state, {k: v for k, v in attributes.items() if v})


def outside(home, state):
    put(home, "sensor.outside", state, "Outside", "temperature", "°C")


def repairs(home):
    issues = ir.async_get(home.hass).issues
    return [issue for (domain, _), issue in issues.items() if domain == "charpanel"]


def pages(home):
    options = home.attribute("select.hall_page", "options") or []
    return [option for option in options if option != "rotating"]


@pytest.fixture
async def sensors(home):
    registry = er.async_get(home.hass)
    registry.async_get_or_create("sensor", "test", "1", suggested_object_id="outside")
    registry.async_update_entity_options("sensor.outside", "sensor", {"display_precision": 1})
    outside(home, "21.5432")
    put(home, "binary_sensor.door", "off", "Front door", "door")
    put(home, "sensor.solar", "1840", "Solar", "power", "W")


@pytest.mark.usefixtures("sensors")
@pytest.mark.parametrize(
    ("part", "rows"),
    [
        (
            TWENTY_BY_FOUR,
            ["🌡 Outside     21.5°C", "🚪 Front door  Closed", "⚡ Solar      1,840 W", ""],
        ),
        (SPLIT, ["🌡Outside  21.5°C"]),
        (TWELVE_BY_TWO, ["🌡Outside", "      21.5°C"]),
        (EIGHT_BY_TWO, ["🌡Outside", "  21.5°C"]),
    ],
)
async def test_entities_are_laid_out_for_the_panels_width(home, part, rows):
    site = await home.install(part)
    await home.add_page(site, "entities", entities=STATUS)
    await eventually(site.rows, rows)


@pytest.mark.usefixtures("sensors")
async def test_more_entities_than_rows_get_further_screens(home):
    site = await home.install(EIGHT_BY_TWO)
    await home.add_page(site, "entities", entities=STATUS, duration=1)
    await eventually(site.rows, ["🚪Front d", "  Closed"])


@pytest.mark.usefixtures("sensors")
async def test_a_value_is_current_and_a_missing_one_is_never_a_number(home, hall):
    await home.add_page(hall, "entities", entities=["sensor.outside"])
    for missing in ("unavailable", "unknown", "nan", None):
        outside(home, "-3")
        await eventually(hall.top, "🌡 Outside     -3.0°C")
        if missing:
            outside(home, missing)
        else:
            home.hass.states.async_remove("sensor.outside")
        await eventually(lambda: hall.top().endswith("   --"))


async def test_each_kind_of_entity_gets_its_icon_and_its_words(home, hall):
    for domain in ("lock", "weather"):
        assert await async_setup_component(home.hass, domain, {})
    for entity_id, state, device_class, unit, row in (
        ("lock.x", "unlocked", None, None, "🔓 It        Unlocked"),
        ("weather.x", "rainy", None, None, "🌧 It           Rainy"),
        ("sensor.a", "40", "battery", "%", "🔋 It             40%"),
        ("sensor.c", "2020-06-01T12:00:00+00:00", "timestamp", None, "⏰ It        6/1/2020"),
        ("sensor.e", "0001-01-01T00:00:00+00:00", "timestamp", None, "⏰ It              --"),
        ("sensor.d", "007", None, None, "It               007"),
    ):
        put(home, entity_id, state, "It", device_class, unit)
        page = await home.add_page(hall, "entities", entities=[entity_id])
        await eventually(hall.top, row)
        home.hass.config_entries.async_remove_subentry(hall.entry, page.subentry_id)


async def test_names_and_states_are_text_and_never_markup(home, hall):
    put(home, "sensor.a", ":bar(9):", ":bell:\tx")
    put(home, "sensor.b", "a\nb", '{"text": 1}')
    put(home, "sensor.c", "1", "Upstairs")
    await home.add_page(hall, "entities", entities=["sensor.a", "sensor.b", "sensor.c"])
    await eventually(
        hall.rows, [":bell: x    :bar(9):", '{"text": 1}', " " * 17 + "a b", "Upstairs           1"]
    )


async def test_escapes_in_names_and_states_stay_as_they_are(home, hall):
    put(home, "sensor.a", r"a\nB", "R&amp;D")
    await home.add_page(hall, "entities", entities=["sensor.a"])
    await eventually(hall.rows, [r"R&amp;D         a\nB", "", "", ""])


async def test_a_template_is_shown_as_it_renders(home, hall):
    await home.add_page(hall, "template", template="{{ states('sensor.x') }}")
    for state in ("21.50", "007", "[1,  2]", '{"a": true}', "  indented"):
        put(home, "sensor.x", state)
        await eventually(hall.top, state)


async def test_a_template_has_rows_and_markup_and_is_skipped_while_empty(home, hall):
    template = "{% if is_state('sensor.x', 'on') %}\n:bell: Bell:tab:On\nRow two\n{% endif %}\n"
    put(home, "sensor.x", "on")
    await home.add_page(hall, "template", template=template)
    await eventually(hall.rows, ["🔔 Bell            On", "Row two", "", ""])
    put(home, "sensor.x", "off")
    await eventually(lambda: (hall.rows(), pages(home)), ([""] * 4, ["main"]))


async def test_a_clock_page_needs_nothing(home):
    site = await home.install(SPLIT)
    await home.add_page(site, "clock")
    await eventually(lambda: re.fullmatch(r" +\d+ : \d\d[AP]M", site.top()))


async def test_a_page_is_edited_renamed_and_removed(home, hall):
    page = await home.add_page(hall, "template", name="Old", template="Before")
    await home.add_page(hall, "template", name="Other", template="Other", order=1)
    await eventually(lambda: (hall.top(), pages(home)), ("Before", ["Old", "Other"]))
    result = await home.edit_page(hall, page, name="Other", template="After")
    assert result["reason"] == "reconfigure_successful"
    await eventually(lambda: (hall.top(), pages(home)), ("After", ["Other", "Other (2)"]))
    home.hass.config_entries.async_remove_subentry(hall.entry, page.subentry_id)
    await eventually(lambda: (hall.top(), pages(home)), ("Other", ["Other"]))


async def test_a_page_with_nothing_on_it_is_refused(home, hall):
    page = await home.add_page(hall, "entities", entities=["sensor.x"])
    assert (await home.edit_page(hall, page, rows=[]))["errors"] == {"entities": "empty"}


async def test_a_bridge_that_returns_gets_what_changed_while_it_was_away(home, hall):
    put(home, "sensor.x", "Old")
    deleted = await home.add_page(hall, "template", name="Deleted", template="Deleted")
    await home.add_page(hall, "template", name="Kept", template="{{ states('sensor.x') }}")
    await eventually(lambda: pages(home), ["Deleted", "Kept"])
    await home.stop_bridge(hall)
    put(home, "sensor.x", "New")
    home.hass.config_entries.async_remove_subentry(hall.entry, deleted.subentry_id)
    await home.hass.config_entries.async_reload(hall.entry.entry_id)
    await home.restart_bridge(hall)
    await eventually(lambda: (hall.top(), pages(home)), ("New", ["Kept"]))


async def test_pages_expire_without_home_assistant_and_are_renewed_by_it(home, hall, monkeypatch):
    monkeypatch.setattr("custom_components.charpanel.pages.publisher.LIFETIME", 1)
    await home.add_page(hall, "template", template="Alive")
    await eventually(hall.top, "Alive")
    await eventually(hall.top, "")
    home.pass_time(61)
    await eventually(hall.top, "Alive")


async def test_a_broken_template_raises_a_repair_and_leaves_the_other_pages_alone(home, hall):
    put(home, "sensor.x", "4")
    await home.add_page(hall, "template", name="Sum", template="{{ states('sensor.x') | int + 1 }}")
    await home.add_page(hall, "template", name="Sound", template="Sound")
    await eventually(lambda: (hall.top(), pages(home)), ("5", ["Sum", "Sound"]))
    put(home, "sensor.x", "unavailable")
    await eventually(lambda: (hall.top(), pages(home)), ("Sound", ["Sound"]))
    (repair,) = repairs(home)
    assert repair.translation_placeholders["page"] == "Sum"
    error = " ".join(repair.translation_placeholders["error"].split())
    assert "'unavailable'" in error
    assert "'{{ states('sensor.x') | int + 1 }}'" in error
    put(home, "sensor.x", "6")
    await eventually(lambda: (pages(home), repairs(home)), (["Sum", "Sound"], []))


async def test_a_page_that_is_too_large_has_a_repair_until_it_is_removed(home, hall):
    page = await home.add_page(hall, "template", template="{{ 'x' * 20000 }}")
    await eventually(lambda: len(repairs(home)), 1)
    home.hass.config_entries.async_remove_subentry(hall.entry, page.subentry_id)
    await eventually(lambda: repairs(home), [])


async def test_names_that_start_alike_stay_whole(home, hall):
    names = ["Smart meter Power import", "Smart meter Power export", "Kitchen sensor"]
    for number, name in enumerate(names):
        put(home, f"sensor.s{number}", "1840", name, unit="W")
    await home.add_page(hall, "entities", entities=["sensor.s0", "sensor.s1", "sensor.s2"])
    await eventually(
        hall.rows,
        ["Smart meter Power", " import      1,840 W", "Smart meter Power", " export      1,840 W"],
    )


@pytest.mark.usefixtures("sensors")
async def test_a_page_follows_an_entity_whose_id_is_changed(home, hall):
    await home.add_page(hall, "entities", entities=["sensor.outside"])
    er.async_get(home.hass).async_update_entity("sensor.outside", new_entity_id="sensor.garden")
    put(home, "sensor.garden", "7", "Garden")
    await eventually(hall.top, "Garden           7.0")
