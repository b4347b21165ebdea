import logging
from random import Random

import pytest

from charpanel.display.models import VISHAY_PARTS
from tests.support import faults
from tests.support.bench import Bench
from tests.support.rigs import BUSES, FORTY_BY_FOUR, I2C, READABLE, rig

CLEAR = (0, 0x01)
EIGHT_ICONS = ":bell::door::lock::key::car::bin::sun::fan:"


def modes(lcd):
    return lcd.on, lcd.two_line, lcd.underline, lcd.blink, lcd.shift % 80, lcd.step, lcd.auto_shift


def filled(bench):
    bench.send("text/set", {"lines": ["Łódź :bell:", "21.5°C", "", ":door:"][: len(bench.glass)]})
    return bench.rig.dots(), modes(bench.rig.controller)


def assert_mends(bench, fault, random, right):
    lcd, lit = bench.rig.controller, bench.lit
    fault(bench.rig, random)
    lcd.executed.clear()
    bench.run(10)
    assert (bench.rig.dots(), modes(lcd)) == right
    assert bench.lit == lit
    assert CLEAR not in lcd.executed
    assert not [byte for rs, byte in lcd.executed if not rs and byte & 0xFC == 0x08]


@pytest.mark.parametrize("bus", BUSES)
def test_every_fault_is_mended_within_the_refresh_period(make_bench, bus):
    bench = make_bench(bus=bus, extra="")
    right = filled(bench)
    bench.send("backlight/set", "OFF")
    for fault in faults.FAULTS:
        assert_mends(bench, fault, Random(1), right)


@pytest.mark.parametrize("bus", ["pcf8574", "pcf8574-grounded", "mcp23008", "rpi-4", "rpi-4-rw"])
@pytest.mark.parametrize("rs", [0, 1])
def test_any_pending_half_byte_is_mended_at_a_check_and_at_start(make_bench, bus, rs):
    bench = make_bench(bus=bus, extra="")
    right = filled(bench)
    for nibble in range(16):

        def fault(rig, random, nibble=nibble):
            faults.stray_pulse(rig, random, rs, nibble << 4)

        assert_mends(bench, fault, None, right)
        bench.coordinator.close(bench.now)
        fault(bench.rig, None)
        bench.start(online=False)
        assert bench.rig.dots() == right[0]
        bench.connect()


def test_a_campaign_of_random_faults_always_ends_with_the_right_glass(tmp_path, long_run):
    random = Random(2026)
    for number in range(1000 if long_run else 100):
        bus = random.choice([*BUSES, *FORTY_BY_FOUR])
        model = "40x4" if bus in FORTY_BY_FOUR else random.choice(VISHAY_PARTS)
        with rig(tmp_path / str(number), bus, model) as hardware:
            bench = Bench(hardware)
            right = filled(bench)
            bench.send("backlight/set", random.choice(["ON", "OFF", "blue"]))
            light = hardware.colour
            bench.run(random.uniform(0, 12))
            for fault in random.sample(faults.FAULTS, random.randint(1, 3)):
                hardware.half = random.randrange(len(hardware.module.controllers))
                fault(hardware, random)
            if random.random() < 0.3:
                # Frames that are drawn while out of step make everything worse.
                bench.send("line/1/set", EIGHT_ICONS)
                filled(bench)
            bench.run(10)
            for lcd in hardware.module.controllers:
                assert (hardware.dots(), modes(lcd), hardware.colour) == (*right, light), number


@pytest.mark.parametrize("bus", READABLE)
def test_a_readable_lcd_is_resynchronised_only_for_a_real_fault(make_bench, bus):
    bench = make_bench(bus=bus, extra="")
    filled(bench)
    lcd = bench.rig.controller
    lcd.executed.clear()
    bench.run(35)
    assert bench.latest("health")["repairs"] == 0
    assert len({byte for rs, byte in lcd.executed if not rs and byte >> 5 == 1}) == 1
    for count, fault in enumerate(
        [faults.corrupt_cell, faults.corrupt_patterns, faults.lcd_power_dip], 1
    ):
        fault(bench.rig, Random(count))
        bench.run(20)
        assert bench.latest("health")["repairs"] == count


