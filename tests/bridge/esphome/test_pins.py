"""firmware/charpanel-pins.yaml on a real ESPHome, with the slowest controller on its pins."""

import os
import re
import subprocess
from contextlib import ExitStack
from random import Random

import pytest

from charpanel.config.file import load_config, parse_config
from charpanel.display.models import VISHAY_PARTS, parse_model
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.simulator.viewer import screen_dots
from tests.support import faults
from tests.support.board import ESPHOME, Board
from tests.support.board.link import Link
from tests.support.board.pins import SLOWEST_REPORTED_HZ, PinsLcd
from tests.support.docs import ROOT, blocks
from tests.support.rigs import TWENTY_BY_FOUR, RealTime, Rig, config_text
from tests.support.running import Site
from tests.support.waiting import until

FAULTS = (
    faults.lost_nibble,
    faults.noise,
    faults.corrupt_patterns,
    faults.wrong_modes,
    faults.lcd_power_dip,
)
EXAMPLES = ROOT / ".github/boards"
FULL_BOARD = f"""
esp32: {{ variant: esp32 }}
substitutions:
  charpanel_rs_pin: 19
  charpanel_rw_pin: 14
  charpanel_enable_pin: 23
  charpanel_data_pins: [25, 26, 27, 32, 18, 17, 16, 4]
  charpanel_backlight_pin: {{ number: 13, inverted: true }}
packages:
  common: !include {EXAMPLES}/common.yaml
  charpanel: !include {ROOT}/firmware/charpanel-pins.yaml
i2c: {{ id: sensors, sda: 21, scl: 22 }}
output: [{{ platform: gpio, id: fan, pin: 5 }}]
"""


class PinsSite(Site):
    """A panel whose `lcd` is on a board's pins."""

    def __init__(self, config, lcd, sender):
        super().__init__(Rig(config, lcd.module, RealTime(), None))
        self.lcd, self.sender = lcd, sender

    def rows(self):
        self.lcd.catch_up()
        return super().rows()

    def dots(self):
        return screen_dots(self.lcd.catch_up(), parse_model(self.rig.config.model))

    def health(self):
        return self.sender.latest("health") or {"lcd": None, "problem": None}

    def show(self, text, shown=None):
        self.sender.send("line/1/set", text)
        until(lambda: self.top().startswith(shown or text))


@pytest.fixture
def board(tmp_path):
    with Board(None, tmp_path, "pins") as running:
        yield running


@pytest.fixture
def start(board, mosquitto, sender, tmp_path):
    """Start a bridge for the board. `hello` replaces the further words of its greeting."""
    with ExitStack() as stack:

        def started(model=TWENTY_BY_FOUR, bus="", hello=b"pins backlight", hz=SLOWEST_REPORTED_HZ):
            link = Link(board.port, edit=lambda said: said.replace(b"pins backlight", hello))
            stack.enter_context(link)
            top = (
                f'mqtt.url = "{mosquitto.url}"\ndisplay.refresh = 0.2\n'
                f'esphome = {{host = "{LOOPBACK}", port = {link.port}}}'
            )
            config = parse_config(config_text(model, bus, top), tmp_path)
            site = PinsSite(config, PinsLcd(board, hz=hz), sender)
            stack.callback(site.stop)
            site.start()
            sender.sync()
            return site

        yield started


@pytest.mark.parametrize("model", VISHAY_PARTS)
def test_each_module_is_drawn_in_time_and_repaired(start, model):
    site, random, size = start(model), Random(model), parse_model(model)
    for _ in range(5):
        rows = ["".join(random.choices("abcXYZ0189", k=size.columns)) for _ in range(size.rows)]
        site.sender.send("text/set", {"lines": rows})
        until(site.rows, rows)
    site.show("ok :bell::key:", "ok ")
    # Two rewrites later, the frame is whole and Home has been sent again.
    pulses = site.lcd.pulses
    until(lambda: site.rows() and site.lcd.pulses > pulses + 500)
    right = site.dots()
    assert site.rig.violations == []
    for fault in FAULTS:
        site.lcd.catch_up()
        fault(site.rig, random)
        # A lost nibble garbles only what follows it.
        site.rig.controller.cells[0] = ord("?")
        assert screen_dots(site.rig.module, size) != right
        until(site.dots, right)


def test_a_controller_too_slow_for_the_package_is_noticed_by_these_tests(start):
    site = start(hz=SLOWEST_REPORTED_HZ / 4)
    until(lambda: site.rows() and "write while busy" in site.rig.violations)


def test_the_backlight_switches(start):
    site = start()
    for payload, lit in ("on", True), ("off", False), ("on", True):
        site.sender.send("backlight/set", payload)
        until(lambda: site.lcd.catch_up().lit, lit)
    assert site.sender.latest("info")["switchable"]


