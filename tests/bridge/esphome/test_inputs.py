"""A board's buttons, knob and motion sensor, and the rule for keys across a stall."""

import time

import pytest

from charpanel.inputs.contacts import HOLD_TIME
from charpanel.panel.keys import NOT_READ, QUESTION_GUARD
from tests.support.board import DOORBELL, MOTION, NEXT, SELECT
from tests.support.board.link import DOWN, UP
from tests.support.waiting import until

QUESTION = {"message": "Tea?", "choices": ["Yes", "No", "Later"], "id": "tea"}
YES = [{"id": "tea", "choice": "Yes"}]


@pytest.fixture(autouse=True)
def _no_stall_ends_the_connection(monkeypatch):
    monkeypatch.setattr("charpanel.esphome.connection.ANSWER_TIME", 60)


@pytest.fixture
def site(start_board):
    return start_board(extra="display.refresh = 0")


def ask(site):
    """Return once the board has been called to say that keys may act on the question."""
    before = len(site.link.calls)
    site.sender.send("notify", QUESTION)
    until(lambda: "[Yes]" in site.rows()[3])
    shown = time.monotonic()
    until(lambda: time.monotonic() > shown + QUESTION_GUARD and len(site.link.calls) > before + 1)
    site.set_keys()


def outlast_the_guard(sender):
    """Return once the bridge's own clock is past the guard: a page that lives longer has gone."""
    sender.send("page/timer/set", {"text": "timer", "lifetime": 2 * QUESTION_GUARD})
    until(lambda: any("timer" in str(state) for state in sender.heard["state"]))
    until(lambda: "timer" not in str(sender.latest("state")))


def press_remotely(sender):
    sender.send("press", {"key": "select", "ref": (ref := f"press {len(sender.heard['reply'])}")})
    until(lambda: [reply for reply in sender.heard["reply"] if reply["ref"] == ref])
    return next(reply for reply in sender.heard["reply"] if reply["ref"] == ref)["error"]


def answer_with_the_button(site):
    def tap():
        site.tap(SELECT)
        return site.sender.heard["answer"]

    until(tap, YES)


def test_entities_with_the_usual_names_are_inputs(site, sender):
    names = [one["name"] for one in sender.latest("info")["inputs"]]
    assert names == ["next", "select", "knob", "motion"]
    site.tap(NEXT)
    site.tap(DOORBELL)
    site.tap(MOTION)
    site.board.knob = 2
    until(lambda: len(site.gestures()), 5)
    site.board.knob = 1
    turns = [("knob", "clockwise")] * 2 + [("knob", "counterclockwise")]
    until(site.gestures, [("next", "press"), ("motion", "motion"), ("motion", "clear"), *turns])


def test_any_entity_can_be_named_and_one_that_is_missing_is_reported(start_board):
    site = start_board(extra='inputs.bell.entity = "doorbell"\ninputs.gone.entity = "Nowhere"')
    site.tap(DOORBELL)
    until(site.gestures, [("bell", "press")])
    missing = "the board has no binary sensor named 'Nowhere', or it is internal"
    until(lambda: str(site.health()["inputs"]["gone"]).replace('"', "'"), missing)


def test_a_button_that_is_down_at_a_new_connection_presses_nothing_and_motion_ends(site):
    site.set_keys(MOTION)
    site.link.stall()
    site.set_keys(SELECT)
    site.link.cut()
    site.link.flow()
    until(site.status, "away")
    until(site.status, "connected")
    site.set_keys()
    site.tap(NEXT)
    until(site.gestures, [("motion", "motion"), ("motion", "clear"), ("next", "press")])


def test_the_knob_and_a_hold_answer_a_question(site, sender):
    ask(site)
    while "[No]" not in site.rows()[3]:
        site.board.knob += 1
        until(lambda: len(site.gestures()), site.board.knob)
        sender.sync()
        site.set_keys()

    def hold():
        """A key that comes too early does nothing, so it is used again."""
        heard = len(site.gestures())
        site.set_keys(NEXT)
        until(lambda: site.gestures()[heard:], [("next", "long_press")])
        site.set_keys()
        return sender.heard["answer"]

    until(hold, [{"id": "tea", "choice": "No"}])


@pytest.mark.parametrize("direction", [UP, DOWN])
def test_no_key_answers_a_question_that_the_board_has_not_confirmed(site, sender, direction):
    site.link.stall(direction)
    sender.send("notify", QUESTION)
    outlast_the_guard(sender)
    site.tap(SELECT)
    assert press_remotely(sender) == NOT_READ
    site.link.flow()
    until(site.gestures, [("select", "press")])
    until(lambda: "[Yes]" in site.rows()[3])
    sender.sync()
    assert sender.heard["answer"] == []
    until(lambda: press_remotely(sender), None)
    until(lambda: sender.heard["answer"], YES)


def test_a_press_from_before_the_question_does_not_answer_however_late_it_comes(site, sender):
    site.link.stall(DOWN)
    site.tap(SELECT)
    sender.send("notify", QUESTION)
    until(lambda: "[Yes]" in site.rows()[3])
    outlast_the_guard(sender)
    site.link.flow()
    until(site.gestures, [("select", "press")])
    sender.sync()
    assert sender.heard["answer"] == []
    answer_with_the_button(site)


def test_a_tap_whose_release_is_held_back_is_no_hold(site, sender):
    ask(site)
    pressed = time.monotonic()
    site.set_keys(NEXT)
    site.link.stall(DOWN)
    site.set_keys()
    # The bridge asks the board whether the button is still down.
    until(lambda: site.link.called_at > pressed + HOLD_TIME)
    site.link.flow()
    until(site.gestures, [("next", "press")])
    sender.sync()
    assert sender.heard["answer"] == []


@pytest.mark.parametrize("fault", ["unplugged", "garbled"])
def test_a_button_does_not_answer_on_an_lcd_that_has_failed_unnoticed(site, sender, fault):
    ask(site)
    if fault == "unplugged":
        site.rig.unplug()
    else:
        site.rig.controller.cells[:4] = b"????"
    site.tap(SELECT)
    until(lambda: site.health()["repairs"] + site.health()["bus_errors"], 1)
    sender.sync()
    assert sender.heard["answer"] == []
    site.rig.wire.chips[0x27] = site.rig.chip
    answer_with_the_button(site)
