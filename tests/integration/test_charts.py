"""Rows with a bar, a graph or a chosen icon, on Home Assistant's own recorder."""

import threading
from datetime import timedelta
from itertools import product

import pytest
from homeassistant.components.recorder import history
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.core import State
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_capture_events
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_block_recorder,
    async_wait_recording_done,
)

from charpanel.display.models import VISHAY_PARTS, parse_model
from charpanel.text.charset import Charset
from charpanel.text.icons import BY_NAME
from charpanel.text.markup import Markup
from custom_components.charpanel.pages.charts import bar, graph
from custom_components.charpanel.pages.history import History
from custom_components.charpanel.pages.lines import Line, within_slots
from custom_components.charpanel.pages.row_numbers import Reading, least_span, reading_of
from custom_components.charpanel.pages.row_options import ICONS
from tests.integration.test_forecast_and_list import Shopping, Weather, add, item
from tests.support.rigs import TWENTY_BY_FOUR
from tests.support.waiting import eventually

CELSIUS = {"unit_of_measurement": "°C", "device_class": "temperature"}
TANK = {"entity": "sensor.tank", "label": "Tank", "chart": "bar"}
AIR = {"entity": "sensor.air", "label": "Air", "chart": "graph_24h"}
SOLAR = {"entity": "sensor.solar", "label": "Sun", "chart": "bar", "maximum": 4000, "icon": "sun"}


@pytest.fixture
def mock_recorder_before_hass(recorder_db_url):
    pass


@pytest.fixture(autouse=True)
async def _sensors(hass):
    hass.states.async_set("sensor.tank", "62", {"unit_of_measurement": "%"})
    hass.states.async_set("sensor.solar", "1840", {"unit_of_measurement": "W"})


@pytest.fixture
async def _a_recorded_day(recorder_mock, hass):
    """It warms steadily, at first in Fahrenheit, and is away for four hours."""
    for hour in range(25):
        state, attributes = str(hour), CELSIUS | {"level": -hour}
        if hour < 8:
            state, attributes = str(hour * 1.8 + 32), attributes | {"unit_of_measurement": "°F"}
        elif 12 <= hour < 16:
            state = "unavailable"
        moment = dt_util.utcnow() - timedelta(hours=24.5 - hour)
        hass.states.async_set("sensor.air", state, attributes, timestamp=moment.timestamp())
    await async_wait_recording_done(hass)


async def add_rows(home, site, *rows):
    flows = home.page_flows
    form = await flows.async_init((site.entry.entry_id, "entities"), context={"source": "user"})
    await flows.async_configure(form["flow_id"], {"entities": ["sensor.tank"]})
    await flows.async_configure(form["flow_id"], {"next_step_id": "back"})
    return await home.fill_in(form, {"rows": [*rows]})


@pytest.mark.parametrize(
    ("model", "rows"),
    [
        (TWENTY_BY_FOUR, ["Tank █████       62%", "Sun  ███▋      1840W"]),
        ("16x2", ["Tank         62%", "██████████"]),
    ],
)
async def test_bars_line_up_or_take_a_line_of_their_own(home, model, rows):
    site = await home.install(model)
    # With a free line on the screen, a bar would take that.
    others = (TANK | {"label": label} for label in ("Oil", "Gas"))
    await add_rows(home, site, TANK, SOLAR | {"icon": "none"}, *others)
    await eventually(lambda: site.rows()[:2], rows)


@pytest.mark.parametrize(("count", "beside"), [(1, 0), (2, 0), (3, 3), (4, 4)])
async def test_the_bars_of_a_screen_all_take_a_free_line_or_none_does(home, hall, count, beside):
    await add_rows(home, hall, *(TANK | {"label": f"Tank {letter}"} for letter in "ABCD"[:count]))
    await eventually(lambda: sum("█" in row for row in hall.rows()), count)
    assert sum("█" in row and "Tank" in row for row in hall.rows()) == beside


