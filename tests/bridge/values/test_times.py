"""Durations, times and ages."""

from datetime import UTC, datetime

import pytest

from charpanel.text.clock import HOST_CLOCK
from charpanel.values.matching import as_number
from charpanel.values.times import epoch_seconds


def iso(seconds):
    return datetime.fromtimestamp(seconds, UTC).isoformat().replace("+00:00", "Z")


@pytest.mark.parametrize(
    ("payload", "shown"),
    [
        *(("0", "0s"), ("45.9", "45s"), ("720", "12m"), ("725", "12m 5s"), ("3605", "1h")),
        *(("5412", "1h 30m"), ("273900", "3d 4h"), ("-90", "-1m 30s"), ("unknown", "--")),
    ],
)
def test_a_duration_has_its_two_largest_units(panel, payload, shown):
    bench = panel('as = "duration"')
    bench.hear(payload)
    assert bench.top == shown


@pytest.mark.parametrize("spell", [iso, str, lambda seconds: str(round(seconds * 1000))])
def test_an_age_keeps_counting_and_survives_a_restart(panel, spell):
    bench = panel('as = "ago"')
    bench.hear(spell(bench.now.wall - 58))
    assert bench.film(70) == [(0, "58s"), (1, "59s"), (2, "1m"), (62, "2m")]
    bench.restart(after=2 * 86400)
    assert bench.top == "2d"


@pytest.mark.parametrize(("ahead", "shown"), [(5, "0s"), (7300, "-2h")])
def test_a_time_to_come_has_no_age(panel, ahead, shown):
    bench = panel('as = "ago"')
    bench.hear(iso(bench.now.wall + ahead))
    assert bench.top == shown


def test_a_time_follows_the_clocks_zone_and_gains_its_day_at_midnight(panel):
    bench = panel('as = "time"')
    bench.send("clock/set", {"timezone": "UTC"})
    bench.run((8 * 3600 - bench.now.wall) % 86400)
    today = datetime.fromtimestamp(bench.now.wall + 1, UTC)
    bench.hear(f"{today:%F}T07:05:00.123Z")
    assert bench.top == "07:05"
    bench.send("clock/set", {"timezone": "Asia/Kolkata"})
    assert bench.film(11 * 3600) == [(0, "12:35"), (10.5 * 3600, f"{today:%a} 12:35")]
    bench.hear(f"{today:%F} 09:00:00")
    assert bench.top == f"{today:%a} 09:00", "a time with no zone is in the clock's"
    bench.restart(after=9 * 86400)
    assert bench.top == f"{today.day} {today:%b} 09:00"
    bench.hear("2018-10-23T23:47:58")
    assert bench.top == "23 Oct 2018"


@pytest.mark.parametrize("kind", ["time", "ago"])
@pytest.mark.parametrize(
    "payload",
    ["0", "-1", "1970-01-01T00:00:12", "0001-01-01T00:00:00", "9999-12-31T23:59:59Z", "2026-13-45"],
)
def test_a_time_that_cannot_be_is_no_value(panel, kind, payload):
    bench = panel(f'as = "{kind}"')
    bench.hear(payload)
    assert bench.top == "--"


@pytest.mark.parametrize(
    "payload",
    [
        *("2026/11/23 22:15:00", "2026.11.23 22:15", "23.11.2026, 22:15", "23/11/2026 22:15"),
        *("11/23/2026 10:15 PM", "Mon, 23 Nov 2026 22:15:00 GMT", "Mon Nov 23 22:15:00 2026"),
        *("November 23, 2026 10:15pm", "2026-11-24 0:15:00 +02:00", "20261123221500"),
    ],
)
def test_a_time_is_read_in_any_spelling_with_one_meaning(panel, payload):
    moment = epoch_seconds(payload, as_number(payload), HOST_CLOCK._replace(timezone="UTC"))
    assert iso(moment) == "2026-11-23T22:15:00Z"
    bench = panel('as = "time"')
    bench.hear(payload)
    assert "Nov" in bench.top
    assert not bench.errors


@pytest.mark.parametrize("payload", ["03/11/2026 10:15", "10:15", "2026-13-45", "26/11/23 10:15"])
def test_a_time_that_is_not_clear_is_reported_once(panel, payload):
    bench = panel('as = "time", words = {"0:00" = "idle"}')
    for other in ("never", "unknown", "0", "0:00", payload, payload):
        bench.hear(other)
    assert bench.top == "--"
    (error,) = bench.errors
    assert error.startswith(f'values.a.as cannot tell what time "{payload}" is')
