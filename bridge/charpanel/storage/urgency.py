"""Decides which changes to alarms and answers are written at once."""

import math
from collections import Counter
from typing import Any

from charpanel.common.rate_limiter import RateLimiter
from charpanel.panel.commands import Answer, Dismiss, Notification
from charpanel.panel.notifications import words_of

VITAL_WRITES = 60
# As (writes at once, seconds for each one after those), for each kind of change.
OWN_BUDGET = (20, 300.0)
SHARED_BUDGET = (VITAL_WRITES, 60.0)
# A text that stays for this long is no longer part of a quick stream.
QUIET_TIME = 1.0
REMEMBERED = 256

_Item = Notification | Answer | Dismiss
# What is kept, by whose it is: an id, or else a text and which one of its like.
_Items = dict[object, _Item]


class Urgency:
    """Counts the changes to standing notifications and owed answers that earn a write.

    A stream of updates must neither wear out an SD card nor use up the writes that a real alarm
    needs. So each kind of change has its own budget: one that comes, goes or changes its manner;
    new words; the same words with other numbers; and the end of a stream. A change is paid for
    twice: by its id, so that one sender cannot use up the writes of others, and by its priority,
    so that many ids cannot write without end. What is not paid for waits for an ordinary write.
    """

    def __init__(self) -> None:
        self.count = 0
        self._last: object = None
        self._items: _Items = {}
        self._unpaid: dict[object, tuple[float, _Item]] = {}
        self._wordings: dict[object, None] = {}
        self._own: dict[object, RateLimiter] = {}
        self._shared: dict[object, RateLimiter] = {}

    def follow(
        self,
        standing: tuple[Notification, ...],
        answers: tuple[Answer, ...],
        now: float,
        dismissed: tuple[Dismiss, ...] = (),
    ) -> float:
        """Take note of what there is now. Return when to call again.

        `dismissed` are the alerts that are not armed. To forget that one is would lose an alarm.
        """
        if (standing, answers, dismissed) != self._last:
            before, self._items = self._items, _by_owner((*standing, *answers, *dismissed))
            if self._last is not None:
                self._compare(before, now)
            self._last = standing, answers, dismissed
        for owner, (due, item) in [*self._unpaid.items()]:
            if due <= now and owner in self._unpaid:
                del self._unpaid[owner]
                self._pay("quiet", owner, item, now)
        return min((due for due, _ in self._unpaid.values()), default=math.inf)

    def _compare(self, before: _Items, now: float) -> None:
        for owner, item in (before | self._items).items():
            old, new = before.get(owner), self._items.get(owner)
            if old != new:
                if self._pay(self._kind(owner, old, new), owner, item, now):
                    return
                self._unpaid[owner] = now + QUIET_TIME, item

    def _kind(self, owner: object, old: object, new: object) -> str:
        if not isinstance(new, Notification):
            return "manner"
        wording = owner, hash(words_of(new))
        known = wording in self._wordings
        _remember(self._wordings, wording, None)
        if not isinstance(old, Notification):
            return "manner"
        if new != old._replace(title=new.title, message=new.message, color=new.color):
            return "manner"
        return "numbers" if known else "words"

    def _pay(self, kind: str, owner: object, item: _Item, now: float) -> bool:
        own = _remember(self._own, (kind, owner), RateLimiter(*OWN_BUDGET))
        priority = item.priority if isinstance(item, Notification) else None
        shared = _remember(self._shared, (kind, priority), RateLimiter(*SHARED_BUDGET))
        if now < max(own.next_at, shared.next_at):
            return False
        own.take(now)
        shared.take(now)
        self.count += 1
        # One write holds everything.
        self._unpaid.clear()
        return True


def _by_owner(items: tuple[_Item, ...]) -> _Items:
    owned: _Items = {}
    counts: Counter[object] = Counter()
    for item in items:
        name = type(item), item.id or hash(item)
        counts[name] += 1
        owned[name, counts[name]] = item
    return owned


def _remember(table: dict[object, Any], key: object, new: Any) -> Any:
    """The key's value, or else `new`. The key that was used longest ago makes room."""
    table[key] = table.pop(key, new)
    if len(table) > REMEMBERED:
        del table[next(iter(table))]
    return table[key]
