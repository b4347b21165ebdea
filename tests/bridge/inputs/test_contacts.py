from random import Random

import pytest

from charpanel.inputs.config import Input
from charpanel.inputs.contacts import Button, Knob
from tests.support import hands


def play(contact, edges):
    for at, line, closed in edges:
        contact.change(line, closed, at)
    contact.advance(1e9)
    return [event[1] for event in contact.events]


def button(down=False):
    return Button(Input("ok", "button", (5,)), [down], 0)


def test_bouncing_presses_are_neither_lost_nor_doubled():
    assert play(button(), hands.presses(Random(1), 1000, 1)) == ["down", "press"] * 1000


@pytest.mark.parametrize(
    ("seconds", "events"),
    [
        (0.001, []),
        (0.59, ["down", "press"]),
        (0.61, ["down", "long_press"]),
        (9, ["down", "long_press"]),
    ],
)
def test_a_spike_is_nothing_and_a_hold_is_no_press(seconds, events):
    assert play(button(), [(1, 0, True), (1 + seconds, 0, False)]) == events


def test_a_button_that_is_down_at_the_start_presses_nothing_until_it_is_pressed_again():
    stuck, *rest = play(button(down=True), [(5, 0, False), (6, 0, True), (6.1, 0, False)])
    assert ("GPIO 5" in stuck, rest) == (True, [None, "down", "press"])


@pytest.mark.parametrize("steps", [4, 2])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_fast_bouncing_knob_loses_no_step(steps, reverse):
    random = Random(2)
    detents = random.choices([1, 1, -1], k=500)
    knob = Knob(Input("dial", "knob", (1, 2), steps=steps, reverse=reverse), [False, False], 0)
    events = play(knob, hands.turns(random, detents, 1, steps=steps))
    turned = [1 if (event == "clockwise") != reverse else -1 for event in events]
    assert turned == detents
