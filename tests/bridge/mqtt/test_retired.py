"""Programs that were written against the MQTT classes of 1.1.0."""

from collections import deque
from contextlib import closing

from charpanel.mqtt.channel import Channel
from charpanel.mqtt.link import Link
from charpanel.mqtt.receipts import Receipts
from charpanel.station import Station

from charpanel.mqtt import client as released
from charpanel.mqtt.broker import Broker
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.mqtt.events import Ready, Undelivered
from charpanel.mqtt.limits import Limits
from tests.support.waiting import until

TOPIC = "charpanel/hall/error"


def test_a_channel_steps_pushes_and_overhears(mosquitto):
    with closing(Channel(Broker(host=LOOPBACK, port=mosquitto.port))) as channel:
        channel.overhear([TOPIC])
        channel.publish_all([(TOPIC, b"1", False)])
        channel.push()
        assert not channel.congested
        until(lambda: (channel.step(0.1, alarm=None), channel.received)[1])
        assert channel.received[0].payload == b"1"


def test_a_link_sends_what_it_held(mosquitto, connect):
    listener, events = connect(mosquitto.port), []
    link = Link(Broker(host=LOOPBACK, port=mosquitto.port), "hall", 100, events.append)
    link.start()
    until(lambda: any(isinstance(event, Ready) for event in events))
    link.hold()
    link.report("state", "1")
    link.release()
    until(lambda: listener.latest("state"), 1)
    link.stop()


def test_a_burst_client_keeps_to_limits_and_hears_itself(mosquitto):
    broker, received = Broker(host=LOOPBACK, port=mosquitto.port), deque()
    client = released.make_client(broker, "old", modern=True, resume=False)
    released.connect(client, broker, resume=False, named=True)
    released.keep_to(client, Limits(keepalive=10, in_flight=2))
    receipts = Receipts(broker, client)
    receipts.awaited[released.subscribe(client, [TOPIC], 1, None, True)] = [TOPIC]
    client.write_burst([(TOPIC, b"1", False)], modern=True)
    until(lambda: (client.loop_write(), client.read_burst(received, True), received)[2])
    assert (received[0].payload, receipts.awaited, client.keepalive) == (b"1", {}, 10)
    client.socket().close()


def test_a_link_sends_an_answer_and_gives_back_one_that_it_could_not(mosquitto):
    events = []
    link = Link(Broker(host=LOOPBACK, port=mosquitto.port), "hall", 100, events.append)
    link.announce("answer", "early")
    link.start()
    try:
        until(lambda: [type(e).__name__ for e in events], ["Connected", "Undelivered", "Ready"])
        listener = Channel(Broker(host=LOOPBACK, port=mosquitto.port))
        listener.subscribe([link.base + "answer"])
        listener.settle()
        link.announce("answer", "sent")
        heard = next(listener.listen(10))
        listener.close()
    finally:
        link.stop()
    assert (events[1].payload, heard.payload, heard.qos) == ("early", b"sent", 1)


def test_a_station_sends_a_lost_choice_again(bench):
    bench.coordinator = Station(bench.rig.config, bench.rig.bus(), bench, bench.now)
    bench.connect()
    bench.send("notify", {"id": "g", "message": "Open?", "choices": ["Yes", "No"]})
    bench.run(2)
    bench.send("press", "select")
    bench.disconnect()
    bench.deliver(Undelivered('{"id": "g", "choice": "Yes"}'))
    bench.connect()
    assert [*bench.published["answer"]] == [{"id": "g", "choice": "Yes"}] * 2
