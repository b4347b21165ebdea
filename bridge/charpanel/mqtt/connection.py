"""One connection to a broker, driven by one thread. Every failure is a BrokerError."""

import select
import socket
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.reasoncodes import ReasonCode

from charpanel.mqtt import client as paho
from charpanel.mqtt import failures
from charpanel.mqtt.broker import Broker
from charpanel.mqtt.burst import BURST_BYTES, plain
from charpanel.mqtt.burst import Received as Received
from charpanel.mqtt.client import ANSWER_TIME as ANSWER_TIME
from charpanel.mqtt.client import MAX_PACKET as MAX_PACKET
from charpanel.mqtt.client import MOST_IN_FLIGHT as MOST_IN_FLIGHT
from charpanel.mqtt.failures import BrokerError as BrokerError
from charpanel.mqtt.failures import LoginError as LoginError
from charpanel.mqtt.limits import KEEPALIVE as KEEPALIVE
from charpanel.mqtt.limits import SESSION_EXPIRY as SESSION_EXPIRY
from charpanel.mqtt.limits import Limits
from charpanel.mqtt.receipts import Receipts

PROMPT_ANSWER_TIME = 0.3
# About how many messages fit in a burst.
BURST_MESSAGES = BURST_BYTES // 32
# AWS IoT Core takes no more in one SUBSCRIBE, and does not say so.
MOST_FILTERS = 8


