import subprocess
from pathlib import Path

import pytest

from charpanel.cli import service
from charpanel.cli.lcd_lock import claim
from charpanel.config.file import load_config
from tests.support.mosquitto import password_file, program
from tests.support.neighbours import Neighbour, neighbours
from tests.support.rigs import BUSES


def test_setup_finds_the_backpack_and_asks_only_for_the_rest(
    charpanel, make_rig, start_mosquitto, tmp_path
):
    rig = make_rig()
    rig.wire.chips = {0x3F: rig.chip}
    password = 'a "quoted" \\ é'
    broker = start_mosquitto(
        "allow_anonymous false", password_file(tmp_path / "passwords", me=password)
    )
    answers = ["24x4", "16x2", broker.url, "me", "wrong", "y", "", password, "n"]
    status, output = charpanel("setup", typed="\n".join(answers) + "\n")
    config = load_config(None)
    assert status == 0
    assert (config.bus.type, config.bus.address, config.model) == ("pcf8574", 0x3F, "16x2")
    assert (config.broker.port, config.broker.password) == (broker.port, password)
    assert all(text in output for text in ("not a known size", "refused the login", "Connected to"))
    assert password not in output
    assert rig.module.levels == 0xFF, "looking changes no pin"


def test_setup_never_guesses_that_a_chip_is_an_mcp(setup, make_rig, path):
    make_rig("mcp23008")
    status, output = setup()
    assert (status, "give --bus" in output, path.exists()) == (2, True, False)
    assert setup("--bus", "MCP23008")[0] == 0
    assert load_config(path).bus.wiring == BUSES["mcp23008"].wiring


def test_setup_takes_gpio_pins_from_flags(setup, path):
    assert setup("--bus", "gpio", "--data", "23, 17,18 22", "--backlight", "12")[0] == 0
    assert load_config(path).bus.wiring == BUSES["rpi-4"].wiring
    assert path.stat().st_mode & 0o777 == 0o600


def test_setup_writes_a_buzzer_but_not_on_a_pin_of_the_lcd(setup, path):
    status, output = setup("--bus", "gpio", "--buzzer", "25")
    assert (status, "shares GPIO 25 with the LCD" in output, path.exists()) == (2, True, False)
    assert setup("--bus", "gpio", "--buzzer-active-low")[0] == 2
    assert setup("--bus", "gpio", "--buzzer", "6", "--buzzer-active-low")[0] == 0
    assert load_config(path).buzzer == (6, True)


def test_setup_takes_three_pins_for_an_rgb_backlight_but_not_two(setup, path):
    status, output = setup("--bus", "gpio", "--backlight", "12,13")
    assert (status, "red, green and blue" in output) == (2, True)
    assert setup("--bus", "gpio", "--backlight", "12, 13,19")[0] == 0
    assert load_config(path).bus.wiring.backlight == (12, 13, 19)


def test_setup_overwrites_nothing_unasked(setup, path, tmp_path):
    unit = tmp_path / "charpanel@hall.service"
    unit.write_text("mine")
    assert setup("--bus", "simulator", "--unit-dir", tmp_path)[0] == 0
    written = path.read_text()
    status, output = setup("--bus", "simulator", "--model", "8x2")
    assert (status, "--force" in output, path.read_text(), unit.read_text()) == (
        2,
        True,
        written,
        "mine",
    )
    assert setup("--bus", "simulator", "--model", "8x2", "--force")[0] == 0
    assert load_config(path).model == "8x2"


def test_setup_writes_the_config_even_if_the_broker_is_away(setup, path, mosquitto):
    mosquitto.stop()
    status, output = setup("--bus", "simulator")
    assert "Cannot reach" in output
    assert (status, path.exists()) == (0, True)


def test_systemd_accepts_the_unit_whatever_the_paths_hold(setup, tmp_path):
    odd = tmp_path / 'a "b" 100%h $HOME\nUser=root' / "panel.toml"
    assert (
        setup("--bus", "simulator", "--config", odd, "--unit-dir", tmp_path, "--user", "pi")[0] == 0
    )
    unit = tmp_path / "charpanel@hall.service"
    result = subprocess.run(
        [program("systemd-analyze"), "verify", unit], capture_output=True, text=True
    )
    assert result.returncode == 0
    assert "charpanel" not in result.stdout + result.stderr
    lines = unit.read_text().splitlines()
    assert [line for line in lines if line.startswith("User=")] == ["User=pi"]
    assert {"Type=notify", "WatchdogSec=60", "Restart=always", "NoNewPrivileges=yes"} <= set(lines)
    assert "a \\x22b\\x22 100%%h $$HOME\\x0aUser=root" in unit.read_text()


