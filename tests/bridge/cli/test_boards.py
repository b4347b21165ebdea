"""`setup` and `doctor`, with a real ESPHome."""

import base64
import socket
import threading
from contextlib import ExitStack, suppress

import pytest

from charpanel.cli import check_inputs, findings, unit
from charpanel.config.file import load_config
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.runtime.bridge import bridge_thread
from charpanel.runtime.buses import make_bus
from tests.bridge.cli.test_service import SERVICE
from tests.support.board import DOORBELL, Board
from tests.support.ports import reserved_port
from tests.support.rigs import config_text
from tests.support.running import write_config
from tests.support.waiting import until

KEY = base64.b64encode(bytes(range(100, 132))).decode()
REMOTE = 'inputs.remote = {type = "mqtt", topic = "remote/hall/switch", keys = {single = "next"}}\n'


@pytest.fixture
def board(rig, tmp_path):
    with Board(rig.wire, tmp_path) as running:
        yield running


@pytest.fixture
def flags(board):
    return "--board", LOOPBACK, "--board-port", board.port


@pytest.fixture
def key_file(tmp_path):
    (file := tmp_path / "pasted").write_text(f'"{KEY}"\n')
    return file


@pytest.fixture
def configure(board, mosquitto, path, monkeypatch):
    monkeypatch.setattr(check_inputs, "LISTENING_TIME", 0)

    def write(extra="", bus='type = "pcf8574"'):
        path.parent.mkdir(exist_ok=True)
        top = f'mqtt.url = "{mosquitto.url}"\n{board.section}{extra}'
        path.write_text(config_text("20x4", bus, top))
        return load_config(path)

    return write


@pytest.fixture(params=["alone", "beside a bridge"])
def doctor(request, charpanel, path, connect, mosquitto):
    def run():
        with ExitStack() as stack:
            if request.param == "beside a bridge":
                config, sender = load_config(path), connect(mosquitto.port)
                stack.enter_context(bridge_thread(config, make_bus(config.bus)))
                sender.sync()
                until(lambda: sender.latest("health")["board"]["status"] != "connecting")
                sender.sync()
            return charpanel("doctor", "--config", path)

    return run


def test_setup_offers_a_board_and_finds_its_backpack(charpanel, rig, board, mosquitto):
    rig.wire.chips = {0x3F: rig.chip}
    answers = ["no such:host", LOOPBACK, "20x4", mosquitto.url, "n"]
    status, _ = charpanel("setup", "--board-port", board.port, typed="\n".join(answers) + "\n")
    bus = load_config(None).bus
    assert (status, bus.board.port, bus.type, bus.address) == (0, board.port, "pcf8574", 0x3F)
    assert rig.module.levels == 0xFF, "looking changes no pin"


def test_a_missing_extra_gets_the_command_that_installs_it(charpanel, rig, monkeypatch):
    rig.wire.chips = {}
    monkeypatch.setattr("charpanel.esphome.config.find_spec", lambda _: None)
    status, output = charpanel("setup", typed="ESPHome\n")
    assert (status, "needs aioesphomeapi" in output) == (2, True)


def test_setup_names_what_is_wrong(setup, flags, rig, board):
    assert "reach 0x26: add it to" in setup(*flags, "--address", "0x26")[1]
    assert "--i2c is not for an ESPHome board" in setup(*flags, "--force", "--i2c", "3")[1]
    rig.unplug()
    assert "No LCD answers at 0x27" in setup(*flags, "--force")[1]
    board.switch_off()
    assert "is offline" in setup(*flags, "--force")[1]


def test_setup_writes_nothing_for_a_key_that_the_board_refuses(setup, flags, key_file, path):
    for given, cause in ((key_file, "does not take that key"), (KEY, "must name a file")):
        status, output = setup(*flags, "--board-key-file", given)
        assert (status, cause in output, KEY in output, path.exists()) == (2, True, False, False)


def test_setup_asks_for_the_key_of_a_board_that_wants_one(charpanel, mosquitto):
    with socket.create_server((LOOPBACK, 0)) as server:

        def demand_encryption_and_go():
            with server, server.accept()[0] as client, suppress(OSError):
                client.recv(999)
                server.close()
                client.sendall(b"\x01\x00\x00")

        threading.Thread(target=demand_encryption_and_go, daemon=True).start()
        where = "--board", LOOPBACK, "--board-port", server.getsockname()[1]
        typed = f"{KEY[:-4]}\n{KEY}\n"
        status, output = charpanel("setup", *where, "--url", mosquitto.url, typed=typed)
    assert (status, "needs its key" in output, "44 characters" in output) == (0, True, True)
    assert (load_config(None).bus.board.key, KEY[:-4] in output) == (KEY, False)


def test_the_key_is_kept_in_a_private_file_that_the_service_gets(
    setup,
    systemd,
    key_file,
    path,
    monkeypatch,
):
    monkeypatch.setattr("charpanel.cli.service.CONNECT_TIME", 0)
    with reserved_port() as port:
        where = "--board", LOOPBACK, "--board-port", port
        output = (
            setup(*where, "--board-key-file", key_file, *SERVICE)[1] + setup(*where, "--force")[1]
        )
    board = load_config(path).bus.board
    assert (board.key, board.key_file.stat().st_mode & 0o777) == (KEY, 0o600)
    assert KEY not in output + path.read_text()
    assert ["chown", "nobody", str(path), str(board.key_file)] in systemd.commands


