"""The client of `send` and `doctor`, when it is used for more than one command."""

import json
import tracemalloc
from contextlib import closing

import pytest

from charpanel.mqtt.broker import Broker
from charpanel.mqtt.connection import Connection
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.mqtt.errors import BrokerError
from charpanel.mqtt.one_shot_client import OneShotClient
from tests.support.waiting import until


def test_a_refused_command_does_not_fail_the_next(start_mosquitto):
    broker = Broker(host=LOOPBACK, port=start_mosquitto("max_packet_size 1000").port)
    with closing(Connection(broker)) as listener, OneShotClient(broker, "hall") as client:
        listener.subscribe(["charpanel/hall/notify"])
        listener.settle()
        with pytest.raises(BrokerError, match="too large"):
            client.send("notify", {"message": "x" * 2000})
        client.send("notify", {"message": "Short"})
        assert json.loads(next(listener.listen(30)).payload)["message"] == "Short"


def test_the_replies_to_other_senders_are_not_kept(mosquitto):
    broker = Broker(host=LOOPBACK, port=mosquitto.port)
    with closing(Connection(broker)) as bridge, OneShotClient(broker, "hall") as client:
        tracemalloc.start()
        try:
            for number in range(20):
                reply = {"ref": str(number), "error": "x" * 100_000}
                bridge.publish("charpanel/hall/reply", json.dumps(reply))
                bridge.settle()
                until(lambda: client.report("reply").get("ref"), str(number))
            kept, _ = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
    assert kept < 1_000_000
