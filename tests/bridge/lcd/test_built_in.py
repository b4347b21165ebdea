"""Modules with I2C of their own, and their lights."""

from random import Random

import pytest

from tests.support import faults
from tests.support.bench import Bench
from tests.support.neighbours import Neighbour
from tests.support.rigs import BUILT_IN, BUSES

LINES = ["ABCDEFGHIJKLMNOP", "abcdefghijklmnop"]
RGB = ["grove-v4", "grove-v5-400k", "waveshare-blocks", "dfrobot-v2-1700k"]


@pytest.mark.parametrize("bus", BUILT_IN)
def test_long_rows_and_patterns_arrive_with_no_read_and_no_write_while_busy(make_bench, bus):
    bench = make_bench("40x2", bus=bus, extra="")
    lines = ["0123456789" * 4, "Łódź 🔔".ljust(40, "x")]
    bench.send("text/set", {"lines": lines})
    assert bench.glass == lines
    bench.run(25)
    assert (bench.glass, bench.rig.violations) == (lines, [])


@pytest.mark.parametrize(("bus", "bit_times"), [("grove-v4", 364), ("grove-v5-400k", 986)])
def test_a_whole_screen_takes_the_least_bit_times(make_bench, bus, bit_times):
    bench = make_bench("16x2", bus=bus)
    before = bench.rig.wire.bit_times
    bench.send("text/set", {"lines": LINES})
    assert bench.rig.wire.bit_times - before == bit_times


def test_the_model_loses_a_stream_that_is_too_fast(make_bench):
    bench = make_bench("16x2", bus="grove-v4")
    bench.rig.wire._bit_time /= 4
    bench.send("text/set", {"lines": LINES})
    assert bench.glass != LINES
    assert "write while busy" in bench.rig.violations


@pytest.mark.parametrize("bus", RGB)
def test_each_light_is_found_and_gives_its_colour_and_brightness(make_bench, bus):
    bench = make_bench("16x2", bus=bus, extra="")
    info = bench.latest("info")
    assert (info["switchable"], info["dimmable"], info["features"][-1]) == (True, True, "color")
    assert bench.rig.colour == [255, 255, 255]
    bench.send("backlight/set", {"color": [255, 100, 0], "brightness": 128})
    assert bench.rig.colour == pytest.approx([128, 50, 0], abs=3)
    faults.light_power_dip(bench.rig, Random(1))
    assert not bench.lit
    bench.run(10)
    assert bench.rig.colour == pytest.approx([128, 50, 0], abs=3)
    bench.send("backlight/set", "OFF")
    assert (bench.rig.colour, bench.rig.violations) == ([0, 0, 0], [])


@pytest.mark.parametrize("bus", ["waveshare-mono", "dfrobot-mono"])
def test_a_light_of_one_colour_dims_and_stays_lit_for_red(make_bench, bus):
    bench = make_bench("16x2", bus=bus)
    bench.send("backlight/set", {"color": "red", "brightness": 40})
    assert (bench.rig.colour, bench.errors) == ([40, 40, 40], [])
    assert "color" not in bench.latest("info")["features"]


def test_text_works_with_no_light_and_a_sensor_at_its_address_is_not_set_up(make_rig):
    rig = make_rig("grove-mono", "16x2")
    rig.wire.chips[0x62] = sensor = Neighbour(0x80)
    bench = Bench(rig)
    bench.send("text/set", {"lines": LINES})
    assert (bench.glass, bench.latest("info")["switchable"]) == (LINES, False)
    assert set(sensor.written) == {0x0C}, "only the number of the register that was read"


def test_a_light_that_comes_and_goes_costs_no_text(make_rig, caplog):
    rig = make_rig("grove-v4", "16x2", extra="")
    light = rig.wire.chips.pop(address := BUSES["grove-v4"].light[0])
    bench = Bench(rig)
    rig.wire.chips[address] = light
    bench.run(10)
    assert (bench.lit, bench.latest("info")["switchable"]) == (True, True)
    del rig.wire.chips[address]
    bench.send("notify", {"message": "Leak", "color": "red", "duration": 0})
    bench.run(30)
    assert (bench.top.strip(), bench.latest("health")["lcd"]) == ("Leak", "ok")
    assert caplog.text.count("does not answer") == 1
    rig.wire.chips[address] = light
    bench.run(10)
    assert rig.colour == [255, 0, 0]


def test_a_missing_module_is_named(make_rig):
    rig = make_rig("grove-v4", "16x2")
    rig.unplug()
    assert Bench(rig).latest("health")["problem"] == (
        "No answer at 0x3e on /dev/i2c-1: check the module's power, ground, SDA and SCL"
    )


def abilities(bench):
    info = bench.latest("info")
    return info["switchable"], info["dimmable"], "color" in info["features"]


@pytest.mark.parametrize(("bus", "coloured"), [("grove-v4", True), ("dfrobot-mono", False)])
def test_a_light_is_reported_as_it_was_while_the_lcd_is_unplugged(make_bench, bus, coloured):
    bench = make_bench("16x2", bus=bus)
    bench.rig.unplug()
    bench.restart()
    assert (bench.latest("health")["lcd"], abilities(bench)) == ("missing", (True, True, coloured))


def test_a_light_that_was_never_seen_is_not_reported_as_absent(make_rig):
    rig = make_rig("grove-v4", model="16x2")
    rig.unplug()
    bench = Bench(rig)
    assert abilities(bench) == (True, True, True)
    rig.plug_in()
    bench.run(2)
    assert abilities(bench) == (False, False, False)
