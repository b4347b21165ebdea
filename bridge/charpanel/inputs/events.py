"""What an input hands over to the bridge."""

from typing import NamedTuple

# It is only ever acted on. Its `press` or `long_press` follows, and is reported.
DOWN = "down"


class Gesture(NamedTuple):
    """Something that a person did with an input.

    `at` is when it began, on the monotonic clock, so a `press` has the time of its `down`.
    From across a network, `at` is only its arrival, and it is known to have begun `after` a time.
    """

    name: str
    event: str
    at: float
    after: float | None = None


class InputProblem(NamedTuple):
    """Why an input does not work, or None once it does."""

    name: str
    problem: str | None


class FoundInputs(NamedTuple):
    """The names of the automatic inputs that a board has, and `BOARD_BUZZER` if it has that."""

    names: tuple[str, ...]


InputEvent = Gesture | InputProblem | FoundInputs
