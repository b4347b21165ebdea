"""Hears other devices on a connection of its own, so that no command waits behind their floods.

Its session is not kept: no old reading is queued for it, and no subscription outlives the file's.
"""

import math
import threading
import time
import zlib
from collections.abc import Callable, Sequence

from charpanel.common.threads import thread_name
from charpanel.mqtt import markers
from charpanel.mqtt.broker import Broker
from charpanel.mqtt.connection import Connection, Received
from charpanel.mqtt.errors import BrokerError, RefusedError
from charpanel.mqtt.limits import KEEPALIVE
from charpanel.mqtt.reconnect import keep_connected
from charpanel.mqtt.subscriptions import LIVE, REPLAY
from charpanel.mqtt.wakeup import Wakeup
from charpanel.values.buttons import Buttons, MqttButton
from charpanel.values.config import Value
from charpanel.values.events import Batch, RemotePress
from charpanel.values.extractor import Extractor
from charpanel.values.store_watch import StoreWatch

# Readings are handed over in batches, at most this often. A display takes as long to change.
BATCH_TIME = 0.2
# Someone who has pressed a button does not wait so long.
BATCH_TIME_WITH_BUTTONS = 0.1
# In a flood it works this long in each batch. With no alerts, the broker drops the rest.
LONGEST_SPELL = 0.05


class Subscriber:
    """Subscribes to the topics of values and buttons. Its own thread calls `deliver`."""

    def __init__(
        self,
        broker: Broker,
        panel_id: str,
        values: Sequence[Value],
        deliver: Callable[[Batch | RemotePress], None],
        buttons: Sequence[MqttButton] = (),
        zone: Callable[[], str | None] = lambda: None,
    ) -> None:
        self._broker = broker
        self._client_id = f"{broker.prefix}/{panel_id}/values".replace("/", "-")
        self._extractor = Extractor(values, zone=zone)
        self._alert_topics = {value.topic for value in values if value.alert}
        self._buttons = Buttons(buttons)
        # To ask for a button's topic again would change how its presses arrive.
        self._watched = {
            value.name: value
            for value in values
            if value.alert and value.topic and value.topic not in self._buttons.topics
        }
        self._watch: StoreWatch | None = None
        self._session = f"{broker.prefix}/{panel_id}/{markers.TOPIC}"
        self._sent_after = -math.inf
        self._deliver = deliver
        self._stopping = threading.Event()
        self._wakeup = Wakeup()
        self._thread = threading.Thread(target=self._run, name=thread_name("values"), daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Leave the broker."""
        self._stopping.set()
        self._wakeup.wake()
        self._thread.join(1)

    def _run(self) -> None:
        keep_connected(self._serve_connection, BrokerError, self._lose, self._stopping)
        self._wakeup.close()

    def _lose(self, error: BrokerError) -> None:
        # The main client logs a broker that is away, but not one that refuses only us.
        if isinstance(error, RefusedError):
            self._extractor.complain("[values]", f"as {self._client_id}: {error}")
            self._hand_over()

    def _serve_connection(self) -> None:
        connection = Connection(self._broker, self._client_id, resume=False)
        try:
            if self._watched:
                self._watch = StoreWatch(connection, self._session, self._watched)
                if not self._buttons.topics:
                    connection.subscribe_qos0([self._session])
            topics = self._extractor.by_topic
            connection.subscribe_qos0([one for one in topics if one not in self._buttons.topics])
            if self._buttons.topics:
                self._subscribe_to_buttons(connection)
            while not self._stopping.is_set():
                connection.poll(min(KEEPALIVE, self._extractor.due_in()), self._wakeup.reader)
                end = time.monotonic() + LONGEST_SPELL
                heard = self._sort(connection)
                while time.monotonic() < end and connection.poll(0):
                    heard |= self._sort(connection)
                self._hand_over()
                if self._watch:
                    self._watch.send()
                # An alarm may be among the messages that still wait.
                behind = self._alert_topics and time.monotonic() >= end
                if heard and not behind:
                    self._stopping.wait(
                        BATCH_TIME_WITH_BUTTONS if self._buttons.topics else BATCH_TIME
                    )
        finally:
            self._watch = None
            connection.close()

    def _subscribe_to_buttons(self, connection: Connection) -> None:
        """Their messages are dated as `press` is, by the time markers that come between them."""
        topics = [*self._buttons.topics, self._session]
        if connection.tags:
            # A value on such a topic needs its replay. Mosquitto keeps the options of a topic's
            # first subscription, so that one must already pass on the retain flag.
            stored = [one for one in topics if one in self._extractor.by_topic]
            connection.subscribe([*stored, self._session] if self._watched else stored, REPLAY)
            connection.subscribe(topics, LIVE, replay=False)
        else:
            connection.subscribe(topics)
        # The last marker may have passed while this connection was down.
        connection.publish(self._session, markers.encode(time.monotonic()), qos=1)

    def _take(self, message: Received) -> None:
        if message.topic == self._session:
            if (marked := markers.decode(message.payload)) is not None:
                self._sent_after = max(marked, self._sent_after)
            elif self._watch and (dated := self._watch.hear_session(message.payload)):
                self._deliver(Batch(dated, []))
            return
        if self._watch and message.topic in self._alert_topics and self._watch.is_outdated(message):
            return
        replay = message.retain and LIVE not in message.tags
        self._extractor.add(message.topic, message.payload, replay)
        # In a batch, a later reading would hide one that raises or ends an alarm.
        if message.topic in self._alert_topics:
            self._hand_over(zlib.crc32(message.payload))
        for event in self._buttons.read(message, replay, self._sent_after, time.monotonic()):
            self._deliver(event)

    def _sort(self, connection: Connection) -> bool:
        heard = bool(connection.received)
        while connection.received:
            self._take(connection.received.popleft())
        while connection.refusals:
            self._extractor.complain("[values]", connection.refusals.popleft())
        return heard

    def _hand_over(self, checksum: int | None = None) -> None:
        if batch := self._extractor.take():
            if checksum is not None:
                for name, heard in batch.readings.items():
                    batch.readings[name] = heard._replace(checksum=checksum)
            if self._watch:
                for name, heard in batch.readings.items():
                    batch.readings[name] = self._watch.date(name, heard)
            self._deliver(batch)
