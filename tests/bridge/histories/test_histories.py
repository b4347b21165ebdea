"""Generated histories, through a real bridge and a real broker, judged by the rules.

`--seeds=7,20-30` plays others, and `--bridge=aea320f` plays them on another revision or tree.
Keep the `=`, or pytest takes a tree for a place to find tests in.
"""

import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from tests.bridge.histories import (
    rule_alarms,
    rule_alerts,
    rule_delivery,
    rule_gestures,
    rule_keys,
    rule_menu,
)
from tests.bridge.histories.broker import Broker
from tests.bridge.histories.devices import LEAK, REMOTE, SMOKE
from tests.bridge.histories.generator import history, mqtt_version
from tests.bridge.histories.proxy import MQTT_3_1_1, MQTT_5
from tests.bridge.histories.world import ROOT, World

COMMAND_RULES = {"keys": rule_keys, "alarms": rule_alarms, "delivery": rule_delivery}
DEVICE_RULES = {"alerts": rule_alerts, "gestures": rule_gestures}
RULES = COMMAND_RULES | DEVICE_RULES | {"menu": rule_menu}
QUICK, LONG = range(1, 3), range(1, 41)
RELEASE_1_1_0 = "aea320ffb7a6ff1a46ee79d6b4eb0cb7c20e9cae"
RELEASE_1_2_0 = "3d653fdb048135b2cee84fc327ed015d73c33663"


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        seeds = LONG if metafunc.config.getoption("--long") else QUICK
        if named := metafunc.config.getoption("--seeds"):
            spans = [[*map(int, span.split("-"))] for span in named.split(",")]
            seeds = [seed for span in spans for seed in range(span[0], span[-1] + 1)]
        metafunc.parametrize("seed", seeds)


