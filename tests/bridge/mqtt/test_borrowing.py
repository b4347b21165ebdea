"""The drawing thread writes its reports itself, while the link's thread sleeps."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from charpanel.mqtt.broker import Broker
from charpanel.mqtt.connection import BrokerError, Connection
from tests.support.waiting import until

TOPIC = "charpanel/hall/error"


@pytest.fixture
def connection(mosquitto):
    with closing(Connection(Broker(host="127.0.0.1", port=mosquitto.port))) as opened:
        yield opened


@pytest.fixture
def sleeper(connection):
    """Its own thread, asleep in `step`. Calling this wakes it, and gives how the step ended."""
    alarm, bell = socket.socketpair()
    with ThreadPoolExecutor() as pool, alarm, bell:
        step = pool.submit(connection.step, 60, alarm)
        until(lambda: connection.borrow(lambda _: None))
        yield lambda: (bell.send(b"!"), step.exception())[1]
        bell.send(b"!")


def sending(payload):
    return lambda connection: connection.publish_all([(TOPIC, payload, False)])


def test_a_connection_that_is_in_use_is_not_lent(connection):
    assert not connection.borrow(lambda _: pytest.fail("it was lent"))


@pytest.mark.parametrize("size", [2, 105, 106, 20_000])
def test_a_message_arrives_while_the_thread_sleeps_on(
    connection, sleeper, mosquitto, connect, size
):
    listener = connect(mosquitto.port)
    assert connection.borrow(sending(b'"' + b"x" * (size - 2) + b'"'))
    until(lambda: listener.latest("error"), "x" * (size - 2))


def test_a_broker_that_stops_reading_holds_no_borrower_up(connection, sleeper, mosquitto):
    with mosquitto.frozen():
        until(lambda: not connection.borrow(sending(bytes(1_000_000))))
        assert connection.congested
    assert sleeper() is None
    connection.settle()


def test_a_socket_that_a_borrower_finds_broken_ends_the_step(connection, sleeper, mosquitto):
    def after_the_broker_has_gone(lent):
        mosquitto.stop()
        until(lambda: (sending(b"1")(lent), lent.push(), lent.congested)[2])

    assert not connection.borrow(after_the_broker_has_gone)
    assert isinstance(sleeper(), BrokerError)