class Connection:
    """Messages collect in `received`, and what the broker denied in `refusals`.

    A connection with a `client_id` may `resume` its session. It keeps to the broker's `limits`.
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
        self._receipts = Receipts(broker)
        self.refusals, self.in_flight = self._receipts.refusals, self._receipts.in_flight
        self.limits = Limits()
        self.modern = True
        # Whether MQTT 3.1.1 is only a guess, made after a hang-up.
        self.guessed = False
        self._broker = broker
        self._resume = resume and bool(client_id)
        while True:
            try:
                return self._connect(client_id, will)
            except BrokerError as error:
                if not (fall_back and self._ask_for_less(error)):
                    raise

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
        if len(data) > limits.room(topic):
            self.refusals.append(
                f"A message on {topic} is too large for {self._broker}, and is not sent: "
                f"raise its limit of {limits.packet} bytes"
            )
            return
        qos = min(qos, limits.qos)
        mid = self._client.publish(topic, data, qos, retain and limits.retain).mid
        if qos:
            self._receipts.awaited[mid] = [topic]
            self.in_flight[mid] = topic, data

    @property
    def congested(self) -> bool:
        """Whether something is still waiting to be written."""
        return self._client.want_write()

    def push(self) -> None:
        """Write what the socket takes at once. A failure shows in the next `step`."""
        if self.congested:
            self._client.loop_write()

    def step(self, timeout: float, alarm: socket.socket | None = None) -> bool:
        """Wait until there is something to do or `alarm` sounds. Say whether anything was read."""
        client, heard = self._client, False
        if sock := client.socket():
            buffered = client.unread or getattr(sock, "pending", int)()
            readers = [sock, alarm] if alarm else [sock]
            writers = [sock] if client.want_write() else []
            timeout = 0 if buffered else min(max(timeout, 0), client.keepalive / 4)
            readable, _, _ = select.select(readers, writers, [], timeout)
            if alarm and alarm in readable:
                alarm.recv(4096)
            try:
                if heard := bool(buffered or sock in readable):
                    client.read_burst(self.received, self.modern)
                if client.want_write():
                    client.loop_write()
                client.loop_misc()
            except Exception as error:  # paho's parser raises all sorts at a peer that is not MQTT
                raise BrokerError(
                    f"{self._broker} sent what is not MQTT: check mqtt.url"
                ) from error
        if self._refusal:
            raise self._refusal
        if not client.socket():
            if not self._accepted:
                raise failures.hung_up(self._broker)
            raise BrokerError(f"Lost the connection to {self._broker}")
        return heard

    def wait(self, condition: Callable[[], object], timeout: float = ANSWER_TIME) -> bool:
        """Step until a condition holds, and say whether it came to."""
        deadline = time.monotonic() + timeout
        while not condition() and (left := deadline - time.monotonic()) > 0:
            self.step(left)
        return bool(condition())

    def listen(self, seconds: float) -> Iterator[Received]:
        """Each message as it arrives, for a while."""
        deadline = time.monotonic() + seconds
        while self.wait(lambda: self.received, deadline - time.monotonic()):
            yield self.received.popleft()

    def settle(self, timeout: float = ANSWER_TIME) -> None:
        """Wait until the broker has acknowledged everything."""
        if not self.wait(lambda: not (self._receipts.awaited or self.congested), timeout):
            raise BrokerError(f"{self._broker} does not answer")

    def close(self, goodbye: bool = True) -> None:
        """With no `goodbye`, the broker publishes the will."""
        if goodbye:
            self._client.disconnect()
            self._client.loop_write()
        if sock := self._client.socket():
            sock.close()

    def _batches(self, topics: Sequence[str]) -> list[Sequence[str]]:
        longest = max((len(topic.encode()) for topic in topics), default=0) + 3
        size = int(max(min(self.limits.room("") / longest, MOST_FILTERS), 1))
        return [topics[start : start + size] for start in range(0, len(topics), size)]

    def _ask_for_less(self, error: BrokerError) -> bool:
        """Whether there is a humbler CONNECT to try after this answer."""
        match error:
            case failures.OldBrokerError() | failures.HangUpError() if self.modern:
                self.modern, self.guessed = False, isinstance(error, failures.HangUpError)
            case failures.NoRetainError() if self.limits.retain:
                self.limits = self.limits._replace(retain=False)
            case failures.NoQosError() if self.limits.qos:
                self.limits = self.limits._replace(qos=0)
            case _:
                return False
        return True

    def _connect(self, client_id: str, will: tuple[str, str] | None) -> None:
        broker = self._broker
        self._accepted = False
        self._refusal: BrokerError | None = None
        self._client = client = paho.make_client(broker, client_id, self.modern, self._resume)
        client.on_connect = self._on_connect
        client.on_disconnect = self._on_disconnect
        self._receipts.follow(client)
        client.on_message = lambda _c, _d, message: self.received.append(plain(message))
        if will:
            client.will_set(*will, qos=self.limits.qos, retain=self.limits.retain)
        try:
            paho.connect(client, broker, self._resume, named=self.modern and bool(client_id))
            if not self.wait(lambda: self._accepted, PROMPT_ANSWER_TIME) and (
                client_id or broker.username
            ):
                self._rule_out_old_broker()
            if not self.wait(lambda: self._accepted):
                raise BrokerError(f"{broker} does not answer as an MQTT broker: check mqtt.url")
        except OSError as error:
            raise BrokerError(failures.explain(error, broker)) from error
        finally:
            if not self._accepted:
                self.close(goodbye=False)
        paho.keep_to(client, self.limits)

    def _rule_out_old_broker(self) -> None:
        """amqtt misreads an MQTT 5 CONNECT and waits for more, unless it is a bare one."""
        if self.modern:
            with suppress(LoginError, failures.HangUpError):
                bare = replace(self._broker, username=None, password=None)
                Connection(bare, fall_back=False).close()

    def _on_connect(self, _c: Client, _d: Any, _f: Any, reason: ReasonCode, stated: Any) -> None:
        if reason.is_failure:
            self._refusal = failures.refused(self._broker, reason)
            return
        self._accepted = True
        if self.modern:
            self.limits = self.limits.stated(stated)

    def _on_disconnect(self, _c: Client, _d: Any, flags: Any, reason: ReasonCode, _p: Any) -> None:
        if flags.is_disconnect_packet_from_server and reason.is_failure:
            self._refusal = BrokerError(f"Lost the connection to {self._broker}: {reason}")
