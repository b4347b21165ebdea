"""The topics that the bridge listens to, and which messages are the broker's replays."""

import math

from charpanel.mqtt.connection import Connection, Received
from charpanel.mqtt.events import Message
from charpanel.mqtt.replay_filter import MAX_TOPICS

SETTINGS = ("+/set", "+/+/set")
EVENTS = (
    *("notify", "dismiss", "show", "clear", "identify", "preview", "press"),
    *("menu/update", "menu/claim", "screen/follow"),
)
_SINGLE = ("text", "backlight", "model", "display", "cursor", "clock", "night", "menu")
# The settings whose topics are known beforehand, for a broker with no wildcards.
NAMED = tuple(f"{name}/set" for name in (*_SINGLE, *(f"line/{n}" for n in "1234")))
# Commands without their /set, heard only so that their senders can be told.
SLIPS = ("line/+", "page/+", "glyph/+", "value/+", *_SINGLE)
BROADCASTS = ("notify", "dismiss")

# Subscription identifiers, which tell a replay from a retained message that is sent just now.
REPLAY, LIVE, NEVER_REPLAYED = 1, 2, 3


class Subscriptions:
    """Subscribes one connection to the command topics, and turns its messages into commands.

    Settings are subscribed to twice: once for their replays, and again to tag what follows.
    A broker that replays late may give its replays the second tag. The marker's own replay shows
    whether this one does, and until then the first retained message of a topic may be a replay.
    """

    def __init__(self, connection: Connection, base: str, everyone: str, longest: int) -> None:
        self.made = False
        # The time of the last marker that has come back.
        self.sent_after = -math.inf
        self._connection = connection
        self._base = base
        self._everyone = everyone
        self._longest = longest
        self._tags_are_true = False
        self._retained: set[str] = set()

    def make(self) -> None:
        """Subscribe. Whatever came before was the session's backlog."""
        connection, base = self._connection, self._base
        names = (*SETTINGS, *SLIPS) if connection.limits.wildcards else NAMED
        settings = [base + name for name in names]
        events = [base + name for name in EVENTS] + [self._everyone + n for n in BROADCASTS]
        self.made = True
        if connection.tags:
            connection.subscribe([*settings, base + "session"], REPLAY)
            connection.subscribe([*settings, base + "session"], LIVE, replay=False)
            connection.subscribe(events, NEVER_REPLAYED, replay=False)
        else:
            connection.subscribe(settings + events)

    def note_marker(self, marker: Received) -> None:
        """Learn from a message on `session` whether this broker tags its replays correctly."""
        self._tags_are_true |= self.made and marker.retain and REPLAY in marker.tags

    def describe(self, message: Received) -> Message | None:
        """Return a message as a command, or None if it is a stray replay, as amqtt sends."""
        broadcast = not message.topic.startswith(self._base)
        name = message.topic.removeprefix(self._everyone if broadcast else self._base)
        if not (
            name in BROADCASTS and name != message.topic if broadcast else _is_subscribed(name)
        ):
            return None
        retained, replay = self._origin(message)
        payload = message.payload[: self._longest]
        delivery = not self.made, self.sent_after, message.mid, message.dup
        return Message(name, payload, broadcast, retained, replay, *delivery)

    def _origin(self, message: Received) -> tuple[bool | None, bool]:
        """Whether its sender retained it, if that can be known, and whether it is a replay."""
        if not self._connection.tags:
            # A replay follows a SUBSCRIBE, but amqtt sets the flag on its whole backlog.
            queued = not self.made and message.qos and not message.dup
            return (True, True) if message.retain and not queued else (None, False)
        if not message.retain or NEVER_REPLAYED in message.tags:
            return message.retain, False
        first = False
        if self.made and not self._tags_are_true and len(self._retained) < MAX_TOPICS:
            first = message.topic not in self._retained
            self._retained.add(message.topic)
        # No broker stores an empty message, so that is always live.
        return True, LIVE not in message.tags or (first and bool(message.payload))


def _is_subscribed(name: str) -> bool:
    kind, slash, _ = name.partition("/")
    return name.endswith("/set") or name in EVENTS or kind + "/+" * bool(slash) in SLIPS
