"""A buzzer on the fake kernel's pins."""

import errno
from contextlib import ExitStack

import pytest

from charpanel.common.errors import InputError
from charpanel.config.file import load_config, parse_config
from charpanel.runtime.bridge import bridge_thread
from charpanel.runtime.buses import make_bus
from charpanel.simulator.module import Module
from tests.support.buzzer import Buzzer
from tests.support.kernel_gpio import Board, gpio_devices
from tests.support.rigs import BUSES, RealTime, config_text
from tests.support.running import Site, write_config
from tests.support.waiting import until

BELL = {"message": "Ding", "sound": "once"}


@pytest.fixture
def pins():
    with gpio_devices(Board(Module(BUSES["gpiod-4"].wiring), RealTime())) as board:
        board.buzzers[26] = Buzzer()
        yield board


@pytest.fixture
def buzzer(pins):
    return pins.buzzers[26]


@pytest.fixture
def start(buzzer, make_rig, mosquitto, connect):
    """A bridge with its LCD on I2C, and a client."""
    with ExitStack() as stack:

        def start():
            section = f"buzzer = {{pin = 26, active_low = {str(buzzer.active_low).lower()}}}"
            site = Site(make_rig(extra=f'mqtt.url = "{mosquitto.url}"\n{section}'))
            stack.callback(site.stop)
            site.start()
            (sender := connect(mosquitto.port)).sync()
            return site, sender

        yield start


@pytest.mark.parametrize("active_low", [False, True])
def test_a_start_silences_what_a_kill_left_on_and_a_beep_ends_by_itself(start, buzzer, active_low):
    buzzer.active_low, buzzer.sounding = active_low, True
    _, sender = start()
    assert buzzer.heard() == (0, False)
    until(lambda: "sound" in (sender.latest("info") or {}).get("features", ()))
    sender.send("notify", BELL)
    until(buzzer.heard, (1, False))


def test_a_beep_does_not_hold_up_the_display_and_a_stop_ends_it(start, pins, buzzer, monkeypatch):
    monkeypatch.setattr("charpanel.lcd.buzzer.BEEP_TIME", 600)
    site, sender = start()
    sender.send("notify", BELL)
    until(buzzer.heard, (1, True))
    sender.send("notify", {"message": "Dong", "priority": "high"})
    until(site.top, "Dong")
    assert buzzer.sounding
    site.stop()
    assert (buzzer.sounding, pins.driven) == (False, set())


@pytest.mark.parametrize(
    ("error", "level"),
    [(RuntimeError("a bug"), True), (OSError(errno.EIO, "I/O error"), False)],
    ids=["its thread crashes", "switching off fails"],
)
def test_a_failure_in_a_beep_leaves_it_off(start, buzzer, caplog, error, level):
    _, sender = start()
    drive = buzzer.drive

    def fail_once(to):
        if to:
            drive(to)
        if to == level:
            buzzer.drive = drive
            raise error

    buzzer.drive = fail_once
    sender.send("notify", BELL)
    until(lambda: "has failed" in caplog.text)
    until(lambda: buzzer.beeps and not buzzer.sounding)


def test_a_pin_that_is_taken_is_reported_and_tried_again(start, pins, buzzer, monkeypatch):
    monkeypatch.setattr("charpanel.lcd.buzzer.RETRY_INTERVAL", 0.05)
    pins.busy = (26,)
    site, sender = start()
    sender.send("notify", BELL)
    until(site.top, "Ding")
    sender.sync()
    until(lambda: "Cannot claim GPIO 26" in str(sender.latest("health")))
    pins.busy = ()
    until(lambda: sender.latest("health")["buzzer"], None)
    assert buzzer.beeps == 0, "the beep that it missed would be late"


@pytest.mark.parametrize("running", [False, True], ids=["alone", "beside a bridge"])
@pytest.mark.parametrize("taken", [False, True], ids=["free", "taken"])
def test_doctor_beeps(charpanel, pins, buzzer, mosquitto, connect, tmp_path, running, taken):
    pins.busy = (26,) * taken
    config = load_config(path := write_config(tmp_path, mosquitto.url, extra="buzzer.pin = 26"))
    with ExitStack() as stack:
        if running:
            stack.enter_context(bridge_thread(config, make_bus(config.bus)))
            connect(mosquitto.port).sync()
        status, output = charpanel("doctor", "--config", path)
        until(buzzer.heard, (int(not taken), False))
    assert (status, "FAIL Buzzer: Cannot claim" in output) == (int(taken), taken)
    assert ("ok   Buzzer" in output) != taken


@pytest.mark.parametrize(
    ("bus", "extra", "message"),
    [
        ("gpiod-4", "buzzer.pin = 12", "shares GPIO 12 with the LCD:"),
        ("pcf8574", "buzzer.pin = 3", "shares GPIO 3 with the LCD's I2C bus"),
        ("pcf8574", "buzzer.pin = 5\ninputs.ok.pin = 5", "shares GPIO 5 with inputs.ok"),
        ("pcf8574", "buzzer.pin = 37", "For the header's pin 37, write 26"),
        ("pcf8574", "buzzer.active_low = true", "buzzer.pin is missing"),
        ("pcf8574", "buzzer.pn = 26", "did you mean buzzer.pin"),
        ("pcf8574", 'buzzer.pin = 26\nesphome.host = "localhost"', 'named "Panel beep"'),
    ],
)
def test_a_mistake_is_refused_with_its_cause(tmp_path, bus, extra, message):
    with pytest.raises(InputError, match=message):
        parse_config(config_text("20x4", BUSES[bus].section, extra), tmp_path)
