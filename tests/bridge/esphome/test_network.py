"""A board that is away, stalls, reboots, is not as it should be, or has another bridge."""

import asyncio
import base64
import json
import subprocess
import sys
from contextlib import closing
from random import Random

import pytest

from charpanel.display.models import VISHAY_PARTS
from charpanel.esphome.config import BoardConfig
from charpanel.esphome.connection import Connection
from charpanel.esphome.errors import BoardError
from tests.bridge.esphome.conftest import ON_I2C
from tests.support import faults
from tests.support.board.link import DOWN, UP
from tests.support.rigs import FORTY_BY_FOUR
from tests.support.running import write_config
from tests.support.waiting import until

KEY, OTHER_KEY = (base64.b64encode(Random(seed).randbytes(32)).decode() for seed in (1, 2))


def test_a_board_that_is_away_and_has_rebooted_is_named_and_recovers(start_board, sender, caplog):
    site = start_board()
    site.show("Before")
    site.board.switch_off()
    until(site.status, "away")
    sender.send("line/1/set", "After")
    sender.sync()
    site.rig.plug_in()
    site.board.switch_on()
    until(site.top, "After")
    until(lambda: site.health()["lcd"], "ok")
    assert site.health()["board"]["reboots"] == 1
    assert (caplog.text.count("is offline"), caplog.text.count("has rebooted")) == (1, 1)


def test_a_stall_is_named_and_is_no_reboot(start_board, sender, monkeypatch):
    site = start_board()
    with monkeypatch.context() as patch:
        patch.setattr("charpanel.esphome.connection.ANSWER_TIME", 0.2)
        site.link.stall()
        sender.send("line/1/set", "Late")
        until(site.status, "away")
    sender.send("line/1/set", "Current")
    site.link.flow()
    until(lambda: (site.top(), site.status()), ("Current", "connected"))
    assert site.health()["board"]["reboots"] == 0


@pytest.mark.parametrize("direction", [UP, DOWN])
def test_the_panel_goes_on_during_a_stall_and_then_sends_only_the_latest_frame(
    start_board, sender, monkeypatch, direction
):
    monkeypatch.setattr("charpanel.esphome.connection.ANSWER_TIME", 60)
    site = start_board(extra="display.refresh = 0")
    site.link.stall(direction)
    before = len(site.link.calls)
    for number in range(20):
        sender.send("line/1/set", f"Frame {number}")
        sender.sync()
    site.link.flow()
    until(site.top, "Frame 19")
    assert len(site.link.calls) - before <= 2


@pytest.mark.parametrize(
    ("old", "new", "status", "words"),
    [
        (
            b"charpanel_",
            b"somethings",
            "no_package",
            "does not have the package: add charpanel.yaml",
        ),
        (b"charpanel_run", b"charpanel_fun", "no_package", "has a damaged package"),
        (b"1 0 ", b"2 ? ", "newer_package", "version 2 of the package: update the bridge"),
    ],
)
def test_a_board_without_this_package_is_named_until_it_has_it(
    make_board, caplog, old, new, status, words
):
    site = make_board(edit=lambda message: message.replace(old, new))
    site.start()
    until(site.status, status)
    assert (words in site.health()["problem"], words in caplog.text) == (True, True)
    site.link.edit = lambda message: message
    site.show("Installed")


@pytest.mark.parametrize(
    ("ours", "boards", "words"),
    [
        (KEY, OTHER_KEY, "refuses the key"),
        (None, KEY, "needs a key"),
        (KEY, None, "has no encryption"),
    ],
    ids=["wrong", "missing", "needless"],
)
def test_a_key_that_does_not_fit_is_named_and_never_shown(
    make_board, sender, caplog, ours, boards, words
):
    caplog.set_level("DEBUG")
    site = make_board(esphome=f'esphome.key = "{ours}"' if ours else "", key=boards)
    board = site.rig.config.bus.board
    site.start()
    until(site.status, "wrong_key")
    assert (words in site.health()["problem"], words in caplog.text) == (True, True)
    assert ("Show encryption key" in caplog.text) == bool(boards)
    with closing(Connection(board)) as connection, pytest.raises(BoardError) as error:
        connection.open()
    site.link.key = ours
    site.show("It fits")
    said = caplog.text, json.dumps(sender.heard), repr(site.rig.config), repr(error.value)
    assert not [text for text in said if KEY[:12] in text]
    assert error.value.__context__ is None