def test_probing_a_grounded_rw_writes_on_no_cell(make_bench):
    bench = make_bench(bus="pcf8574-grounded", extra="")
    bench.send("clear")
    bench.restart()
    bench.run(30)
    assert set(bench.rig.controller.cells) == {0x20}
    assert bench.latest("health") | {"lcd": "ok", "readback": False, "repairs": 0} == bench.latest(
        "health"
    )


@pytest.mark.parametrize("bus", ["pcf8574", "pcf8574-grounded", "mcp23008", "mcp23017"])
@pytest.mark.parametrize("text", ["x" * 80, EIGHT_ICONS[:12] + "x" * 78, EIGHT_ICONS + "x" * 72])
def test_self_repair_takes_under_one_per_cent_of_the_bus(make_bench, bus, text):
    bench = make_bench(bus=bus, extra="")
    bench.send("text/set", text)
    before = bench.rig.wire.bit_times
    bench.run(97.5)
    assert bench.rig.wire.bit_times - before < 97.5 * 100_000 / 100


def test_a_fault_in_a_cell_beyond_the_read_budget_is_mended_too(make_bench):
    bench = make_bench(extra="")
    bench.send("text/set", EIGHT_ICONS + "x" * 72)
    bench.rig.controller.cells[0x67] = ord("!")
    bench.run(10)
    assert bench.glass[3] == "x" * 20


def test_with_refresh_off_the_bus_is_left_alone(bench):
    before = bench.rig.wire.bit_times
    bench.run(600)
    assert bench.rig.wire.bit_times == before


def test_the_backlight_never_lights_during_a_repair_or_a_restart(make_bench, monkeypatch):
    bench = make_bench(extra="")
    bench.send("backlight/set", "OFF")
    module, seen = bench.rig.module, set()
    drive = module.drive
    monkeypatch.setattr(module, "drive", lambda *args: (drive(*args), seen.add(module.lit)))
    faults.noise(bench.rig, Random(1))
    bench.run(10)
    bench.restart()
    assert seen == {False}


def test_an_lcd_that_is_missing_at_start_is_reported_once_and_awaited(make_rig, caplog):
    hardware = make_rig()
    hardware.wire.chips = {0x3F: hardware.chip}
    bench = Bench(hardware)
    bench.send("line/1/set", "Waiting")
    bench.run(60)
    message = "No answer at 0x27 on /dev/i2c-1, but 0x3f answers: set address = 0x3f"
    assert [r.message for r in caplog.records if r.levelno >= logging.WARNING] == [message]
    assert (
        bench.latest("health").items()
        >= {"lcd": "missing", "problem": message, "bus_errors": 1}.items()
    )
    hardware.plug_in()
    bench.run(1.5)
    assert (bench.top, bench.latest("health")["lcd"]) == ("Waiting", "ok")


@pytest.mark.parametrize("bus", I2C)
def test_an_lcd_unplugged_in_the_middle_of_a_frame_comes_back_current(make_bench, monkeypatch, bus):
    bench = make_bench(bus=bus)
    chip, fuse = bench.rig.chip, iter(range(27, -1000, -1))
    write = chip.write
    monkeypatch.setattr(
        chip, "write", lambda *args: write(*args) if next(fuse) else bench.rig.unplug()
    )
    bench.send("line/1/set", "Half of this is sent")
    assert bench.latest("health")["lcd"] == "missing"
    monkeypatch.setattr(chip, "write", write)
    bench.send("line/2/set", "Sent meanwhile")
    bench.run(5)
    bench.rig.plug_in()
    bench.run(1.5)
    assert bench.glass[:2] == ["Half of this is sent", "Sent meanwhile"]


@pytest.mark.parametrize("bus", ["pcf8574", "rpi-4-rw"])
def test_an_lcd_that_stops_answering_reads_is_missing(make_bench, monkeypatch, bus):
    bench = make_bench(bus=bus, extra="")
    with monkeypatch.context() as patch:
        patch.setattr(bench.rig.controller, "output", lambda *_: 0xFF)
        bench.run(10)
        assert "does not answer reads" in bench.latest("health")["problem"]
    bench.run(1.5)
    assert bench.latest("health")["lcd"] == "ok"
