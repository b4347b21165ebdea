"""The names and the layout of rows, as the bridge shows them."""

import re

import pytest
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from charpanel.display.models import VISHAY_PARTS, parse_model
from charpanel.text.charset import charset
from charpanel.text.layout import Line, Typesetter
from custom_components.charpanel.entities.names import Name, names_of
from custom_components.charpanel.locale_formats import async_formats
from custom_components.charpanel.pages.rows import RowSettings, build_rows, letters_that_fit
from custom_components.charpanel.pages.screens import lay_out
from tests.integration.households import Household

# A Tuesday, at noon in Berlin.
pytestmark = pytest.mark.freeze_time("2026-12-22 11:00:00+00:00")

PARTS = [*VISHAY_PARTS, "16x2"]
TEMPERATURE = "temperature", "°C", "21.5"


@pytest.fixture
def expected_lingering_timers():
    """The demo's own."""
    return True


@pytest.fixture
def _no_traceback():
    """The demo's camera misses a library, and says so with one."""


@pytest.fixture
async def house(hass):
    await (house := Household(hass)).speak("en")
    return house


def on_display(lines, model):
    """Each row that is not blank, with all that it shows as it scrolls."""
    typesetter = Typesetter(model.columns, model.rows, charset(model.rom), {})
    screens = typesetter.layout(tuple(map(Line, lines)), 0).screens
    rows = [row.moving + row.fixed for screen in screens for row in screen if row.source]
    return ["".join(cell.char for cell in row) for row in rows]


async def rows(hass, *wanted, part="20x4"):
    """With single spaces, and one after each icon."""
    model = parse_model(part)
    wanted = [RowSettings(one) if isinstance(one, str) else one for one in wanted]
    lines = lay_out(build_rows(hass, await async_formats(hass), wanted), model.columns, model.rows)
    spaced = (re.sub(r"^([^\w\s])", r"\1 ", row) for row in on_display(lines, model))
    return [" ".join(row.split()) for row in spaced]


async def names(hass, *wanted, part="20x4"):
    """Only the letters of each row, up to its value."""
    found = await rows(hass, *wanted, part=part)
    return [re.sub(r"^\W+| [\d.,]+ ?(°C|%|W|kWh|V)$", "", row) for row in found]


@pytest.mark.parametrize(
    ("device", "area", "entity", "expected"),
    [
        ("Greenhouse", None, ("Current temperature", *TEMPERATURE), ["🌡 Greenhouse 21.5°C"]),
        ("Phone", None, ("Battery level", "battery", "%", "64"), ["🔋 Phone 64%"]),
        ("Dishwasher", None, ("Remaining time", "duration", "min", "42"), ["⏰ Dishwasher 42m"]),
        (
            "Printer",
            None,
            ("Nozzle temperature", *TEMPERATURE),
            ["🌡 Printer Nozzle", "temperature 21.5°C"],
        ),
        ("Pump", None, ("Flow temperature", *TEMPERATURE), ["🌡 Pump Flow 21.5°C"]),
        ("Printer", None, ("RSRP", None, None, "42"), ["Printer RSRP 42"]),
        ("Car", None, ("State of charge", "battery", "%", "64"), ["🔋 Car State of charge", "64%"]),
        ("Model Y", "Garage", ("Lock", None, None, "unlocked", "lock"), ["🔓 Model Y Unlocked"]),
        (
            "Smoke detector",
            "Hall",
            ("Battery", "battery", "%", "35"),
            ["🔋 Smoke detector", "Battery 35%"],
        ),
        (
            "Master bedroom",
            None,
            ("Temperature", *TEMPERATURE),
            ["🌡 Master bedroom", "Temperature 21.5°C"],
        ),
        ("Front Door", None, ("Door", "door", None, "on", "binary_sensor"), ["🚪 Front Door Open"]),
        (
            "Kitchen Window Left",
            None,
            (None, "window", None, "on", "binary_sensor"),
            ["🪟 Kitchen Window Left", "Open"],
        ),
        (
            "Fridge Freezer",
            None,
            ("Freezer door", "door", None, "on", "binary_sensor"),
            ["🚪 Fridge Freezer:", "Freezer door Open"],
        ),
        (
            "Dishwasher",
            None,
            ("Salt nearly empty", None, None, "Present"),
            ["Dishwasher:", "Salt nearly empty", "Present"],
        ),
    ],
)
async def test_a_name_loses_only_what_is_said_elsewhere(
    hass, house, device, area, entity, expected
):
    shown = await rows(hass, house.entity(house.device(device, area), *entity))
    assert shown == expected


