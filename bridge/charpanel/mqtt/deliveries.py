"""Whether a message that must arrive once, such as an answer, has reached the broker.

An acknowledgement can be lost with its connection, and sending again would then open a garage
twice. So the bridge also subscribes to these messages: the broker keeps that echo for it, and
passes it on with the next connection's backlog. Only what has neither is sent again.

    State          Sent    `Acknowledged`   `Echo`      `Ready`: the backlog is in
    WAITING        SENT
    SENT                   DELIVERED        forgotten   WAITING
    DELIVERED                               forgotten   forgotten
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import count
from typing import Generic, TypeVar

from charpanel.mqtt.events import Acknowledged, Echo, Ready, Send

ANSWER = "answer"
# The topics of such messages.
CONFIRMED = (ANSWER,)
MOST_REMEMBERED = 256

T = TypeVar("T")


class State(Enum):
    """How far a message has come."""

    WAITING = auto()
    SENT = auto()
    # It is remembered only so that its echo is not taken for that of a later, equal message.
    DELIVERED = auto()


@dataclass
class Entry(Generic[T]):
    """Something to tell the broker, and the topic and payload that it was last sent with."""

    item: T
    state: State = State.WAITING
    message: tuple[str, str] | None = None


class Ledger(Generic[T]):
    """Follows each item, by its serial number, until the broker has it. It does no I/O."""

    def __init__(self) -> None:
        self.entries: dict[int, Entry[T]] = {}
        self._serials = count(1)
        self._echoes: deque[Echo] = deque(maxlen=MOST_REMEMBERED)

    @property
    def owed(self) -> list[T]:
        """The items that the broker is not known to have, oldest first."""
        return [one.item for one in self.entries.values() if one.state is not State.DELIVERED]

    def add(self, item: T) -> None:
        """Have an item sent."""
        self.entries[next(self._serials)] = Entry(item)

    def send_waiting(self, encode: Callable[[T], tuple[str, str]], send: Send) -> None:
        """Send what waits, between `Ready` and `Disconnected`. Each try is encoded afresh."""
        for serial, entry in [*self.entries.items()]:
            if entry.state is State.WAITING:
                entry.state, entry.message = State.SENT, encode(entry.item)
                send(serial, *entry.message)

    def take(self, event: Acknowledged | Echo | Ready) -> None:
        """Follow the table above."""
        match event:
            case Acknowledged(serial) if serial in self.entries:
                self.entries[serial].state = State.DELIVERED
                # A broker's ACL may allow no echoes.
                self._forget_delivered(up_to=serial - MOST_REMEMBERED)
            case Echo():
                self._hear(event)
            case Ready():
                self._forget_delivered(up_to=max(self.entries, default=0))
                for entry in self.entries.values():
                    entry.state, entry.message = State.WAITING, None

    def _hear(self, echo: Echo) -> None:
        """Forget the oldest message that this can be the echo of, unless it was heard before."""
        first = echo._replace(dup=False)
        if echo.dup and first in self._echoes:
            return
        self._echoes.append(first)
        for serial, entry in self.entries.items():
            if entry.message == (echo.topic, echo.payload):
                del self.entries[serial]
                return

    def _forget_delivered(self, up_to: int) -> None:
        for serial, entry in [*self.entries.items()]:
            if serial <= up_to and entry.state is State.DELIVERED:
                del self.entries[serial]
