"""A broker that has crashed goes back to its last save, and delivers as new what waited then."""

import pytest

from charpanel.mqtt.events import Connected, Ready
from charpanel.runtime.message_handler import PERHAPS_DONE

ALARM = {"id": "a", "message": "Leak", "duration": 0}


def backlog(bench, *commands, first=1):
    bench.disconnect()
    waited = [bench.message(*one, mid=mid, backlog=True) for mid, one in enumerate(commands, first)]
    bench.deliver(Connected(), *waited, Ready())


@pytest.mark.parametrize(
    "command",
    [
        ("clear", ""),
        ("dismiss", ""),
        ("dismiss", "a"),
        ("display/set", "OFF"),
        ("backlight/set", "OFF"),
        ("backlight/set", "TOGGLE"),
        ("notify", ALARM | {"message": "Older"}),
        ("notify", ALARM | {"duration": 5}),
    ],
    ids=str,
)
@pytest.mark.parametrize("priority", ["normal", "high"])
@pytest.mark.parametrize("restart", [False, True])
def test_a_second_delivery_leaves_the_alarm_that_came_since(bench, command, priority, restart):
    backlog(bench, command)
    for mid in range(2, 100):
        bench.send("display/set", "ON", mid=mid)
    bench.send("notify", ALARM | {"priority": priority}, mid=100)
    if restart:
        bench.restart(online=False)
    backlog(bench, command)
    assert bench.film(60, lambda bench: (bench.top, bench.lit)) == [(0, ("Leak", True))]


@pytest.mark.parametrize("duration", [0, 30])
def test_a_question_is_not_asked_twice(bench, duration):
    ask = {"id": "g", "message": "Open?", "choices": ["Yes", "No"], "duration": duration}
    backlog(bench, ("notify", ask))
    bench.run(2)
    bench.send("press", "select", mid=2)
    backlog(bench, ("notify", ask))
    assert bench.film(60) == [(0, "")]
    assert [answer["choice"] for answer in bench.published["answer"]] == ["Yes"]


def test_the_light_is_not_toggled_twice_and_the_sender_is_told(bench):
    for _ in range(2):
        backlog(bench, ("backlight/set", {"state": "TOGGLE", "ref": "r"}))
    assert not bench.lit
    assert [reply["error"] for reply in bench.published["reply"]] == [None, PERHAPS_DONE]


def test_an_alarm_that_may_be_new_is_raised_but_stands_only_once(bench):
    alarm = "notify", {"message": "Leak", "duration": 0}
    for _ in range(2):
        backlog(bench, alarm)
        backlog(bench, alarm)
        assert bench.top == "Leak"
        bench.send("dismiss", mid=2)
        assert bench.top == ""


def test_an_alarm_and_its_end_leave_nothing_the_second_time_too(bench):
    for _ in range(2):
        backlog(bench, ("notify", ALARM), ("dismiss", "a"))
        assert bench.top == ""


def test_an_old_all_clear_does_not_end_an_alert(make_bench):
    bench = make_bench(extra='values.sink.alert.wet = "Leak"')
    backlog(bench, ("value/sink/set", "dry"))
    bench.send("value/sink/set", "wet", mid=2)
    backlog(bench, ("value/sink/set", "dry"))
    assert bench.top == "Leak"


def test_a_command_that_counts_on_from_a_reused_packet_id_is_new(bench):
    backlog(bench, ("dismiss", "a"), first=9)
    bench.send("notify", ALARM, mid=8)
    backlog(bench, ("dismiss", "a"), first=9)
    assert bench.top == ""
