"""What the subscriber hands over to the bridge."""

from typing import NamedTuple


class NewReading(NamedTuple):
    """A reading, which is None for null. A `replay` is the broker's stored copy, of any age."""

    text: str | None
    replay: bool = False
    # Of the whole message, if its topic has an `alert`.
    checksum: int | None = None
    # Of a replay: the token that is left after an alarm, or was found with any other reading.
    token: str | None = None


class Batch(NamedTuple):
    """The latest readings by name, and complaints as (topic, text)."""

    readings: dict[str, NewReading]
    complaints: list[tuple[str, str]]


class RemotePress(NamedTuple):
    """A key from an input of the type `mqtt`. It reached the broker `after` this time."""

    name: str
    key: str
    after: float
