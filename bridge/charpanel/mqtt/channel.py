"""One socket to a broker, from the CONNECT that it accepts to its end."""

import select
import socket
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Self

from paho.mqtt.client import Client
from paho.mqtt.reasoncodes import ReasonCode

from charpanel.mqtt import client as paho
from charpanel.mqtt import failures
from charpanel.mqtt.broker import Broker
from charpanel.mqtt.burst import Received, plain
from charpanel.mqtt.client import ANSWER_TIME
from charpanel.mqtt.failures import BrokerError, LoginError
from charpanel.mqtt.limits import Limits

PROMPT_ANSWER_TIME = 0.3


class Channel:
    """Messages collect in `received`. Every failure is a BrokerError.

    With a `client_id` it may `resume` its session. It may `fall_back` to what a broker can do.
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
        self.modern = True
        # Whether MQTT 3.1.1 is only a guess, made after a hang-up.
        self.guessed = False
        self._broker = broker
        self._in_use = threading.Lock()
        self._in_use.acquire()
        self._resume = resume and bool(client_id)
        while True:
            try:
                return self._connect(client_id, will)
            except BrokerError as error:
                if not (fall_back and self._ask_for_less(error)):
                    raise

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
            readable = self._sleep(readers, writers, timeout)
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

    def borrow(self, queue: Callable[[Self], None]) -> bool:
        """From another thread, queue and write something while its own one sleeps in `step`.

        Say whether that is done. If it is not, its own thread has to be woken.
        """
        if not self._in_use.acquire(blocking=False):
            return False
        try:
            if self.congested:
                return False
            queue(self)
            self.push()
            return not self.congested and bool(self._client.socket())
        finally:
            self._in_use.release()

    def wait(self, condition: Callable[[], object], timeout: float = ANSWER_TIME) -> bool:
        """Step until a condition holds, and say whether it came to."""
        deadline = time.monotonic() + timeout
        while not condition() and (left := deadline - time.monotonic()) > 0:
            self.step(left)
        return bool(condition())

    def close(self, goodbye: bool = True) -> None:
        """With no `goodbye`, the broker publishes the will."""
        if goodbye:
            self._client.disconnect()
            self._client.loop_write()
        if sock := self._client.socket():
            sock.close()

    def _sleep(self, readers: list[Any], writers: list[Any], timeout: float) -> list[Any]:
        self._in_use.release()
        try:
            return select.select(readers, writers, [], timeout)[0]
        except (OSError, ValueError):
            if self._client.socket():
                raise
            return []  # a borrower has found it broken, and closed it
        finally:
            self._in_use.acquire()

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
                Channel(bare, fall_back=False).close()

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
