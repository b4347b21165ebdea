"""The values of an entities page: how they read, and that their widths hold still."""

import random
import re
from datetime import timedelta
from decimal import Decimal
from itertools import cycle

import pytest
from homeassistant.components.sensor.const import DEVICE_CLASS_UNITS, UNIT_CONVERTERS
from homeassistant.core import State
from homeassistant.generated.languages import LANGUAGES
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util import dt as dt_util

from charpanel.display.models import VISHAY_PARTS, parse_model
from charpanel.text.charset import charset
from charpanel.text.icons import BY_NAME
from custom_components.charpanel.entities.active_states import is_active
from custom_components.charpanel.entities.icons import icon_for
from custom_components.charpanel.entities.quantities import Quantity
from custom_components.charpanel.entities.state_text import DOMAINS, format_state
from custom_components.charpanel.locale_formats import Formats, async_formats
from custom_components.charpanel.pages.rows import RowSettings, build_rows
from custom_components.charpanel.pages.screens import lay_out

# A Tuesday, at noon in Berlin.
pytestmark = pytest.mark.freeze_time("2026-12-22 11:00:00+00:00")

HOMES = [("en", "GB"), ("en", "US"), ("de", "DE"), ("fr", "FR"), ("es", "ES"), ("nl", "NL")]


async def live_in(hass, language, country):
    await hass.config.async_update(language=language, country=country, time_zone="Europe/Berlin")
    for domain in DOMAINS:
        hass.config.components.add(domain)
    await async_get_translations(hass, language, "entity_component", DOMAINS)
    return await async_formats(hass)


def sensor(hass, precision=None):
    """The id of a sensor with a display precision."""
    registry = er.async_get(hass)
    entity = registry.async_get_or_create("sensor", "acme", str(precision)).entity_id
    if precision is not None:
        registry.async_update_entity_options(entity, "sensor", {"display_precision": precision})
    return entity


def from_now(**span):
    return (dt_util.utcnow() + timedelta(**span)).isoformat()


@pytest.mark.parametrize(
    ("state", "unit", "precision", "values"),
    [
        ("21.4", "°C", None, "21.4°C|21.4°C|21.4°C"),
        ("21.456", "°C", 0, "21°C|21°C|21°C"),
        ("-0.04", "°C", 1, "0.0°C|0.0°C|0.0°C"),
        ("29.92", "inHg", 2, "29.92 inHg|29.92inHg|29.9inHg"),
        ("1013.25", "hPa", 1, "1,013.2 hPa|1013.2hPa|1013hPa"),
        ("48.300000000000004", "%", None, "48.3%|48.3%|48.3%"),
        ("12345678", "Wh", 0, "12.3 MWh|12.3MWh|12.3MWh"),
        ("1830", "W", 0, "1,830 W|1830W|1830W"),
        ("999960", "W", 0, "1.00 MW|1.00MW|1.00MW"),
        ("0.287", "kWh", 3, "0.287 kWh|0.287kWh|287Wh"),
        ("5400.00", "s", 2, "1h 30m|1h 30m"),
        ("135.00", "min", 2, "2h 15m|2h 15m"),
        ("1.75", "h", 0, "1h 45m|1h 45m"),
        ("42", "min", None, "42m|42m"),
        ("86399", "s", None, "1d|1d"),
        ("-90", "s", None, "-1m 30s|-1m30s"),
        ("0.25", "s", None, "0.25s|0.25s"),
        ("0", "min", 2, "0m|0m"),
        ("1.759", "EUR", 3, "€1.759|€1.759|€1.759"),
        ("1234.5", "GBP", None, "£1,234.50|£1234.50|£1234"),
        ("0.2874", "EUR/kWh", None, "€0.2874/kWh|€0.2874/kWh|€0.2874"),
        ("12", "RPM", None, "12 RPM|12RPM|12RPM"),
        ("12", "MCF", None, "12 MCF|12MCF|12MCF"),
        ("007", None, None, "007"),
        ("unknown", "W", None, "--|--|--"),
    ],
)
async def test_a_sensors_forms(hass, state, unit, precision, values):
    formats = await live_in(hass, "en", "GB")
    state = State(sensor(hass, precision), state, {"unit_of_measurement": unit})
    assert format_state(hass, formats, state).values == values.split("|")


