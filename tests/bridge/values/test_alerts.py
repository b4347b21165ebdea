"""A value's `alert`, and inputs of the type `mqtt`."""

from dataclasses import replace

import pytest

from charpanel.common.errors import InputError
from charpanel.config.file import parse_config
from charpanel.values.events import Batch, NewReading
from tests.support.quirks import Quirks
from tests.support.waiting import until

SINK = 'values.sink = {topic = "z/Sink", field = "water_leak", stale = 60, alert.true = "Leak"}\n'
REMOTE = """
[inputs.remote]
type = "mqtt"
topic = "z/Switch"
field = "action"
keys = { single = "next", double = "previous", hold = "select" }
"""
PAGES = 'pages = {a = {text = "A", duration = 600}, b = {text = "B"}, c = {text = "C"}}\n'


@pytest.fixture
def bench(make_bench):
    return make_bench(extra=SINK)


def hear(bench, *texts, replay=False):
    bench.deliver(*(Batch({"sink": NewReading(text, replay)}, []) for text in texts))


def test_an_alarm_wakes_the_panel_and_ends_only_with_another_reading(bench):
    bench.send("backlight/set", "OFF")
    bench.send("display/set", "OFF")
    hear(bench, "false", "true")
    assert (bench.lit, bench.latest("state")["notification"]["id"]) == (True, "value-sink")
    hear(bench, "", None, "unavailable")
    assert bench.film(600) == [(0, "Leak")]
    bench.start()
    assert (bench.top, bench.lit) == ("Leak", True)
    hear(bench, "false")
    assert (bench.top, bench.lit) == ("", False)


@pytest.mark.parametrize(("keys", "top"), [("", ""), (", decimals = 0", "Gas")])
def test_none_is_a_reading_that_ends_an_alarm_unless_a_number_is_expected(make_bench, keys, top):
    bench = make_bench(extra=f'values.sink = {{topic = "gas", alert.heavy = "Gas"{keys}}}')
    hear(bench, "heavy", "unknown")
    assert bench.top == "Gas"
    hear(bench, "none")
    assert bench.top == top


def test_a_dismissed_alarm_returns_only_after_the_reading_has_changed(bench):
    hear(bench, "true")
    bench.send("dismiss", "value-sink")
    hear(bench, "true", None, "true")
    bench.start()
    hear(bench, "true", replay=True)
    assert bench.top == ""
    hear(bench, "false", "true")
    assert bench.top == "Leak"


@pytest.mark.parametrize(
    ("now", "top"), [(SINK.replace("Leak", "Flood"), "Flood"), ("", "")], ids=["edited", "removed"]
)
def test_a_standing_alarm_follows_the_config_file(bench, tmp_path, now, top):
    hear(bench, "true")
    values = parse_config('bus.type = "simulator"\n' + now, tmp_path).values
    bench.rig.config = replace(bench.rig.config, values=values)
    bench.restart()
    assert bench.top == top


def test_a_value_that_is_set_by_a_command_raises_its_alarm(make_bench):
    bench = make_bench(extra='values.tank.alert = {0 = "Empty", 1 = "Low: :value(tank):"}')
    tops = [bench.send("value/tank/set", reading) or bench.top for reading in ("1", "0.0", "5")]
    assert tops == ["Low: 1", "Empty", ""]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (REMOTE.replace('"select"', '"ok"'), "inputs.remote.keys.hold must be"),
        (REMOTE.partition("keys")[0], "inputs.remote needs keys"),
        (REMOTE.replace('type = "mqtt"', ""), 'needs type = "mqtt"'),
        (REMOTE.replace("z/Switch", "z/+"), "inputs.remote.topic has a wildcard"),
        (REMOTE.replace("z/Switch", "charpanel/hall/input"), "inputs.remote.topic is under"),
        ('values.a.sound = "once"', "values.a.sound needs an alert"),
        (SINK.replace("stale = 60", 'sound = "loud"'), "values.sink.sound must be"),
        (SINK.replace("sink", "s" * 27, 1), "at most 26 characters"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        parse_config('bus.type = "simulator"\n' + text, tmp_path)


@pytest.fixture
def house(request, mosquitto, start_site, connect):
    """A panel behind a proxy, which hears its devices. Its parameter is more values."""
    sender = connect(mosquitto.port)
    sender.send("/z/Switch", {"action": "single"}, retain=True)
    with Quirks(mosquitto) as quirks:
        site = start_site(quirks.url, SINK + getattr(request, "param", "") + PAGES + REMOTE)
        until(lambda: any("time" in marker for marker in sender.heard["session"]))
        sender.sync()
        yield site, sender, quirks
        site.stop()


@pytest.mark.parametrize(
    "house",
    ["", 'values.last = {topic = "z/Switch", field = "action"}\n'],
    ids=["alone", "with a value on its topic"],
    indirect=True,
)
def test_each_message_of_a_button_is_one_press_and_a_retained_one_is_none(house):
    site, sender, _ = house
    sender.send("/z/Switch", {"action": "single"}, retain=True)
    for action in ("single", "", "single", "", "triple", "single", "double"):
        sender.send("/z/Switch", {"action": action, "battery": 90})
    until(lambda: len(sender.heard["input"]), 4)
    assert site.top() == "C"
    assert ["retained" in error["error"] for error in sender.heard["error"]] == [True]


def test_a_button_dismisses_only_the_alarm_that_was_there_before_it(house):
    site, sender, quirks = house
    quirks.flowing.clear()
    markers = len(sender.heard["session"])
    sender.send("/z/Sink", {"water_leak": True})
    sender.send("/z/Switch", {"action": "hold"})
    quirks.flowing.set()
    until(lambda: sender.heard["input"] and len(sender.heard["session"]) > markers)
    assert site.top() == "Leak"
    for action in ("release", "hold"):
        sender.send("/z/Switch", {"action": action})
    until(site.top, "A")
    for leak in (False, True):
        sender.send("/z/Sink", {"water_leak": leak})
    until(site.top, "Leak")


def test_an_alarm_that_came_while_the_bridge_was_away_outlasts_the_backlog(
    mosquitto, start_site, connect
):
    sender = connect(mosquitto.port)
    site = start_site(mosquitto.url, SINK + PAGES)
    sender.sync()
    sender.send("/z/Sink", {"water_leak": True, "linkquality": 80}, retain=True)
    until(site.top, "Leak")
    sender.send("dismiss", "value-sink")
    until(site.top, "A")
    site.stop()
    sender.send("clear")
    sender.send("display/set", "OFF")
    sender.send("/z/Sink", {"water_leak": False, "linkquality": 70}, retain=True)
    sender.send("/z/Sink", {"water_leak": True, "linkquality": 60}, retain=True)
    site = start_site(mosquitto.url, SINK + PAGES)
    sender.sync()
    until(site.top, "Leak")


@pytest.mark.parametrize(("topic", "key"), [("press", "select"), ("/z/Switch", {"action": "hold"})])
def test_a_time_marker_that_comes_late_does_not_lock_the_keys(house, topic, key):
    site, sender, _ = house
    early = next(marker for marker in sender.heard["session"] if "time" in marker)
    markers = len(sender.heard["session"])
    sender.send("/z/Sink", {"water_leak": True})
    until(lambda: len(sender.heard["session"]) > markers)
    assert site.top() == "Leak"
    sender.send("session", early)
    sender.send(topic, key)
    until(site.top, "A")
