"""The makers' own drivers on the AiP31068 and its light, and charlcd on the 40x4.

They ask for packages that need a Pi, so scripts/test puts them in a folder without those.
"""

import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
import smbus2

from tests.support.kernel_gpio import RPI_GPIO
from tests.support.peers import TIMER_SLACK


@pytest.fixture
def on(make_rig, monkeypatch):
    def make(bus, model, module):
        rig = make_rig(bus, model)
        monkeypatch.setattr(
            "time.sleep", lambda s: rig.clock.wait_until(rig.clock.now() + s + TIMER_SLACK)
        )
        return rig, import_module(module)

    monkeypatch.syspath_prepend(Path(__file__).parents[3] / ".venvs/peers")
    monkeypatch.setattr(RPI_GPIO, "RPI_REVISION", 3, raising=False)
    stand_ins = {
        "smbus": smbus2,
        "RPi": SimpleNamespace(GPIO=RPI_GPIO),
        "RPi.GPIO": RPI_GPIO,
        "pinpong.board": SimpleNamespace(gboard=None, I2C=_PinpongI2c),
    }
    with patch.dict(sys.modules, stand_ins):
        yield make


class _PinpongI2c:
    """What pinpong's board layer is on a Pi: transfers on /dev/i2c-1."""

    def __init__(self, _number):
        self._adapter = smbus2.SMBus(1)

    def writeto(self, address, data):
        self._adapter.i2c_rdwr(smbus2.i2c_msg.write(address, data))

    def writeto_mem(self, address, register, data):
        self.writeto(address, [register, *data])


def test_grovepi_on_the_grove_rgb(on):
    rig, lcd = on("grove-v4", "16x2", "grove_rgb_lcd")
    lcd.create_char(1, [0, 10, 31, 31, 14, 4, 0, 0])
    lcd.setText("Hello \x01\nGrove")
    lcd.setRGB(200, 100, 7)
    assert [row.rstrip() for row in rig.glass()] == ["Hello ♥", "Grove"]
    assert (rig.colour, rig.violations) == ([200, 100, 7], [])


def test_seeeds_driver_on_the_grove_mono(on):
    rig, module = on("grove-mono", "16x2", "grove.display.jhd1802")
    lcd = module.JHD1802()
    lcd.setCursor(1, 3)
    lcd.write("Seeed")
    assert (rig.glass()[1].rstrip(), rig.violations) == ("   Seeed", [])


def test_dfrobots_driver_on_its_rgb_module(on):
    rig, module = on("dfrobot-v1", "16x2", "pinpong.libs.dfrobot_rgb1602")
    lcd = module.RGB1602()
    lcd.set_cursor(2, 1)
    lcd.print("DFRobot")
    lcd.set_rgb(1, 2, 3)
    assert (rig.glass()[1].rstrip(), rig.colour, rig.violations) == ("  DFRobot", [1, 2, 3], [])


@pytest.mark.parametrize("bus", ["rpi-40x4", "pcf8574-40x4-charlcd"])
def test_charlcd_on_the_40x4(on, bus):
    rig, direct = on(bus, "40x4", "charlcd.direct")
    if rig.wire:
        driver = import_module("charlcd.drivers.i2c").I2C(0x27, 1)
        driver.pins["E2"] = 6
        # It takes the expander's pins to be low, which they are not at power-on.
        rig.module.levels = 0
    else:
        driver = import_module("charlcd.drivers.gpio").Gpio()
        driver.pins |= {"E2": 27, "DB4": 23, "DB5": 17, "DB6": 18, "DB7": 22}
    lcd = direct.CharLCD(40, 4, driver, 0, 0)
    lcd.init()
    lines = [f"Row {row}".rjust(40, ".") for row in range(4)]
    for row, line in enumerate(lines):
        lcd.write(line, 0, row)
    assert rig.glass() == lines
    # On I2C it changes RS in the same byte as it raises E.
    assert {*rig.violations} == ({"RS set-up"} if rig.wire else set())