async def test_a_bar_of_an_entity_with_limits_of_its_own_needs_none(home, hall):
    for entity, state, attributes, cells in (
        ("light.desk", "on", {"brightness": 51}, 4),
        ("light.porch", "off", {}, 0),
        ("fan.loft", "on", {"percentage": 75}, 15),
        ("cover.blind", "open", {"current_position": 30}, 6),
        ("valve.hose", "open", {"current_position": 100}, 20),
        ("humidifier.cot", "on", {"current_humidity": 45}, 9),
        ("input_number.trim", "0", {"min": -5, "max": 15}, 5),
    ):
        home.hass.states.async_set(entity, state, attributes)
        label = entity.partition(".")[2]
        await add_rows(home, hall, TANK | {"entity": entity, "label": label, "icon": "none"})
        await eventually(
            lambda: (hall.rows()[0].partition(" ")[0], hall.rows()[1]), (label, "█" * cells)
        )
        home.hass.config_entries.async_remove_subentry(hall.entry, *hall.entry.subentries)


@pytest.mark.parametrize(
    ("reading", "unit", "value"),
    [
        (Reading(1500, "W"), "kW", 1.5),
        (Reading(1500, "W"), "°C", None),
        (Reading(1500, None), "W", None),
    ],
)
def test_an_old_reading_in_another_unit_is_converted_or_left_out(reading, unit, value):
    assert reading.in_unit(unit) == value


@pytest.mark.usefixtures("_a_recorded_day")
async def test_a_graph_crosses_gaps_and_units_from_one_reading_of_the_recorder(
    home, hall, monkeypatch
):
    threads, query = [], history.get_significant_states

    def counted(*args, **kwargs):
        threads.append(threading.current_thread())
        return query(*args, **kwargs)

    monkeypatch.setattr(history, "get_significant_states", counted)
    form = await add_rows(home, hall, AIR, AIR | {"attribute": "…", "label": "Level"})
    await home.fill_in(form, {"attribute": "level"})
    await eventually(lambda: "█" in hall.rows()[1] and "█" in hall.rows()[3])
    for line, falling in ((hall.rows()[1], False), (hall.rows()[3], True)):
        heights = line.replace("-", "")
        assert (len(line), line[10:12]) == (20, "--")
        assert [*heights] == sorted(heights, reverse=falling)
    queries = len(threads)
    home.hass.states.async_set("sensor.air", "25", CELSIUS)
    home.pass_time(61)
    await eventually(lambda: "25" in hall.rows()[0])
    assert len(threads) == queries > 0
    assert threading.current_thread() not in threads


def record_hours(hass, values, attributes):
    """Give the air one value an hour, with the last for the present hour."""
    for ago, value in zip(range(len(values) - 1, -1, -1), values, strict=True):
        moment = dt_util.utcnow() - timedelta(hours=ago + 0.9)
        hass.states.async_set("sensor.air", str(value), attributes, timestamp=moment.timestamp())


async def daily_averages(hass):
    one = History(hass, ("sensor.air", None, timedelta(days=7)), lambda: None)
    await one.ready()
    averages = one.averages(7, reading_of(hass.states.get("sensor.air"), None))
    one.stop()
    return averages


@pytest.mark.parametrize("column", ["mean", "state"])
async def test_a_week_comes_from_statistics_and_only_their_gaps_from_states(
    recorder_mock, hass, monkeypatch, column
):
    """The statistics are in watts, and the states, which disagree with them, in kilowatts."""
    hour = dt_util.utcnow().replace(minute=0, second=0, microsecond=0)
    long_ago = (hour - timedelta(days=8)).timestamp()
    hass.states.async_set("sensor.air", "9", {"unit_of_measurement": "kW"}, timestamp=long_ago)
    metadata = {
        "statistic_id": "sensor.air",
        "source": "recorder",
        "name": None,
        "unit_class": "power",
        "unit_of_measurement": "W",
        "has_sum": column == "state",
        "mean_type": StatisticMeanType.ARITHMETIC if column == "mean" else StatisticMeanType.NONE,
    }
    for table, watts, ages in (
        (Statistics, 1000, range(100, 170)),
        (StatisticsShortTerm, 2000, range(1, 55 * 12)),
    ):
        rows = [{"start": hour - table.duration * age, column: watts} for age in ages]
        recorder_mock.async_import_statistics(metadata, rows, table)
    await async_wait_recording_done(hass)
    asked, query = [], history.get_significant_states

    def noted(hass, start, end, *args, **kwargs):
        asked.append(end - start)
        return query(hass, start, end, *args, **kwargs)

    monkeypatch.setattr(history, "get_significant_states", noted)
    days = await daily_averages(hass)
    assert days[1::2] == pytest.approx([1, 9, 2])
    assert max(asked) < timedelta(minutes=61)
    assert sum(asked, timedelta()) < timedelta(hours=47)


