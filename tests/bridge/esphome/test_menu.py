"""The menu's promises on a board, whose link can be slow, stall and be cut."""

import time
from itertools import count

import pytest

from charpanel.panel.keys import QUESTION_GUARD
from tests.bridge.histories.menu import ITEMS, ORDER, read
from tests.bridge.histories.rule_menu import OLDEST_KEY, PENDING_TIME
from tests.support.board import DOORBELL, SELECT
from tests.support.board.link import DOWN, UP
from tests.support.waiting import until

BACK = DOORBELL
REFS = count()


def rename_the_doorbell(message):
    """Give the board a `Panel back`, without a build of its own. A name follows its length."""
    return message.replace(b"\x08Doorbell", b"\x0aPanel back")


@pytest.fixture
def site(start_board, sender, monkeypatch):
    """The menu is open at the lamp, over a link of 20 ms each way."""
    monkeypatch.setattr("charpanel.esphome.connection.ANSWER_TIME", 60)
    site = start_board(extra="display.refresh = 0", delay=0.02, edit=rename_the_doorbell)
    sender.client.subscribe(sender.base + "control")
    sender.send("menu/set", {"items": [{"id": id_} | item for id_, item in ITEMS.items()]})
    sender.sync()
    tap(site, SELECT)
    until(lambda: shown(site), ("lamp", "list", False, None))
    let_it_be_read(site)
    return site


def shown(site):
    return read(" ".join(" ".join(site.rows()).split()))


def marked(site):
    return (shown(site) or (None, None))[:2]


def let_it_be_read(site):
    """Return when a key would count, so that a test shows the stall to be why it does not."""
    time.sleep(QUESTION_GUARD + 0.2)
    site.sender.sync()


def tap(site, key):
    """Return once the bridge has the key."""
    heard = len(site.gestures())
    site.tap(key)
    until(lambda: len(site.gestures()), heard + 1)


def turn(site, clicks):
    """Return once the board has seen the knob move."""
    site.board.knob += clicks
    until(lambda: site.board.knob_read, site.board.knob)


def select_until(site, done):
    """A key that comes too early does nothing, so it is used again."""

    def select():
        tap(site, SELECT)
        let_it_be_read(site)
        return done()

    until(select)


def edit_the_heating(site):
    turn(site, ORDER.index("heat"))
    until(lambda: marked(site), ("heat", "list"))
    select_until(site, lambda: marked(site) == ("heat", "edit"))
    turn(site, 1)
    until(lambda: shown(site), ("heat", "edit", ITEMS["heat"]["value"] + 1, None))


def controls(site):
    site.sender.sync()
    return [(control["id"], control["value"]) for control in site.sender.heard["control"]]


def flow(site, gestures):
    """End the stall, and return once the bridge has dealt with so many gestures in all."""
    site.link.flow()
    until(lambda: len(site.gestures()), gestures)
    let_it_be_read(site)


def is_granted(sender, control):
    sender.send("menu/claim", control | {"ref": (ref := f"claim {next(REFS)}")})
    until(lambda: any(reply["ref"] == ref for reply in sender.heard["reply"]))
    return not next(reply for reply in sender.heard["reply"] if reply["ref"] == ref)["error"]


def test_a_control_is_granted_once_and_is_pending_until_it_is_confirmed(site, sender):
    select_until(site, lambda: controls(site))
    assert controls(site) == [("lamp", True)]
    control = sender.latest("control")
    assert [is_granted(sender, control) for _ in range(2)] == [True, False]
    until(lambda: shown(site).note, "pending")
    sender.send("menu/update", {"id": "lamp", "value": True})
    until(lambda: shown(site), ("lamp", "list", True, None))


def test_with_no_update_it_says_so_and_a_first_key_after_a_long_rest_counts(site, sender):
    began = time.monotonic()
    select_until(site, lambda: controls(site))
    time.sleep(max(began + PENDING_TIME - 1 - time.monotonic(), 0))
    until(lambda: shown(site).note, "no answer")
    assert time.monotonic() > began + PENDING_TIME
    assert not is_granted(sender, sender.latest("control"))
    # Nothing is drawn now, so only the markers can show that the next key is recent.
    time.sleep(OLDEST_KEY + QUESTION_GUARD)
    tap(site, SELECT)
    until(lambda: controls(site), [("lamp", True)] * 2)