async def test_neighbours_share_a_heading_which_each_screen_repeats(hass, house):
    printer = house.device("Office printer")
    inks = ("Black", "Cyan", "Magenta", "Yellow", "Waste")
    page = [house.entity(printer, f"{ink} toner", None, "%", "40") for ink in inks]
    lines = [f"{ink} toner 40%" for ink in inks]
    assert await rows(hass, *page) == ["Office printer:", *lines[:3], "Office printer:", *lines[3:]]


async def test_nothing_is_given_up_while_the_screen_has_a_free_line(hass, house):
    heat = {"current_temperature": 19.5, "temperature": 21}
    room = house.entity(house.device("Living room"), None, state="heat", domain="climate", **heat)
    assert await rows(hass, room) == ["🌡 Living room", "19.5→21°"]
    others = [house.entity(house.device(name), None, *TEMPERATURE) for name in "ABC"]
    assert (await rows(hass, room, *others))[0] == "🌡 Living room 19.5°C"
    alarm = house.entity(None, "Alarm clock", "timestamp", None, "2026-12-23T06:30:00+00:00")
    assert await rows(hass, alarm) == ["⏰ Alarm clock", "Tomorrow 07:30"]


async def test_a_word_stays_where_the_icon_may_not_say_it(hass, house):
    phone = house.entity(house.device("Phone"), "Battery level", "battery", "%", "64")
    for page in ([RowSettings(phone, icon="star")], [phone, RowSettings("sensor.a", chart="bar")]):
        assert "Battery level" in " ".join(await rows(hass, *page))


@pytest.mark.parametrize("part", ["16x2", "20x4"])
async def test_a_label_of_as_many_letters_as_fit_takes_one_line(hass, house, part):
    sensor = RowSettings(house.entity(None, "It", *TEMPERATURE))
    letters = letters_that_fit(hass, await async_formats(hass), sensor, parse_model(part).columns)
    for extra in (0, 1):
        assert (
            len(await rows(hass, sensor._replace(label="x" * (letters + extra)), part=part))
            == 1 + extra
        )


async def test_rows_with_different_icons_may_have_one_name(hass, house):
    door = house.device("Front Door")
    lock = house.entity(door, None, state="locked", domain="lock")
    contact = house.entity(door, "Door", "door", state="off", domain="binary_sensor")
    assert await rows(hass, lock, contact) == ["🔒 Front Door Locked", "🚪 Front Door Closed"]


async def test_devices_of_one_name_differ_by_their_areas_or_else_by_number(hass, house):
    page = [house.entity(house.device("Probe", a), None, *TEMPERATURE) for a in ("Loft", "Shed")]
    assert await names(hass, *page) == ["Loft Probe", "Shed Probe"]
    page = [house.entity(house.device("Probe"), None, *TEMPERATURE) for _ in "12"]
    assert await names(hass, *page) == ["Probe 1", "Probe 2"]


@pytest.mark.parametrize(
    ("device", "facts", "name"),
    [
        ("Shelly|Plus H&T", {}, "Loft"),
        ("Hue motion sensor 1", {"manufacturer": "Signify", "model": "Hue motion sensor"}, "Loft"),
        ("ATC_8F3B21", {}, "Loft"),
        ("Temperature sensor", {}, "Loft"),
        ("Bosch Dishwasher", {"manufacturer": "Bosch", "model": "SMV4"}, "Dishwasher"),
        ("BBQ", {}, "BBQ"),
        ("冰箱", {}, "冰箱"),
        ("Water Heater Garage", {"model": "Water Heater"}, "Water Heater Garage"),
        ("Soil Sensor", {"model": "Soil Sensor"}, "Soil"),
        ("Anna's Pixel", {"manufacturer": "Google", "model": "Pixel"}, "Anna's Pixel"),
    ],
)
async def test_the_area_stands_in_only_for_a_make_and_a_model(hass, house, device, facts, name):
    sensor = house.entity(house.device(device, "Loft", **facts), "Temperature", *TEMPERATURE)
    assert names_of(hass, sensor)[-1] == Name(name, "")


