"""The menu: its keys, what it shows, and what it sends."""

import pytest

from charpanel.inputs.events import DOWN, Gesture
from tests.support.rigs import EIGHT_BY_TWO, SPLIT, TWELVE_BY_TWO, TWENTY_BY_FOUR

LAMP = {"id": "lamp", "name": "Lamp", "type": "switch", "value": False}
HEAT = {"id": "heat", "name": "Heating", "type": "number", "value": 20.5}
HEAT |= {"min": 7, "max": 30, "step": 0.5, "unit": "°C"}
DIM = {"id": "dim", "name": "Dimmer", "type": "number", "min": 0, "max": 100, "live": True}
MODE = {
    "id": "mode",
    "name": "Mode",
    "type": "choice",
    "value": "Home",
    "options": ["Home", "Away"],
}
GATE = {"id": "gate", "name": "Open the gate", "type": "action", "confirm": True}
UP = {"id": "up", "name": "Upstairs", "type": "menu", "items": [DIM]}
ITEMS = [LAMP, HEAT, MODE, GATE, UP]
KNOB = 'inputs.dial = {type = "knob", pins = [20, 21]}'


@pytest.fixture
def opened(make_bench):
    def make(items=ITEMS, model=TWENTY_BY_FOUR, extra="", **more):
        bench = make_bench(model, extra=extra)
        bench.send("text/set", "Page")
        bench.send("menu/set", {"items": items, **more})
        keys(bench, "select")
        return bench

    return make


def keys(bench, names):
    for name in names.split():
        bench.send("press", {"key": name, "ref": name})
        bench.run(0.6)


def turn(bench, clicks, gap):
    for _ in range(abs(clicks)):
        way = "clockwise" if clicks > 0 else "counterclockwise"
        bench.deliver(Gesture("dial", way, bench.time))
        bench.run(gap)


def sent(bench):
    return [(control["id"], control["value"]) for control in bench.published["control"]]


def seen(bench):
    return "|".join(" ".join(row.split()) for row in bench.glass).rstrip("|")


# A list; pending; no answer; a number; a choice; a question; an action, pending and done;
# a submenu; the way back; and the home away. What is too long scrolls.
SCREENS = {
    TWENTY_BY_FOUR: [
        ">Lamp Off|Heating 20.5°C|Mode Home|Open the gate",
        ">Lamp On...|Heating 20.5°C|Mode Home|Open the gate",
        ">Lamp ⚠Off|⚠No answer|Heating 20.5°C|Mode Home",
        "Heating|[21.0°C]|████████████▎|Now 20.5°C",
        "Mode|[Away]|2/2|Now Home",
        "Open the gate?|||[No] Yes",
        "Lamp ⚠Off|Heating 20.5°C|Mode Home|>Open the gate ...",
        "Lamp ⚠Off|Heating 20.5°C|Mode Home|>Open the gate Done",
        "Heating 20.5°C|Mode Home|Open the gate Done|>Upstairs →",
        "Mode Home|Open the gate Done|Upstairs →|>←Back",
        "Home Assistant is|away",
    ],
    "16x2": [
        "Lamp|1/5 Off",
        "Lamp|1/5 On...",
        "Lamp|⚠No answer (Off)",
        "Heating|[21.0ﾟC]",
        "Mode|[Away]",
        "Open the gate?|[No] Yes",
        "Open the gate|4/5 ...",
        "Open the gate|4/5 Done",
        "Upstairs|5/5 →",
        "←Back",
        "Home Assistant|is away",
    ],
    TWELVE_BY_TWO: [
        "Lamp|1/5 Off",
        "Lamp|1/5 On...",
        "Lamp|⚠No answer (",
        "Heating|[21.0°C]",
        "Mode|[Away]",
        "Open the gat|[No] Yes",
        "Open the gat|4/5 ...",
        "Open the gat|4/5 Done",
        "Upstairs|5/5 →",
        "←Back",
        "Home|Assistant is",
    ],
    EIGHT_BY_TWO: [
        "Lamp|Off",
        "Lamp|On...",
        "Lamp|⚠No answ",
        "Heating|[21.0°C]",
        "Mode|[Away]",
        "Open the|[No] Yes",
        "Open the|...",
        "Open the|Done",
        "Upstairs|5/5 →",
        "←Back",
        "Home|Assistan",
    ],
    SPLIT: [
        "Lamp Off",
        "Lamp On...",
        "⚠No answer - Lam",
        "[21.0°C]",
        "[Away]",
        "Open the ga [No]",
        "Open the gat ...",
        "Open the ga Done",
        "Upstairs →",
        "←Back",
        "Home Assistant i",
    ],
}


