"""Forecasts in the shapes that integrations give, and how often they are asked for."""

from datetime import UTC, datetime, time, timedelta, timezone
from itertools import product

import pytest
from homeassistant.components.weather import WeatherEntity
from homeassistant.loader import async_get_integration
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    MockEntityPlatform,
    async_fire_time_changed,
)

from custom_components.charpanel.pages import feeds
from tests.integration.test_forecast_and_list import Weather, add, at, set_clock
from tests.support.waiting import eventually


@pytest.fixture(autouse=True)
async def _a_wednesday_morning(hass, monkeypatch):
    hass.config.country = "GB"
    set_clock(monkeypatch, "2031-01-08 09:20")


class Given(WeatherEntity):
    """Gives the entries that it is handed, as days or as half days."""

    _attr_name, _attr_condition, _attr_native_temperature_unit = "Home", "sunny", "°C"
    _attr_should_poll = False
    asked = 0

    def give(self, entries):
        self.entries = entries
        self._attr_supported_features = 4 if "is_daytime" in entries[0] else 1
        if self.hass:
            self.async_write_ha_state()
        return self

    async def async_forecast_daily(self):
        self.asked += 1
        return self.entries

    async_forecast_twice_daily = async_forecast_daily


def in_utc(hour):
    return lambda day: datetime.combine(at(day).date(), time(hour), UTC).isoformat()


def local(hour):
    return lambda day: at(day, hour).isoformat()


def local_as_utc(hour):
    return lambda day: dt_util.as_utc(at(day, hour)).isoformat()


def days(stamp):
    """Three days from today, with highs of 10, 11 and 12, and lows of 0, 1 and 2."""
    return [
        {"datetime": stamp(day), "native_temperature": 10 + day, "native_templow": day}
        for day in range(3)
    ]


def halves(day_stamp, night_stamp):
    """The same weather, by days and the nights that follow them."""
    return [
        {"datetime": stamp(day), "is_daytime": by_day, "native_temperature": day + 10 * by_day}
        for day in range(3)
        for stamp, by_day in ((day_stamp, True), (night_stamp, False))
    ]


def from_now(stamp):
    return lambda day: stamp(day) if day else dt_util.as_utc(dt_util.now()).isoformat()


HONG_KONG = timezone(timedelta(hours=8))
SHAPES = {
    "open_meteo, metoffice": lambda: days(in_utc(0)),
    "foreca": lambda: days(local(0)),
    "weatherkit, xiaomi_weather": lambda: days(local_as_utc(0)),
    "accuweather, google_weather": lambda: days(local_as_utc(7)),
    "met": lambda: days(from_now(local_as_utc(12))),
    "hko": lambda: days(lambda d: datetime.combine(at(d).date(), time(0), HONG_KONG).isoformat()),
    "a template with dates": lambda: days(lambda day: at(day).date().isoformat()),
    "a template with evenings": lambda: days(local(21)),
    "nws": lambda: halves(local(6), local(18)),
    "google_weather by halves": lambda: halves(local_as_utc(7), local_as_utc(19)),
    "metoffice by halves": lambda: halves(in_utc(12), lambda day: in_utc(0)(day + 1)),
}
ZONES = (
    *("Pacific/Pago_Pago", "America/Chicago", "America/New_York", "America/Sao_Paulo"),
    *("Europe/London", "Asia/Dhaka", "Pacific/Auckland", "Pacific/Kiritimati"),
)


def table(site):
    """The days, the highs and the lows."""
    return [site.rows()[row].split() for row in (0, 2, 3)]


async def test_every_shape_of_forecast_has_the_right_days_around_the_world(home, hall, monkeypatch):
    monkeypatch.setattr(feeds, "LOCAL_PERIODS", {"weather": 0})
    weather = await add(home.hass, "weather", Given().give(days(local(0))))
    await home.add_page(hall, "forecast", entity="weather.home")
    # Each case is a degree warmer than the last, so that none passes on the screen before.
    for warmth, (zone, shape) in enumerate(product(ZONES, SHAPES), 1):
        await home.hass.config.async_set_time_zone(zone)
        set_clock(monkeypatch, "2031-01-08 21:00" if warmth % 2 else "2031-01-08 07:00")
        entries = SHAPES[shape]()
        for entry in entries:
            entry["native_temperature"] += warmth * entry.get("is_daytime", True)
        weather.give(entries)
        highs = [f"{10 + warmth + day}°" for day in range(3)]
        await eventually(
            lambda case=(zone, shape): (case, table(hall)),
            ((zone, shape), [["Wed", "Thu", "Fri"], highs, ["0°", "1°", "2°"]]),
        )