@pytest.mark.parametrize(
    ("home", "energy", "money", "moment"),
    [
        (("de", "DE"), "12.345,678 kWh", "12,50 €", "Morgen 19:30"),
        (("de", "CH"), "12'345.678 kWh", "EUR 12.50", "Morgen 19:30"),
        (("fr", "FR"), "12 345,678 kWh", "12,50 €", "Demain 19:30"),
        (("en", "US"), "12,345.678 kWh", "€12.50", "Tomorrow 7:30 PM"),
        (("en", "BR"), "12,345.678 kWh", "€12.50", "Tomorrow 19:30"),
        (("nl", None), "12.345,678 kWh", "€ 12,50", "Morgen 19:30"),
    ],
)
async def test_numbers_money_and_times_follow_the_language_and_country(
    hass, home, energy, money, moment
):
    formats = await live_in(hass, *home)
    states = (
        State("sensor.e", "12345.678", {"unit_of_measurement": "kWh"}),
        State("sensor.m", "12.5", {"unit_of_measurement": "EUR"}),
        State("sensor.t", "2026-12-23T18:30:00+00:00", {"device_class": "timestamp"}),
    )
    shown = [format_state(hass, formats, state).values[0] for state in states]
    assert shown == [energy, money, moment]


async def test_each_domain_shows_what_a_person_wants_from_it(hass):
    formats = await live_in(hass, "en", "GB")
    ranged = {"supported_features": 2, "target_temp_low": 21, "target_temp_high": 24}
    bins = {"message": "Paper", "start_time": "2026-12-24 00:00:00", "all_day": True}
    timestamp = {"device_class": "timestamp"}
    cases = [
        ("climate.a", "heat", {"current_temperature": 25.0, "temperature": 20.0}, "25.0→20°"),
        ("climate.a", "heat_cool", {"current_temperature": 23, **ranged}, "23→21-24°"),
        ("climate.a", "off", {"current_temperature": 19.5}, "19.5°C Off"),
        ("weather.a", "sunny", {"temperature": 21.6}, "21.6°C"),
        ("media_player.a", "playing", {"media_title": "Blue", "media_artist": "Jo"}, "Blue - Jo|"),
        ("calendar.a", "off", bins, "Paper|Thu 24/12"),
        ("calendar.a", "on", bins | {"end_time": "2026-12-24 00:00:00"}, "Paper|→Tomorrow"),
        ("timer.a", "active", {"finishes_at": from_now(seconds=95)}, "1:35"),
        ("timer.a", "paused", {"remaining": "1:02:03"}, "1:02:03"),
        ("light.a", "on", {"brightness": 180}, "71%"),
        ("cover.a", "open", {"current_position": 10}, "Open 10%"),
        ("cover.a", "open", {"current_position": 100}, "Open"),
        ("sensor.a", "present", {"options": ["confirmed", "off", "present"]}, "Yes"),
        ("cover.a", "closing", {"current_position": 60}, "Closing 60%"),
        ("valve.a", "opening", {}, "Opening"),
        ("cover.a", "closed", {"current_position": 0}, "Closed"),
        ("todo.a", "3", {}, "3"),
        ("scene.a", from_now(minutes=-3), {}, "3m ago"),
        ("event.a", "2026-12-22T06:30:00.123+00:00", {}, "Today 07:30"),
        ("sensor.a", from_now(minutes=12), timestamp, "in 12m"),
        ("sensor.a", from_now(days=6), timestamp, "Mon 12:00"),
        ("sensor.a", from_now(days=-6), timestamp, "6d ago"),
        ("sensor.a", "2026-12-22", {"device_class": "date"}, "Today"),
        ("input_datetime.a", "2026-12-23 07:30:00", {}, "Tomorrow 07:30"),
        ("time.a", "12:00:00", {}, "12:00"),
        ("date.a", "2020-01-01", {}, "01/01/2020"),
        ("text.a", "secret", {"mode": "password"}, "****"),
        ("number.a", "2.25", {"min": 0, "max": 10, "step": 1}, "2.25"),
    ]
    for *state, expected in cases:
        text = format_state(hass, formats, State(*state))
        assert "|".join([text.title] * bool(text.title) + text.values[:1]) == expected


async def test_an_attribute_has_its_unit_and_its_translation(hass):
    formats = await live_in(hass, "en", "GB")
    state = State("climate.a", "cool", {"current_humidity": 92, "hvac_action": "cooling"})
    names = ("current_humidity", "hvac_action", "no_such")
    shown = [format_state(hass, formats, state, name).values[0] for name in names]
    assert shown == ["92%", "Cooling", "--"]


def test_the_shortest_form_of_any_unit_is_right_to_three_digits():
    formats, chance = Formats(("en", "GB", "UTC")), random.Random(1)
    for device_class, units in DEVICE_CLASS_UNITS.items():
        for unit in sorted(filter(None, units)):
            for power in range(10):
                value = round(chance.uniform(0.1, 1) * 10**power, 4)
                text = Quantity(unit).forms(formats, Decimal(str(value)))[-1]
                digits, shown = re.fullmatch(r"([\d.]+)(.*)", text).groups()
                read = float(digits)
                if shown != unit:
                    read = UNIT_CONVERTERS[device_class].convert(read, shown, unit)
                # Degrees and percentages stop at two decimals.
                margin = 0.005 if unit[0] in "°%" else 0
                assert read == pytest.approx(value, rel=0.0051, abs=margin), (value, unit, text)