@pytest.mark.parametrize("model", SCREENS)
def test_every_state_reads_well_on_every_size(opened, model):
    bench = opened(model=model, away="Home Assistant is away", lifetime=100)
    screens = [seen(bench)]

    def look(names="", wait=0):
        keys(bench, names)
        bench.run(wait)
        screens.append(seen(bench))

    look("select")
    look(wait=10)
    look("next select next")
    look("back next select next")
    look("back next select")
    look("next select")
    bench.send("menu/update", "gate")
    look()
    look("next")
    look("next")
    bench.run(100)
    look("select")
    assert screens == SCREENS[model]


def test_a_value_is_pending_until_the_home_says_what_it_is(opened):
    bench = opened([LAMP])
    keys(bench, "select")
    assert (sent(bench), seen(bench)) == ([("lamp", True)], ">Lamp On...|←Back")
    bench.send("menu/update", {"id": "lamp", "value": True})
    assert seen(bench) == ">Lamp On|←Back"
    keys(bench, "select")
    bench.send("menu/update", {"id": "lamp", "error": "Out of :bell: range"})
    bench.send("menu/update", {"id": "lamp", "value": True})
    assert seen(bench) == ">Lamp ⚠On|⚠Out of :bell: rang|←Back"
    bench.send("menu/update", {"id": "lamp", "value": None})
    assert seen(bench) == ">Lamp --|←Back"


def test_an_edit_sends_only_on_select_and_ignores_the_homes_state(opened):
    bench = opened([HEAT])
    keys(bench, "select next next")
    bench.send("menu/update", {"id": "heat", "value": 18})
    keys(bench, "select select previous back")
    assert (sent(bench), bench.latest("state")["menu"]) == (
        [("heat", 21.5)],
        {"item": "heat", "mode": "list"},
    )


def test_one_update_changes_several_items_or_none(opened):
    bench = opened([LAMP, MODE])
    for mode in ({"id": "nothing"}, {"id": "mode", "value": None}):
        assert seen(bench) == ">Lamp Off|Mode Home|←Back"
        bench.send("menu/update", {"id": "lamp", "value": True, "also": [mode]})
    assert seen(bench) == ">Lamp On|Mode --|←Back"


def test_a_name_that_is_cut_says_so_and_scrolls_when_it_is_marked(opened):
    bench = opened([LAMP, LAMP | {"id": "b", "name": "Lock the kitchen door"}])
    assert bench.glass[1] == " Lock the kitch. Off"
    keys(bench, "next")
    assert "he kitchen door Off<" in [row for _, row in bench.film(6, lambda b: b.glass[1])]


def test_a_confirmation_starts_on_no(opened):
    bench = opened([GATE])
    keys(bench, "select select select next back")
    assert sent(bench) == []
    keys(bench, "select next select")
    assert sent(bench) == [("gate", None)]


def test_a_list_wraps_and_back_goes_up_and_closes(opened):
    bench = opened()
    keys(bench, "previous previous select")
    assert seen(bench) == "Upstairs:|>Dimmer --|←Back"
    keys(bench, "next select")
    assert bench.latest("state")["menu"]["item"] == "up"
    keys(bench, "back")
    assert (bench.top, bench.latest("state")["menu"]) == ("Page", None)


def test_it_closes_after_half_a_minute_and_sends_no_edit(opened):
    bench = opened([HEAT])
    keys(bench, "select next")
    assert (bench.film(60)[-1], sent(bench)) == ((29.4, "Page"), [])


def test_an_alarm_covers_it_and_discards_an_edit(opened):
    bench = opened([HEAT])
    keys(bench, "select next")
    bench.send("notify", {"message": "Leak", "duration": 0, "priority": "high"})
    bench.run(1)
    bench.send("press", "select")
    bench.send("press", "select")
    assert (seen(bench), sent(bench)) == (">Heating 20.5°C|←Back", [])


def test_select_needs_the_item_to_be_read_and_a_quick_hand_loses_no_clicks(opened):
    bench = opened([LAMP | {"id": str(n)} for n in range(128)], extra=KNOB)
    turn(bench, 100, 0.02)
    keys(bench, "select select")
    assert sent(bench) == [("100", True)]


def test_an_lcd_that_has_gone_unnoticed_takes_no_select(opened):
    bench = opened([LAMP])
    bench.rig.unplug()
    keys(bench, "select")
    assert sent(bench) == []


@pytest.mark.parametrize(
    ("item", "clicks", "gap", "value"),
    [
        (DIM, 10, 0.2, 10),
        (DIM, 10, 0.02, 38),
        (DIM, 10, 0.001, 10),
        (DIM, 50, 0.02, 100),
        (HEAT, -10, 0.02, 15.5),
    ],
)
def test_a_fast_turn_takes_larger_steps_of_a_long_range(opened, item, clicks, gap, value):
    bench = opened([item], extra=KNOB)
    keys(bench, "select")
    turn(bench, clicks, gap)
    bench.run(1)
    assert sent(bench) == [("dim", value)] * (item is DIM)
    keys(bench, "select")
    assert sent(bench)[-1] == (item["id"], value)


