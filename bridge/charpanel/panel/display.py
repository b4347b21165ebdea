"""What a panel needs of a display, wherever that is, and the events that a display posts."""

from typing import NamedTuple, Protocol

from charpanel.display.frame import Frame
from charpanel.panel.view import View


class Shown(NamedTuple):
    """The view that was `composed` at one time has been on the LCD `since` another."""

    composed: float
    since: float


class Fault(NamedTuple):
    """The LCD was lost, started afresh or repaired. Nobody can be sure to have read it."""


class Checked(NamedTuple):
    """The check that was `asked` for at this time is over. Any `Fault` has come first."""

    asked: float


DisplayEvent = Shown | Fault | Checked


class PanelDisplay(Protocol):
    """An LCD with its own inputs. No call waits for a network.

    It posts these events and its inputs' gestures. What its backlight can do is its bus's `light`.
    """

    @property
    def problem(self) -> str | None:
        """Why the LCD cannot be reached, if it cannot."""

    def health(self) -> dict[str, object]:
        """Its part of the report `health`."""

    def show(self, view: View, now: float, confirm: bool) -> float:
        """Draw a view, and with `confirm` post `Shown`. Return when to call again."""

    def check(self, now: float, quick: bool) -> None:
        """Find out whether the LCD still shows the last view, and post `Checked`.

        If `quick`, it is enough that the LCD answers and is in step.
        """

    def poll(self, now: float) -> None:
        """Read the buttons that cannot speak up by themselves."""

    def next_poll(self, now: float) -> float | None:
        """When to `poll` again, if there are such buttons."""

    def beep(self) -> None:
        """Begin one beep, which ends by itself, if there is a buzzer."""

    def mark(self) -> None:
        """See to it that later gestures are known to have begun after this moment."""

    def close(self, last: Frame | None = None, now: float = 0) -> None:
        """Leave a last frame on the LCD, and let go of it."""
