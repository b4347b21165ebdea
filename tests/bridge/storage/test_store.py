import errno
import gc
import json
import logging
import os
import sys
import threading
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from charpanel.storage import store
from tests.support.bench import Bench

VERSION_1 = Path(__file__).with_name("state_version_1.json")


def state_file(bench):
    return bench.rig.config.state_dir / "hall.json"


@pytest.fixture
def writes(monkeypatch):
    done, encode = [], store.encode
    monkeypatch.setattr(store, "encode", lambda saved: done.append(saved) or encode(saved))
    return done


@pytest.fixture
def reboot(monkeypatch, tmp_path):
    def again(bench):
        bench.coordinator.close(bench.now)
        (tmp_path / "boot_id").write_text(os.urandom(8).hex())
        monkeypatch.setattr(store, "BOOT_ID", tmp_path / "boot_id")
        bench.time = 5
        bench.start(online=False)

    return again


def test_everything_survives_a_restart_and_shows_before_the_broker_is_reached(bench):
    bench.send("glyph/box/set", [31] * 7)
    bench.send("line/2/set", {"text": ":box: Łódź", "align": "right"})
    bench.send("page/zz/set", {"lines": ["Z"], "order": 3, "duration": 4})
    bench.send("backlight/set", {"state": "OFF", "brightness": 9, "timeout": 60})
    bench.send("cursor/set", {"row": 2, "column": 3})
    state, dots = bench.latest("state"), bench.rig.dots()
    bench.restart(online=False)
    assert (bench.rig.dots(), bench.lit) == (dots, False)
    assert bench.film(11) == [(0, ""), (10, "Z")]
    bench.run(4)
    bench.connect()
    assert bench.latest("state") == state


def test_a_file_of_format_1_opens_whole(make_rig):
    rig = make_rig(model=None)
    (rig.config.state_dir / "hall.json").write_bytes(VERSION_1.read_bytes())
    bench = Bench(rig)
    bench.send("line/1/set", "Retained", retained=True, replay=True)
    assert bench.top == "Door"
    bench.send("dismiss", "door")
    assert bench.glass == ["▒ Hello", "     Łódź"]
    assert bench.latest("info")["model"].items() >= {"part": "9x2", "rom": "a02"}.items()
    assert bench.latest("state")["pages"] == ["clock", "main"]
    assert bench.latest("state")["backlight"] == {"state": "OFF", "brightness": 9, "timeout": 60}
    assert bench.latest("health")["backlight_hours"] == 2


def test_a_file_of_format_2_opens_whole(make_rig):
    rig = make_rig("grove-v4", "16x2", extra="values.a.history = 600")
    sample = VERSION_1.with_name("state_version_2.json")
    (rig.config.state_dir / "hall.json").write_bytes(sample.read_bytes())
    bench = Bench(rig)
    assert (bench.top.strip(), "[Yes]" in bench.glass[1], rig.colour) == (
        "Close?",
        True,
        [255, 0, 0],
    )
    assert bench.latest("answer") == {"id": "brief", "choice": None}
    bench.send("dismiss", "garage")
    assert (bench.top, rig.colour) == ("21:34 21.5", [0, 0, 255])
    assert bench.latest("state")["backlight"]["color"] == [0, 255, 0]


def test_after_a_reboot_whatever_has_an_unknown_age_is_stale(bench, reboot):
    bench.send("line/1/set", "Kept")
    bench.send("page/fresh/set", {"text": "Reading", "lifetime": 9999})
    bench.send("backlight/set", {"timeout": 9999})
    reboot(bench)
    assert not bench.lit
    assert bench.film(61) == [(0, "Kept"), (60, "Kept               📵")]
    bench.connect(("notify", "Old"))
    assert (bench.top, bench.latest("state")["pages"]) == ("Kept", ["main"])


LEAK = {"message": "Leak", "duration": 0, "id": "leak"}


@pytest.mark.parametrize(
    ("meanwhile", "top"),
    [
        ([], "Leak"),
        ([("notify", "Old")], "Leak"),
        ([("dismiss", "leak")], ""),
        ([("dismiss", "")], ""),
        ([("clear", "")], ""),
        ([("notify", {"message": "Dry again", "id": "leak"})], ""),
        ([("dismiss", "leak"), ("notify", {"message": "Smoke", "duration": 0})], "Smoke"),
    ],
)
def test_an_alarm_outlasts_a_power_cut_unless_it_ended_meanwhile(bench, reboot, meanwhile, top):
    bench.send("backlight/set", "OFF")
    bench.send("notify", LEAK)
    reboot(bench)
    assert (bench.top, bench.lit) == ("Leak", True)
    bench.connect(*meanwhile)
    assert bench.film(30) == [(0, top)]