def test_a_name_that_nobody_answers_for_is_said_not_to_be_found(monkeypatch):
    async def silence(*_):
        await asyncio.Event().wait()

    monkeypatch.setattr("aioesphomeapi.host_resolver.async_resolve_host", silence)
    monkeypatch.setattr("charpanel.esphome.connection.RESOLVE_TIME", 0.05)
    with (
        closing(Connection(BoardConfig("hall-lcd.local"))) as connection,
        pytest.raises(BoardError, match="its name is not found"),
    ):
        connection.open()


def test_a_call_is_sent_only_once_the_one_before_is_answered(make_board):
    site = make_board()
    sent_by_each_reply = []

    def note(message):
        sent_by_each_reply.append(len(site.link.calls))
        return message

    with closing(Connection(site.rig.config.bus.board)) as connection:
        connection.open()
        site.link.calls.clear()
        site.link.edit = note
        # Each is a pause of 10 ms.
        connection.run(["002710"] * 4)
        # Closing may bring one more reply.
        assert sent_by_each_reply == [1, 2, 3, 4]


def test_a_bridge_is_told_of_another_on_its_board(start_board, sender, caplog):
    site = start_board(extra="display.refresh = 0")
    with closing(Connection(site.rig.config.bus.board)) as other:
        other.open()
        site.show("Only looked at")
        other.run([""])
        sender.send("line/1/set", "Taken back")
        until(site.top, "Taken back")
        with pytest.raises(BoardError, match="another bridge"):
            other.run([""])
    assert "is used by another bridge too: stop one" in caplog.text


def test_a_bridge_with_no_board_imports_nothing_of_it(tmp_path, mosquitto):
    code = (
        "import sys, pathlib, charpanel.cli.run as run\n"
        "config = run.load_config(pathlib.Path(sys.argv[1]))\n"
        "from charpanel.runtime.bridge import Bridge\n"
        "from charpanel.runtime.buses import make_bus\n"
        "bridge = Bridge(config, make_bus(config.bus)); bridge.stop(); bridge.run()\n"
        "print([name for name in sys.modules if 'esphome' in name or 'asyncio' in name])"
    )
    command = [sys.executable, "-c", code, write_config(tmp_path, mosquitto.url)]
    assert subprocess.check_output(command, text=True) == "[]\n"


def stall(site, random):
    site.link.stall(*random.sample([UP, DOWN], random.randint(1, 2)))
    site.sender.send("line/1/set", ":sun::fan: stalled")
    if random.random() < 0.5:
        until(site.status, "away")
    site.link.flow()


def cut(site, _random):
    site.sender.send("line/1/set", ":car::key: cut")
    site.link.cut()


def reboot(site, _random):
    site.sender.send("line/1/set", ":bin::lock: rebooted")
    site.board.switch_off()
    site.board.switch_on()


def lcd_fault(site, random):
    site.rig.half = random.randrange(len(site.rig.module.controllers))
    with site.board.between_transfers:
        random.choice(faults.FAULTS)(site.rig, random)


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(30 if metafunc.config.getoption("--long") else 1))


def test_a_campaign_of_faults_always_ends_with_the_right_screen(
    start_board, make_bench, sender, monkeypatch, seed
):
    monkeypatch.setattr("charpanel.esphome.connection.ANSWER_TIME", 1)
    monkeypatch.setattr("charpanel.mqtt.reconnect.retry_delay", lambda _failures: 0.05)
    random = Random(seed)
    bus = random.choice([*ON_I2C]) if seed % 2 else "pcf8574"
    model = "40x4" if bus in FORTY_BY_FOUR else random.choice(VISHAY_PARTS)
    site, wired = start_board(bus, model, "display.refresh = 0.2"), make_bench(model, bus)
    for number in range(5):
        for fault in random.choices([lcd_fault] * 3 + [stall, cut, reboot], k=3):
            fault(site, random)
        light = random.choice(["ON", "OFF", "blue"])
        for topic, payload in ("line/1/set", f"Łódź :bell:{number}"), ("backlight/set", light):
            wired.send(topic, payload)
            sender.send(topic, payload)
        right = wired.rig.dots(), wired.rig.colour, "ok"
        until(lambda: (site.rig.dots(), site.rig.colour, site.health()["lcd"]), right)
