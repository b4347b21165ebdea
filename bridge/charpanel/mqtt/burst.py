"""Reads and writes many plain messages in one go, and leaves every other packet to paho.

paho makes up to three system calls and a dozen objects for each message, which is most of the
bridge's work. This leans on its private parts, which are the same in 2.1 and 2.2.
"""

import time
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from paho.mqtt.client import PUBLISH, Client, MQTTMessage

BURST_BYTES = 16 * 1024
_SUBSCRIPTION_IDENTIFIER = 0x0B
# No packet's type, so paho writes the bytes and does nothing more.
_RAW = 0
_DUP, _QOS_2, _QOS_1, _RETAIN = 8, 4, 2, 1


class Received(NamedTuple):
    """A message, with the tags of the subscriptions that it matched."""

    topic: str
    payload: bytes
    retain: bool
    tags: Sequence[int]
    qos: int = 0
    # The broker has sent it before.
    dup: bool = False


def plain(m: MQTTMessage) -> Received:
    """paho's message holds dozens of lists, and a queue of those keeps the collector busy."""
    tags = getattr(m.properties, "SubscriptionIdentifier", ())
    return Received(m.topic, m.payload, bool(m.retain), tags, m.qos, bool(m.dup))


class BurstClient(Client):
    """`unread` is what has left the socket, and so will not make it readable."""

    unread = b""

    def read_burst(self, received: deque[Received], modern: bool) -> None:
        """Take what the socket has."""
        before = len(received)
        if not self._in_packet["command"]:
            if not self.unread:
                with suppress(OSError):  # paho meets it again, and deals with it
                    self.unread = super()._sock_recv(BURST_BYTES)
            self._take_messages(received, modern)
        if self.unread or len(received) == before:
            self.loop_read()

    def write_burst(self, messages: Iterable[tuple[str, bytes, bool]], modern: bool) -> None:
        """Queue topics, payloads and retain flags at QoS 0, for one write."""
        packets = bytearray()
        for topic, payload, retain in messages:
            name = topic.encode()
            body = len(name).to_bytes(2) + name + b"\0" * modern + payload
            packets.append(PUBLISH | retain)
            self._pack_remaining_length(packets, len(body))
            packets += body
        if packets:
            self._packet_queue(_RAW, bytes(packets), 0, 0)

    def _sock_recv(self, bufsize: int) -> bytes:
        if not self.unread:
            return super()._sock_recv(bufsize)
        data, self.unread = self.unread[:bufsize], self.unread[bufsize:]
        return data

    def _take_messages(self, received: deque[Received], modern: bool) -> None:
        data, at, receipts = self.unread, 0, []
        while len(data) - at > 4 and (kind := data[at]) & (0xF0 | _QOS_2) == PUBLISH:
            size, start = data[at + 1], at + 2
            if size & 0x80:
                size, start = size - 0x80 + (data[start] << 7), start + 1
            # One whose size has a third byte seems longer than any burst.
            if (end := start + size) > len(data):
                break
            after_topic = start + 2 + (data[start] << 8) + data[start + 1]
            payload = after_id = after_topic + (kind & _QOS_1)
            tags: tuple[int, ...] = ()
            if modern:
                payload += 1 + data[after_id]
                if data[after_id]:
                    if data[after_id] != 2 or data[after_id + 1] != _SUBSCRIPTION_IDENTIFIER:
                        break
                    tags = (data[after_id + 2],)
            topic = data[start + 2 : after_topic].decode(errors="replace")
            flags = bool(kind & _RETAIN), tags, (kind & _QOS_1) >> 1, bool(kind & _DUP)
            received.append(Received(topic, data[payload:end], *flags))
            if kind & _QOS_1:
                receipts.append(b"\x40\x02" + data[after_topic:after_id])
            at = end
        if at:
            self.unread = data[at:]
            self._last_msg_in = self._last_bytes_received = time.monotonic()
        if receipts:
            self._packet_queue(_RAW, b"".join(receipts), 0, 0)
