"""Drivers from elsewhere, which work on real glass, have to work on the simulator."""

import pytest

from tests.support.peers import TIMER_SLACK, adafruit, rplcd

LINES = ["First row, in full..", "Second", "Third row", "4th: 0123456789 ABCD"]
HEART = bytes([0, 10, 31, 31, 14, 4, 0, 0])


@pytest.mark.parametrize(
    ("peer", "bus"),
    [
        *((rplcd, bus) for bus in ("pcf8574", "mcp23008", "rpi-4", "rpi-8")),
        *((adafruit, bus) for bus in ("mcp23008", "mcp23017", "rpi-4")),
    ],
)
def test_a_peer_puts_the_right_text_on_the_simulator(make_rig, monkeypatch, peer, bus):
    rig = make_rig(bus, "20x4")
    monkeypatch.setattr(
        "time.sleep", lambda s: rig.clock.wait_until(rig.clock.now() + s + TIMER_SLACK)
    )
    write = peer(rig, 20, 4)
    # Neither library brings an expander's pins down from their power-on state in order.
    rig.controller.violations.clear()
    write.lcd.create_char(1, HEART)
    write([*LINES[:1], "Second \x01", *LINES[2:]])
    assert [row.rstrip() for row in rig.glass()] == [LINES[0], "Second ♥", *LINES[2:]]
    assert not rig.controller.violations
