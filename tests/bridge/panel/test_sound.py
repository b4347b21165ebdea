"""When the buzzer is told to beep."""

import pytest

from charpanel.runtime.displays import WiredDisplay

ALARM = {"message": "Leak", "duration": 0, "id": "leak"}


@pytest.fixture
def bench(make_bench, monkeypatch):
    bench = make_bench("20x4")
    bench.beeps, began = [], bench.time
    monkeypatch.setattr(WiredDisplay, "beep", lambda _: bench.beeps.append(bench.time - began))
    return bench


def test_once_beeps_for_new_words_and_not_for_new_numbers(bench):
    for message in ("Open for 5 min", "Open for 6 min", "Forced open"):
        bench.send("notify", ALARM | {"message": message, "sound": "once"})
        bench.run(10)
    bench.send("notify", "No sound")
    bench.run(60)
    assert bench.beeps == [0, 20]


@pytest.mark.parametrize(
    "end", [("dismiss", "leak"), ("backlight/set", "OFF"), ("display/set", "OFF"), ("clear", "")]
)
def test_repeat_goes_on_behind_others_until_it_ends_or_is_muted(bench, end):
    bench.send("notify", ALARM | {"sound": "repeat"})
    bench.send("notify", {"message": "Hello", "priority": "high"})
    bench.run(7)
    bench.send(*end)
    bench.run(60)
    assert bench.beeps == [0, 3, 6]


def test_a_standing_alarm_sounds_again_after_a_restart(bench):
    bench.send("notify", ALARM | {"sound": "repeat"})
    bench.restart(after=10)
    bench.run(4)
    assert bench.beeps == [0, 10, 13]


def test_at_night_only_high_sounds(bench):
    bench.send("clock/set", "UTC")
    bench.send("night/set", {"state": "ON", "from": "12:00", "to": "13:00"})
    bench.send("notify", ALARM | {"sound": "repeat"})
    bench.run(10)
    bench.send("notify", {"message": "Smoke", "priority": "high", "sound": "once"})
    bench.run(30)
    assert bench.beeps == [10]
