"""What a new panel shows, and pages that wait for a value."""

import pytest

from charpanel.common.errors import InputError
from tests.support.bench import Bench


@pytest.mark.parametrize(
    ("model", "offline", "online"),
    [
        ("20x4", "hall Waiting for the MQTT broker", "hall Ready, and waiting for a page"),
        ("16x2", "hall No MQTT broker", "hall Waiting for page"),
        ("16x1", "hall No broker", "hall No page yet"),
        ("12x2", "hall No broker", "hall No page yet"),
        ("8x2", "hall No MQTT", "hall No page"),
    ],
)
def test_a_new_panel_says_who_it_is_and_what_it_waits_for(make_rig, model, offline, online):
    bench = Bench(make_rig(model=model), online=False)
    assert " ".join(bench.glass).split() == offline.split()
    bench.restart()
    assert " ".join(bench.glass).split() == online.split()


@pytest.mark.parametrize("content", [("text/set", ""), ("notify", "Hello"), ("clear", "")])
def test_once_it_has_had_content_it_may_be_blank(make_bench, content):
    bench = make_bench("16x2")
    bench.send(*content)
    bench.run(20)
    bench.restart()
    assert bench.glass == ["", ""]


PRINTER = 'values.job = {stale = 60}\npages.a.text = "A"\npages.job = {text = "Job", when = "job"}'


@pytest.mark.parametrize("off", ["OFF", "false", "0.0", "", "unknown"])
def test_a_page_is_skipped_while_its_value_is_off(make_bench, off):
    bench = make_bench("16x2", extra=PRINTER)
    assert bench.film(30) == [(0, "A")]
    bench.send("value/job/set", "printing")
    assert bench.top == "Job"
    bench.send("value/job/set", off)
    assert bench.film(30) == [(0, "A")]


def test_a_page_is_skipped_once_its_value_is_stale(make_bench):
    bench = make_bench("16x2", extra=PRINTER)
    bench.send("value/job/set", "42")
    assert bench.film(99, lambda b: b.latest("state")["pages"]) == [(0, ["a", "job"]), (60, ["a"])]


def test_a_page_cannot_wait_for_a_value_that_there_is_not(make_rig):
    with pytest.raises(InputError, match=r"pages\.a\.when is job, but .values. has no such value"):
        make_rig(extra='pages.a = {text = "A", when = "job"}')
