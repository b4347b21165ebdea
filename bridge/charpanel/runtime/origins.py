"""Whether a message is carried out. That follows from its `Origin` and its command's `Kind`.

`VERDICTS` is the rule, and `Origins.record` finds a message's column. A broker does not say how
long a message has waited, so the length of the outage stands for its age. Whether a key that is
carried out then acts is up to the panel.
"""

import zlib
from collections import deque
from enum import Enum, auto

from charpanel.mqtt.events import Message
from charpanel.mqtt.replay_filter import ReplayFilter
from charpanel.panel import commands as c

# After so many seconds without the broker, what has waited there is out of date.
LONG_OUTAGE = 300.0
# Packet ids count up to this, and start again.
PACKET_IDS = 65535


class Origin(Enum):
    """How a message has come to the bridge. Each value is for the log."""

    LIVE = "sent just now"
    # The broker kept it, at QoS 1, while the bridge was away for less than LONG_OUTAGE.
    WAITED = "waited at the broker"
    # The same after a longer time, or an unknown one, as after a reboot.
    OLD = "waited through a long outage"
    # Not sent by anybody just now, so only a setting counts. It is one of these:
    # - a retained message that the broker replays;
    # - the empty message that takes a retained one back;
    # - a repeat of a setting that an older message, just carried out again, may have undone.
    COPY = "a copy"
    # A replay or a repeat that the bridge remembers.
    DONE = "dealt with before"
    # The broker repeats it, and the last run may have ended between acting and saving that it had.
    # Such a message is also LIVE, WAITED or OLD, and acts only if both columns say so.
    UNSURE = "perhaps dealt with before a restart"
    # It waited, and has the packet id, topic and payload of an earlier one. A broker that has gone
    # back to its last save delivers such a one as new, but also gives those ids to new commands.
    # It is also WAITED or OLD. Where it acts, it leaves alone the alarms that have come since.
    AGAIN = "perhaps dealt with before the broker crashed"


class Kind(Enum):
    """What sort of command it is."""

    SETTING = auto()  # says how things should be: every `.../set` but TOGGLE, and `menu/update`
    STANDING = auto()  # `notify` with a duration of 0, such as an alarm
    QUESTION = auto()  # the same with `choices`
    ENDING = auto()  # `clear`, and `dismiss` with an id
    END_SHOWN = auto()  # `dismiss` with no id
    TIMED = auto()  # any other `notify`
    MOMENTARY = auto()  # `show`, `identify`, `preview` and `screen/follow`
    TOGGLE = auto()  # of the backlight
    PRESS = auto()  # and `menu/claim`


class Verdict(Enum):
    """What becomes of a message."""

    ACT = auto()  # It is carried out.
    SKIP = auto()  # Nothing happens, and there is no reply.
    LATE = auto()  # Nothing happens, and the reply says that it is too old.
    # As LATE, but as if it had been shown and had run out: it ends the notification that it
    # would have replaced, and a question gets an answer with no choice.
    OVER = auto()


ACT, SKIP, LATE, OVER = Verdict

# fmt: off
VERDICTS = {kind: dict(zip(Origin, row, strict=True)) for kind, row in {
    #                LIVE  WAITED  OLD   COPY  DONE  UNSURE  AGAIN
    Kind.SETTING:   (ACT,  ACT,    ACT,  ACT,  SKIP, ACT,    ACT),
    Kind.STANDING:  (ACT,  ACT,    ACT,  SKIP, SKIP, ACT,    ACT),
    Kind.QUESTION:  (ACT,  ACT,    ACT,  SKIP, SKIP, ACT,    LATE),
    Kind.ENDING:    (ACT,  ACT,    ACT,  SKIP, SKIP, ACT,    ACT),
    Kind.END_SHOWN: (ACT,  ACT,    ACT,  SKIP, SKIP, LATE,   LATE),
    Kind.TIMED:     (ACT,  ACT,    OVER, SKIP, SKIP, ACT,    LATE),
    Kind.MOMENTARY: (ACT,  ACT,    LATE, SKIP, SKIP, ACT,    LATE),
    Kind.TOGGLE:    (ACT,  ACT,    LATE, SKIP, SKIP, LATE,   LATE),
    Kind.PRESS:     (ACT,  LATE,   LATE, SKIP, SKIP, ACT,    LATE),
}.items()}
# fmt: on


def kind_of(command: c.Command) -> Kind:
    """The row of the table for a command."""
    match command:
        case c.Notify(notification):
            standing = Kind.QUESTION if notification.choices else Kind.STANDING
            return standing if notification.duration == 0 else Kind.TIMED
        case c.Dismiss(None):
            return Kind.END_SHOWN
        case c.Dismiss() | c.Clear():
            return Kind.ENDING
        case c.Show() | c.Identify() | c.Preview() | c.Follow():
            return Kind.MOMENTARY
        case c.SetBacklight(toggle=True):
            return Kind.TOGGLE
    return Kind.PRESS if isinstance(command, c.Press | c.Claim) else Kind.SETTING


def judge(command: c.Command, origins: tuple[Origin, ...]) -> Verdict:
    """Look a command up. The first of its origins that is against it decides."""
    row = VERDICTS[kind_of(command)]
    return next((row[origin] for origin in origins if row[origin] is not ACT), ACT)


class Origins:
    """Tells each message's origin.

    `handled` has a checksum of each recent one at QoS 1, and `waited` of those from a backlog.
    """

    def __init__(self, replays: ReplayFilter, handled: deque[int], waited: deque[int]) -> None:
        self._replays = replays
        self._handled = handled
        self._waited = waited
        # The packet id of the last message that was surely new.
        self._newest: int | None = None
        self._connections = 0
        self._backlog = Origin.WAITED
        # On this connection, the broker has repeated a message that is not among `handled`.
        self._unknown_repeat = False

    def connected(self, outage: float) -> None:
        """A connection begins, after so many seconds without one."""
        self._connections += 1
        self._backlog = Origin.OLD if outage >= LONG_OUTAGE else Origin.WAITED
        self._unknown_repeat = False

    def record(self, message: Message) -> tuple[Origin, ...]:
        """Remember a message, and return its columns of the table."""
        if not message.broadcast and not self._replays.is_news(message):
            return (Origin.DONE,)
        again = False
        if message.mid:
            start = zlib.crc32(f"{message.mid}{message.topic}".encode())
            checksum = zlib.crc32(message.payload, start)
            if message.dup and checksum in self._handled:
                return (Origin.COPY if self._unknown_repeat else Origin.DONE,)
            again = self._may_be_rolled_back(message, checksum)
            self._handled.append(checksum)
            if message.backlog and checksum not in self._waited:
                self._waited.append(checksum)
            if not again:
                self._newest = message.mid
            self._unknown_repeat |= message.dup
        if message.replay or message.withdrawal:
            return (Origin.COPY,)
        age = self._backlog if message.backlog else Origin.LIVE
        if again:
            return (Origin.AGAIN, age)
        return (age, Origin.UNSURE) if message.dup and self._connections == 1 else (age,)

    def _may_be_rolled_back(self, message: Message, checksum: int) -> bool:
        if not message.backlog or (checksum not in self._waited and checksum not in self._handled):
            return False
        # One that counts on from the newest only looks like one from before the ids began again.
        return self._newest is None or (self._newest - message.mid) % PACKET_IDS < PACKET_IDS / 2
