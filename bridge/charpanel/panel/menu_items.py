"""A menu's items, and what the home has said of each. Nothing is shown as done until it says so."""

import math
from enum import Enum, auto
from typing import NamedTuple

from charpanel.common.errors import InputError, quote
from charpanel.panel.commands import ItemValue, MenuItem, MenuSetting, UpdateItem

# How long the home has to confirm a control.
PATIENCE = 10.0
DONE_TIME, FAILURE_TIME = 2.0, 30.0


class Progress(Enum):
    """How far an item's last control has come."""

    PENDING = auto()
    DONE = auto()  # Only for an action, which has no value to show it.
    FAILED = auto()


class Outcome(NamedTuple):
    """What is shown beside an item `until` a time. A failure with no `error` got no answer."""

    progress: Progress
    until: float
    sent: ItemValue = None
    error: str = ""


class MenuItems:
    """The items by their ids, and the `outcomes` of their controls."""

    def __init__(self) -> None:
        self.setting = MenuSetting()
        self.by_id: dict[str, MenuItem] = {}
        self.outcomes: dict[str, Outcome] = {}

    def set(self, setting: MenuSetting) -> None:
        """Take a whole menu."""
        self.setting, self.by_id = setting, {item.id: item for item in setting.items}

    def update(self, update: UpdateItem, now: float) -> None:
        """Take the home's word on some items, or raise InputError and change nothing."""
        for one in (update, *update.also):
            if not (item := self.by_id.get(one.id)):
                raise InputError(f"the menu has no item {quote(one.id)}")
            one.applied_to(item)
        for one in (update, *update.also):
            self._update(self.by_id[one.id], one, now)

    def _update(self, item: MenuItem, update: UpdateItem, now: float) -> None:
        if (changed := update.applied_to(item)) != item:
            self.by_id[item.id] = changed
            self.setting = self.setting._replace(items=tuple(self.by_id.values()))
        before = self.outcomes.pop(item.id, None)
        if update.error:
            self.outcomes[item.id] = Outcome(
                Progress.FAILED, now + FAILURE_TIME, error=update.error
            )
        elif before and item.type == "action" and not before.error:
            self.outcomes[item.id] = Outcome(Progress.DONE, now + DONE_TIME)
        elif before and before.error and changed.value == item.value:
            self.outcomes[item.id] = before  # The same state again does not undo a failure.

    def sent(self, item: MenuItem, value: ItemValue, now: float) -> None:
        """A control is on its way."""
        self.outcomes[item.id] = Outcome(Progress.PENDING, now + PATIENCE, value)

    def value_of(self, item: MenuItem) -> ItemValue:
        """The value that an item shows, which is the new one while that is pending."""
        outcome = self.outcomes.get(item.id)
        return outcome.sent if outcome and outcome.progress is Progress.PENDING else item.value

    def advance(self, now: float) -> float:
        """Let time pass, and return when something next changes."""
        for id_, outcome in [*self.outcomes.items()]:
            if outcome.until <= now:
                del self.outcomes[id_]
                if outcome.progress is Progress.PENDING:
                    self.outcomes[id_] = Outcome(Progress.FAILED, now + FAILURE_TIME)
        return min((outcome.until for outcome in self.outcomes.values()), default=math.inf)
