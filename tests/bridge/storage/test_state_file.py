import errno
import json
import os
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from charpanel.common.errors import InputError
from charpanel.common.now import Now
from charpanel.panel.commands import ModelChoice
from charpanel.panel.panel import Panel
from charpanel.protocol.topics import parse_command, read_message
from charpanel.storage.state_file import NOTHING, decode, encode
from tests.support.bench import Bench

SAMPLE = Path(__file__).with_name("state_version_4.json")
PIECES = [*'\0 \n\r\t\x01\x85"\\aé\u0301İБ😀\ud800\udc00', "\\r", "\\0", "\\ud800", "a\n" * 150]
TEXT = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
NUMBER = st.sampled_from([0, 1, 4, 255, 1e-320, 0.1, -0.0, 31622400, 10**400, "1,5", "0x10"])
COLOUR = st.sampled_from(["red", "#000000", [0, 0, 1], [255, 255, 255]])
STYLE = {"align": st.just("Centre"), "overflow": st.just("cut"), "markup": st.booleans()}
PAGE = STYLE | {"big": st.booleans(), "color": COLOUR, "lifetime": NUMBER, "order": NUMBER}


def command(topic, needed, optional=None):
    return st.tuples(st.just(topic), st.fixed_dictionaries(needed, optional=optional))


COMMAND = st.one_of(
    command("line/2/set", {"text": TEXT | NUMBER}, STYLE),
    command("text/set", {"text": TEXT}, STYLE),
    command("page/Ä/set", {"text": TEXT}, PAGE),
    command("page/b/set", {"lines": st.lists(TEXT, min_size=7, max_size=11)}, PAGE),
    command("glyph/g/set", {"rows": st.lists(st.integers(0, 31), max_size=8)}),
    command("backlight/set", {"brightness": NUMBER}, {"timeout": NUMBER, "color": COLOUR}),
    command("clock/set", {"periods": st.lists(TEXT, min_size=2, max_size=2)}),
    command("cursor/set", {"row": NUMBER}),
    command("show", {"hold": NUMBER}),
    command("model/set", {"model": st.sampled_from(["16X2", " 40x4", "9x2"])}),
    command(
        "notify",
        {"message": TEXT, "duration": st.just(0) | NUMBER},
        {"id": TEXT, "title": TEXT, "choices": st.lists(TEXT, min_size=2, max_size=2)},
    ),
)


def saved_after(messages):
    panel = Panel("hall", ModelChoice("20x4"), NOTHING.settings, NOTHING.timers, 0)
    for topic, data in messages:
        with suppress(InputError):
            panel.apply(parse_command(topic, read_message(topic, data))[0], Now(0, 0))
    return NOTHING._replace(settings=panel.settings())


@settings(max_examples=150)
@given(st.lists(COMMAND, max_size=6))
@example([("notify", {"message": "?", "duration": 0, "choices": ["\0 ", "a"], "id": "\0 "})])
def test_whatever_was_accepted_is_read_back_as_it_was(commands):
    saved, lost = saved_after((t, json.dumps(fields).encode()) for t, fields in commands), []
    assert (decode(encode(saved).decode().encode(), lost), lost) == (saved, [])


@pytest.mark.parametrize(
    "data",
    [b"a\n" * 8000, b"\n" * 16000 + b"a", b"\1" * 16000, b'"' * 16000, Random(1).randbytes(16000)],
    ids=["letters", "newlines", "controls", "quotes", "noise"],
)
def test_the_file_is_at_most_twice_what_was_sent(data):
    saved = saved_after([("page/a/set", data)])
    assert "a" in saved.settings.pages
    assert len(encode(saved)) <= 2 * len(data)
    assert decode(encode(saved)) == saved


def start_with(make_rig, data):
    rig = make_rig(model="20x4", extra="values.a.history = 600")
    (rig.config.state_dir / "hall.json").write_bytes(data)
    return Bench(rig)


def what_is_kept(bench):
    state = bench.latest("state")
    kept = {*state["pages"], *state["glyphs"], state["backlight"]["brightness"]}
    while shown := bench.latest("state")["notification"]:
        kept.add(shown["message"])
        bench.send("dismiss", shown["id"])
    bench.send("line/1/set", ":value(a):")
    bench.send("show", "main")
    return kept | {bench.top}


EVERYTHING = {"many", "quotes", "box", 9, "Leak", "Close?", "21.5"}


@pytest.mark.parametrize("sample", [SAMPLE.with_stem("state_version_3"), SAMPLE])
def test_a_file_of_format_3_or_later_opens_whole(make_rig, caplog, sample):
    bench = start_with(make_rig, sample.read_bytes())
    assert [*bench.latest("state")["night"].values()] == ["ON", "23:00", "07:00", 20, "many", False]
    assert what_is_kept(bench) == EVERYTHING
    bench.send("show", "many")
    assert bench.glass == ["a", "b", "c", "d"]
    bench.send("show", "quotes")
    assert (bench.top, caplog.text) == ('"' * 20, "")


@pytest.mark.parametrize(
    ("good", "bad", "name", "lost"),
    [
        (b'"order":3', b'"order":"x"', "pages/many", {"many"}),
        (b'"zlib":"', b'"zlib":"AAAA', "pages/quotes", {"quotes"}),
        (b'"box":"1f', b'"box":"ff', "glyphs/box", {"box"}),
        (b'"high"', b'"top"', "sticky/1", {"Leak"}),
        (b'"21.5"', b"21.5", "readings/a", {"21.5"}),
        (b'"brightness":9', b'"brightness":NaN', "light/brightness", {9}),
        (b'"timers"', b'"timbers"', "timbers", set()),
    ],
)
def test_a_bad_entry_costs_only_itself(make_rig, caplog, good, bad, name, lost):
    bench = start_with(make_rig, damaged := SAMPLE.read_bytes().replace(good, bad))
    assert EVERYTHING - what_is_kept(bench) == lost
    bench.run(2)
    bench.start()
    assert [p.read_bytes() for p in bench.rig.config.state_dir.glob("*.bad")] == [damaged]
    assert caplog.text.count(f'Cannot read "{name}"') == 1


def test_a_newer_file_that_cannot_be_moved_is_not_replaced(make_rig, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EIO, os.strerror(errno.EIO))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", refuse)
        bench = start_with(make_rig, newer := b'{"version": 5}')
        bench.send("line/1/set", "New")
        bench.run(2)
    assert (bench.rig.config.state_dir / "hall.json").read_bytes() == newer
    bench.restart()
    assert ((bench.rig.config.state_dir / "hall.1.bad").read_bytes(), bench.top) == (newer, "New")


QUESTION = ("notify", {"message": "Open?", "choices": ["Yes", "No"], "id": "q"})


def test_with_no_state_file_what_waited_is_old_and_the_network_gets_its_minute(make_bench):
    bench = make_bench(online=False)
    assert bench.film(59) == [(0, "hall")]
    bench.connect(QUESTION)
    assert (bench.top, bench.latest("answer")) == ("hall", {"id": "q", "choice": None})


@pytest.mark.parametrize("restart", [Bench.start, Bench.restart])
def test_with_no_writable_folder_a_restart_is_not_a_long_outage(make_rig, restart):
    rig = make_rig(model="20x4")
    (rig.config.state_dir / "hall.tmp").mkdir()
    bench = Bench(rig)
    bench.run(400)
    restart(bench, online=False)
    bench.connect(QUESTION)
    assert bench.top == "Open?"
