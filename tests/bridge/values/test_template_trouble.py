"""No template, payload or lost process costs an alarm."""

import os
import signal
import threading
from types import SimpleNamespace

import pytest

from charpanel.values import field_paths
from charpanel.values.config import Value
from charpanel.values.extractor import Extractor
from charpanel.values.templates import renderer
from tests.support.waiting import until

LOOP = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}"
# One call into C, which no signal handler interrupts.
STUCK = "{{ ([[0] * 20] * 50000) | sum(start=[]) }}"
SINK = Value("sink", "sink", template="{{ value }}", alert={"wet": "Leak"})


def hanging(trouble=LOOP, otherwise=""):
    source = "{% if value == 'hang' %}" + trouble + "{% endif %}" + otherwise + "{{ value }}"
    return Value("a", "t", template=source)


def hear(extractor, *messages):
    for topic, payload in messages:
        extractor.add(topic, payload.encode(), False)
    batch = extractor.take()
    return {name: reading.text for name, reading in batch.readings.items()} if batch else {}


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=1000.0)
    monkeypatch.setattr(renderer, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


@pytest.fixture
def runs(monkeypatch):
    """The names of the values whose templates the process has run, in order."""
    names, ask = [], renderer._WORKER.ask

    def spy(zone, jobs):
        answers = ask(zone, jobs)
        names.extend(job.name for job in list(jobs)[: len(answers)])
        return answers

    monkeypatch.setattr(renderer._WORKER, "ask", spy)
    return names


def test_a_slow_template_that_overruns_once_recovers():
    # It watches the clock, so it needs 0.05 s on any machine.
    wait = (
        "{% set end = utcnow() + timedelta(seconds=0.05) %}"
        "{% for _ in range(99999) %}{% if utcnow() > end %}{% break %}{% endif %}{% endfor %}"
    )
    extractor = Extractor([hanging(otherwise=wait)])
    assert hear(extractor, ("t", "hang")) == {}
    assert hear(extractor, ("t", "1")) == {"a": "1"}


@pytest.mark.parametrize("trouble", [LOOP, STUCK])
def test_a_template_that_hangs_is_rested_and_then_gets_its_newest_message(clock, runs, trouble):
    extractor = Extractor([hanging(trouble), SINK])
    assert hear(extractor, *[("t", "hang")] * 40, ("sink", "wet")) == {"sink": "wet"}
    assert runs[0] == "sink"
    # How soon one runs out of memory or of time depends on the host.
    assert 1 < runs.count("a") < 20
    assert hear(extractor, ("t", "1"), ("t", "2"), ("sink", "dry")) == {"sink": "dry"}
    assert 0 < extractor.due_in() <= 5
    clock.now += extractor.due_in()
    assert hear(extractor) == {"a": "2"}
    assert extractor.due_in() == float("inf")


def test_an_alert_goes_before_the_values_of_other_panels():
    other, ours = Extractor([Value("a", "t", template="{{ value }}")]), Extractor([SINK])
    threads = [
        threading.Thread(target=hear, args=(other, ("t", "1"))),
        threading.Thread(target=hear, args=(ours, ("sink", "wet"))),
    ]
    order, running = [], renderer._WORKER._running
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            renderer._WORKER,
            "_running",
            lambda: (order.append(threading.current_thread()), running())[1],
        )
        with renderer._WORKER._turn(alert=False):
            for thread in threads:
                thread.start()
            until(lambda: renderer._WORKER._alerts_waiting)
        for thread in threads:
            thread.join()
    assert order == threads[::-1]


def test_a_reading_is_tried_again_if_the_process_dies_with_it(monkeypatch):
    extractor = Extractor([SINK])
    hear(extractor, ("sink", "dry"))
    pid, read = renderer._WORKER._process.pid, renderer._WORKER._read_line
    os.kill(pid, signal.SIGSTOP)
    os.waitid(os.P_PID, pid, os.WSTOPPED)

    def kill_first(process, timeout):
        if process.pid == pid:
            process.kill()
        return read(process, timeout)

    monkeypatch.setattr(renderer._WORKER, "_read_line", kill_first)
    extractor.add("sink", b"wet", False)
    batch = extractor.take()
    assert (batch.readings["sink"].text, batch.complaints) == ("wet", [])


@pytest.mark.parametrize(
    "payload",
    [
        '{"l": [1], "l.' + "1" * 5000 + '": 2}',
        "[" * 100_000,
        '{"a":' * 900 + "1" + "}" * 900,
        '{"\\ud800": "\\udc00", "": {"": []}}',
        "9" * 5000,
        '{"x": 1e999999999}',
    ],
    ids=range(6),
)
def test_no_payload_stops_the_readings(payload):
    values = [Value("a", "t", "x", as_="time"), Value("b", "t", template="{{ value_json.x }}")]
    extractor = Extractor(values)
    extractor.add("t", payload.encode(), False)
    assert not any("could not be read" in text for _, text in extractor.take().complaints)
    assert hear(extractor, ("t", '{"x": 1}')) == {"a": "1", "b": "1"}


def test_a_fault_in_reading_a_payload_is_reported(monkeypatch):
    monkeypatch.setattr(field_paths, "parse", lambda _: 1 / 0)
    extractor = Extractor([Value("a", "t")])
    extractor.add("t", b"1", False)
    assert extractor.take().complaints == [("t", "a payload could not be read: ZeroDivisionError")]


def test_an_accent_that_is_sent_apart_joins_its_letter():
    extractor = Extractor([Value("a", "t"), Value("b", "t", template="{{ value }}")])
    assert hear(extractor, ("t", "geo\u0308ffnet")) == {"a": "geöffnet", "b": "geöffnet"}


def test_older_messages_are_rendered_only_if_the_newest_gives_no_reading(runs):
    extractor = Extractor([Value("a", "t", template="{{ value if value != 'other' }}")])
    assert hear(extractor, ("t", "1"), ("t", "2"), ("t", "3")) == {"a": "3"}
    assert runs == ["a"]
    assert hear(extractor, ("t", "4"), ("t", "5"), ("t", "other")) == {"a": "5"}
