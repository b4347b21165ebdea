import pytest

GERMAN = {
    "timezone": "Europe/Berlin",
    "days": ["Mo.", "Di.", "Mi.", "Do.", "Fr.", "Sa.", "So."],
    "months": ["Jan.", "Feb.", "März", *["100%"] * 9],
    "periods": ["früh", "spät"],
}


def test_the_clock_follows_its_zone_and_names_through_a_restart(bench):
    bench.send("line/1/set", ":time(%a %-d. %b %H:%M):")
    bench.send("line/2/set", ":time(%p %A %%a):")
    bench.send("clock/set", GERMAN)
    bench.restart(online=False)
    assert bench.glass[:2] == ["So. 1. März 13:34", "spät Sunday %a"]
    bench.wall_offset += 31 * 86400
    bench.tick()
    assert bench.top == "Mi. 1. 100% 14:34", "it is summer time"


def test_a_plain_zone_is_taken_and_an_empty_one_is_the_hosts(bench):
    bench.send("line/1/set", ":time:")
    bench.send("clock/set", "Asia/Kolkata")
    assert bench.top == "18:04"
    bench.send("clock/set", "")
    assert bench.top == "12:34"


@pytest.mark.parametrize(
    "payload", ["Mars/Olympus", "../../etc/passwd", "Europe", {"days": ["Mo"]}]
)
def test_a_bad_clock_is_refused(bench, payload):
    bench.send("clock/set", payload)
    assert "must be a" in bench.errors[0]