def kinds(hass, chance):
    """Each kind of entity: its id, its lasting attributes, and some of its likely states."""

    def numbers(low, high):
        sizes = [chance.uniform(low, high) / 10 ** chance.randrange(3) for _ in range(20)]
        values = [round(size, chance.randrange(3)) for size in sizes if low <= size <= high]
        return [(str(value), {}) for value in (low, high, *values)]

    def words(states, **attributes):
        return [(state, attributes) for state in states.split()]

    for precision in (None, 0, 1, 2):
        for device_class, unit, low, high in (
            ("temperature", "°C", -30, 110),
            ("battery", "%", 0, 100),
            ("power", "W", -9000, 25000),
            ("power", "kW", -20, 20),
            ("energy", "Wh", 0, 10**9),
            ("energy", "kWh", 0, 10**6),
            ("pressure", "inHg", 28, 32),
            ("pressure", "hPa", 950, 1050),
            ("signal_strength", "dBm", -110, -20),
            ("duration", "s", 0, 10**6),
            ("duration", "min", 0, 3000),
            ("monetary", "EUR", -90, 5000),
            (None, "EUR/kWh", -1, 2),
        ):
            lasting = {"device_class": device_class, "unit_of_measurement": unit}
            yield sensor(hass, precision), lasting, numbers(low, high)
    moments = [from_now(minutes=sign * 1.6**power) for power in range(29) for sign in (1, -1)]
    yield "sensor.a", {"device_class": "timestamp"}, [(moment, {}) for moment in moments]
    yield "sensor.a", {"device_class": "date"}, [(moment[:10], {}) for moment in moments]
    yield "sensor.a", {"options": ["low", "medium"]}, words("low medium")
    yield "time.a", {}, words("00:00:00 09:05:00 22:59:00")
    yield "number.a", {"min": -5, "max": 500, "step": 0.5}, words("-5 0 2.5 499.5")
    events = [{"message": "Tea", "start_time": at, "all_day": at < moments[9]} for at in moments]
    yield "calendar.a", {}, [("off", event) for event in [{}, *events]]
    suns = [{"next_setting": from_now(hours=hours)} for hours in range(24)]
    yield "sun.sun", {}, [("above_horizon", sun) for sun in suns]
    yield "lock.a", {}, words("locked unlocked locking unlocking jammed open")
    yield "alarm_control_panel.a", {}, words("disarmed armed_away arming triggered")
    yield "vacuum.a", {}, words("docked cleaning returning")
    yield "person.a", {}, words("home not_home Work")
    yield "switch.a", {}, words("on off")
    for device_class in ("door", "motion", "moisture", "battery"):
        yield "binary_sensor.a", {"device_class": device_class}, words("on off")
    yield "light.a", {}, words("off on") + words("on", brightness=1) + words("on", brightness=255)
    moves = "open closed opening closing"
    yield "cover.a", {}, words(moves) + words(moves, current_position=100)
    yield "valve.a", {}, words(moves) + words(moves, current_position=5)
    yield "media_player.a", {}, words("off idle playing") + words("playing paused", media_title="A")
    yield "timer.a", {}, words("idle") + words("active", finishes_at=from_now(hours=11))
    yield "update.a", {}, words("on off", latest_version="2026.12.2")
    yield "weather.a", {}, words("sunny", temperature=31) + words("snowy", temperature=-12.5)
    heat = {"current_temperature": 21.53, "temperature": 22.5}
    yield "climate.a", {}, words("heat off", **heat) + words("heat", current_temperature=-10.5)
    span = {"current_temperature": 21.5, "target_temp_low": 20.5, "target_temp_high": 24.5}
    yield "climate.a", {"supported_features": 3}, words("heat", **heat) + words("auto", **span)
    yield "humidifier.a", {}, words("on off") + words("on off", current_humidity=45.5, humidity=50)


def sweeps(hass):
    """For each kind of entity, all the states that it goes through."""
    for entity, lasting, likely in kinds(hass, random.Random(18)):
        states = [*likely, ("unknown", {}), ("unavailable", {})]
        yield [State(entity, state, lasting | passing) for state, passing in states]