async def test_the_area_stands_in_only_for_what_measures_a_room(hass, house):
    oven = house.device("Miele|H7860", "Kitchen")
    heat = house.entity(oven, "Temperature", *TEMPERATURE)
    house.entity(oven, "Door", "door", state="off", domain="binary_sensor")
    plug = house.entity(house.device("Shelly|Plug S", "Kitchen"), "Power", "power", "W")
    assert [name.device for name in names_of(hass, heat)] == ["Miele H7860"] * 2
    assert "Kitchen" not in str(names_of(hass, plug))


async def test_a_child_device_has_the_area_of_its_parent(hass, house, caplog):
    parent = house.device("Shelly|Pro 4PM", "Loft")
    child = dr.async_get(hass).async_get_or_create_child(
        config_entry_id=house.entry.entry_id,
        identifiers={("acme", "child")},
        parent_device_id=parent.id,
        name="Shelly Pro 4PM 2",
    )
    assert await names(hass, house.entity(child, "Temperature", *TEMPERATURE)) == ["Loft"]
    assert "ChildDeviceEntry" not in caplog.text


async def test_a_name_that_the_user_gave_wins(hass, house):
    device = house.device("Shelly|Plus H&T", "Loft")
    sensor = house.entity(device, "Temperature", *TEMPERATURE)
    dr.async_get(hass).async_update_device(device.id, name_by_user="Shelly 2")
    attributes = hass.states.get(sensor).attributes | {"friendly_name": "Shelly 2 Temperature"}
    hass.states.async_set(sensor, "21.5", attributes)
    assert await names(hass, sensor) == ["Shelly 2"]
    er.async_get(hass).async_update_entity(sensor, name="Seedlings")
    assert await names(hass, sensor) == ["Seedlings"]
    label = "Seedlings :heart: under the roof"
    assert label in " ".join(await rows(hass, RowSettings(sensor, label), part="16x2"))


async def test_an_entity_with_no_device_goes_by_its_name_or_its_area(hass, house):
    assert await names(hass, house.entity(None, "Kitchen Temperature", *TEMPERATURE)) == ["Kitchen"]
    bare = house.entity(None, "Temperature", *TEMPERATURE)
    er.async_get(hass).async_update_entity(bare, area_id=ar.async_get(hass).async_create("Hall").id)
    assert await names(hass, bare) == ["Hall"]
    assert await rows(hass, RowSettings("sensor.gone", last_name="Old shed")) == ["Old shed --"]


async def test_a_number_at_a_names_end_is_kept_apart_from_the_value(hass, house):
    probe = house.entity(house.device("Cellar pump 1"), None, "battery", "%", "100")
    assert await rows(hass, probe) == ["🔋 Cellar pump 1", "100%"]
    assert await rows(hass, probe, part="16x1") == ["🔋 Cellar pump 1: 100%"]


async def test_a_title_takes_no_other_lines_than_its_absence(hass, house):
    player = house.entity(house.device("Den"), None, state="idle", domain="media_player")
    idle = {part: len(await rows(hass, player, part=part)) for part in PARTS}
    playing = {"friendly_name": "Den", "media_title": "Blue", "media_artist": "Joni"}
    hass.states.async_set(player, "playing", playing)
    assert {part: len(await rows(hass, player, part=part)) for part in PARTS} == idle
    assert await rows(hass, player) == ["♪ Den", "Blue - Joni"]


def _words(text):
    return {*re.findall(r"[\w+]+", text.casefold())}


async def test_no_demo_entity_is_raw_nameless_or_cut_on_any_module(hass):
    await hass.config.async_update(language="de", country="DE")
    for domain in ("homeassistant", "demo"):
        assert await async_setup_component(hass, domain, {domain: {}})
    await hass.async_block_till_done()
    states = hass.states.async_all()
    assert len({state.domain for state in states}) > 35
    for state in states:
        for part in VISHAY_PARTS:
            text = " ".join(await rows(hass, state.entity_id, part=part))
            assert not re.search(r"\d{4}-\d\d-\d\d|None|\?|\b(on|off)$", text), (part, text)
            if state.domain != "calendar":
                assert _words(state.name) & _words(text), (part, text)