async def test_the_low_of_a_night_is_never_the_high_of_a_day(home, hall, monkeypatch):
    set_clock(monkeypatch, "2031-01-08 19:00")
    entries = halves(local(6), local(18))
    weather = await add(home.hass, "weather", Given().give(entries[1:]))
    await home.add_page(hall, "forecast", entity="weather.home")
    await eventually(lambda: table(hall)[1:], [["--", "11°", "12°"], ["0°", "1°", "2°"]])
    set_clock(monkeypatch, "2031-01-09 01:00")
    weather.give([entries[1] | {"datetime": dt_util.now().isoformat()}, *entries[2:4]])
    await eventually(lambda: table(hall), [["Thu"], ["11°"], ["1°"]])


async def test_halves_go_up(home, hall):
    entries = [
        {"datetime": local(0)(day), "native_temperature": high, "native_templow": low}
        for day, (high, low) in enumerate([(22.5, -0.5), (23.5, -1.5), (22.4, -1.6)])
    ]
    await add(home.hass, "weather", Given().give(entries))
    await home.add_page(hall, "forecast", entity="weather.home")
    await eventually(lambda: table(hall)[1:], [["23°", "24°", "22°"], ["0°", "-1°", "-2°"]])


async def test_a_failing_forecast_is_one_warning_and_is_tried_again(home, hall, caplog):
    weather = Weather()
    weather.fails = True
    await add(home.hass, "weather", weather)
    await home.add_page(hall, "forecast", entity="weather.home")
    await eventually(lambda: hall.top().split(), ["☀", "Home", "--"])
    # The dialog's preview has had a try of its own.
    before = caplog.text.count("weather.home gave no data")
    assert 1 <= before <= 2
    for _ in range(2):
        weather.async_write_ha_state()
        await home.hass.async_block_till_done()
    weather.fails = False
    async_fire_time_changed(home.hass, dt_util.utcnow() + timedelta(seconds=feeds.RETRY_AFTER))
    await eventually(lambda: hall.rows()[2][:3], "12°")
    assert caplog.text.count("weather.home gave no data") == before


async def test_a_cloud_service_is_asked_seldom_however_often_its_entity_writes(hass):
    assert await async_setup_component(hass, "weather", {})
    assert (await async_get_integration(hass, "open_meteo")).iot_class == "cloud_polling"
    weather = Given().give(days(in_utc(0)))
    platform = MockEntityPlatform(hass, domain="weather", platform_name="open_meteo")
    await platform.async_add_entities([weather])
    request = feeds.Request("get_forecasts", {"type": "daily"}, "forecast")
    feed = feeds.Feed(hass, "weather.home", lambda _: request, lambda: None)

    async def write(temperatures):
        for weather._attr_native_temperature in temperatures:
            weather.async_write_ha_state()
            await hass.async_block_till_done(wait_background_tasks=True)

    await feed.ready()
    await write([None] * 20)
    assert weather.asked == 1
    await write(range(20))
    assert weather.asked == feeds.BURST
    weather.entries = weather.entries[:1]
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=feeds.CLOUD_PERIOD))
    await hass.async_block_till_done(wait_background_tasks=True)
    assert (weather.asked, len(feed.items())) == (feeds.BURST + 1, 1)
    feed.stop()


async def test_an_entity_that_changes_whenever_it_is_asked_starts_no_loop(hass):
    class Restless(Given):
        _attr_should_poll = True

        async def async_update(self):
            self._attr_native_temperature = self.asked

    weather = await add(hass, "weather", Restless().give(days(in_utc(0))))
    request = feeds.Request("get_forecasts", {"type": "daily"}, "forecast")
    feed = feeds.Feed(hass, "weather.home", lambda _: request, lambda: None)
    await hass.async_block_till_done(wait_background_tasks=True)
    assert weather.asked == 2
    feed.stop()
