import os
import pty
import select
import signal
import socket
import subprocess
import time
from random import Random

import pytest
from rich.cells import cell_len

from charpanel.display.models import VISHAY_PARTS
from charpanel.storage import state_file
from tests.support.processes import child
from tests.support.running import CHARPANEL, bridge_process, write_config
from tests.support.waiting import PATIENCE, until


@pytest.fixture
def config(tmp_path, mosquitto):
    return write_config(tmp_path, mosquitto.url, model="16x2")


@pytest.fixture
def sender(mosquitto, connect):
    return connect(mosquitto.port)


def test_models_lists_and_decodes(charpanel):
    status, listing = charpanel("models")
    assert status == 0
    assert all(part in listing for part in VISHAY_PARTS)
    assert "Row 1: addresses 00-07, then 40-47" in charpanel("models", "lcd016n001ayyhet")[1]
    assert "Row 4: addresses 40-67 on E2" in charpanel("models", "40x4")[1]
    assert charpanel("models", "24x4")[0] == 2


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_run_ends_cleanly_with_its_state_saved(config, sender, stop):
    with bridge_process(config) as process:
        sender.sync()
        sender.send("line/1/set", "Saved")
        sender.sync()
        process.send_signal(stop)
        assert process.wait() == 0
    until(lambda: sender.latest("availability"), "offline")
    assert "Saved" in config.with_suffix(".json").read_text()
    assert "Traceback" not in config.with_suffix(".log").read_text()


def test_run_refuses_a_bad_config_with_its_cause_and_its_line(tmp_path):
    path = write_config(tmp_path, "mqtt://localhost", extra='nmae = "\\u001b[2J"')
    result = subprocess.run([*CHARPANEL, "run", "--config", path], capture_output=True, text=True)
    cause, line = result.stderr.splitlines()
    assert (result.returncode, cause) == (
        2,
        f'charpanel: {path}: unknown key "nmae": did you mean name?',
    )
    assert line.strip() == 'line 5: nmae = "\\u001b[2J"'


