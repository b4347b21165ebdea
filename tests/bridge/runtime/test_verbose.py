"""With `--verbose`, the log says what became of each message and each alert."""

import logging

import pytest

from charpanel.runtime.message_handler import TOO_LATE
from charpanel.values.events import Batch, NewReading


@pytest.fixture
def verdicts(caplog):
    name = "charpanel.runtime.message_handler"
    caplog.set_level(logging.DEBUG, name)
    return lambda: [r.getMessage().split("/", 2)[-1] for r in caplog.records if r.name == name]


def test_each_message_has_one_line_with_its_origin_and_verdict(bench, verdicts):
    bench.send("line/1/set", "secret", retained=True)
    bench.send("line/1/set", "secret", retained=True, replay=True)
    bench.send("notify", "secret", retained=True, replay=True)
    bench.disconnect()
    bench.connect(("show", "next"))
    bench.restart(after=999, online=False)
    bench.connect(("show", "next"))
    assert verdicts() == [
        "line/1/set (sent just now): carried out",
        "line/1/set (dealt with before): skipped",
        "notify (a copy): skipped",
        "show (waited at the broker): carried out",
        f"show (waited through a long outage): did nothing: {TOO_LATE}",
    ]


def test_a_topic_cannot_forge_a_line(bench, verdicts):
    bench.send("a\nb\x1b/set", "x")
    (line,) = verdicts()
    assert line.isprintable()
    assert "did nothing" in line


def test_an_alert_has_a_line_when_it_is_raised_and_when_it_ends(make_bench, verdicts):
    bench = make_bench(extra='values.sink = {topic = "z/Sink", alert.wet = "Leak"}\n')
    for text in ("wet", "wet", "dry"):
        bench.deliver(Batch({"sink": NewReading(text, False)}, []))
    assert verdicts() == ["values.sink.alert: raised", "values.sink.alert: ended"]
