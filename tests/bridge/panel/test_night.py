"""Night mode. The bench starts at 12:34 UTC."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

HOUR = 3600


def set_clock(bench, moment, zone="UTC"):
    bench.send("clock/set", zone)
    wall = datetime.fromisoformat(moment).replace(tzinfo=ZoneInfo(zone)).timestamp()
    bench.wall_offset = wall - bench.time
    bench.tick()


@pytest.fixture
def make_night(make_bench):
    def make(moment="2026-03-01 21:00", zone="UTC", bus="pcf8574", **setting):
        bench = make_bench(bus=bus, extra="display.refresh = 0")
        set_clock(bench, moment, zone)
        bench.send("night/set", {"state": "ON"} | setting)
        return bench

    return make


def changes(bench, hours):
    """In hours from now."""
    return [(round(at / HOUR, 2), lit) for at, lit in bench.film(hours * HOUR, lambda b: b.lit)]


def test_it_is_dark_from_ten_to_seven_with_no_broker_and_across_restarts(make_night):
    bench = make_night()
    bench.restart(online=False)
    assert changes(bench, 26) == [(0, True), (1, False), (10, True), (25, False)]
    bench.restart(after=HOUR)
    assert not bench.lit
    assert bench.latest("state")["night"] == {
        "state": "ON",
        "from": "22:00",
        "to": "07:00",
        "brightness": 0,
        "page": None,
        "active": True,
    }
    bench.send("night/set", "OFF")
    assert (bench.lit, bench.latest("state")["night"]["active"]) == (True, False)


@pytest.mark.parametrize(
    ("evening", "start", "end", "hours"),
    [
        ("2026-03-28", "22:00", "07:00", [1, 9]),
        ("2026-10-24", "22:00", "07:00", [1, 11]),
        ("2026-03-28", "02:30", "06:00", [5, 8]),
        ("2026-03-28", "02:10", "02:50", []),
        ("2026-10-24", "23:00", "02:30", [2, 5.5]),
        ("2026-10-24", "02:30", "04:00", [5.5, 8]),
    ],
)
def test_it_starts_and_ends_once_when_the_clocks_change(make_night, evening, start, end, hours):
    bench = make_night(f"{evening} 21:00", "Europe/Berlin", **{"from": start, "to": end})
    assert [at for at, _ in changes(bench, 14)[1:]] == hours


def test_it_follows_a_clock_that_is_set_and_a_new_zone(make_night):
    bench = make_night()
    bench.wall_offset += 2 * HOUR
    bench.run(61)
    assert not bench.lit
    bench.send("clock/set", "America/New_York")
    assert bench.lit


@pytest.mark.parametrize(
    ("moment", "lit"), [("2026-03-01 12:00", False), ("2026-03-01 23:00", True)]
)
def test_a_switch_holds_through_a_new_zone_that_neither_starts_nor_ends_night(
    make_night, moment, lit
):
    bench = make_night(moment)
    bench.send("backlight/set", "TOGGLE")
    bench.send("clock/set", "Europe/Berlin")
    assert bench.lit == lit


@pytest.mark.parametrize(("bus", "level"), [("grove-v4", 20), ("pcf8574", 0)])
def test_a_light_that_dims_has_the_nights_brightness(make_night, bus, level):
    bench = make_night("2026-03-01 23:00", bus=bus, brightness=20)
    bench.restart()
    assert max(bench.rig.colour) == level
    bench.send("press", "wake")
    assert bench.film(60, lambda b: max(b.rig.colour)) == [(0, 255), (30, level)]


def test_only_a_high_notification_lights_it(make_night):
    bench = make_night("2026-03-01 23:00")
    bench.send("notify", {"message": "Post", "flash": True})
    assert (bench.top, bench.film(5, lambda b: b.lit)) == ("Post", [(0, False)])
    bench.send("notify", {"message": "Leak", "priority": "high", "duration": 0})
    assert (bench.top, bench.lit) == ("Leak", True)


def test_a_standing_note_goes_dark_with_the_night(make_night):
    bench = make_night()
    bench.send("notify", {"message": "Bins", "duration": 0})
    assert changes(bench, 11) == [(0, True), (1, False), (10, True)]
    alerts = bench.film(15 * HOUR, lambda b: b.latest("state")["alert"])
    assert [alert for _, alert in alerts] == [True, False]


def test_a_switch_holds_until_night_next_starts_or_ends(make_night):
    bench = make_night("2026-03-01 23:00")
    bench.send("backlight/set", "TOGGLE")
    bench.restart()
    assert changes(bench, 24) == [(0, True), (23, False)]
    bench.send("backlight/set", "OFF")
    bench.restart(after=9 * HOUR)
    assert bench.lit
    bench.send("backlight/set", "OFF")
    bench.send("night/set", {"from": "21:00"})
    assert changes(bench, 24) == [(0, False), (23, True)]


def test_a_light_with_a_timeout_does_not_come_on_in_the_morning(make_night):
    bench = make_night()
    bench.send("backlight/set", {"timeout": 36})
    assert changes(bench, 12) == [(0, True), (0.01, False)]


def test_only_its_page_is_shown_while_that_is_there(make_night):
    bench = make_night(page="clock")
    assert "no page" in bench.errors[0]
    for name in ("a", "b"):
        bench.send(f"page/{name}/set", name)
    bench.send("page/clock/set", {"text": "Clock", "lifetime": 3 * HOUR})
    bench.send("show", {"page": "b", "hold": 0})
    bench.run(HOUR + 1)
    for ref in ("wakes", "turns"):
        bench.send("press", {"key": "next", "ref": ref})
    assert "night mode shows only" in bench.latest("reply")["error"]
    bench.send("show", "a")
    assert "night mode shows only" in bench.errors[-1]
    assert [top for _, top in bench.film(3 * HOUR)] == ["Clock", "b"]
    bench.send("night/set", {"page": None})
    assert bench.latest("state")["night"]["page"] is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"from": "25:00"}, "from must be a time"),
        ({"to": 7}, "to must be a time"),
        ({"to": "22:00:00", "brightness": 9}, "must differ"),
        ({"brightness": 256}, "brightness must"),
    ],
)
def test_a_bad_setting_changes_nothing(make_night, change, cause):
    bench = make_night()
    before = bench.latest("state")
    bench.send("night/set", change)
    assert (cause in bench.errors[0], bench.latest("state")) == (True, before)


def test_a_switch_holds_through_a_new_page_for_the_night(make_night):
    bench = make_night("2026-03-01 23:00")
    bench.send("backlight/set", "ON")
    bench.send("night/set", {"page": "main"})
    assert bench.lit


def test_a_switch_holds_when_the_clock_is_corrected(make_night):
    bench = make_night("2026-02-20 23:00")
    bench.send("backlight/set", "ON")
    set_clock(bench, "2026-03-01 23:30")
    assert changes(bench, 24) == [(0, True), (22.5, False)]


@pytest.mark.parametrize(("corrected", "lit"), [("03-01 23:30", True), ("03-02 23:30", False)])
def test_a_switch_from_before_a_boot_with_an_old_clock_holds_for_its_night(
    make_night, corrected, lit
):
    bench = make_night("2026-03-01 23:00")
    bench.send("backlight/set", "ON")
    bench.coordinator.close(bench.now)
    bench.wall_offset -= 100 * HOUR
    bench.start()
    set_clock(bench, f"2026-{corrected}")
    assert bench.lit == lit
