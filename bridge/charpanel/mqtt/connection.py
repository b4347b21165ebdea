"""One connection to a broker, from its CONNECT to its end."""

import select
import socket
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, Self

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.reasoncodes import ReasonCode

from charpanel.mqtt import errors, paho_setup
from charpanel.mqtt.broker import Broker
from charpanel.mqtt.errors import BrokerError, LoginError
from charpanel.mqtt.limits import ANSWER_TIME, Limits
from charpanel.mqtt.pending_acks import PendingAcks

# A broker that takes longer than this to accept MQTT 5 may not know it.
PROMPT_ANSWER_TIME = 0.3
# In a flood, one `poll` reads this many messages before it writes again.
MESSAGES_PER_POLL = 128
# AWS IoT Core takes no more in one SUBSCRIBE, and does not say so.
MOST_FILTERS = 8


class Received(NamedTuple):
    """A message from the broker, with the tags of the subscriptions that it matched."""

    topic: str
    payload: bytes
    retain: bool
    tags: Sequence[int]
    qos: int = 0
    # The broker has sent it before.
    dup: bool = False
    # The packet id, which a message that is sent again keeps. It is 0 at QoS 0.
    mid: int = 0

    @classmethod
    def from_paho(cls, m: MQTTMessage) -> Self:
        """Copy what is needed from paho's message, which is too large to keep in a queue."""
        tags = getattr(m.properties, "SubscriptionIdentifier", ())
        return cls(m.topic, bytes(m.payload), bool(m.retain), tags, m.qos, bool(m.dup), m.mid)


