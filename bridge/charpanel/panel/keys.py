"""Decides whether a key acts. It acts only on what someone could read when they pressed it.

Every key wakes the panel. What else it does is for the layer on top to say, and only if `judge`
finds that it ACTS. That depends on the state of what is on top, at the time when the key *began*:

    DARK     Nothing can be read: the light or the display is off, there is no model yet, or the
             test card is up. The key only wakes the panel, and so does the rest of its gesture.
    FREE     A page is on top. Turning it does no harm, so the key acts at once.
    DRAWING  A notification or the menu has changed, and the LCD has not confirmed it. Too early.
    GUARDED  The LCD shows it, but not yet for as long as it takes to read. Too early.
    ARMED    The key acts.

A lost or repaired LCD takes a notification or the menu back to DRAWING. A page stays FREE.

A *final* key dismisses or answers: `select` on a question, and any key but a knob's turn on another
notification. It also needs a question's marked choice to be ARMED. Before it is judged, the
`KeyHandler` has the LCD checked, so a fault that nobody had noticed makes it too early. Only an
MQTT `press` on a panel with an ESPHome board is judged without waiting for that check.

In the menu only `select` is final, and the marked item or value is its mark. The other keys act in
every state but DARK, so a quick hand loses no clicks.

A wired key knows when it began. One that came over a network may have been held up for any time.
So at each of the `arming_times` the bridge sends a marker along the same way, and such a key counts
as having begun at the last marker that arrived ahead of it.
"""

from enum import Enum, auto
from typing import NamedTuple

from charpanel.panel.commands import Press
from charpanel.panel.display import Shown

# A press this early in a notification was meant for what was there before.
QUESTION_GUARD = 0.5
# A mark that has moved is taken in sooner than new words are.
MARK_GUARD = 0.15
# A button's `down` and its `press` are one gesture, though their times may be rounded apart.
SAME_GESTURE = 0.02
NOT_READ = "the display could not be read yet when the key was pressed: press it again"
ONLY_WOKE = "the panel showed nothing to act on, so the key only woke it: press it again"


class State(Enum):
    """How far something on the display is from having been read."""

    DARK = auto()
    FREE = auto()
    DRAWING = auto()
    GUARDED = auto()
    ARMED = auto()


class Verdict(Enum):
    """What becomes of a key."""

    WAKES = "only wakes the panel"
    TOO_EARLY = "is too early"
    ACTS = "acts"


class Readable(NamedTuple):
    """What is on top, as far as a key cares. Where either part changes, it must be read again."""

    words: object
    mark: object = None
    is_menu: bool = False


# What a page gives, as its keys need no guard.
UNGUARDED = Readable(words=object())

# Whatever the state, something else on top leads to DARK, FREE or DRAWING. These are the other
# steps; in any other state, the event changes nothing. ARMED is never stored: it is GUARDED
# once its time has passed, so a fault ends both.
ON_SHOWN = {State.DRAWING: State.GUARDED}
ON_FAULT = {State.GUARDED: State.DRAWING}


class _Guard:
    """The state of the words on top, or of their mark."""

    def __init__(self, delay: float) -> None:
        self.state = State.DARK
        self.armed_at = 0.0
        self._delay = delay
        self._changed_at = 0.0

    def change(self, state: State, now: float) -> None:
        self.state, self._changed_at = state, now

    def shown(self, event: Shown) -> None:
        if self.state in ON_SHOWN and event.composed >= self._changed_at:
            self.state, self.armed_at = ON_SHOWN[self.state], event.since + self._delay

    def state_at(self, time: float) -> State:
        armed = self.state is State.GUARDED and time >= self.armed_at
        return State.ARMED if armed else self.state


class KeyGuard:
    """Follows what is on top and what the LCD reports, and judges each key by that."""

    def __init__(self) -> None:
        self._readable: Readable | None = None
        self._words, self._mark = _Guard(QUESTION_GUARD), _Guard(MARK_GUARD)
        self._woken_by: float | None = None

    @property
    def drawing(self) -> bool:
        """Whether it waits for the LCD to confirm a view."""
        return State.DRAWING in (self._words.state, self._mark.state)

    @property
    def on_menu(self) -> bool:
        """Whether the menu is on top, and can be read."""
        return bool(self._readable and self._readable.is_menu)

    @property
    def shows_menu(self) -> bool:
        """Whether the LCD has confirmed the menu as it is now."""
        return self.on_menu and not self.drawing

    def see(self, readable: Readable | None, now: float) -> None:
        """This is on top from now on. None is nothing that can be read."""
        before, self._readable = self._readable, readable
        if readable != before:
            state = {None: State.DARK, UNGUARDED: State.FREE}.get(readable, State.DRAWING)
            self._mark.change(state, now)
            if not (before and readable and before.words == readable.words):
                self._words.change(state, now)

    def shown(self, event: Shown) -> None:
        """The LCD has confirmed a view."""
        self._words.shown(event)
        self._mark.shown(event)

    def fault(self) -> None:
        """The LCD may have shown anything."""
        for guard in (self._words, self._mark):
            guard.state = ON_FAULT.get(guard.state, guard.state)

    def judge(self, press: Press, final: bool, now: float) -> Verdict:
        """What becomes of a key."""
        if self._words.state is State.DARK:
            self._woken_by = press.at
            return Verdict.WAKES
        if press.key == "wake" or self._has_woken(press):
            return Verdict.WAKES
        if self.on_menu and not final:
            return Verdict.ACTS
        guards = (self._words, self._mark) if final else (self._words,)
        ready = all(
            guard.state_at(press.began(now)) in (State.FREE, State.ARMED) for guard in guards
        )
        return Verdict.ACTS if ready else Verdict.TOO_EARLY

    def arming_times(self) -> list[float]:
        """From when keys act on what is on top: most keys, and then a final one."""
        if self._words.state is not State.GUARDED:
            return []
        words = self._words.armed_at
        if self._mark.state is not State.GUARDED:
            return [words]
        return [words, max(words, self._mark.armed_at)]

    def _has_woken(self, press: Press) -> bool:
        if press.turn or press.at is None or self._woken_by is None:
            return False
        return abs(press.at - self._woken_by) < SAME_GESTURE
