"""What was accepted is not lost, and does not act twice."""

import pytest

from charpanel.mqtt.events import Acknowledged, Connected, Disconnected, Echo, Ready
from charpanel.runtime.message_handler import TOO_LATE

ALARM = {"message": "Leak", "duration": 0}
ASK = {"id": "g", "message": "Open?", "choices": ["Yes", "No"], "duration": 3}
ECHO = Echo("answer", '{"id": "g", "choice": null}', mid=7)


def again(bench, *commands, first=1):
    flags = {"backlog": True, "dup": True}
    repeats = [bench.message(*one, mid=mid, **flags) for mid, one in enumerate(commands, first)]
    bench.deliver(Connected(), *repeats, Ready())


def sender(bench, serials):
    def send(serial, name, payload):
        serials.append(serial)
        bench.announce(name, payload)

    return send


def test_an_event_that_is_delivered_again_acts_once(bench):
    commands = ("notify", ALARM), ("notify", ASK | {"priority": "high"}), ("dismiss", "")
    for mid, command in enumerate(commands, 1):
        bench.send(*command, mid=mid)
    for cut in (bench.disconnect, lambda: bench.restart(online=False)):
        cut()
        again(bench, *commands)
        assert bench.film(30) == [(0, "Leak")]
        assert len(bench.published["answer"]) == 1


def test_one_that_was_lost_on_its_way_acts_when_it_comes_again(bench):
    bench.send("notify", ALARM, mid=1)
    bench.disconnect()
    again(bench, ("dismiss", ""), first=2)
    assert bench.top == ""


def test_after_a_crash_a_dismissal_that_may_have_acted_leaves_the_alarm(bench):
    bench.send("notify", ALARM)
    bench.start(online=False)
    again(bench, ("dismiss", ""))
    assert bench.top == "Leak"


def test_the_newest_setting_wins_when_only_it_has_a_receipt(bench):
    bench.send("line/1/set", "New", mid=2)
    bench.disconnect()
    again(bench, ("line/1/set", "Old"), ("line/1/set", "New"))
    assert bench.top == "New"


def test_an_answer_is_owed_until_the_broker_has_it(bench):
    for delivered, total in ((False, 2), (True, 3)):
        bench.deliver(Connected(send=sender(bench, serials := [])), Ready())
        bench.send("notify", ASK)
        bench.run(4)
        if delivered:
            bench.deliver(Acknowledged(serials[-1]))
        bench.run(2)
        bench.start()
        bench.run(2)
        assert len(bench.published["answer"]) == total


@pytest.mark.parametrize(
    ("before", "backlog", "resent"),
    [
        ([], [], [1, 2]),
        ([Acknowledged(2)], [], [1]),
        ([], [ECHO], [2]),
        ([Acknowledged(1)], [ECHO], [2]),
        ([ECHO], [ECHO._replace(dup=True)], [2]),
        ([ECHO], [ECHO._replace(mid=8, dup=True)], []),
    ],
)
def test_of_two_equal_answers_only_one_that_was_lost_is_sent_again(bench, before, backlog, resent):
    connected = Connected(send=sender(bench, serials := []))
    bench.deliver(connected, Ready())
    for _ in range(2):
        bench.send("notify", ASK)
        bench.run(4)
    bench.deliver(*before, Disconnected(), connected, *backlog, Ready())
    assert serials == [1, 2, *resent]


@pytest.mark.parametrize(("outage", "choice"), [(59, "Yes"), (61, None)])
def test_a_choice_that_the_broker_did_not_get_is_sent_again_but_never_late(bench, outage, choice):
    bench.deliver(Connected(send=sender(bench, [])), Ready())
    bench.send("notify", ASK)
    bench.run(2)
    bench.send("press", "select")
    bench.disconnect()
    bench.run(outage)
    bench.connect()
    assert [answer["choice"] for answer in bench.published["answer"]] == ["Yes", choice]


def test_each_command_of_a_backlog_has_its_reply(bench):
    bench.restart(after=999, online=False)
    lines = [("line/1/set", {"text": "x", "ref": str(number)}) for number in range(400)]
    bench.connect(*lines, ("notify", {"message": "Old", "ref": "old"}))
    assert [reply["error"] for reply in bench.published["reply"]] == [None] * 400 + [TOO_LATE]