def test_with_no_backlight_pin_no_switch_is_offered(start):
    site = start(hello=b"pins something")
    until(lambda: site.sender.latest("info")["switchable"], False)


def test_health_names_the_pins_and_has_no_read_back(start):
    site = start()
    until(lambda: site.health()["lcd"], "ok")
    assert (site.health()["board"]["wiring"], site.health()["readback"]) == ("pins", False)


def test_a_bridge_that_takes_it_for_a_backpack_draws_and_never_makes_the_lcd_drive_the_pins(start):
    site = start(hello=b"words not know")
    site.show("Hello")
    until(lambda: site.health()["lcd"], "ok")
    assert (site.rig.violations, site.health()["readback"]) == ([], False)


@pytest.mark.parametrize(
    ("model", "bus", "cure"),
    [
        ("40x4", "", "no pin for a 40x4's second E"),
        ("20x4", 'pinout = "mjkdz"', "remove bus.pinout"),
        ("20x4", 'type = "mcp23008"\naddress = 0x27', "remove bus.type"),
        ("16x2", 'type = "aip31068"', "remove bus.type"),
        ("20x4", "address = 0x3f", "remove bus.address"),
    ],
)
def test_what_the_package_cannot_drive_is_an_error_and_moves_no_pin(start, model, bus, cure):
    site = start(model, bus)
    until(lambda: cure in str(site.health()["problem"]))
    site.lcd.catch_up()
    assert site.lcd.pulses == 0


@pytest.fixture
def setup(charpanel, board, mosquitto, tmp_path):
    where = "--config", tmp_path / "hall.toml", "--board", LOOPBACK, "--board-port", board.port
    return lambda *flags: charpanel("setup", "--yes", "--url", mosquitto.url, *where, *flags)


def test_setup_and_doctor_name_the_pins_and_say_that_nothing_is_read_back(
    setup, charpanel, board, tmp_path
):
    path, lcd = tmp_path / "hall.toml", PinsLcd(board)
    for status, output in setup("--model", "12x2"), charpanel("doctor", "--config", path):
        assert status == 0, output
        assert "parallel LCD on its own pins" in output
        assert "cannot be read back" in output
        assert not any(word in output + path.read_text() for word in ("pcf8574", "pinout", "0x27"))
    assert load_config(path).bus.board.port == board.port
    until(lambda: lcd.catch_up().controller.cells[:1], b"1")


def test_setup_refuses_what_the_package_cannot_drive(setup, tmp_path):
    for flag, value, cure in (
        ("--model", "40x4", "second E"),
        ("--pinout", "mjkdz", "remove --pinout"),
        ("--bus", "mcp23008", "remove --bus"),
        ("--address", "0x3f", "remove --address"),
    ):
        status, output = setup(flag, value)
        assert (status, cure in output, (tmp_path / "hall.toml").exists()) == (2, True, False)


def generate(path, folder):
    """The C++ that ESPHome makes of a board's YAML."""
    done = subprocess.run(
        [ESPHOME, "compile", "--only-generate", path],
        env=os.environ | {"ESPHOME_DATA_DIR": str(folder)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return next(folder.glob("build/*/src/main.cpp")).read_text()


def test_eight_data_pins_and_an_inverted_backlight_go_beside_the_owners_own_parts(tmp_path):
    (path := tmp_path / "board.yaml").write_text(FULL_BOARD)
    code = generate(path, tmp_path)
    pins = dict(re.findall(r"(\w+)->set_pin\(::GPIO_NUM_(\d+)\)", code))
    outputs = {name: pins[pin] for name, pin in re.findall(r"(\w+)->set_pin\((\w+)\)", code)}
    wanted = {"e": 23, "rs": 19, "rw": 14, "light": 13, "d4": 18, "d5": 17, "d6": 16, "d7": 4}
    assert outputs == {f"charpanel_{name}": str(pin) for name, pin in wanted.items()} | {"fan": "5"}
    assert ("sensors->set_sda_pin(21)" in code, code.count("set_inverted(true)")) == (True, 1)


@pytest.mark.parametrize(("chip", "has_backlight"), [("esp32", True), ("esp8266", False)])
def test_code_is_generated_with_no_i2c_bus(tmp_path, chip, has_backlight):
    code = generate(EXAMPLES / f"pins-{chip}.yaml", tmp_path)
    assert ('" pins backlight"' if has_backlight else '" pins"') in code
    assert ("charpanel_light" in code, "i2c::" in code) == (has_backlight, False)


def test_the_manuals_pins_are_those_that_are_compiled():
    examples = [(EXAMPLES / f"pins-{chip}.yaml").read_text() for chip in ("esp32", "esp8266")]
    for block, example in zip(blocks("yaml pins"), examples, strict=True):
        assert block.partition("\n\n")[0] in example