def test_an_alarm_is_saved_promptly_however_busy_the_panel_is(bench):
    for number in range(30):
        bench.send("line/1/set", str(number))
        bench.run(1)
    bench.send("notify", LEAK)
    bench.run(1.9)
    bench.start()
    assert bench.top == "Leak"


def test_a_chosen_model_wins_until_the_files_model_changes(make_bench):
    bench = make_bench("16x2")
    bench.send("model/set", "20x4")
    for configured, expected in (("16x2", "20x4"), ("8x2", "8x2"), ("16x2", "16x2")):
        bench.rig.config = replace(bench.rig.config, model=configured)
        bench.restart()
        assert bench.latest("info")["model"]["part"] == expected


def test_a_change_is_on_disk_within_two_seconds(bench):
    bench.run(10)
    bench.send("line/1/set", "Saved")
    bench.run(1.9)
    bench.start()
    assert bench.top == "Saved"


def test_a_steady_stream_is_held_to_a_write_a_minute_after_ten(bench, writes):
    for number in range(601):
        bench.send("line/1/set", str(number))
        bench.run(1)
    assert len(writes) == 10 + 10
    bench.run(60)
    assert writes[-1].settings.pages["main"].content[0].text == "600"


def test_the_same_screen_again_publishes_and_writes_nothing(bench, writes):
    page = {"text": "Same", "lifetime": 100}
    bench.send("page/a/set", page, retained=True)
    bench.run(5)
    bench.published.clear()
    writes.clear()
    for _ in range(5):
        bench.send("page/a/set", page, retained=True)
        bench.run(5)
    assert (writes, dict(bench.published)) == ([], {})


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda good: good[:-20], "it is corrupt"),
        (lambda good: b"\0" * len(good), "it is corrupt"),
        (lambda good: b"[]", "it is corrupt"),
        (lambda good: json.dumps({"version": 9}).encode(), "format 9, from a newer charpanel"),
    ],
)
def test_a_bad_file_is_set_aside_with_a_warning(bench, caplog, damage, reason):
    bench.send("line/1/set", "Lost")
    for number in (1, 2):
        bench.coordinator.close(bench.now)
        damaged = damage(VERSION_1.read_bytes())
        state_file(bench).write_bytes(damaged)
        bench.start()
        assert state_file(bench).with_suffix(f".{number}.bad").read_bytes() == damaged
    assert bench.top == "hall"
    assert reason in caplog.text


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_disk_is_one_warning_and_spoils_no_file(
    bench, caplog, monkeypatch, number
):
    def fail(_fd):
        raise OSError(number, os.strerror(number))

    bench.send("line/1/set", "Old")
    bench.run(2)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        bench.send("line/1/set", "New")
        bench.run(2)
        bench.send("line/2/set", "Newer")
        bench.run(2)
    assert (bench.top, caplog.text.count(os.strerror(number))) == ("New", 1)
    assert b"Old" in state_file(bench).read_bytes()
    bench.tick()
    bench.run(70)
    assert b"Newer" in state_file(bench).read_bytes()


def test_a_slow_disk_does_not_hold_up_the_glass(bench, monkeypatch):
    disk = threading.Event()
    monkeypatch.setattr(os, "fsync", lambda _fd: disk.wait())
    for text in ("One", "Two", "Three"):
        bench.coordinator.take(bench.message("line/1/set", text), bench.now)
        bench.coordinator.tick(bench.now)
        bench.time += 2
        assert bench.top == text
    assert not state_file(bench).exists()
    disk.set()
    bench.coordinator.close(bench.now)
    assert b"Three" in state_file(bench).read_bytes()


@pytest.mark.timeout(3600)
def test_days_of_traffic_leave_memory_flat(make_bench, caplog, long_run):
    bench = make_bench(extra="display.refresh = 600")
    random = Random(30)

    def hours(count):
        for _ in range(count * 12):
            name, value = f"n{random.randrange(10**9)}", random.random()
            letters = "".join(chr(random.randrange(0xA1, 0x3000)) for _ in range(16))
            bench.send(
                "line/1/set", {"text": f":time: {value:.2f} :bar({value * 100}):", "ref": name}
            )
            bench.send(f"page/{name}/set", {"text": letters, "lifetime": 6}, retained=True)
            bench.send("notify", {"message": name, "id": name, "duration": 3})
            bench.send(f"{name}/set", "bad", retained=True)
            bench.run(300)
        bench.published.clear()
        gc.collect()
        return sys.getallocatedblocks()

    # Pytest would keep every line of the log. It takes this long for every bounded table to fill.
    with caplog.at_level(logging.CRITICAL):
        settled = hours(36)
        growth = hours(30 * 24 if long_run else 24) - settled
    print(f"{growth} more blocks of memory, from {settled}")
    assert growth < 280, "that is one for each round of messages in a day"
