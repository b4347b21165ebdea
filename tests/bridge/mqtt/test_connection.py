"""One connection to a real broker."""

import threading
from contextlib import closing

import pytest

from charpanel.mqtt.bridge_client import BridgeClient
from charpanel.mqtt.broker import Broker, broker_config, broker_url
from charpanel.mqtt.connection import Connection
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.mqtt.errors import BrokerError
from charpanel.mqtt.events import Ready
from charpanel.mqtt.wakeup import Wakeup
from tests.support.quirks import Quirks
from tests.support.waiting import until

TOPIC = "charpanel/hall/error"


@pytest.fixture
def broker(mosquitto):
    return Broker(host=LOOPBACK, port=mosquitto.port)


@pytest.fixture
def connection(broker):
    with closing(Connection(broker)) as opened:
        yield opened


@pytest.mark.parametrize("size", [2, 105, 106, 20_000])
def test_a_message_comes_back_whole(connection, size):
    connection.subscribe([TOPIC])
    connection.publish(TOPIC, b"x" * size)
    assert next(connection.listen(30)).payload == b"x" * size


def test_a_wakeup_ends_one_poll(connection):
    with closing(Wakeup()) as wakeup:
        wakeup.wake()
        assert not connection.poll(60, wakeup.reader)
        wakeup.reader.setblocking(False)
        with pytest.raises(BlockingIOError):
            wakeup.reader.recv(1)


def test_a_broker_that_stops_reading_blocks_no_poll(connection, mosquitto):
    def congested():
        connection.publish(TOPIC, bytes(1_000_000))
        connection.poll(0)
        return connection.congested

    with mosquitto.frozen():
        until(congested)
    connection.settle(30)
    assert not connection.congested


def test_a_broker_that_goes_away_is_an_error(connection, mosquitto):
    mosquitto.stop()
    with pytest.raises(BrokerError, match="Lost the connection"):
        connection.wait(lambda: False, 30)


def test_no_more_is_in_flight_than_the_broker_takes(mosquitto, connect, tmp_path):
    listener = connect(mosquitto.port)
    with Quirks(mosquitto) as quirks:
        quirks.states = {"ReceiveMaximum": 2}
        broker = broker_config({"url": broker_url(quirks.url)}, tmp_path)
        with closing(Connection(broker)) as connection:
            for number in range(9):
                connection.publish(TOPIC, str(number), qos=1, serial=number + 1)
            assert not connection.pending.acknowledged
            connection.settle(30)
            assert [*connection.pending.acknowledged] == [*range(1, 10)]
    until(lambda: listener.heard["error"], [*range(9)])
    assert quirks.most_in_flight <= 2


def test_a_short_keep_alive_costs_no_backlog(mosquitto, broker, connect, tmp_path):
    with closing(Connection(broker, "hall")) as earlier:
        earlier.subscribe(["charpanel/hall/notify"])
        earlier.settle()
    sender = connect(mosquitto.port)
    for number in range(5):
        sender.send("notify", str(number))
    sender.send("/settle")
    with Quirks(mosquitto) as quirks:
        quirks.states = {"ServerKeepAlive": 1}
        proxy = broker_config({"url": broker_url(quirks.url)}, tmp_path)
        with closing(Connection(proxy, "hall")) as connection:
            assert connection.wait(lambda: quirks.pings and len(connection.received) >= 5, 30)
    assert [int(message.payload) for message in connection.received] == [*range(5)]


def test_only_the_clients_own_thread_uses_its_connection(broker, mosquitto, connect, monkeypatch):
    threads, events, publish = set(), [], Connection.publish

    def spy(*arguments, **keywords):
        threads.add(threading.current_thread().name)
        publish(*arguments, **keywords)

    monkeypatch.setattr(Connection, "publish", spy)
    listener = connect(mosquitto.port)
    client = BridgeClient(broker, "hall", 100, events.append)
    client.start()
    until(lambda: any(isinstance(event, Ready) for event in events))
    with client.batch():
        client.report("state", "1")
        client.announce("error", "2")
    until(lambda: (listener.latest("state"), listener.latest("error")), (1, 2))
    client.stop()
    assert threads == {f"{threading.current_thread().name} mqtt"}