@pytest.mark.parametrize("home", HOMES, ids="-".join)
async def test_widths_hold_still_and_likely_values_fit_them(hass, home):
    formats = await live_in(hass, *home)
    for states in sweeps(hass):
        first = format_state(hass, formats, states[0])
        assert len(first.widths) <= 3
        assert first.widths == sorted(first.widths, reverse=True), states[0]
        for state in states:
            text, icon = format_state(hass, formats, state), icon_for(state)
            assert text.widths == first.widths, state
            assert (text.title is None) == (first.title is None), state
            assert bool(icon) == bool(icon_for(states[0])), state
            assert not icon or icon.partition("(")[0] in BY_NAME
            for value, width in zip(text.values, text.widths, strict=True):
                assert len(value) <= width, (state, text)
            if state.state not in ("unknown", "unavailable") and state.attributes:
                assert "--" not in text.values, state


def without_its_value(line, row):
    """A line's name, and whether it has an icon."""
    line = re.sub(r":[a-z_]+(\([^)]*\))?:", "*", line).replace("\u2060", "").partition("\t")[0]
    for value in row.values:
        line = line.removesuffix(f" {value}")
    return line


@pytest.mark.parametrize("home", [("en", "US"), ("de", "DE")], ids="-".join)
async def test_a_rows_name_icon_and_lines_hold_still_on_every_module(hass, home):
    formats = await live_in(hass, *home)
    models = [parse_model(part) for part in (*VISHAY_PARTS, "16x2")]
    names = cycle(["Plug", "Back door", "Greenhouse", "Waschmaschine", "Upstairs guest bathroom"])
    for states, name in zip(sweeps(hass), names, strict=False):
        heights, looks = set(), set()
        for state in states:
            attributes = state.attributes | {"friendly_name": name}
            hass.states.async_set(state.entity_id, state.state, attributes)
            (row,) = build_rows(hass, formats, [RowSettings(state.entity_id)])
            pages = [lay_out([row], model.columns, model.rows) for model in models]
            heights.add(tuple(map(len, pages)))
            # A title takes the place of the name.
            if not format_state(hass, formats, state).title:
                looks.add(tuple(without_its_value(line, row) for page in pages for line in page))
        assert len(heights) == len(looks) == 1, states[0]


@pytest.mark.parametrize("home", HOMES, ids="-".join)
async def test_past_and_future_never_look_alike(hass, home):
    formats = await live_in(hass, *home)
    minutes = [0.2, *range(1, 130, 7), *range(130, 15 * 1440, 173)]
    past, future = (
        {
            value
            for away in minutes
            for value in format_state(
                hass, formats, State("scene.a", from_now(minutes=sign * away))
            ).values
        }
        for sign in (-1, 1)
    )
    assert not past & future


@pytest.mark.parametrize("home", [("en", "US"), ("de", "DE")], ids="-".join)
async def test_common_values_leave_room_for_a_name(hass, home):
    formats = await live_in(hass, *home)
    for unit, most in (("°C", 7), ("%", 5), ("min", 6), ("W", 6)):
        state = State("sensor.a", "1", {"unit_of_measurement": unit})
        assert format_state(hass, formats, state).widths[-1] <= most


def test_every_language_has_its_formats_in_characters_that_a_display_has():
    roms = {parse_model(part).rom for part in VISHAY_PARTS}
    for language in sorted(LANGUAGES):
        for country, currency in (("DE", "EUR"), ("IN", "INR")):
            formats = Formats((language, country, "UTC"))
            assert [*map(len, formats.clock_names().values())] == [7, 12, 7, 12, 2]
            assert "%" in formats.date_pattern(8, words=True)
            assert "-" not in formats.number(Decimal("-0.0"))[0]
            texts = formats.times.duration(90000) + formats.times.duration(90)
            for unit in (currency, "kWh", "%"):
                texts += Quantity(unit).forms(formats, Decimal("-12345.6"))
            for hours in (0.2, 3, 24, 72, 400, 9000):
                ahead, ago = (
                    formats.relative(dt_util.now() + timedelta(hours=sign * hours))
                    for sign in (1, -1)
                )
                assert not {*ahead} & {*ago}, language
                texts += ahead + ago
            for text in texts:
                assert "duration" not in text
                for rom in roms:
                    cells = charset(rom).spell(text)
                    assert len(cells) == len(text), (language, text)
                    assert "?" not in [cell.char for cell in cells], (language, text)


@pytest.mark.parametrize(
    ("entity", "active", "at_rest"),
    [
        ("person.a", ["home"], ["not_home", "Work", "unknown"]),
        (
            "sensor.a",
            ["Running", "error", "0.5"],
            ["Off", "stopped", "ok", "None", "No error", "0"],
        ),
        ("cover.a", ["open", "closing"], ["closed", "unavailable"]),
    ],
)
def test_what_is_at_rest(entity, active, at_rest):
    assert [state for state in active + at_rest if is_active(State(entity, state))] == active
