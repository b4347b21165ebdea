"""An alert is a state: it stands until its cause ends, or someone who saw it dismisses it."""

import json

import pytest

from charpanel.mqtt.events import Connected, Ready
from charpanel.runtime.message_handler import SPARED
from charpanel.storage import persistence
from charpanel.values.events import Batch, NewReading

SINK = 'values.sink = {topic = "z/Sink", alert.wet = "Leak"}\nvalues.power.topic = "z/Power"\n'
WAITING = [
    ("clear", ""),
    ("dismiss", ""),
    ("dismiss", "value-sink"),
    ("display/set", "OFF"),
    ("backlight/set", "OFF"),
    ("backlight/set", "TOGGLE"),
    ("notify", {"id": "value-sink", "message": "Over", "duration": 1}),
]
ALARM, CALM = ("Leak", True), ("", True)


@pytest.fixture
def bench(make_bench):
    return make_bench(extra=SINK)


def reading(text, replay=False, checksum=1, name="sink"):
    return Batch({name: NewReading(text, replay, checksum)}, [])


def hear(bench, *texts, **how):
    for text in texts:
        bench.deliver(reading(text, **how))


def seen(bench):
    return bench.top, bench.lit


@pytest.mark.parametrize("command", WAITING, ids=str)
@pytest.mark.parametrize("outage", [5, 900])
@pytest.mark.parametrize("order", ["leak first", "command first", "leak before the outage"])
def test_what_waited_at_the_broker_leaves_an_alert_lit(bench, command, outage, order):
    hear(bench, "wet" if order == "leak before the outage" else "dry")
    bench.restart(after=outage, online=False)
    events = [reading("wet", replay=True), bench.message(*command, backlog=True)]
    bench.deliver(Connected())
    for event in reversed(events) if order == "command first" else events:
        bench.deliver(event)
    bench.deliver(Ready())
    assert bench.film(120, seen) == [(0, ALARM)]
    bench.restart()
    assert seen(bench) == ALARM


@pytest.mark.parametrize("topic", ["display/set", "backlight/set"])
def test_a_retained_off_takes_effect_when_the_alert_has_ended(bench, topic):
    bench.send("line/1/set", "Page")
    hear(bench, "wet")
    bench.send(topic, "OFF", retained=True, replay=True)
    assert seen(bench) == ALARM
    hear(bench, "dry")
    assert seen(bench) == (("", True) if topic == "display/set" else ("Page", False))


def test_a_clear_that_waited_ends_all_else_and_a_refused_dismissal_is_told(bench):
    bench.send("notify", {"message": "Old", "duration": 0, "priority": "high"})
    hear(bench, "wet")
    bench.disconnect()
    bench.connect(("clear", ""), ("dismiss", {"id": "value-sink", "ref": "r"}))
    assert bench.film(60) == [(0, "Leak")]
    assert bench.latest("reply")["error"] == SPARED
    bench.send("clear")
    assert bench.top == ""


def test_a_stored_all_clear_does_not_end_an_alarm_and_a_live_one_does(bench, monkeypatch):
    hear(bench, "dry", "wet")
    monkeypatch.setattr(persistence, "boot_id", lambda: "after a power cut")
    bench.start()
    hear(bench, "dry", replay=True)
    assert bench.film(600, seen) == [(0, ALARM)]
    hear(bench, "dry")
    assert seen(bench) == CALM


@pytest.mark.parametrize("steps", [("dismiss", "dry"), ("dry", "dismiss")])
def test_a_stored_all_clear_arms_a_dismissed_alert(bench, steps):
    hear(bench, "dry", "wet")
    for step in steps:
        bench.send(step) if step == "dismiss" else hear(bench, step, replay=True)
        bench.restart()
    hear(bench, "wet")
    assert seen(bench) == ALARM


def test_a_reading_that_waited_as_a_command_is_newer_and_a_retained_copy_may_not_be(make_bench):
    bench = make_bench(extra='values.sink.alert.wet = "Leak"')
    bench.send("value/sink/set", "wet")
    bench.send("value/sink/set", "damp", retained=True, replay=True)
    assert bench.top == "Leak"
    bench.disconnect()
    bench.connect(("value/sink/set", "dry"))
    assert bench.top == ""


def test_arming_again_survives_a_kill_while_another_value_uses_up_the_writes(bench):
    for watts in range(30):
        hear(bench, str(watts), name="power")
        bench.run(1.1)
    hear(bench, "dry", "wet")
    bench.send("dismiss")
    hear(bench, "dry")
    bench.start()
    hear(bench, "wet")
    assert seen(bench) == ALARM


@pytest.mark.parametrize(
    ("keys", "before", "quiet", "top"),
    [
        ("", [], 59, ""),
        ("", [], 60, "Leak"),
        ("", ["unavailable"], 60, "Leak"),
        ("", ["dry"], 9000, ""),
        ("stale = 300, ", ["dry"], 299, ""),
        ("stale = 300, ", ["dry"], 300, "Leak"),
        ("stale = 10, ", [], 10, "Leak"),
    ],
)
@pytest.mark.parametrize("restart", [False, True])
def test_a_silence_arms_a_dismissed_alert(make_bench, keys, before, quiet, top, restart):
    bench = make_bench(extra=SINK.replace("alert", keys + "alert"))
    hear(bench, *before, "wet")
    bench.send("dismiss")
    for _ in range(20):
        bench.run(5)
        hear(bench, "wet")
    assert bench.top == ""
    bench.restart(after=quiet) if restart else bench.run(quiet)
    hear(bench, "wet")
    assert bench.top == top


@pytest.mark.parametrize("before", [[], ["dry"]])
def test_a_stored_alarm_is_new_only_if_it_is_a_message_that_was_missed(bench, before):
    hear(bench, *before, "wet")
    bench.send("dismiss")
    bench.restart(after=600)
    hear(bench, "wet", replay=True)
    assert bench.top == ""
    hear(bench, "wet", replay=True, checksum=2)
    assert bench.top == "Leak"


def test_a_new_alarm_after_a_silence_wakes_one_that_was_muted(bench):
    hear(bench, "wet")
    bench.send("backlight/set", "OFF")
    hear(bench, "wet")
    assert not bench.lit
    bench.run(60)
    hear(bench, "wet")
    assert seen(bench) == ALARM


@pytest.mark.parametrize("key", ["geöffnet", "geo\u0308ffnet"])
@pytest.mark.parametrize("sent", ["GEÖFFNET", "geo\u0308ffnet"])
def test_an_accent_matches_however_it_is_written(panel, key, sent):
    bench = panel(f'alert."{key}" = "Open"')
    bench.hear(sent)
    assert bench.top == "Open"


def test_the_alarm_has_its_values_sound(make_bench):
    bench = make_bench(extra=SINK.replace("alert", 'sound = "repeat", alert'))
    hear(bench, "wet")
    saved = json.loads((bench.rig.config.state_dir / "hall.json").read_text())
    assert [alarm["sound"] for alarm in saved["settings"]["sticky"]] == ["repeat"]
