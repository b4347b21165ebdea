"""Setting paho's client up, for either version of MQTT."""

from collections.abc import Sequence

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

from charpanel.mqtt.broker import Broker
from charpanel.mqtt.burst import BurstClient
from charpanel.mqtt.limits import KEEPALIVE, SESSION_EXPIRY, Limits
from charpanel.mqtt.tcp import tune

ANSWER_TIME = 5.0
# Far above the payload limit, so that a sender is told; a broker drops larger packets silently.
MAX_PACKET = 2 * 1024 * 1024
MOST_IN_FLIGHT = 65535


def make_client(broker: Broker, client_id: str, modern: bool, resume: bool) -> BurstClient:
    """A client that neither reconnects nor writes by itself."""
    client = BurstClient(
        CallbackAPIVersion.VERSION2,
        client_id,
        clean_session=None if modern else not resume,
        protocol=MQTTProtocolVersion.MQTTv5 if modern else MQTTProtocolVersion.MQTTv311,
        transport="websockets" if broker.scheme.startswith("ws") else "tcp",
        reconnect_on_failure=False,
    )
    client.connect_timeout = ANSWER_TIME
    client.on_socket_open = lambda _client, _data, sock: tune(sock.fileno())
    client.on_socket_register_write = lambda *_: None
    client.username_pw_set(broker.username, broker.password)
    client.ws_set_options(broker.path or "/mqtt")
    if broker.tls:
        client.tls_set_context(broker.tls)
    return client


def connect(client: Client, broker: Broker, resume: bool, named: bool) -> None:
    """Open the socket and queue a CONNECT. A `named` one has an id, and MQTT 5's properties."""
    if not named:
        client.connect(broker.host, broker.port, KEEPALIVE)
        return
    properties = _properties(
        PacketTypes.CONNECT,
        SessionExpiryInterval=SESSION_EXPIRY * resume,
        MaximumPacketSize=MAX_PACKET,
        ReceiveMaximum=MOST_IN_FLIGHT,
    )
    client.connect(
        broker.host, broker.port, KEEPALIVE, clean_start=not resume, properties=properties
    )


def keep_to(client: Client, limits: Limits) -> None:
    """paho 2.1 ignores these in a CONNACK, and its setters refuse once it is connected."""
    client._keepalive = limits.keepalive
    client._max_inflight_messages = limits.in_flight


def subscribe(
    client: Client, topics: Sequence[str], qos: int, tag: int | None, replay: bool
) -> int | None:
    """Queue a SUBSCRIBE, and return its packet id."""
    if tag is None:
        return client.subscribe([(topic, qos) for topic in topics])[1]
    properties = _properties(PacketTypes.SUBSCRIBE, SubscriptionIdentifier=tag)
    options = SubscribeOptions(qos, retainAsPublished=True, retainHandling=0 if replay else 2)
    return client.subscribe([(topic, options) for topic in topics], properties=properties)[1]


def _properties(packet: int, **values: int) -> Properties:
    properties = Properties(packet)  # type: ignore[no-untyped-call]
    for name, value in values.items():
        setattr(properties, name, value)
    return properties
