"""What is said over one connection to a broker, within its limits."""

import time
from collections.abc import Iterable, Iterator, Sequence

from charpanel.mqtt import client as paho
from charpanel.mqtt.broker import Broker
from charpanel.mqtt.burst import BURST_BYTES
from charpanel.mqtt.burst import Received as Received
from charpanel.mqtt.channel import PROMPT_ANSWER_TIME as PROMPT_ANSWER_TIME
from charpanel.mqtt.channel import Channel
from charpanel.mqtt.client import ANSWER_TIME as ANSWER_TIME
from charpanel.mqtt.client import MAX_PACKET as MAX_PACKET
from charpanel.mqtt.client import MOST_IN_FLIGHT as MOST_IN_FLIGHT
from charpanel.mqtt.failures import BrokerError as BrokerError
from charpanel.mqtt.failures import LoginError as LoginError
from charpanel.mqtt.limits import KEEPALIVE as KEEPALIVE
from charpanel.mqtt.limits import SESSION_EXPIRY as SESSION_EXPIRY
from charpanel.mqtt.receipts import Receipts

# About how many messages fit in a burst.
BURST_MESSAGES = BURST_BYTES // 32
# AWS IoT Core takes no more in one SUBSCRIBE, and does not say so.
MOST_FILTERS = 8


class Connection(Channel):
    """What the broker denied collects in `refusals`."""

    def __init__(
        self,
        broker: Broker,
        client_id: str = "",
        will: tuple[str, str] | None = None,
        fall_back: bool = True,
        resume: bool = True,
    ) -> None:
        super().__init__(broker, client_id, will, fall_back, resume)
        self._receipts = Receipts(broker, self._client)
        self.refusals, self.in_flight = self._receipts.refusals, self._receipts.in_flight

    @property
    def tags(self) -> bool:
        """Whether subscriptions can be tagged."""
        return self.limits.tags

    def subscribe(self, topics: Sequence[str], tag: int | None = None, replay: bool = True) -> None:
        """With a `tag`, messages carry it, and keep the retain flag that their sender gave them."""
        for batch in self._batches(topics):
            mid = paho.subscribe(self._client, batch, self.limits.qos, tag, replay)
            self._receipts.awaited[mid] = batch

    def overhear(self, topics: Sequence[str]) -> None:
        """Subscribe at QoS 0, so that the broker drops what we are too slow for."""
        for batch in self._batches(topics):
            self._receipts.awaited[paho.subscribe(self._client, batch, 0, None, True)] = batch

    def publish(self, topic: str, payload: str | bytes, qos: int = 0, retain: bool = False) -> None:
        """Queue a message. It goes out in `step`."""
        limits, data = self.limits, payload.encode() if isinstance(payload, str) else payload
        if not self._fits(topic, data):
            return
        qos = min(qos, limits.qos)
        mid = self._client.publish(topic, data, qos, retain and limits.retain).mid
        if qos:
            self._receipts.awaited[mid] = [topic]
            self.in_flight[mid] = topic, data

    def publish_all(self, messages: Iterable[tuple[str, bytes, bool]]) -> None:
        """Queue topics, payloads and retain flags at QoS 0, at less cost than one by one."""
        fitting = [
            (topic, payload, retain and self.limits.retain)
            for topic, payload, retain in messages
            if self._fits(topic, payload)
        ]
        self._client.write_burst(fitting, self.modern)

    def listen(self, seconds: float) -> Iterator[Received]:
        """Each message as it arrives, for a while."""
        deadline = time.monotonic() + seconds
        while self.wait(lambda: self.received, deadline - time.monotonic()):
            yield self.received.popleft()

    def settle(self, timeout: float = ANSWER_TIME) -> None:
        """Wait until the broker has acknowledged everything."""
        if not self.wait(lambda: not (self._receipts.awaited or self.congested), timeout):
            raise BrokerError(f"{self._broker} does not answer")

    def _fits(self, topic: str, payload: bytes) -> bool:
        if not (fits := len(payload) <= self.limits.room(topic)):
            self.refusals.append(
                f"A message on {topic} is too large for {self._broker}, and is not sent: "
                f"raise its limit of {self.limits.packet} bytes"
            )
        return fits

    def _batches(self, topics: Sequence[str]) -> list[Sequence[str]]:
        longest = max((len(topic.encode()) for topic in topics), default=0) + 3
        size = int(max(min(self.limits.room("") / longest, MOST_FILTERS), 1))
        return [topics[start : start + size] for start in range(0, len(topics), size)]
