"""A stored all-clear ends an alarm only if it is known to be newer. Bridge and broker are real."""

from contextlib import closing

import pytest

from charpanel.mqtt.tokens import covers
from tests.bridge.histories.broker import Broker
from tests.bridge.histories.devices import ALERTS, LEAK
from tests.bridge.histories.proxy import MQTT_3_1_1, MQTT_5
from tests.bridge.histories.record import Act
from tests.bridge.histories.world import ROOT, World


@pytest.fixture(params=[MQTT_5, MQTT_3_1_1])
def house(request, tmp_path):
    with (
        Broker(tmp_path / "broker") as broker,
        closing(
            World(tmp_path, ROOT / "bridge", broker, (20, 4), request.param, ["devices"])
        ) as world,
    ):
        world.start()
        world.wait(5)
        world.report(LEAK, "dry")
        world.wait(5)
        yield world, broker
    assert "Another bridge" not in world.log.read_text()
    assert "Traceback" not in world.log.read_text()


def alarming(world):
    world.wait(40)
    return ALERTS[LEAK][1] in world.record.looks[-1][1]


@pytest.mark.parametrize("trouble", ["kill", "cut"])
def test_a_leak_that_dries_while_the_bridge_is_away_ends_its_alarm(house, trouble):
    world, _ = house
    world.report(LEAK, "wet")
    assert alarming(world)
    world.begin(trouble)
    world.report(LEAK, "dry")
    world.end(trouble)
    assert not alarming(world)


def test_a_broker_that_goes_back_to_a_dry_save_does_not(house):
    world, _ = house
    for state in "wet", "dry":
        world.report(LEAK, state)
        world.wait(5)
    world.save()
    world.report(LEAK, "wet")
    assert alarming(world)
    for trouble in "broker kill", "cut":
        world.begin(trouble)
        world.end(trouble)
        assert alarming(world)


@pytest.mark.parametrize("earlier", [(), ("wet", "dry")])
def test_an_old_all_clear_under_an_unretained_alarm_does_not(house, earlier):
    world, broker = house
    for state in earlier:
        world.report(LEAK, state)
        world.wait(5)
    world.record.acts.append(wet := Act(world.now, LEAK, '{"state": "wet"}'))
    broker.house.send(f"/{LEAK}", wet.payload)
    assert alarming(world)
    world.begin("cut")
    world.end("cut")
    assert alarming(world)


def test_a_token_covers_only_those_of_its_series_up_to_itself():
    a, b = "a" * 16, "b" * 16
    lefts = [f"{a}-9", f"{a}-10", f"{a}-11", f"{b}-1", "damaged", None]
    assert [left for left in lefts if covers(f"{a}-10", left)] == lefts[:2]