@pytest.mark.parametrize(
    ("values", "unit", "limits", "line"),
    [
        ((0.4, 0.5), "W", {}, "_" * 20),
        ((0.0004, 0.0005), "kW", {}, "_" * 20),
        ((70.1, 70.3), "°F", {}, "▄" * 20),
        ((230.1, 230.4), "V", {}, "▄" * 20),
        ((0.21, 0.34), "€/kWh", {}, "▁" * 8 + "█" * 8),
        ((400, 500), "W", {}, "▁" * 8 + "█" * 8),
        ((0.4, 0.5), "W", {"minimum": 0.4, "maximum": 0.5}, "▁" * 8 + "█" * 8),
        ((-50, 5000), "W", {"minimum": 0, "maximum": 4000}, "▁" * 8 + "█" * 8),
        ((400, 2000), "W", {"minimum": 0, "maximum": 4000}, "_" * 8 + "▄" * 8),
        ((250, 500), "W", {"minimum": 0}, "▄" * 8 + "█" * 8),
        ((400, 500), "W", {"maximum": 4000}, "_" * 20),
    ],
)
def test_a_graph_keeps_to_its_limits_and_noise_makes_no_peaks(values, unit, limits, line):
    state = State("sensor.air", str(values[1]), {"unit_of_measurement": unit})
    span = least_span(state, None, reading_of(state, None))
    halves = [value for value in values for _ in range(len(line) // 2)]
    text = graph(halves, span, limits.get("minimum"), limits.get("maximum")).markup()
    atoms = Markup(Charset(parse_model(TWENTY_BY_FOUR).rom), 20, {}).parse(text, True, 0)
    assert "".join(cell.char for atom in atoms for cell in atom.cells) == line


async def test_a_graph_on_the_display_has_a_least_span_or_its_limits(recorder_mock, home, hall):
    record_hours(home.hass, [0.4, 0.41] * 6 + [0.5] * 13, {"unit_of_measurement": "W"})
    await async_wait_recording_done(home.hass)
    await add_rows(home, hall, AIR, AIR | {"label": "Near", "minimum": 0, "maximum": 1})
    await eventually(lambda: hall.rows()[1::2], ["_" * 20, "▄" * 20])


async def test_a_graph_keeps_its_history_when_its_entity_gets_a_new_id(recorder_mock, home, hall):
    hass, registry = home.hass, er.async_get(home.hass)
    registry.async_get_or_create("sensor", "test", "air", suggested_object_id="air")
    record_hours(hass, range(25), CELSIUS)
    await async_wait_recording_done(hass)
    await add_rows(home, hall, AIR)
    await eventually(lambda: hall.rows()[1][::19], "▁█")
    # A busy recorder learns of the new id late.
    await async_block_recorder(hass, 0.3)
    registry.async_update_entity("sensor.air", new_entity_id="sensor.loft")
    hass.states.async_remove("sensor.air")
    hass.states.async_set("sensor.loft", "23.5", CELSIUS)
    await eventually(lambda: ("23.5" in hall.rows()[0], hall.rows()[1][::19]), (True, "▁█"))


async def test_the_dialog_refuses_a_bar_or_a_graph_of_what_is_no_number(home, hall):
    for entity, state, attributes, refused in (
        ("binary_sensor.door", "off", {"device_class": "door"}, True),
        ("cover.gate", "open", {}, True),
        ("light.porch", "off", {"supported_color_modes": ["onoff"]}, True),
        ("fan.loo", "off", {"supported_features": 48}, True),
        ("sensor.away", "unavailable", {}, False),
        ("sensor.new", "unknown", {}, False),
    ):
        home.hass.states.async_set(entity, state, attributes)
        for chart in ("bar", "graph_1h"):
            form = await add_rows(home, hall, TANK | {"entity": entity, "chart": chart})
            assert form.get("errors") == ({"base": "chart_no_number"} if refused else None)


@pytest.mark.parametrize("chart", ["bar", "graph_1h"])
async def test_a_stored_bar_or_graph_of_what_is_no_number_shows_the_state(home, hall, chart):
    gate = {"entity": "cover.gate", "label": "Gate", "icon": "none", "chart": chart}
    await add_rows(home, hall, gate)
    home.hass.states.async_set("cover.gate", "open")
    await eventually(lambda: hall.rows()[0].lower().split(), ["gate", "open"])


async def test_with_no_recorder_a_graph_starts_now(home, hall):
    home.hass.states.async_set("sensor.air", "20.1", CELSIUS)
    await add_rows(home, hall, AIR)
    await eventually(lambda: hall.rows()[1], " " * 19 + "▄")


async def test_a_bar_with_no_number_shows_dashes_and_a_gone_one_gets_a_repair(home, hall):
    await add_rows(home, hall, TANK | {"icon": "none"})
    for state in ("unavailable", "unknown", None):
        home.hass.states.async_set("sensor.tank", "50", {"unit_of_measurement": "%"})
        await eventually(lambda: hall.rows()[1], "█" * 10)
        if state:
            home.hass.states.async_set("sensor.tank", state, {"unit_of_measurement": "%"})
        else:
            home.hass.states.async_remove("sensor.tank")
        await eventually(lambda: hall.rows()[:2], ["Tank              --", ""])
    issues = ir.async_get(home.hass).issues.values()
    assert "missing_rows" in [issue.translation_key for issue in issues]


async def test_wrong_limits_get_an_error_that_names_the_row(home, hall):
    for row, error in (
        (TANK | {"minimum": 100}, "limits_order"),
        (TANK | {"minimum": 5, "maximum": 0}, "limits_order"),
        (TANK | {"entity": "sensor.solar"}, "limits_needed"),
        (TANK | {"chart": "graph_1h", "minimum": 5, "maximum": 5}, "limits_order"),
        ({"entity": "sensor.tank", "label": "Tank", "minimum": 0}, "limits_unused"),
    ):
        form = await add_rows(home, hall, SOLAR, row)
        assert form["errors"] == {"base": error}
        assert form["description_placeholders"]["row"] == "Tank"


async def test_changing_values_and_turning_pages_write_no_recorder_rows(home, hall):
    hass = home.hass
    await add_rows(home, hall, TANK, TANK | {"chart": "graph_1h"})
    weather = await add(hass, "weather", Weather())
    shopping = await add(hass, "todo", Shopping().fill(item("Milk")))
    await home.add_page(hall, "forecast", entity=weather.entity_id)
    await home.add_page(hall, "list", entities=[shopping.entity_id])
    panel = hall.entry.runtime_data.panel
    await eventually(lambda: len(panel.state.pages) >= 3)
    events = async_capture_events(hass, "state_changed")
    for minute in range(30):
        hass.states.async_set("sensor.tank", str(minute), {"unit_of_measurement": "%"})
        shopping.fill(item(f"Milk {minute}"))
        weather.warmth = minute
        await weather.async_update_listeners(None)
        home.pass_time(61)
        await panel.command("show", page="next")
    await eventually(lambda: "29%" in hall.rows()[0])
    # 1,000 rows a day are 20 in half an hour.
    assert len([event for event in events if ".hall" in event.data["entity_id"]]) < 5


@pytest.mark.parametrize("part", VISHAY_PARTS)
def test_no_screen_with_a_bar_or_a_graph_needs_more_than_eight_shapes(part):
    markup = Markup(Charset(parse_model(part).rom), 20, {})
    for kinds in product(("bar", "graph", "text"), repeat=4):
        charts = [
            {"bar": bar(row + 1, 0, 25, 5), "graph": graph(range(8)), "text": ""}[kind]
            for row, kind in enumerate(kinds)
        ]
        lines = [Line("", "°", icon, chart) for icon, chart in zip(ICONS, charts, strict=False)]
        cells = [
            cell
            for line in within_slots(lines, {"rain"})
            for atom in markup.parse(line.markup(), True, 0)
            for cell in atom.cells
        ]
        assert len({cell.pattern for cell in cells if cell.pattern}) <= 8


def test_the_bridge_has_every_icon_that_is_offered():
    assert {*ICONS} <= {*BY_NAME}
