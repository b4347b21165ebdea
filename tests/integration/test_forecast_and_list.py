"""Forecast and list pages, on Home Assistant's own weather, to-do and calendar entities."""

from datetime import timedelta

import pytest
from homeassistant.components.calendar import CalendarEntity, CalendarEvent
from homeassistant.components.todo import TodoItem, TodoListEntity
from homeassistant.components.weather import WeatherEntity
from homeassistant.core import SupportsResponse
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from custom_components.charpanel.pages import feeds
from tests.support.rigs import EIGHT_BY_TWO, SPLIT, TWELVE_BY_TWO, TWENTY_BY_FOUR
from tests.support.waiting import eventually

CONDITIONS = ["sunny", "rainy", "snowy", "cloudy", "lightning", "fog", "windy"]


@pytest.fixture(autouse=True)
async def _a_wednesday_morning(hass, monkeypatch):
    hass.config.country = "GB"
    set_clock(monkeypatch, "2031-01-08 09:20")


def set_clock(monkeypatch, text):
    """Only the calendar's clock stands still, as the bridge and the broker need theirs."""
    now = dt_util.as_local(dt_util.parse_datetime(text))
    monkeypatch.setattr(dt_util, "now", lambda zone=None: now)


def at(days=0, hour=12, minute=0):
    return dt_util.start_of_local_day() + timedelta(days, hours=hour, minutes=minute)


async def add(hass, domain, entity):
    assert await async_setup_component(hass, domain, {})
    await hass.data[DATA_INSTANCES][domain].async_add_entities([entity])
    return entity