@pytest.fixture
def play(tmp_path):
    """Play a seed's history on a source tree or a git revision, and return the record."""

    def play(seed, bridge, casts=("commands", "devices")):
        if not (tree := Path(bridge).absolute()).is_dir():
            archive = subprocess.check_output(["git", "archive", bridge, "bridge"], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", tree := tmp_path], input=archive, check=True)
        assert (tree / "bridge/charpanel").is_dir(), f"{tree} has no bridge/charpanel"
        # 1.1.0 has no alerts and no remote keys.
        if not (tree / "bridge/charpanel/values/buttons.py").exists():
            casts = ("commands",)
        # 1.2.0 has no menu.
        if not (tree / "bridge/charpanel/panel/menu.py").exists():
            casts = [cast for cast in casts if cast != "menu"]
        size, steps = history(seed, casts)
        settings = size, mqtt_version(seed), casts
        with (
            Broker(tmp_path / "broker") as broker,
            closing(World(tmp_path, tree / "bridge", broker, *settings)) as world,
        ):
            for name, *arguments in steps:
                getattr(world, name)(*arguments)
        assert "Traceback" not in world.log.read_text()
        world.record.finish(world.now)
        return world.record

    return play


def judge(record):
    found = {(at, name, what) for name, rule in RULES.items() for at, what in rule.faults(record)}
    return sorted(found)


def report(seed, record, faults, folder):
    (whole := folder / "history.txt").write_text(record.story())
    lines = [f"Seed {seed} breaks the rules. Play it again with --seeds={seed}."]
    lines += [f"{at:8.2f} {rule}: {what}" for at, rule, what in faults]
    first = faults[0][0]
    lines += f"Around the first (all of it is in {whole}):", record.story(first - 40, first + 5)
    return "\n".join(lines)


def assert_eventful(record):
    """The rules prove little about a history in which nothing happened."""
    choices = [answer["choice"] for _, answer in record.said("answer")]
    assert any(choices), "no press answered"
    assert None in choices, "no question went unanswered"
    assert any(
        record.between(stop, stop)[0].note is note
        for note, end in rule_alarms.standing(record)
        for _, stop in rule_alarms.covers(record, note, end)
        if stop < end
    ), "no alarm was covered and came back"
    assert any(len(act.arrivals) > 1 for act in record.acts), "nothing was delivered again"

    def arrived_after(trouble):
        """The commands that the broker had before such a trouble, and delivered after it."""
        starts = [began for began, _, name in record.troubles if name == trouble]
        arrived = [act for act in record.acts if act.arrivals and act.is_command]
        return [(act, at) for act in arrived for at in starts if act.at <= at < act.arrivals[-1]]

    assert arrived_after("broker stop"), "no command waited through a clean stop of the broker"
    assert any(act.arrived < at for act, at in arrived_after("broker kill")), (
        "no killed broker delivered a command again"
    )
    assert any(act.is_command and act.rolled_back and not act.arrivals for act in record.acts), (
        "no killed broker lost a command"
    )
    assert [*rule_alerts.owed(record, LEAK)], "no leak had to be shown"
    assert len([*rule_alerts.owed(record, SMOKE)]) > 1, "no second fire had to be shown"
    assert any(len(act.arrivals) > 1 for act in record.on(LEAK)), "no stored reading came"
    assert {act.key for act in record.on(REMOTE) if record.is_repeat(act)} == {"next", "select"}
    assert [*rule_gestures.clicks(record)], "no click was counted"


def test_the_rules_hold_through_a_history(seed, play, request, tmp_path):
    record = play(seed, request.config.getoption("--bridge") or ROOT)
    if faults := judge(record):
        pytest.fail(report(seed, record, faults, tmp_path), pytrace=False)
    # Among any number of seeds, a few are dull by chance.
    if seed in QUICK:
        assert_eventful(record)
    assert max(record.versions) == mqtt_version(seed)


def assert_the_menu_was_worked(record):
    controls = [control for _, control in record.said("control")]
    assert len({control["id"] for _, control in record.deeds}) > 2, "too few items acted"
    assert len(record.deeds) < len(controls), "no control was too late"
    keys = {press.topic for *_, press in rule_menu.controls(record)}
    assert keys >= {"wired", "press"}, "wired and remote keys did not both send"
    assert any(len(act.arrivals) > 1 for act in record.on("menu/claim")), "no claim came again"
    assert any(len(run) > 3 for run, *_ in rule_menu.spins(record)), "no quick hand was counted"
    covered = {before.menu.mode for before, _ in rule_menu.interruptions(record)}
    assert covered - {"list"}, "no edit was interrupted"
    notes = {screen.menu.note for screen in record.screens if screen.menu}
    assert notes >= {"pending", "no answer"}


def test_the_rules_hold_through_a_history_with_a_menu(seed, play, request, tmp_path):
    """Beyond the quick seeds, every fourth has all the other scenes too."""
    casts = ["menu"] if seed % 4 else ["commands", "devices", "menu"]
    record = play(seed, request.config.getoption("--bridge") or ROOT, casts)
    if faults := judge(record):
        pytest.fail(report(seed, record, faults, tmp_path), pytrace=False)
    if seed in QUICK and record.on("menu/set"):
        assert_the_menu_was_worked(record)


def test_the_quick_seeds_have_both_versions_of_mqtt():
    assert {*map(mqtt_version, QUICK)} == {MQTT_3_1_1, MQTT_5}


def test_each_rule_for_commands_catches_release_1_1_0(play):
    assert {rule for _, rule, _ in judge(play(1, RELEASE_1_1_0))} == COMMAND_RULES.keys()


def test_each_rule_for_devices_catches_release_1_2_0(play):
    record = play(1, RELEASE_1_2_0, ["devices"])
    found = "\n".join(what for rule in DEVICE_RULES.values() for _, what in rule.faults(record))
    for fault in f"{LEAK} has been in alarm", f"{SMOKE} has been in alarm", "a hold", "one click":
        assert fault in found