def test_one_button_goes_round_a_number_and_sends_nothing_live(opened):
    bench = opened([DIM | {"value": 95}], extra="inputs.b = {pin = 5}")
    for gesture in ("long_press", "press", "press", "press", "press", "long_press"):
        bench.deliver(Gesture("b", DOWN, bench.time), Gesture("b", gesture, bench.time))
        bench.run(1)
    assert sent(bench) == [("dim", 9)]


def test_a_control_is_granted_once_and_only_in_time(opened):
    bench = opened([HEAT | {"value": 21}])

    def claim(**change):
        bench.send("menu/claim", bench.latest("control") | change | {"ref": "r"})
        return bench.latest("reply")["error"] is None

    keys(bench, "select select")
    assert [claim(value=30), claim(id="x"), claim(), claim()] == [False, False, True, False]
    keys(bench, "select select")
    bench.run(7)
    assert not claim()
    keys(bench, "select select")
    bench.restart()
    assert not claim()


def test_a_key_that_was_held_up_sends_nothing(opened):
    bench = opened([LAMP])
    pressed = bench.time
    bench.run(5)
    bench.send("press", {"key": "select", "ref": "r"}, sent_after=pressed)
    assert (sent(bench), "held up" in bench.latest("reply")["error"]) == ([], True)


def test_its_order_stays_while_it_is_open(opened):
    bench = opened([LAMP, HEAT])
    bench.send("menu/set", {"items": [MODE, HEAT | {"value": 19}]})
    keys(bench, "select")
    assert (seen(bench), sent(bench)) == (">Lamp --|Heating 19.0°C|←Back", [])
    keys(bench, "back select")
    assert bench.top == ">Mode           Home"


def test_it_says_when_the_broker_is_away(opened):
    bench = opened([LAMP])
    bench.disconnect()
    assert seen(bench) == "Offline"
    bench.connect()
    assert seen(bench) == ">Lamp Off|←Back"


@pytest.mark.parametrize("removal", ["", {"items": []}, {"items": [LAMP], "lifetime": 1}])
def test_with_no_menu_select_turns_the_page(opened, removal):
    bench = opened()
    bench.send("page/b/set", "Other")
    bench.send("menu/set", removal)
    bench.run(2)
    keys(bench, "select")
    assert bench.top == "Other"


def test_it_outlasts_a_restart_with_its_values_and_words(opened):
    bench = opened(words={"back": "Zurück", "point": ","}, lifetime=100, away="Weg")
    bench.send("menu/update", {"id": "heat", "value": 0})
    bench.restart()
    keys(bench, "select")
    assert seen(bench) == ">Lamp Off|Heating 0,0°C|Mode Home|Open the gate"
    bench.restart(after=100)
    keys(bench, "select")
    bench.restart()
    keys(bench, "select")
    assert seen(bench) == "Weg"


@pytest.mark.parametrize(
    ("items", "error"),
    [
        ([HEAT | {"max": 7}], '"heat": min must be less'),
        ([HEAT | {"step": 0}], '"heat": step must'),
        ([HEAT | {"value": "nan"}], '"heat": value must be a number'),
        ([MODE | {"options": []}], '"mode": options must'),
        ([LAMP | {"type": "toggle"}], '"lamp": type must be switch'),
        ([LAMP | {"vaule": 1}], '"lamp": unknown key "vaule": did you mean value'),
        ([LAMP, UP | {"items": [LAMP]}], '"lamp" is there twice'),
        ([UP | {"items": [7]}], 'item 1 of "up": it must be an object'),
        ([{"name": "Lamp", "type": "action"}], '"Lamp": it has no id'),
        ([UP | {"items": [UP | {"id": "b", "items": [UP | {"id": "c"}]}]}], '"c": it would open'),
        ([GATE | {"id": str(n)} for n in range(129)], '"128" is one too many'),
    ],
)
def test_a_bad_menu_names_its_item_and_leaves_the_old_one(opened, items, error):
    bench = opened([LAMP])
    bench.send("menu/set", {"items": items})
    assert error in bench.errors[-1]
    assert seen(bench) == ">Lamp Off|←Back"


def test_next_and_previous_reach_each_screen_of_a_page(make_bench):
    bench = make_bench("16x2")
    bench.send("page/a/set", {"lines": [*"123456"]})
    bench.send("page/b/set", {"lines": [*"BC"]})
    tops = []
    for key in ["next"] * 4 + ["previous"] * 3:
        keys(bench, key)
        bench.run(8)
        tops.append(bench.top)
    assert tops == [*"35B1B53"]
    bench.send("show", "next")
    assert bench.top == "B"