class Weather(WeatherEntity):
    _attr_name, _attr_condition, _attr_native_temperature_unit = "Home", "sunny", "°C"
    _attr_supported_features = 3
    warmth = 0
    fails = False

    async def async_forecast_daily(self):
        if self.fails:
            raise HomeAssistantError
        return [
            {
                "datetime": dt_util.as_utc(at(day)).isoformat(),
                "condition": CONDITIONS[day],
                "native_temperature": 11.6 - 4 * day + self.warmth,
                "native_templow": 2.2 - 2 * day,
            }
            for day in range(-1, 7)
        ]

    async def async_forecast_hourly(self):
        return [
            {
                "datetime": at(0, hour).isoformat(),
                "condition": "rainy" if hour % 2 else "cloudy",
                "native_temperature": hour - 10.2,
                "precipitation_probability": hour * 5,
            }
            for hour in range(7, 19)
        ]

    async def async_forecast_twice_daily(self):
        return [
            {
                "datetime": at(half // 2, 6 + 12 * (half % 2)).isoformat(),
                "is_daytime": not half % 2,
                "condition": "clear-night" if half % 2 else "sunny",
                "native_temperature": 1 if half % 2 else 9,
            }
            for half in range(4)
        ]


class Shopping(TodoListEntity):
    _attr_name = "Shopping"

    def fill(self, *items):
        self._attr_todo_items = [*items]
        if self.hass:
            self.async_write_ha_state()
        return self


class Diary(CalendarEntity):
    event = None

    def __init__(self, name, *events):
        self._attr_name, self.events = name, [*events]

    async def async_get_events(self, hass, start, end):
        return [
            e for e in self.events if e.end_datetime_local > start and e.start_datetime_local < end
        ]


def item(summary, status="needs_action", **more):
    return TodoItem(summary, summary, status, **more)


def event(summary, start, hours=1):
    return CalendarEvent(start, start + timedelta(hours=hours), summary)


@pytest.mark.parametrize(
    ("model", "daily", "hourly"),
    [
        (
            TWENTY_BY_FOUR,
            [
                "Wed Thu Fri Sat Sun",
                " ☀   🌧   ❄   ☁   ⛈",
                "12°  8°  4°  0° -4°",
                " 2°  0° -2° -4° -6°",
            ],
            [
                " 09  10  11  12  13",
                " 🌧   ☁   🌧   ☁   🌧",
                "-1°  0°  1°  2°  3°",
                "45% 50% 55% 60% 65%",
            ],
        ),
        # This font's nearest to a degree sign.
        ("16x2", ["We☀ Th🌧 Fr❄ Sa☁", "12ﾟ  8ﾟ  4ﾟ  0ﾟ"], ["09🌧 10☁ 11🌧 12☁", "-1ﾟ  0ﾟ  1ﾟ  2ﾟ"]),
        (TWELVE_BY_TWO, ["We☀ Th🌧 Fr❄", "12°  8°  4°"], ["09🌧 10☁ 11🌧", "-1°  0°  1°"]),
        (EIGHT_BY_TWO, ["We☀  Th🌧", "12°   8°"], ["09🌧  10☁", "-1°   0°"]),
        (SPLIT, ["We☀12°    Th🌧8°"], ["09🌧-1°    10☁0°"]),
    ],
)
async def test_a_forecast_has_as_many_days_or_hours_as_fit(home, model, daily, hourly):
    site = await home.install(model)
    await add(home.hass, "weather", Weather())
    page = await home.add_page(site, "forecast", entity="weather.home", forecast="daily")
    await eventually(site.rows, daily)
    await home.edit_page(site, page, entity="weather.home", forecast="hourly")
    await eventually(site.rows, hourly)


async def test_a_forecast_follows_its_entity_through_failures_and_reloads(home, hall):
    weather = await add(home.hass, "weather", Weather())
    await home.add_page(hall, "forecast", entity="weather.home")
    weather.warmth = 5
    # Like core's hko and meteo_lt, it writes its state and tells no forecast listener.
    weather.async_write_ha_state()
    await eventually(lambda: hall.rows()[2][:3], "17°")
    await weather.async_remove()
    await eventually(lambda: hall.top().split(), ["Home", "--"])
    assert [issue.translation_key for issue in ir.async_get(home.hass).issues.values()] == [
        "missing_rows"
    ]
    failing = Weather()
    failing.fails = True
    await add(home.hass, "weather", failing)
    await eventually(lambda: hall.top().split(), ["☀", "Home", "--"])
    await failing.async_remove()
    await add(home.hass, "weather", Weather())
    await eventually(lambda: hall.rows()[2][:3], "12°")


async def test_days_are_made_of_half_days_and_a_missing_forecast_is_refused(home, hall):
    weather = Weather()
    weather._attr_supported_features = 4
    await add(home.hass, "weather", weather)
    await home.add_page(hall, "forecast", entity="weather.home")
    await eventually(
        lambda: [row.split() for row in hall.rows()],
        [["Wed", "Thu"], ["☀", "☀"], ["9°", "9°"], ["1°", "1°"]],
    )
    form = await home.page_flows.async_init(
        (hall.entry.entry_id, "forecast"), context={"source": "user"}
    )
    result = await home.fill_in(form, {"entity": "weather.home", "forecast": "hourly"})
    assert result["errors"] == {"forecast": "no_forecast"}


async def test_a_to_do_list_shows_its_open_items_and_is_skipped_without(home, hall):
    items = (
        item(":bell: Milk"),
        item("Eggs", "completed"),
        item("Gift", due=at(2).date()),
        item("Tea"),
    )
    shopping = await add(home.hass, "todo", Shopping().fill(*items))
    await home.add_page(hall, "list", entities=["todo.shopping"], most=2)
    await eventually(
        hall.rows, ["✓ Shopping         3", "· Gift           Fri", "· :bell: Milk", ""]
    )
    shopping.fill(item("Oats"), *items[1:])
    await eventually(lambda: hall.rows()[2], "· Oats")
    shopping.fill(items[1])
    await eventually(lambda: hall.entry.runtime_data.panel.state.pages, [])
    shopping._attr_available = False
    shopping.fill(*items)
    await eventually(hall.top, "✓ Shopping        --")


@pytest.mark.parametrize(
    ("model", "rows"),
    [
        (
            TWENTY_BY_FOUR,
            ["Team          →10:00", "Dentist    Thu 14:30", "Bins             Fri", ""],
        ),
        ("16x2", ["Team      →10:00", "Dentist Th 14:30"]),
        (TWELVE_BY_TWO, ["Team  →10:00", ""]),
        (EIGHT_BY_TWO, ["Team", "  →10:00"]),
        (SPLIT, ["Team      →10:00"]),
    ],
)
async def test_the_events_of_calendars_are_one_list_in_order_of_time(home, model, rows):
    site = await home.install(model)
    both = event("Dentist", at(1, 14, 30))
    bins = CalendarEvent(at(2).date(), at(3).date(), "Bins")
    await add(home.hass, "calendar", Diary("Family", event("Over", at(0, 7)), bins, both))
    work = Diary("Work", both, event("Team", at(0, 9)), event("Far", at(9)))
    await add(home.hass, "calendar", work)
    await home.add_page(site, "list", entities=["calendar.family", "calendar.work"], duration=600)
    await eventually(site.rows, rows)
    work.events[1] = event("Lunch", at(0, 12))
    work.async_write_ha_state()
    await eventually(lambda: site.top().split()[0], "Lunch")


async def test_what_is_due_comes_first_in_a_long_list(home, hall):
    due = (
        item("Gift", due=at(2).date()),
        item("2 eggs", due=at(0).date()),
        item("Tax", due=at(-1, 23)),
    )
    items = [item(f"Thing {number}") for number in range(30)]
    await add(home.hass, "todo", Shopping().fill(*items, *due))
    await home.add_page(hall, "list", entities=["todo.shopping"], most=3)
    await eventually(
        hall.rows,
        [
            "✓ Shopping        33",
            "· Tax      Yesterday",
            "· 2 eggs       Today",
            "· Gift           Fri",
        ],
    )


async def test_an_event_that_has_begun_shows_its_end(home, hall, monkeypatch):
    monkeypatch.setattr(feeds, "LOCAL_PERIODS", {"calendar": 0})
    diary = await add(home.hass, "calendar", Diary("Family"))
    await home.add_page(hall, "list", entities=["calendar.family"])
    for number, (start, end, shown) in enumerate(
        [
            (at(0, 9), at(1, 0), "→00:00"),
            (at(0, 9), at(1, 6), "→Thu 06:00"),
            (at(-1, 9), at(3, 0), "→Fri"),
            (at(-1, 9), at(20, 9), "→28 Jan"),
            (at(-1).date(), at(3).date(), "→Fri"),
            (at(0).date(), at(2).date(), "→Tomorrow"),
            (at(-2).date(), at(1).date(), "→00:00"),
            (at(0).date(), at(1).date(), "Today"),
            (at(2).date(), at(5).date(), "Fri"),
        ]
    ):
        diary.events = [CalendarEvent(start, end, f"Trip{number}")]
        diary.async_write_ha_state()
        await eventually(lambda: hall.top().split(maxsplit=1), [f"Trip{number}", shown])


async def test_a_timer_list_counts_down(home, hall):
    """The tests' Home Assistant has no `timer_list`, so an action answers as 2026.12's does."""

    def timer(name, left, status="active"):
        end = dt_util.utcnow() + timedelta(seconds=left)
        return {
            "name": name,
            "status": status,
            "created_duration": 600.0,
            "remaining": float(left),
            "finishes_at": end.isoformat() if status == "active" else None,
        }

    timers = [timer("Tea", 90, "paused"), timer(None, 590), timer("Pasta", 290)]
    home.hass.services.async_register(
        "timer_list",
        "get_timers",
        lambda call: {"timer_list.kitchen": {"timers": timers}},
        supports_response=SupportsResponse.ONLY,
    )
    home.hass.states.async_set("timer_list.kitchen", "2")
    await home.add_page(hall, "list", entities=["timer_list.kitchen"])
    await eventually(
        lambda: [row[2:-2].split() for row in hall.rows()[:3]],
        [["Pasta", "4:"], ["10m", "9:"], ["Tea", "1:"]],
    )
    first = hall.top()
    await eventually(lambda: hall.top() != first)
    assert hall.rows()[2].endswith("1:30")
    timers.clear()
    home.hass.states.async_set("timer_list.kitchen", "0")
    await eventually(lambda: hall.entry.runtime_data.panel.state.pages, [])
