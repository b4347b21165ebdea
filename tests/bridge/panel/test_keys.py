import pytest

from charpanel.inputs.events import Gesture

INPUTS = """
display.refresh = 0
inputs.a = {pin = 5}
inputs.b = {pin = 6, key = "none"}
inputs.dial = {type = "knob", pins = [20, 21]}
inputs.hall = {type = "motion", pin = 4}
"""


@pytest.fixture
def bench(make_bench):
    bench = make_bench(extra=INPUTS)
    for name in "abc":
        bench.send(f"page/{name}/set", name)
    return bench


def use(bench, name, event):
    began = bench.time
    if event.endswith("press"):
        bench.deliver(Gesture(name, "down", began))
        bench.run(0.6 if event == "long_press" else 0.1)
    bench.deliver(Gesture(name, event, began))


def lit(bench):
    return bench.lit


@pytest.mark.parametrize(("key", "page"), [("next", "b"), ("previous", "c"), ("select", "b")])
def test_a_key_turns_the_page_which_then_stays(bench, key, page):
    bench.send("press", key)
    assert [moment for moment, _ in bench.film(35)] == [0, 30]
    bench.send("show", "a")
    bench.send("press", key)
    assert bench.top == page


@pytest.mark.parametrize("event", ["press", "long_press"])
@pytest.mark.parametrize(
    ("setting", "stays"), [({"state": "OFF"}, 30), ({"state": "OFF", "timeout": 5}, 5)]
)
def test_a_press_in_the_dark_only_wakes(bench, event, setting, stays):
    bench.send("notify", {"message": "Leak", "duration": 0})
    bench.send("backlight/set", setting)
    use(bench, "a", event)
    assert bench.top == "Leak"
    assert bench.film(60, lit) == [(0, True), (stays, False)]
    use(bench, "a", event)
    bench.run(0.5)
    use(bench, "a", event)
    assert bench.top != "Leak"


def test_a_display_that_is_off_wakes_and_goes_off_again(bench):
    bench.send("display/set", "OFF")
    bench.send("press", "next")
    assert bench.top == "a"
    bench.run(31)
    assert (bench.top, bench.latest("state")["display"]) == ("", "OFF")


def test_a_backlight_with_no_switch_is_never_dark(make_bench):
    bench = make_bench(bus="lcdxio")
    bench.send("backlight/set", "OFF")
    bench.send("notify", {"message": "Leak", "wake": False})
    bench.run(0.5)
    bench.send("press", "next")
    assert bench.top == ""


def test_a_knob_wake_and_none_never_dismiss(bench):
    bench.send("notify", "Leak")
    bench.run(1)
    use(bench, "dial", "clockwise")
    use(bench, "b", "press")
    bench.send("press", "wake")
    assert bench.top == "Leak"
    assert [report["name"] for report in bench.published["input"]] == ["dial", "b"]


def test_a_button_that_was_down_before_an_alarm_came_leaves_it(bench):
    bench.deliver(Gesture("a", "down", began := bench.time))
    bench.run(0.1)
    bench.send("notify", "Leak")
    bench.deliver(Gesture("a", "press", began))
    assert bench.top == "Leak"


def test_motion_keeps_it_awake_and_its_time_starts_at_the_end(bench):
    bench.send("backlight/set", "OFF")
    use(bench, "hall", "motion")
    bench.send("press", "wake")
    assert bench.film(100, lit) == [(0, True)]
    use(bench, "hall", "clear")
    assert bench.film(100, lit) == [(0, True), (30, False)]


@pytest.mark.parametrize(("outage", "reported"), [(4, 1), (6, 0)])
def test_an_input_is_reported_soon_or_never(bench, outage, reported):
    bench.disconnect()
    use(bench, "a", "press")
    bench.run(outage)
    bench.connect()
    assert (bench.top, len(bench.published["input"])) == ("b", reported)


def test_a_sender_is_told_that_its_key_only_woke_the_panel(make_bench):
    bench = make_bench("20x4")
    bench.send("backlight/set", "OFF")
    for key in ("next", "next", "wake"):
        bench.send("press", {"key": key, "ref": key})
    woke, turned, awake = (reply["error"] for reply in bench.published["reply"])
    assert ("only woke it" in woke, turned, awake) == (True, None, None)