class Connection:
    """A connection that keeps within the broker's limits. Only one thread may use it.

    It has no thread of its own: `poll` does the work. Messages collect in `received`, what the
    broker denied collects in `refusals`, and every failure is a BrokerError.

    With a `client_id` it can `resume` its session. With `fall_back` it asks for less if the
    broker refuses MQTT 5, retained messages or QoS 1.
    """

    def __init__(
        self,
        broker: Broker,
        client_id: str = "",
        will: tuple[str, str] | None = None,
        fall_back: bool = True,
        resume: bool = True,
    ) -> None:
        self.received: deque[Received] = deque()
        self.limits = Limits()
        # Whether it speaks MQTT 5, and not 3.1.1.
        self.modern = True
        # Whether MQTT 3.1.1 is only a guess, made after a hang-up.
        self.guessed = False
        self._broker = broker
        self._resume = resume and bool(client_id)
        self._negotiate(client_id, will, fall_back)
        self.pending = PendingAcks(broker, self._client, self.limits.in_flight)
        self.refusals, self.in_flight = self.pending.refusals, self.pending.in_flight

    @property
    def congested(self) -> bool:
        """Whether something is still waiting to be written."""
        return self._client.want_write()

    @property
    def tags(self) -> bool:
        """Whether subscriptions can have a tag: MQTT 5's subscription identifier."""
        return self.limits.tags

    def subscribe(self, topics: Sequence[str], tag: int | None = None, replay: bool = True) -> None:
        """Subscribe at QoS 1. With a `tag`, messages carry it and their sender's retain flag."""
        self._subscribe(topics, self.limits.qos, tag, replay)

    def subscribe_qos0(self, topics: Sequence[str]) -> None:
        """Subscribe at QoS 0, so that the broker drops what we are too slow for."""
        self._subscribe(topics, 0, None, True)

    def publish(
        self, topic: str, payload: str | bytes, qos: int = 0, retain: bool = False, serial: int = 0
    ) -> None:
        """Queue a message. One that is too large for the broker becomes a refusal.

        A `serial` comes back in `pending.acknowledged`, at once if the broker will never answer.
        """
        limits, data = self.limits, payload.encode() if isinstance(payload, str) else payload
        if len(data) > limits.room(topic):
            self.refusals.append(
                f"A message on {topic} is too large for {self._broker}, and is not sent: "
                f"raise its limit of {limits.packet} bytes"
            )
        elif qos and limits.qos:
            self.pending.publish(topic, data, retain and limits.retain, serial)
            return
        else:
            self._client.publish(topic, data, 0, retain and limits.retain)
        if serial:
            self.pending.acknowledged.append(serial)

    def write(self) -> None:
        """Write what the socket takes now. A failure shows in the next `poll`."""
        if self.congested:
            paho_setup.write(self._client)

    def poll(self, timeout: float, wakeup: socket.socket | None = None) -> bool:
        """Wait for the broker or `wakeup`, then read and write. Say whether anything was read."""
        readable = False
        if sock := self._client.socket():
            readable = self._select(sock, timeout, wakeup)
            try:
                if readable:
                    self._read()
                self.write()
                self._client.loop_misc()
            except Exception as error:  # paho's parser raises all sorts at a peer that is not MQTT
                raise BrokerError(
                    f"{self._broker} sent data that is not MQTT: check mqtt.url"
                ) from error
        if self._failure:
            raise self._failure
        if not self._client.socket():
            if not self._accepted:
                raise errors.hung_up(self._broker)
            raise BrokerError(f"Lost the connection to {self._broker}")
        return readable

    def wait(self, condition: Callable[[], object], timeout: float = ANSWER_TIME) -> bool:
        """Poll until a condition holds, and say whether it did in time."""
        deadline = time.monotonic() + timeout
        while not condition() and (left := deadline - time.monotonic()) > 0:
            self.poll(left)
        return bool(condition())

    def listen(self, seconds: float) -> Iterator[Received]:
        """Yield each message as it arrives, for a while."""
        deadline = time.monotonic() + seconds
        while self.wait(lambda: self.received, deadline - time.monotonic()):
            yield self.received.popleft()

    def settle(self, timeout: float = ANSWER_TIME) -> None:
        """Wait until everything is written, and the broker has acknowledged it."""
        if not self.wait(lambda: not (self.pending.awaited or self.congested), timeout):
            raise BrokerError(f"{self._broker} does not answer")

    def close(self, goodbye: bool = True) -> None:
        """Close the socket. With no `goodbye`, the broker publishes the will."""
        if goodbye:
            self._client.disconnect()
            self.write()
        if sock := self._client.socket():
            sock.close()

    def _select(self, sock: Any, timeout: float, wakeup: socket.socket | None) -> bool:
        """Sleep until there is something to do, and say whether the socket can be read."""
        # What TLS has already decrypted does not make the socket readable.
        buffered = bool(getattr(sock, "pending", int)())
        timeout = 0 if buffered else min(max(timeout, 0), self.limits.keepalive / 4)
        readers = [sock, wakeup] if wakeup else [sock]
        readable = select.select(readers, [sock] if self.congested else [], [], timeout)[0]
        if wakeup and wakeup in readable:
            wakeup.recv(4096)
        return buffered or sock in readable

    def _read(self) -> None:
        for _ in range(MESSAGES_PER_POLL):
            before = len(self.received)
            self._client.loop_read()
            if len(self.received) == before:
                return

    def _subscribe(self, topics: Sequence[str], qos: int, tag: int | None, replay: bool) -> None:
        longest = max((len(topic.encode()) for topic in topics), default=0) + 3
        size = int(max(min(self.limits.room("") / longest, MOST_FILTERS), 1))
        for start in range(0, len(topics), size):
            batch = topics[start : start + size]
            mid = paho_setup.subscribe(self._client, batch, qos, tag, replay)
            self.pending.awaited[mid] = batch

    def _negotiate(self, client_id: str, will: tuple[str, str] | None, fall_back: bool) -> None:
        """Connect, and again with other settings until they suit the broker."""
        while True:
            try:
                self._connect(client_id, will)
            except BrokerError as error:
                if not (fall_back and self._ask_for_less(error)):
                    raise
            else:
                if self._client.keepalive <= self.limits.keepalive:
                    return
                # The broker wants pings more often, and paho takes that only before it connects.
                # No message has been read yet, so the session's backlog will come again.
                self.close()

    def _ask_for_less(self, error: BrokerError) -> bool:
        """Give up what the broker has refused, and say whether there was any such thing."""
        match error:
            case errors.OldBrokerError() | errors.HangUpError() if self.modern:
                self.modern, self.guessed = False, isinstance(error, errors.HangUpError)
            case errors.NoRetainError() if self.limits.retain:
                self.limits = self.limits._replace(retain=False)
            case errors.NoQosError() if self.limits.qos:
                self.limits = self.limits._replace(qos=0)
            case _:
                return False
        return True

    def _connect(self, client_id: str, will: tuple[str, str] | None) -> None:
        broker, limits = self._broker, self.limits
        self._accepted = False
        self._failure: BrokerError | None = None
        self._client = client = paho_setup.make_client(broker, client_id, self.modern, self._resume)
        client.on_connect = self._on_connect
        client.on_disconnect = self._on_disconnect
        client.on_message = lambda _c, _d, m: self.received.append(Received.from_paho(m))
        if will:
            client.will_set(*will, qos=limits.qos, retain=limits.retain)
        try:
            with_properties = self.modern and bool(client_id)
            paho_setup.open_socket(client, broker, limits.keepalive, self._resume, with_properties)
            if not self.wait(lambda: self._accepted, PROMPT_ANSWER_TIME) and (
                client_id or broker.username
            ):
                self._rule_out_old_broker()
            if not self.wait(lambda: self._accepted):
                raise BrokerError(f"{broker} does not answer as an MQTT broker: check mqtt.url")
        except OSError as error:
            raise BrokerError(errors.explain(error, broker)) from error
        finally:
            if not self._accepted:
                self.close(goodbye=False)

    def _rule_out_old_broker(self) -> None:
        """Raise OldBrokerError if a bare MQTT 5 CONNECT is refused for its version.

        amqtt misreads any longer one, and waits for more.
        """
        if self.modern:
            with suppress(LoginError, errors.HangUpError):
                bare = replace(self._broker, username=None, password=None)
                Connection(bare, fall_back=False).close()

    def _on_connect(self, _c: Client, _d: Any, _f: Any, reason: ReasonCode, stated: Any) -> None:
        if reason.is_failure:
            self._failure = errors.refused(self._broker, reason)
            return
        self._accepted = True
        if self.modern:
            self.limits = self.limits.stated(stated)

    def _on_disconnect(self, _c: Client, _d: Any, flags: Any, reason: ReasonCode, _p: Any) -> None:
        if flags.is_disconnect_packet_from_server and reason.is_failure:
            self._failure = BrokerError(f"Lost the connection to {self._broker}: {reason}")
