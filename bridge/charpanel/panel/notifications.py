"""The queue of notifications, and which one covers the page.

One with a duration of 0 is *standing*: it stays until it is dismissed. The others are *passing*.
"""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from itertools import count

from charpanel.panel.commands import (
    DEFAULT_DURATION,
    PRIORITIES,
    SHORTEST_RETURN,
    Answer,
    Notification,
)
from charpanel.text.likeness import without_numbers

MAX_WAITING = 32
# The longest that a standing notification is hidden for anything that matters less.
LONGEST_HIDDEN = 10.0

# How long a notification takes to show in full, given the least time that it may have.
ReadingTime = Callable[[Notification, float], float]


class Turn(Enum):
    """Where a notification stands with its turn. It keeps that state while it is on top."""

    DUE = "it waits for its turn, or has it"
    SERVED = "it is standing and has had its turn, so all the others go first"
    PAUSED = "it made way for a standing one, and goes on from where it was"
    SERVED_AND_PAUSED = "both of these"
    EXTENDED = "an update has started its time again, so it matters less than it did"


# What each event makes of a turn. A state that is not listed stays. A new one is DUE, and so is an
# updated one, but for EXTENDED on top.
# Something more urgent has taken the display. It will be shown from its beginning again.
INTERRUPTED = {
    Turn.PAUSED: Turn.DUE,
    Turn.EXTENDED: Turn.DUE,
    Turn.SERVED_AND_PAUSED: Turn.SERVED,
}
# A passing one has left the display, or the test card has, so the standing ones are due again.
NEW_ROUND = {Turn.SERVED: Turn.DUE, Turn.SERVED_AND_PAUSED: Turn.PAUSED}
# It leaves the display, by whether it is standing and whether it has time left. None is its end.
LEAVES = {
    (True, False): Turn.SERVED,
    (True, True): Turn.SERVED_AND_PAUSED,
    (False, True): Turn.PAUSED,
    (False, False): None,
}


@dataclass(eq=False)
class Queued:
    """A notification in the queue."""

    notification: Notification
    serial: int
    since: float = 0
    seen_for: float = 0
    turn: Turn = Turn.DUE
    # Which of a question's choices is marked.
    mark: int = 0
    # Counts the changes after which it has to be read again.
    revision: int = 0
    # It is standing and hidden by something that matters less, and must be back by then.
    due_back: float = math.inf
    # It has had its first beep.
    sounded: bool = False

    @property
    def served(self) -> bool:
        """Whether it is standing, and has had its turn."""
        return self.turn in (Turn.SERVED, Turn.SERVED_AND_PAUSED)

    @property
    def paused(self) -> bool:
        """Whether it made way for a standing one, and has time left."""
        return self.turn in (Turn.PAUSED, Turn.SERVED_AND_PAUSED)

    @property
    def urgency(self) -> int:
        """Its priority as a number, which is higher for a more urgent one."""
        return PRIORITIES.index(self.notification.priority)

    @property
    def standing(self) -> bool:
        """Whether it stays until it is dismissed."""
        return self.notification.duration == 0

    def yields_to(self, other: "Queued") -> bool:
        """Whether it may hide the other only briefly. Updates could go on for ever."""
        return other.standing and other.urgency + (self.turn is Turn.EXTENDED) > self.urgency


