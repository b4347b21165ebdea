"""The network between the bridge and the broker. Packets move only when the world says so."""

import select
import socket
from contextlib import suppress

from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import VariableByteIntegers

from charpanel.mqtt.embedded import LOOPBACK
from tests.support.waiting import PATIENCE

PING, PONG = b"\xc0\x00", b"\xd0\x00"
# The versions' numbers in a CONNECT, and what an older broker says to a newer one.
MQTT_3_1_1, MQTT_5 = 4, 5
UNKNOWN_VERSION = b"\x20\x02\x00\x01"


class _End:
    """A socket, and the whole packets that have come from it."""

    def __init__(self, sock):
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.sock, self.packets, self.open, self._rest = sock, [], True, b""

    def read(self, timeout=0):
        while self.open and select.select([self.sock], [], [], timeout)[0]:
            data, timeout = b"", 0
            with suppress(ConnectionError):
                data = self.sock.recv(1 << 16)
            self.open = bool(data)
            self._rest += data
        assert not timeout, "the broker does not answer"
        # The padding ends a length that is not all there yet.
        while len(self._rest) >= (end := sum(_sizes(self._rest[:5] + bytes(2)))):
            self.packets.append(self._rest[:end])
            self._rest = self._rest[end:]

    def write(self, packets):
        with suppress(ConnectionError):
            self.sock.sendall(b"".join(packets))


def _sizes(packet):
    """Of its header and its body."""
    body, digits = VariableByteIntegers.decode(packet[1:5])
    return 1 + digits, body


def _message(packet, version):
    """The packet id, topic and payload of a PUBLISH. At QoS 0 the id is empty."""
    body = packet[_sizes(packet)[0] :]
    end = 2 + int.from_bytes(body[:2])
    rest = end + (2 if packet[0] & 6 else 0)
    properties = sum(VariableByteIntegers.decode(body[rest:])) if version == MQTT_5 else 0
    return body[end:rest], body[2:end].decode(), body[rest + properties :].decode()


class _Connection:
    def __init__(self, bridge, port):
        self.bridge = bridge
        self.broker = _End(socket.create_connection((LOOPBACK, port)))
        self.begun = False
        self.version = None

    def exchange(self, packets):
        """Give these to the broker, and collect all that it has to say: a ping goes last."""
        self.begun |= bool(packets)
        if self.begun:
            pongs = self.broker.packets.count(PONG) + packets.count(PING)
            self.broker.write([*packets, PING])
            while self.broker.open and self.broker.packets.count(PONG) <= pongs:
                self.broker.read(PATIENCE)
            if self.broker.open:
                self.broker.packets.remove(PONG)

    def close(self):
        self.bridge.sock.close()
        with suppress(OSError):
            self.broker.sock.shutdown(socket.SHUT_WR)
        # Once the broker has hung up too, it keeps what comes for the next connection.
        while self.broker.open:
            self.broker.read(PATIENCE)
        self.broker.sock.close()


class Proxy:
    """`held` has the directions that are stalled: "up" to the broker, and "down" from it.

    It refuses any version of MQTT after `newest`, as an older broker does.
    """

    def __init__(self, broker_port, newest, on_delivery):
        self._newest = newest
        self.held = set()
        self.refusing = False
        self._broker_port = broker_port
        self._on_delivery = on_delivery
        self._connections = []
        self._server = socket.create_server((LOOPBACK, 0))
        self.url = f"mqtt://{LOOPBACK}:{self._server.getsockname()[1]}"

    def close(self):
        self.cut()
        self._server.close()

    def cut(self):
        """End every connection, lose what was held, and say whether there was any."""
        hung_up = self._accept() or bool(self._connections)
        while self._connections:
            self._connections.pop().close()
        return hung_up

    def pump(self, news):
        """Move what may move, and return what went up and whether the bridge has news.

        With `news`, someone else has given the broker a message.
        """
        sent, woken = [], self._accept()
        for connection in [*self._connections]:
            bridge, broker = connection.bridge, connection.broker
            bridge.read()
            up = []
            if "up" not in self.held and not self.refusing:
                up, bridge.packets = bridge.packets, []
            if up and not connection.version:
                connection.version = up[0].partition(b"MQTT")[2][0]
            if too_new := up and connection.version > self._newest:
                bridge.write([UNKNOWN_VERSION])
            elif up or news:
                connection.exchange(up)
                sent += up
            if self.refusing or too_new or not (bridge.open and broker.open):
                self._connections.remove(connection)
                connection.close()
                woken |= bridge.open
            elif broker.packets and "down" not in self.held:
                bridge.write(broker.packets)
                for packet in broker.packets:
                    if packet[0] >> 4 == PacketTypes.PUBLISH:
                        self._on_delivery(connection.version, *_message(packet, connection.version))
                broker.packets, woken = [], True
        return sent, woken

    def _accept(self):
        """Take the new connections, and say whether it hung up on any."""
        hung_up = False
        while select.select([self._server], [], [], 0)[0]:
            bridge = _End(self._server.accept()[0])
            if self.refusing:
                bridge.read()
                bridge.sock.close()
                hung_up |= bridge.open
            else:
                self._connections.append(_Connection(bridge, self._broker_port))
        return hung_up