def test_panel_back_discards_an_edit_and_then_closes_the_menu(site, sender):
    edit_the_heating(site)
    tap(site, BACK)
    until(lambda: shown(site), ("heat", "list", ITEMS["heat"]["value"], None))
    tap(site, BACK)
    until(lambda: sender.latest("state")["menu"], None)
    assert site.gestures()[-2:] == [("back", "press")] * 2
    assert controls(site) == []


@pytest.mark.parametrize("direction", [UP, DOWN])
def test_select_does_not_count_for_an_item_that_was_not_yet_shown(site, direction):
    site.link.stall(direction)
    turn(site, ORDER.index("bell"))
    time.sleep(QUESTION_GUARD)
    site.tap(SELECT)
    assert marked(site) == ("lamp", "list")
    flow(site, 2 + ORDER.index("bell"))
    until(lambda: marked(site), ("bell", "list"))
    assert controls(site) == []
    select_until(site, lambda: controls(site))
    assert controls(site) == [("bell", None)]


@pytest.mark.parametrize("direction", [UP, DOWN])
def test_a_key_that_a_stall_has_made_old_sends_nothing(site, direction):
    """On the way up it is the check of the LCD that is held, and on the way down the key."""
    site.link.stall(direction)
    site.tap(SELECT)
    time.sleep(OLDEST_KEY + 0.2)
    flow(site, 2)
    assert controls(site) == []
    select_until(site, lambda: controls(site))
    assert controls(site) == [("lamp", True)]


def test_a_live_number_is_not_sent_for_clicks_made_before_its_edit_was_shown(site):
    turn(site, ORDER.index("dial"))
    until(lambda: marked(site), ("dial", "list"))
    let_it_be_read(site)
    heard, value = len(site.gestures()), ITEMS["dial"]["value"]
    site.link.stall(DOWN)
    site.tap(SELECT)
    turn(site, 2)
    flow(site, heard + 3)
    assert controls(site) == []

    def click():
        turn(site, 1)
        let_it_be_read(site)
        return controls(site)

    # On a busy machine the stall may have been long enough to make `select` too old.
    if marked(site) != ("dial", "edit"):
        turn(site, -2)
        select_until(site, lambda: marked(site) == ("dial", "edit"))
    until(click)
    assert controls(site) == [("dial", shown(site).value)]
    assert shown(site).value > value


def test_a_key_that_waits_for_the_lcd_when_the_link_is_cut_sends_nothing(site):
    site.link.stall(UP)
    tap(site, SELECT)
    site.link.cut()
    site.link.flow()
    until(site.status, "away")
    until(site.status, "connected")
    assert controls(site) == []


@pytest.mark.parametrize("stalled", [(), (UP,), (DOWN,)], ids=["flowing", "up", "down"])
def test_a_quick_hand_loses_no_clicks(site, stalled):
    for direction in stalled:
        site.link.stall(direction)
    for _ in range(clicks := 3 * len(ORDER) + 2):
        turn(site, 1)
    flow(site, 1 + clicks)
    until(lambda: marked(site), (ORDER[2], "list"))


def test_an_alarm_discards_an_edit_and_a_held_up_key_acts_on_neither(site, sender):
    edit_the_heating(site)
    let_it_be_read(site)
    heard = len(site.gestures())
    site.link.stall(DOWN)
    site.tap(SELECT)
    sender.send("notify", {"id": "leak", "message": "Leak", "priority": "high", "duration": 0})
    sender.sync()
    flow(site, heard + 1)
    until(lambda: "Leak" in "".join(site.rows()))
    sender.send("dismiss", {"id": "leak"})
    until(lambda: "Leak" not in "".join(site.rows()))
    assert marked(site)[1] != "edit"
    assert controls(site) == []
