"""Gathers the proof that a stored all-clear is newer than an alarm.

When the broker replays an alarm, a token is left after it. If a later connection finds that token
and an all-clear, the all-clear has replaced the alarm. A new alarm is asked for again, as only its
replay shows that the broker has stored it.
"""

import os
from collections.abc import Mapping

from charpanel.mqtt import tokens
from charpanel.mqtt.connection import Connection, Received
from charpanel.values.config import Value
from charpanel.values.events import NewReading
from charpanel.values.matching import match


class StoreWatch:
    """Serves one connection, since the broker may have crashed between two."""

    def __init__(self, connection: Connection, session: str, values: Mapping[str, Value]) -> None:
        self._connection = connection
        self._session = session
        self._values = values
        self._series = os.urandom(8).hex()
        self._number = 0
        self._token_due = False
        self._found: str | None = None
        # The replays that are no alarms, until a later reading comes.
        self._stored: dict[str, NewReading] = {}
        self._to_ask: set[str] = set()
        self._asked: set[str] = set()
        self._newest: dict[str, int] = {}

    def is_outdated(self, message: Received) -> bool:
        """Whether it is a replay that we asked for, and is not the topic's newest message."""
        if message.retain and message.topic in self._asked:
            return self._newest.get(message.topic) != hash(message.payload)
        self._newest[message.topic] = hash(message.payload)
        return False

    def date(self, name: str, heard: NewReading) -> NewReading:
        """Add the token that is left after a stored alarm, or was found with another replay."""
        self._stored.pop(name, None)
        if not (value := self._values.get(name)):
            return heard
        if match(value.alert, heard.text) is None:
            if not heard.replay:
                return heard
            self._stored[name] = heard
            return heard._replace(token=self._found)
        if not heard.replay:
            self._to_ask.add(str(value.topic))
            return heard
        self._token_due = True
        return heard._replace(token=f"{self._series}-{self._number + 1}")

    def hear_session(self, payload: bytes) -> dict[str, NewReading]:
        """Take a retained kind of message on `session`. Return the replays that it dates."""
        token = tokens.decode(payload)
        if token and token.startswith(self._series):
            return {}
        # It has taken the place of ours.
        self._token_due |= self._number > 0
        if not token or token == self._found:
            return {}
        self._found = token
        return {name: heard._replace(token=token) for name, heard in self._stored.items()}

    def send(self) -> None:
        """Ask for the new alarms, and leave a token after the stored ones."""
        self._connection.subscribe_qos0(sorted(self._to_ask))
        self._asked |= self._to_ask
        self._to_ask.clear()
        if self._token_due:
            self._number, self._token_due = self._number + 1, False
            token = tokens.encode(f"{self._series}-{self._number}")
            self._connection.publish(self._session, token, retain=True)
        self._connection.write()
