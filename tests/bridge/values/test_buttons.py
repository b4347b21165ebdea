"""One click or one hold of a remote button is one key, however many messages it sends."""

import pytest

from charpanel.mqtt.connection import Received
from charpanel.values.buttons import Buttons, read_button

HOLDS = ["hold", "on_hold", "button_1_long_press", "brightness_move_up"]
KEYS = dict.fromkeys(["single", "double", "on_hold_release", *HOLDS], "next")


def presses(*messages):
    """The times of those that count, among messages as (time, action)."""
    button = read_button("remote", {"type": "mqtt", "topic": "t", "keys": KEYS}, "charpanel")
    buttons = Buttons([button])
    return [at for at, action in messages if buttons.read(message(action), False, after=0, now=at)]


def message(action):
    return Received("t", action.encode(), retain=False, qos=0, tags=(), mid=0, dup=False)


@pytest.mark.parametrize("hold", HOLDS)
@pytest.mark.parametrize("between", [[], [""]])
def test_a_hold_acts_once_however_long_it_lasts(hold, between):
    held = [(0.8 * n, action) for n in range(20) if n != 7 for action in (hold, *between)]
    assert presses(*held, (16, "release"), (16.5, hold), (20, hold)) == [0, 16.5, 20]


def test_a_click_that_arrives_twice_acts_once():
    assert presses((0, "single"), (0.03, "single"), (1, "single"), (1.03, "double")) == [0, 1, 1.03]


def test_a_release_is_no_hold():
    assert presses((0, "on_hold_release"), (1, "on_hold_release")) == [0, 1]