def test_the_service_is_never_run_as_root(setup, tmp_path):
    assert setup("--bus", "simulator", "--unit-dir", tmp_path, "--user", "root")[0] == 2


def test_a_missing_user_is_made_before_the_service_starts():
    steps = service.install_steps(
        Path("draft"), Path("charpanel@a.service"), Path("a.toml"), "no-such-user"
    )
    assert (steps[0][0], steps[-1]) == ("useradd", ["systemctl", "restart", "charpanel@a.service"])
    assert (
        service.install_steps(Path("draft"), Path("unit"), Path("a.toml"), "nobody")[0][0]
        == "chown"
    )


@pytest.mark.parametrize("backpack", [True, False])
def test_setup_takes_no_neighbour_for_a_backpack(setup, make_rig, path, backpack):
    rig, others = make_rig(), neighbours()
    rig.wire.chips = others | (rig.wire.chips if backpack else {})
    status, output = setup()
    assert (status, output.count("does not look like a backpack")) == (0 if backpack else 2, 3)
    assert not backpack or load_config(path).bus.address == 0x27
    assert not any(other.written for other in others.values())
    assert (others[0x3C].reads, others[0x3E].reads) == (0, 0)


def test_setup_refuses_a_chosen_device_that_is_plainly_no_backpack(setup, make_rig, path):
    make_rig().wire.chips = neighbours()
    status, output = setup("--address", "0x38")
    assert (status, "is not a pcf8574" in output, path.exists()) == (2, True, False)


def test_an_unusual_address_is_used_only_once_it_is_chosen(setup, charpanel, make_rig, mosquitto):
    make_rig().wire.chips = {0x23: Neighbour(0)}
    status, output = setup("--bus", "pcf8574")
    assert (status, "give --address" in output) == (2, True)
    assert charpanel("setup", "--url", mosquitto.url, typed="0x23\npcf8574\n")[0] == 0
    assert load_config(None).bus.address == 0x23


def test_a_second_panel_does_not_get_the_first_ones_backpack(setup, make_rig, path):
    rig = make_rig()
    desk = ("--id", "desk", "--config", path.with_name("desk.toml"), "--bus", "pcf8574")
    with claim(rig.config.bus):
        assert "another panel has 0x27" in setup(*desk)[1]
    assert setup()[0] == 0
    assert "another panel has 0x27" in setup(*desk)[1]
    with claim(rig.config.bus):
        assert setup("--force")[0] == 0, "its own service does not count"
    rig.wire.chips[0x3F] = Neighbour(0xFF)
    assert setup(*desk)[0] == 0
    assert load_config(path.with_name("desk.toml")).bus.address == 0x3F


@pytest.mark.parametrize(("flags", "count"), [((), 5), (("--no-plate-buttons",), 0)])
def test_setup_offers_the_plates_buttons(setup, make_rig, path, flags, count):
    make_rig("mcp23017")
    assert setup("--bus", "mcp23017", *flags)[0] == 0
    assert len(load_config(path).inputs) == count


@pytest.mark.parametrize(
    ("board", "flags"),
    [
        ("grove-v4", ()),
        ("grove-v5-400k", ("--rgb", "sgm31323")),
        ("waveshare-mono", ("--rgb", "auto")),
    ],
)
def test_setup_recognises_a_module_with_i2c_of_its_own(
    setup, charpanel, make_rig, path, board, flags
):
    rig = make_rig(board, "16x2")
    assert setup("--model", "16x2", *flags)[0] == 0
    assert (load_config(path).bus.type, [*rig.controller.executed]) == ("aip31068", [])
    rig.wire._bit_time = 1e-5
    status, output = charpanel("doctor", "--config", path)
    assert (status, "write-only" in output, rig.lit) == (0, True, True)
    assert "read of a write-only controller" not in rig.violations


def test_one_with_no_light_is_offered(charpanel, make_rig, mosquitto):
    make_rig("grove-mono", "16x2")
    assert charpanel("setup", "--url", mosquitto.url, typed="\n16x2\n")[0] == 0
    assert load_config(None).bus.type == "aip31068"


def test_a_40x4_on_gpio_gets_its_second_enable(setup, path):
    assert setup("--bus", "gpio", "--model", "40x4")[0] == 0
    assert load_config(path).bus.wiring.enables == (24, 27)