class Notifications:
    """The queue of notifications.

    By priority, and then in order of arrival. Each question that ends adds one to `answers`.
    """

    def __init__(self) -> None:
        self.shown: Queued | None = None
        self.answers: list[Answer] = []
        self._waiting: list[Queued] = []
        self._serials = count()
        self.spared: Collection[Queued] = ()

    @property
    def entries(self) -> list[Queued]:
        """All that are shown or waiting."""
        return [self.shown, *self._waiting] if self.shown else list(self._waiting)

    @property
    def present(self) -> Iterator[Notification]:
        """Those that are shown or standing."""
        return (one.notification for one in self.entries if one.standing or one is self.shown)

    @contextmanager
    def sparing(self, entries: Collection[Queued]) -> Iterator[None]:
        """Let `clear` and `mute` pass over these, for a command that may be older than they are."""
        self.spared = entries
        try:
            yield
        finally:
            self.spared = ()

    def add(self, notification: Notification, now: float) -> Notification | None:
        """Queue one, or replace the one with its id. Return any that had to make room."""
        for entry in self.entries:
            if notification.id and entry.notification.id == notification.id:
                self._replace(entry, notification, now)
                break
        else:
            self._waiting.append(Queued(notification, next(self._serials)))
        self._choose(now)
        return self._make_room() if len(self._waiting) > MAX_WAITING else None

    def dismiss(self, id_: str | None, now: float) -> None:
        """Drop the one with this id, or with None the one that is shown."""
        if self.shown and id_ in (None, self.shown.notification.id):
            self._end(self.shown)
            self.shown = None
        elif id_:
            for entry in [entry for entry in self._waiting if entry.notification.id == id_]:
                self._waiting.remove(entry)
                self._end(entry)
        self._choose(now)

    def answer(self, now: float) -> None:
        """End the question that is shown with its marked choice."""
        if shown := self.shown:
            question = shown.notification
            self.answers.append(Answer(question.id, question.choices[shown.mark], now))
            self.shown = None
            self._choose(now)

    def clear(self, now: float = 0) -> None:
        """Drop all that are not spared. One that is may come on top `now`."""
        for entry in self.entries:
            if entry not in self.spared:
                self._end(entry)
        self.shown = self.shown if self.shown in self.spared else None
        self._waiting = [entry for entry in self._waiting if entry in self.spared]
        self._choose(now)

    def mute(self, muted: bool) -> None:
        """Stop those that are shown or standing from waking and beeping, or let them again."""
        for entry in self.entries:
            if (entry.standing or entry is self.shown) and not (muted and entry in self.spared):
                entry.notification = entry.notification._replace(muted=muted)

    def cover_limit(self, now: float) -> float:
        """Until when something else may hide them all, from now."""
        standing = (entry for entry in self.entries if entry.standing)
        return min((min(one.due_back, now + LONGEST_HIDDEN) for one in standing), default=math.inf)

    def uncover(self, now: float) -> None:
        """They have all been hidden, so each standing one has a new turn."""
        self._start_round()
        if self.shown and self.shown.standing:
            self.shown.since = now
        self._choose(now)

    def advance(self, now: float, reading_time: ReadingTime) -> float:
        """Move on if it is time, and return when it next will be."""
        while (ended := self.shown) and self._ends(reading_time) <= now:
            self.shown = None
            left = ended.since + _time_left(ended, reading_time) - now
            ended.seen_for = _whole_time(ended, reading_time) - left if left > 0 else 0
            if ended.standing:
                self._choose(now)
            else:
                self._start_round()
            if turn := LEAVES[ended.standing, left > 0]:
                ended.turn = turn
                self._waiting.append(ended)
            else:
                self._end(ended)
            self._choose(now)
        return self._ends(reading_time)

    def _start_round(self) -> None:
        for entry in self._waiting:
            entry.turn = NEW_ROUND.get(entry.turn, entry.turn)

    def _replace(self, entry: Queued, new: Notification, now: float) -> None:
        old = entry.notification
        same_manner = _manner(old) == _manner(new)
        # New words must not let a standing one keep its turn for ever.
        if not (entry.standing and same_manner) or new.choices:
            entry.since, entry.seen_for, entry.mark = now, 0, 0
            entry.turn = Turn.EXTENDED if entry is self.shown else Turn.DUE
        if new.choices or new != old._replace(muted=False):
            entry.revision += 1
        self._end(entry)
        # A number that counts on is no news. Other words are, and wake the panel again.
        no_news = entry.standing and same_manner and words_of(old) == words_of(new)
        entry.notification = new._replace(muted=old.muted) if no_news else new
        entry.sounded &= same_manner and words_of(old) == words_of(new)

    def _make_room(self) -> Notification | None:
        """Drop one. A standing one is dropped only for another of its kind."""
        passing = [entry for entry in self._waiting if not entry.standing]
        if not passing and sum(entry.standing for entry in self.entries) <= MAX_WAITING + 1:
            return None
        dropped = min(passing or self._waiting, key=lambda entry: (entry.urgency, entry.serial))
        self._waiting.remove(dropped)
        self._end(dropped)
        return dropped.notification

    def _end(self, entry: Queued) -> None:
        if entry.notification.choices:
            self.answers.append(Answer(entry.notification.id))

    def _ends(self, reading_time: ReadingTime) -> float:
        shown = self.shown
        if not shown or (shown.standing and not self._waiting):
            return math.inf
        due_back = (entry.due_back for entry in self._waiting if shown.yields_to(entry))
        return min([shown.since + _time_left(shown, reading_time), *due_back])

    def _choose(self, now: float) -> None:
        """Put the right one on top, and start the time of each standing one that it hides."""
        if best := self._next():
            if self.shown:
                self.shown.seen_for += now - self.shown.since
                self.shown.turn = INTERRUPTED.get(self.shown.turn, self.shown.turn)
                self._waiting.append(self.shown)
            self._waiting.remove(best)
            self.shown = best
            best.since, best.due_back = now, math.inf
            best.revision += 1
        for entry in self._waiting:
            if self.shown and self.shown.yields_to(entry):
                entry.due_back = min(entry.due_back, now + LONGEST_HIDDEN)

    def _next(self) -> Queued | None:
        """The waiting one that takes the display now, if any does."""
        if self.shown:
            urgent = [e for e in self._waiting if not e.served and e.urgency > self.shown.urgency]
            if not urgent:
                return None
        fresh = [e for e in self._waiting if not e.served or e.due_back < math.inf]
        if fresh:
            return min(fresh, key=lambda e: (-e.urgency, e.due_back, e.serial))
        return self._waiting[0] if self._waiting else None


def _whole_time(entry: Queued, reading_time: ReadingTime) -> float:
    return entry.notification.duration or reading_time(entry.notification, DEFAULT_DURATION)


def _time_left(entry: Queued, reading_time: ReadingTime) -> float:
    notification, whole = entry.notification, _whole_time(entry, reading_time)
    if not entry.seen_for:
        return whole
    # One that was interrupted is shown from its beginning again.
    least = SHORTEST_RETURN if entry.paused else reading_time(notification, SHORTEST_RETURN)
    return max(whole - entry.seen_for, min(whole, least))


def _manner(notification: Notification) -> Notification:
    return notification._replace(message="", title="", muted=False)


def words_of(notification: Notification) -> str:
    """What a notification says, numbers aside."""
    return without_numbers(f"{notification.title}\n{notification.message}")