def test_run_feeds_systemds_watchdog(config, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(address := str(tmp_path / "notify"))
        systemd.settimeout(PATIENCE)
        with bridge_process(
            config, env=os.environ | {"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "90000"}
        ):
            assert systemd.recv(99) == b"STATUS=Waiting for the broker"
            assert systemd.recv(99) == b"READY=1\nWATCHDOG=1"
            until(lambda: systemd.recv(99), b"STATUS=Online")
            assert [systemd.recv(99) for _ in range(3)] == [b"READY=1\nWATCHDOG=1"] * 3


@pytest.mark.timeout(900)
def test_kill_9_at_any_moment_leaves_a_state_file_that_loads(config, sender, long_run):
    # With its pacing taken off, the bridge is nearly always in the middle of a write.
    eager = "from charpanel import store; store.SETTLE_TIME = store.WRITE_INTERVAL = 0.001"
    command = [CHARPANEL[0], "-c", f"{eager}; import charpanel.__main__"]
    random, path = Random(9), config.with_suffix(".json")
    for round_ in range(50 if long_run else 5):
        with bridge_process(config, command) as process:
            sender.sync()
            sender.send("page/first/set", f"Round {round_}")
            until(lambda: path.exists() and f"Round {round_}" in path.read_text())  # noqa: B023
            for number in range(random.randrange(60)):
                sender.send(f"page/p{number}/set", f"{round_} " * 3000)
                time.sleep(random.uniform(0, 0.002))
            process.kill()
        until(lambda: sender.latest("availability"), "offline")
        assert (
            state_file.decode(path.read_bytes()).settings.pages["first"].content[0].text
            == f"Round {round_}"
        )
    assert not list(config.parent.glob("*.bad"))


def test_send_makes_a_page_and_an_alarm(charpanel, config, sender):
    def send(*words):
        return charpanel("send", "--config", config, *words)

    with bridge_process(config):
        sender.sync()
        assert send("--page", "Disk", "--lifetime", 900, "Full") == (0, "")
        alarm = "--duration", 0, "--priority", "high", "--id", "raid", "--sound", "once"
        assert send(*alarm, "Broken") == (0, "")
        sender.sync()
        assert (sender.latest("state")["pages"], sender.latest("state")["alert"]) == (
            ["disk"],
            True,
        )
        refusal = "charpanel: --lifetime is for --page, not a notification\n"
        assert send("--lifetime", 5, "x") == (2, refusal)
        assert "must be low, normal or high" in send("--priority", "top", "x")[1]
        assert "--page must be" in send("--page", "a#", "x")[1]
        assert send("--page", "a/b", "x")[0] == send("--follow", "x")[0] == 2


def test_send_follows_a_pipe_line_by_line(config, sender):
    command = [*CHARPANEL, "send", "--config", config, "--line", "1", "--follow", "-"]
    with bridge_process(config), subprocess.Popen(command, stdin=subprocess.PIPE) as send:
        sender.sync()
        for line in ("One", "", "Twö"):
            send.stdin.write(f"{line}\r\n".encode())
            send.stdin.flush()
            until(lambda: sender.latest("state")["lines"][0], line)
        send.communicate(b"Last")
        until(lambda: sender.latest("state")["lines"][0], "Last")
    assert send.returncode == 0


def test_send_shows_a_notification_or_a_line(charpanel, config, sender):
    with bridge_process(config):
        sender.sync()
        assert charpanel("send", "--config", config, '{"text": "stays text"}') == (0, "")
        assert charpanel("send", "--config", config, "--line", 2, "-", typed="Piped é\r\n") == (
            0,
            "",
        )
        sender.sync()
        assert sender.latest("state")["notification"]["message"] == '{"text": "stays text"}'
        assert sender.latest("state")["lines"] == ["", "Piped é"]
        refusal = "charpanel: there is no row 3: this panel has 2\n"
        assert charpanel("send", "--config", config, "--line", 3, "x") == (2, refusal)


def test_send_says_when_the_panel_or_the_broker_is_away(charpanel, config, mosquitto):
    status, output = charpanel("send", "--config", config, "Hello")
    assert (status, 'the panel "hall" is offline' in output) == (1, True)
    assert charpanel("send", "--config", config, "x" * 20000)[0] == 2
    mosquitto.stop()
    status, output = charpanel("send", "--config", config, "Hello")
    assert (status, "Cannot reach" in output) == (1, True)


@pytest.mark.parametrize(
    ("model", "row"), [(VISHAY_PARTS[4], "│Hello from charpanel│"), (VISHAY_PARTS[1], "│ Hello  │")]
)
def test_the_demo_prints_its_tour_and_ends_without_a_terminal(model, row):
    result = subprocess.run([*CHARPANEL, "demo", "--model", model], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert row in result.stdout
    assert "[Yes]" in result.stdout
    boxes = [line for line in result.stdout.splitlines() if line.startswith(("│", "╭", "╰"))]
    assert {*map(cell_len, boxes), *map(len, boxes)} == {len(row)}
    assert max("".join(boxes)) <= "\uffff", "terminals disagree about the width of emoji"
    assert "Außen 21" in result.stdout
    assert "°" in result.stdout
    assert "1840W│" in result.stdout
    assert "Lamp" in result.stdout


@pytest.mark.parametrize(
    ("width", "mark"), [(130, "▀"), (80, "\u2800"), (40, "│Hello from charpanel│")]
)
def test_the_demo_draws_as_well_as_the_terminal_allows(width, mark):
    ours, theirs = pty.openpty()
    environment = os.environ | {
        "COLUMNS": str(width),
        "LINES": "40",
        "TERM": "xterm",
        "COLORTERM": "truecolor",
    }
    environment.pop("NO_COLOR", None)
    # A script that starts a job with & leaves SIGINT ignored in it.
    command = ["sh", "-c", 'trap "" INT; exec "$@"', "sh", *CHARPANEL, "demo"]
    with (
        child(command, stdout=theirs, env=environment) as process,
        os.fdopen(ours, "rb", 0) as tty,
    ):
        os.close(theirs)
        seen = b""
        while b"Text wraps to fit" not in seen:
            seen += tty.read(65536)
        process.send_signal(signal.SIGINT)
        with pytest.raises(OSError, match="Input/output"):
            tty.readall()
        assert process.wait() == 0
    assert mark.encode() in seen
    assert (b"48;2;28;62;226" in seen) is (width > 40), "the 20x4 is blue"


def test_send_takes_frost_and_unquoted_words_and_minds_a_dark_display(charpanel, config, sender):
    with bridge_process(config):
        sender.sync()
        assert charpanel("send", "--config", config, "--line", 1, "-5°C", "outside") == (0, "")
        sender.send("display/set", "OFF")
        sender.sync()
        assert sender.latest("state")["lines"][0] == "-5°C outside"
        status, output = charpanel("send", "--config", config, "Hello")
        assert (status, "display switched off" in output) == (1, True)


def test_the_demos_question_is_answered_with_the_arrow_keys_and_enter():
    ours, theirs = pty.openpty()
    shorten = "from charpanel.cli import tour; del tour.TOUR[:-2]"
    command = [CHARPANEL[0], "-c", f"{shorten}; import charpanel.__main__", "demo"]
    environment = os.environ | {"COLUMNS": "40", "TERM": "xterm"}
    with (
        os.fdopen(ours, "r+b", 0) as tty,
        child(command, stdin=theirs, stdout=theirs, env=environment),
    ):
        os.close(theirs)
        for typed, wanted in ((b"", b"[Yes]"), (b"\x1b[C", b"[No]"), (b"\r", b"answer: No)")):
            seen, again = b"", 0
            while wanted not in b" ".join(seen.split()):
                # A key that comes too early does nothing, so it is typed again.
                if time.monotonic() > again:
                    tty.write(typed)
                    again = time.monotonic() + 3
                if select.select([tty], [], [], 0.1)[0]:
                    seen += tty.read(65536)
    assert b"answer:" in seen
