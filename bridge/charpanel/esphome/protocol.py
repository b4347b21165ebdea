"""What the bridge and firmware/charpanel.yaml say to each other."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from charpanel.lcd.i2c import BITS_A_BYTE, STANDARD_HZ

VERSION = 1
HELLO, RUN = "charpanel_hello", "charpanel_run"
# An ESP8266 buffers 128 bytes. This leaves room for a register, and is an even number.
LONGEST_WRITE = 126
# In bit times. ESPHome warns of a call that holds up its loop for 50 ms, or 5,000 at 100 kHz.
LONGEST_CALL = 3400
LONGEST_PAUSE = 0.03
# ESPHome's codes for a transfer that was not acknowledged: on a board, and on Linux.
NOT_ACKNOWLEDGED = (2, 6)


class Hello(NamedTuple):
    """What a board says of itself. `session` is 0 if no bridge has drawn since it started.

    `ticket` is the session for this connection's calls, and is higher than any before it.
    Further `words` say what its package is, and unknown ones mean nothing.
    """

    version: int
    session: int = 0
    uptime: int = 0
    addresses: bytes = b""
    ticket: int = 0
    words: tuple[str, ...] = ()

    @property
    def on_pins(self) -> bool:
        """Whether the LCD is on the board's own pins, which act as the usual backpack does."""
        return "pins" in self.words

    @property
    def lacks_backlight_pin(self) -> bool:
        """Whether the LCD is on the board's own pins, and none of them switches its backlight."""
        return self.on_pins and "backlight" not in self.words

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read the reply to `HELLO`, or raise ValueError. Another version's has only that."""
        version, *rest = text.split(" ")
        if int(version) != VERSION:
            return cls(int(version))
        session, uptime, addresses, ticket, *words = rest
        allowed = bytes.fromhex(addresses)
        return cls(VERSION, int(session), int(uptime), allowed, int(ticket), tuple(words))


class Transfer(NamedTuple):
    """Write to an address, and then read so many bytes."""

    address: int
    data: bytes = b""
    reads: int = 0

    @property
    def bit_times(self) -> float:
        messages = max(bool(self.data) + bool(self.reads), 1)
        return BITS_A_BYTE * (messages + len(self.data) + self.reads) + messages + 1

    def encode(self) -> bytes:
        """As the board reads it."""
        return bytes([self.address, len(self.data), self.reads]) + self.data


class Pause(NamedTuple):
    """Leave the bus alone."""

    microseconds: int

    @property
    def bit_times(self) -> float:
        return self.microseconds * STANDARD_HZ / 1e6

    def encode(self) -> bytes:
        """As the board reads it."""
        return b"\0" + self.microseconds.to_bytes(2)


Step = Transfer | Pause


class Result(NamedTuple):
    """How a transfer went. An `error` of 0 is none."""

    error: int
    data: bytes


def encode(steps: Iterable[Step]) -> str:
    """Steps as an argument of `RUN`."""
    return b"".join(step.encode() for step in steps).hex()


def into_calls(steps: Iterable[Step]) -> list[list[Step]]:
    """Share steps out among as few calls as will take them. There is always one."""
    calls: list[list[Step]] = [[]]
    length = 0.0
    for step in steps:
        if (length := length + step.bit_times) > LONGEST_CALL:
            calls.append([])
            length = step.bit_times
        calls[-1].append(step)
    return calls


def results(steps: Sequence[Step], reply: bytes) -> list[Result]:
    """The result of each transfer. One that the board gave up before has the error -1."""
    found, at = [], 0
    for step in steps:
        if isinstance(step, Transfer):
            result, at = reply[at : at + 1 + step.reads], at + 1 + step.reads
            whole = len(result) > step.reads
            found.append(Result(result[0], result[1:]) if whole else Result(-1, bytes(step.reads)))
    return found
