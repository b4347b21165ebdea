"""The delivery tests that take any broker, on RabbitMQ and Aedes."""

from inspect import signature

import pytest

from charpanel.mqtt.embedded import LOOPBACK
from tests.bridge.mqtt import test_delivery as delivery
from tests.support.waiting import until
from tests.system import brokers

pair = delivery.pair
globals().update(
    (name, test)
    for name, test in vars(delivery).items()
    if name.startswith("test_") and {"port", "pair"} & set(signature(test).parameters)
)


@pytest.fixture(params=["rabbitmq", "aedes"])
def port(request, tmp_path):
    with getattr(brokers, request.param)(tmp_path) as number:
        yield number


# It needs a replay of line/+/set, which RabbitMQ does not give: see the next test.
@pytest.mark.parametrize("port", ["aedes"], indirect=True)
def test_events_are_never_acted_on_from_a_replay(port, start_site, connect):
    delivery.test_events_are_never_acted_on_from_a_replay(port, start_site, connect)


@pytest.mark.parametrize("port", ["rabbitmq"], indirect=True)
def test_rabbitmq_replays_events_in_vain_and_settings_not_at_all(port, start_site, connect):
    """It replays nothing to a filter with a wildcard, and the filters of all settings have one."""
    sender = connect(port)
    for topic in ("text/set", "line/2/set", "page/lost/set", "notify", "/charpanel/all/notify"):
        sender.send(topic, "Old", retain=True)
    sender.client.subscribe([(sender.base + "+/set", 0), (sender.base + "notify", 0)])
    until(lambda: sender.latest("notify"), "Old")
    site = start_site(f"{LOOPBACK}:{port}")
    sender.sync()
    assert (sender.heard["text/set"], site.top()) == ([], "hall"), "it has had no content"
    sender.send("line/1/set", "State", retain=True)
    sender.send("notify", "Live", retain=True)
    until(site.top, "Live")
    delivery.restart(site, sender)
    assert site.top() == "State"
    site.stop()
