"""Every I2C display on a real ESPHome: text, lights, repairs, the farewell and a stop."""

from random import Random

import pytest

from charpanel.display.models import VISHAY_PARTS
from tests.bridge.esphome.conftest import ON_I2C
from tests.support import faults
from tests.support.rigs import FORTY_BY_FOUR
from tests.support.waiting import until

QUICK_REPAIR = "display.refresh = 0.1"
EIGHT_ICONS = ":bell::door::lock::key::car::bin::sun::fan:"
# The others differ only in what a Linux adapter can do.
CHIPS = [name for name in ON_I2C if not name.endswith(("-smbus", "-blocks", "pcf8574"))]


@pytest.mark.parametrize(
    ("bus", "model"),
    [("pcf8574", part) for part in VISHAY_PARTS]
    + [(bus, "40x4" if bus in FORTY_BY_FOUR else "16x2") for bus in CHIPS],
)
def test_text_and_light_are_as_on_a_pi_and_return_after_a_power_dip(
    start_board, make_bench, sender, bus, model
):
    site, wired = start_board(bus, model, QUICK_REPAIR), make_bench(model, bus)
    for topic, payload in [
        ("text/set", {"lines": ["Łódź :bell:", "21.5°C", "", ":door:"][: len(wired.glass)]}),
        ("backlight/set", "blue"),
        ("backlight/set", "OFF"),
    ]:
        wired.send(topic, payload)
        sender.send(topic, payload)
        right = wired.rig.dots(), wired.rig.colour
        until(lambda: (site.rig.dots(), site.rig.colour), right)
    assert (site.health()["readback"], site.rig.violations) == (ON_I2C[bus].readable, [])
    with site.board.between_transfers:
        faults.whole_power_dip(site.rig, Random(1))
    until(lambda: (site.rig.dots(), site.rig.colour), right)


def test_a_backpack_at_0x3f_is_found_with_no_address_given(make_board):
    site = make_board()
    site.rig.wire.chips = {0x3F: site.rig.chip}
    site.start()
    site.show("Found")


def test_an_address_that_the_board_does_not_allow_is_named_and_never_reached(make_board):
    site = make_board(bus="address = 0x26")
    site.rig.wire.chips = {0x26: site.rig.chip}
    site.start()
    until(lambda: "reach 0x26: add it to the substitution" in str(site.health().get("problem")))
    assert site.rig.wire.transfers == 0


def test_an_lcd_that_is_unplugged_is_reported_and_comes_back(start_board, sender):
    site = start_board()
    site.rig.unplug()
    sender.send("line/1/set", "Back")
    until(lambda: "No answer at 0x27 on the board" in str(site.health()["problem"]))
    assert site.status() == "connected"
    with site.board.between_transfers:
        site.rig.plug_in()
    until(site.top, "Back")


def test_a_light_that_was_away_takes_the_very_next_colour(start_board, sender):
    site = start_board("grove-v4", "16x2", "display.refresh = 0")
    del site.rig.wire.chips[0x62]
    sender.send("backlight/set", "red")
    site.show("Text works")
    site.show("without it")
    site.rig.wire.chips[0x62] = site.rig.light
    sender.send("backlight/set", "blue")
    until(lambda: site.rig.colour, [0, 0, 255])


@pytest.mark.parametrize(
    ("bus", "model", "text"),
    [
        ("pcf8574", "20x4", EIGHT_ICONS),
        ("pcf8574-40x4", "40x4", ":bell:"),
        ("mcp23017", "16x2", ":bell:"),
        ("grove-v4", "16x2", ":bell:"),
    ],
)
def test_the_board_marks_the_text_of_a_silent_bridge_and_changes_nothing_else(
    start_board, sender, monkeypatch, bus, model, text
):
    monkeypatch.setattr("charpanel.esphome.connection.PATIENCE", 1)
    site = start_board(bus, model, "display.refresh = 0")
    sender.send("backlight/set", "OFF")
    sender.send("line/2/set", text)
    site.show("Old")
    site.show("Old.")
    rows, dots = site.rows(), site.rig.dots()
    site.link.stall()
    until(lambda: len(site.top()), len(site.rig.glass()[0]))
    assert (site.top()[:-1].rstrip(), site.rows()[1:]) == (rows[0], rows[1:])
    assert site.top()[-1] == "📵" or text == EIGHT_ICONS
    assert (site.rig.lit, site.rig.violations) == (False, [])
    site.link.flow()
    site.link.cut()
    until(site.rig.dots, dots)


def test_the_mark_is_taken_away_on_the_same_connection_too(start_board, sender, monkeypatch):
    monkeypatch.setattr("charpanel.esphome.connection.PATIENCE", 1)
    site = start_board(extra="display.refresh = 0")
    site.show("Old :bell:", "Old 🔔")
    until(site.top, "Old 🔔" + " " * 14 + "📵")
    site.show("New")


def test_a_bridge_that_keeps_calling_is_never_marked(start_board, monkeypatch):
    monkeypatch.setattr("charpanel.esphome.worker.PATIENCE", 0.3)
    monkeypatch.setattr("charpanel.esphome.connection.PATIENCE", 2)
    site = start_board(extra="display.refresh = 0")
    site.show("Still here")
    # The lower rows may still be on their way.
    drawn = len(site.link.calls) + 3
    until(lambda: len(site.link.calls) >= drawn)
    calls, transfers = len(site.link.calls), site.rig.wire.transfers
    until(lambda: len(site.link.calls) > calls + 22)
    assert (site.top(), site.rig.wire.transfers) == ("Still here", transfers)


def test_a_stop_marks_the_text_as_old(start_board):
    site = start_board()
    site.show("Last")
    site.stop()
    assert (site.top(), site.rig.lit) == ("Last" + " " * 15 + "📵", True)


def test_with_on_stop_off_the_lcd_stays_blank_and_dark(start_board):
    site = start_board(extra='display.on_stop = "off"')
    site.show("Last")
    site.stop()
    assert (site.rows(), site.rig.lit) == ([""] * 4, False)