def test_the_service_waits_for_its_board_and_needs_no_i2c(setup, flags, systemd):
    status, output = setup(*flags, *SERVICE)
    assert (status, "The panel is running" in output) == (0, True)
    assert "i2c" not in (unit.UNIT_DIR / "charpanel@hall.service").read_text()


def test_doctor_shows_the_card_and_each_input_as_it_is_used(
    configure,
    doctor,
    rig,
    board,
    connect,
    mosquitto,
    monkeypatch,
):
    configure(REMOTE + 'inputs.bell = {entity = "doorbell", key = "none"}')
    monkeypatch.setattr(check_inputs, "LISTENING_TIME", 20)
    seen, done, sender = set(), threading.Event(), connect(mosquitto.port, prefix="remote")

    def use_both():
        until(lambda: rig.glass()[0][:6], "1 hall")
        while not done.wait(0.1):
            board.keys ^= 1 << DOORBELL
            sender.send("switch", "single")

    def say(verdict, text):
        findings.say(verdict, text)
        seen.add(text)
        if seen >= {"Input bell: press", "Input remote: press"}:
            raise KeyboardInterrupt

    monkeypatch.setattr(check_inputs, "say", say)
    (hands := threading.Thread(target=use_both)).start()
    status, output = doctor()
    done.set()
    hands.join()
    assert (status, "ok   Board: hall-lcd answers" in output, "/dev/" in output) == (0, True, False)
    assert "bell, remote, next, select, knob, motion" in output
    assert seen >= {"Input bell: press", "Input remote: press"}


@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        ("away", "is offline"),
        ("key", "has no encryption"),
        ("address", "charpanel_addresses"),
        ("unplugged", "LCD: No answer at 0x27 on the board"),
        ("entity", 'Input bell: the board has no binary sensor named "Gong"'),
    ],
)
def test_doctor_names_each_fault(configure, doctor, rig, board, path, fault, finding):
    configure(
        'inputs.bell.entity = "Gong"' * (fault == "entity"),
        "address = 0x26" if fault == "address" else "address = 0x27",
    )
    if fault == "away":
        board.switch_off()
    elif fault == "unplugged":
        rig.unplug()
    elif fault == "key":
        path.write_text(path.read_text().replace("{host", f'{{key = "{KEY}", host'))
    status, output = doctor()
    (failure,) = [line for line in output.splitlines() if line.startswith("FAIL")]
    assert (status, finding in failure, KEY in output) == (1, True, False)


def test_neither_command_takes_the_board_from_a_bridge_and_a_reboot_is_noted(
    configure, charpanel, flags, board, path, connect, mosquitto, caplog
):
    config, sender = configure(), connect(mosquitto.port)
    with bridge_thread(config, make_bus(config.bus)):
        until(lambda: (sender.latest("health") or {}).get("lcd"), "ok")
        board.switch_off()
        board.switch_on()
        until(lambda: sender.latest("health")["board"]["reboots"], 1)
        until(lambda: sender.latest("health")["lcd"], "ok")
        other = "--config", path.with_name("other.toml"), "--url", mosquitto.url
        assert "may be at 0x27" in charpanel("setup", "--yes", *other, *flags)[1]
        status, output = charpanel("doctor", "--config", path)
    assert (status, "has rebooted once" in output) == (0, True)
    assert "another bridge" not in caplog.text


def test_doctor_checks_each_panel_of_a_folder_and_other_commands_ask_for_one(
    charpanel, mosquitto, tmp_path
):
    (folder := tmp_path / "panels").mkdir()
    assert "has no *.toml" in charpanel("doctor", "--config", folder)[1]
    write_config(folder, mosquitto.url)
    assert 'the panel "hall" is offline' in charpanel("send", "--config", folder, "Hi")[1]
    (folder / "broken.toml").write_text("model = 16x2")
    status, output = charpanel("doctor", "--config", folder)
    assert (status, "broken.toml: not valid" in output, "ok   Device" in output) == (2, True, True)
    for command in ("send", "watch"):
        status, output = charpanel(command, "--config", folder, "word")
        assert (status, "broken.toml or hall.toml" in output) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        '[esphome]\nhost = "a"\nkey = KEY',
        '[esphome]\nhost = "a"\nkey = "KEY',
        '[esphome]\nhost = "a"\nkey: "KEY"',
        '[esphome]\nhost = "a"\nkey = "KEYx"',
        '[esphome]\nhost = "a"\nkey = "HALF"',
        '[esphome]\nhost = "a"\nkye = "HALF"',
        '[esphome]\nhost = "a"\nkey_file = "KEY"',
        '[esphome]\nhost = "a"\nport = "KEY"',
        '[esphome]\nhost = "KEY"',
        '[esphome]\nhost = "a"\nKEY',
        '[esphom]\nkey = "HALF',
        'esphome = {host = "a b", key = "HALF"}',
        'esphome.key = "HALF"',
        'esphome = "KEY"',
        '[bus]\nkey = "HALF"',
    ],
)
def test_no_mistake_in_the_config_shows_the_key(charpanel, tmp_path, text):
    (file := tmp_path / "panel.toml").write_text(text.replace("KEY", KEY).replace("HALF", KEY[:22]))
    status, output = charpanel("doctor", "--config", file)
    assert (status, KEY[:12].lower() in output.lower()) == (2, False)


def test_doctor_makes_the_board_beep(doctor, configure, board):
    configure()
    status, output = doctor()
    assert (status, "ok   Buzzer" in output, "Panel beep" in output) == (0, True, False)
    until(board.buzzer.heard, (1, False))
