import errno
import subprocess
from dataclasses import replace
from types import SimpleNamespace

import pytest

from charpanel.cli.lcd_lock import claim
from charpanel.config.file import load_config
from charpanel.display.models import parse_model
from charpanel.runtime.bridge import bridge_thread
from tests.support.docs import blocks
from tests.support.rigs import BUSES, FORTY_BY_FOUR, RealTime, config_text
from tests.support.running import CHARPANEL
from tests.support.sender import Sender
from tests.support.waiting import until


@pytest.fixture
def doctor(charpanel, mosquitto, tmp_path):
    def run(bus="pcf8574", model="20x4", url=mosquitto.url):
        path = tmp_path / "doctor.toml"
        path.write_text(
            config_text(model, (BUSES | FORTY_BY_FOUR)[bus].section, f'mqtt.url = "{url}"')
        )
        return charpanel("doctor", "--config", path)

    return run


@pytest.mark.parametrize(
    ("bus", "finding"),
    [
        ("pcf8574", "the LCD answers"),
        ("pcf8574-grounded", "grounds R/W"),
        ("rpi-4", "R/W is not wired"),
        ("grove-v4", "ok   Backlight: its chip was found"),
        ("grove-mono", "note Backlight: no chip for it answers"),
    ],
)
def test_doctor_checks_everything_and_shows_the_card(doctor, make_rig, bus, finding):
    rig = make_rig(bus, clock=RealTime())
    status, output = doctor(bus)
    assert (status, "FAIL" in output) == (0, False)
    assert finding in output
    assert "contrast" in output
    assert [row[:6] for row in rig.glass()] == ["1 hall", "2 [Çá]", "3 3456", "4 3456"]
    assert '[Çá]   set rom = "st7066-0b"' in output


def test_doctor_expects_no_read_back_where_r_w_is_the_second_enable(doctor, make_rig):
    make_rig("pcf8574-40x4", "40x4")
    assert "R/W is not wired" in doctor("pcf8574-40x4", "40x4")[1]


def test_a_built_in_module_that_is_taken_for_a_backpack_gets_the_right_type(
    charpanel, make_rig, mosquitto, tmp_path
):
    make_rig("grove-mono", "16x2")
    config = "--config", tmp_path / "wrong.toml"
    flags = "--yes", "--address", "0x3e", "--model", "16x2", "--url", mosquitto.url
    for _, output in (charpanel("setup", *config, *flags), charpanel("doctor", *config)):
        assert 'set type = "aip31068"' in output


def test_doctor_gives_each_failure_its_cure(doctor, make_rig, mosquitto):
    rig = make_rig()
    rig.wire.chips = {0x3F: rig.chip}
    mosquitto.stop()
    status, output = doctor()
    assert status == 1
    assert "FAIL Broker: Cannot reach" in output
    assert (
        "FAIL LCD: No answer at 0x27 on /dev/i2c-1, but 0x3f answers: set address = 0x3f" in output
    )
    rig.kernel.open_error = errno.ENOENT
    assert "enable I2C" in doctor()[1]


def test_doctor_leaves_the_bus_to_a_running_bridge(doctor, make_rig, mosquitto):
    rig = make_rig(extra=f'mqtt.url = "{mosquitto.url}"')
    with bridge_thread(rig.config, rig.bus()), Sender(mosquitto.port) as sender:
        sender.sync()
        rig.kernel.open_error = errno.EBUSY
        status, output = doctor()
        assert (status, "Bridge: running" in output, rig.glass()[0][:6]) == (0, True, "1 hall")


def test_no_command_drives_an_lcd_that_another_holds(doctor, charpanel, make_rig, tmp_path):
    rig = make_rig()
    with claim(rig.config.bus):
        for status, output in (doctor(), charpanel("run", "--config", tmp_path / "doctor.toml")):
            assert (status, "Another charpanel is driving this LCD" in output) == (1, True)
    assert rig.wire.transfers == 0


def test_doctor_does_without_the_card_under_the_documented_acl(
    doctor, make_rig, under_acl, connect
):
    broker = under_acl(*blocks("acl"))
    url = broker.url.replace("//", "//hall:hunter2@")
    rig = make_rig(extra=f'mqtt.url = "{url}"')
    with bridge_thread(rig.config, rig.bus()):
        connect(broker.port, login=("homeassistant", "secret")).sync()
        status, output = doctor(url=url)
        assert (status, "Test card: not shown" in output, rig.glass()[0].strip()) == (
            0,
            True,
            "hall",
        )


def test_doctor_knows_the_model_that_was_chosen_over_mqtt(doctor, make_rig, mosquitto, connect):
    rig = make_rig(model=None, extra=f'mqtt.url = "{mosquitto.url}"', clock=RealTime())
    sender = connect(mosquitto.port)
    with bridge_thread(rig.config, rig.bus()):
        sender.sync()
        sender.send("model/set", "20x4")
        sender.sync()
    until(lambda: sender.latest("availability"), "offline")
    assert "No model yet" not in doctor(model=None)[1]
    assert rig.glass(parse_model("20x4"))[3] == "4 345678901234567890"


def test_doctor_holds_the_pins_while_the_card_is_read(doctor, make_rig, monkeypatch):
    rig, seen = make_rig("gpiod-4", clock=RealTime()), []
    clock = SimpleNamespace(sleep=lambda _: seen.append((rig.kernel.held, rig.glass()[0][:6])))
    monkeypatch.setattr("charpanel.cli.doctor.time", clock)
    assert doctor("gpiod-4")[0] == 0
    assert (seen, rig.kernel.held) == ([(True, "1 hall")], False)


def test_doctor_gives_an_lcd_error_once(tmp_path, mosquitto):
    path = tmp_path / "panel.toml"
    path.write_text(f'mqtt.url = "{mosquitto.url}"\nbus = {{type = "pcf8574", i2c = 1023}}')
    result = subprocess.run([*CHARPANEL, "doctor", "--config", path], capture_output=True)
    assert (result.stdout + result.stderr).count(b"/dev/i2c-1023 does not exist") == 1


def test_header_pin_numbers_fail_doctor_unless_a_chip_is_named(charpanel, tmp_path, mosquitto):
    path = tmp_path / "panel.toml"
    pins = 'type = "gpio"\nrs = 36\ne = 38\ndata = [11, 13, 15, 16]\n'
    path.write_text(config_text("16x2", pins, f'mqtt.url = "{mosquitto.url}"'))
    meant = "write 16 for 36, 20 for 38, 17 for 11, 27 for 13, 22 for 15, 23 for 16."
    status, output = charpanel("doctor", "--config", path)
    assert (status, meant in output) == (1, True)
    assert not replace(load_config(path).bus, chip="/dev/gpiochip0").doubt


@pytest.mark.parametrize(("bit", "notes"), [(15, 1), (14, 0)])
def test_a_button_on_bit_7_of_a_port_gets_a_warning(
    charpanel, setup, make_rig, path, monkeypatch, bit, notes
):
    monkeypatch.setattr("charpanel.cli.check_inputs.LISTENING_TIME", 0)
    make_rig("mcp23017-both-ports")
    setup("--bus", "mcp23017", "--no-plate-buttons")
    pinout = "pinout = {rs = 8, e = 0, data = [6, 7, 10, 11]}"
    path.write_text(f"{path.read_text()}{pinout}\n[inputs.ok]\nbit = {bit}\n")
    status, output = charpanel("doctor", "--config", path)
    assert (status, output.count("move it to another bit")) == (0, notes)
