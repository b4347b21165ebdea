"""The menu, as a layer: where someone is in it, and what each key does there.

               select                          next, previous   back
    LIST       sends, or opens the item        move, and wrap   goes up, and then closes
    EDIT       sends, and returns to LIST      change a step    discards
    CONFIRM    sends if on Yes, and returns    Yes or No        discards
    AWAY       closes                          nothing          closes

An item with `confirm` goes to CONFIRM in place of sending. Whatever covers the menu discards an
edit or a confirmation, and so does a change to its item. IDLE_TIME with no key closes the menu.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from charpanel.common.errors import quote
from charpanel.common.now import Now
from charpanel.panel import menu_layout
from charpanel.panel.backlight import Cover
from charpanel.panel.commands import DIRECTIONS, ItemValue, MenuItem, MenuSetting, Press
from charpanel.panel.keys import Readable
from charpanel.panel.layers import Layer, Subject
from charpanel.panel.menu_controls import OLDEST_KEY, Controls
from charpanel.panel.menu_edit import Edit
from charpanel.panel.menu_items import MenuItems
from charpanel.panel.text_settings import TextSettings
from charpanel.text.lines import Content

IDLE_TIME = 30.0
TOO_OLD = "the key may have been held up on its way: press it again"


class Mode(Enum):
    """What the open menu shows. Each value is its name in `state`."""

    LIST = "list"
    EDIT = "edit"
    CONFIRM = "confirm"
    AWAY = "away"


@dataclass
class _List:
    """One level of the open menu. Its rows keep their order, and the last, None, leads back."""

    rows: list[MenuItem | None]
    title: str = ""
    marked: int = 0
    # The first row in sight.
    top: int = 0


@dataclass
class _Question:
    item: MenuItem
    value: ItemValue
    yes: bool = False


class Menu(Layer):
    """A panel's menu, open or closed.

    `online` says whether the broker is there, and `shown` whether the LCD has the last view.
    """

    def __init__(
        self, text: TextSettings, online: Callable[[], bool], shown: Callable[[], bool]
    ) -> None:
        self.items = MenuItems()
        self.controls = Controls()
        self.expires = math.inf
        self._text = text
        self._online = online
        self._shown = shown
        self._expired = False
        # While it is open: the items as they were then, and the lists that lead to the marked one.
        self._as_opened: tuple[MenuItem, ...] = ()
        self._lists: list[_List] = []
        self._doing: Edit | _Question | None = None
        self._opened = self._edit_opened = self._last_key = -math.inf

    @property
    def mode(self) -> Mode | None:
        """What it shows, or None while it is closed."""
        if not self._lists:
            return None
        if self._notice:
            return Mode.AWAY
        return {Edit: Mode.EDIT, _Question: Mode.CONFIRM}.get(type(self._doing), Mode.LIST)

    @property
    def marked(self) -> MenuItem | None:
        """The marked item of the open menu, or None on the row that leads back."""
        return self._current(self._lists[-1].rows[self._lists[-1].marked])

    def set(self, setting: MenuSetting, expires: float) -> None:
        """Take a whole menu, or with an empty one have none."""
        if not self._as_opened or not setting.exists:
            self._close()
        self.items.set(setting)
        self.expires, self._expired = expires, False

    def open(self, now: float) -> bool:
        """Open it at its first item, and say whether there is a menu."""
        self.advance(now, on_top=False)
        if self.items.setting.exists:
            self._as_opened, self._opened, self._last_key = self.items.setting.items, now, now
            self._lists = [self._list_under(None)]
        return bool(self._lists)

    def advance(self, now: float, on_top: bool) -> float:
        if now >= self.expires:
            self.expires, self._expired = math.inf, True
            if not self.items.setting.away:
                self.set(MenuSetting(), math.inf)
        if not self.is_up(now):
            self._close()
        if not on_top:
            self._doing = None
        closes = self._last_key + IDLE_TIME if self._lists else math.inf
        return min(self._send_live(now), self.expires, closes, self.items.advance(now))

    def is_up(self, now: float) -> bool:
        return bool(self._lists) and now < self._last_key + IDLE_TIME

    def cover(self, display: bool) -> Cover:
        return Cover(("menu", self._opened), wake=True)

    def subject(self, now: Now) -> Subject:
        key = "menu", self.mode, len(self._lists), self._lists[-1].marked
        return Subject(key, self._text.typesetter.layout(self._content(), now.wall))

    def readable(self) -> Readable:
        doing, item = self._checked_doing(), self.marked
        # What `select` would send, or open. A number that changes by itself does not matter.
        outcome = (
            doing.value if doing else item and item.type == "switch" and self.items.value_of(item)
        )
        yes = isinstance(doing, _Question) and doing.yes
        mark = self.mode, len(self._lists), item and (item.definition, item.available), outcome, yes
        return Readable(("menu", self._opened), mark, is_menu=True)

    def is_final(self, press: Press) -> bool:
        return press.key == "select"

    def press(self, press: Press, now: float) -> str | None:
        doing, self._last_key = self._checked_doing(), now
        if notice := self._notice:
            if press.key not in DIRECTIONS:
                self._close()
            return None if press.key == "back" else f"the menu says {quote(notice)}"
        if not press.live:
            return "a retained press cannot work the menu: send it without retain"
        if press.key == "back":
            self._go_back()
        elif (doing or press.key == "select") and now - press.began(now) > OLDEST_KEY:
            return TOO_OLD
        elif press.key == "select":
            return self._select(press.began(now), now)
        elif isinstance(doing, Edit):
            doing.step(press, now)
            if press.began(now) < self._edit_opened:
                doing.send_at = None  # It may have been meant for the list, so it sends nothing.
        elif doing:
            doing.yes = not doing.yes
        else:
            level = self._lists[-1]
            level.marked = (level.marked + (1 if press.key == "next" else -1)) % len(level.rows)
        return None

    def _select(self, key_time: float, now: float) -> str | None:
        doing, item, self._doing = self._doing, self.marked, None
        if not item:
            self._go_back()
        elif isinstance(doing, _Question):
            if doing.yes:
                self._send(item, doing.value, key_time, now)
        elif not item.available:
            return f"{quote(item.name)} is unavailable"
        elif item.type == "menu":
            self._lists.append(self._list_under(item.id, item.name))
        elif not doing and item.type in ("number", "choice"):
            self._doing, self._edit_opened = Edit(item, self.items.value_of(item)), now
        else:
            opposite = not self.items.value_of(item) if item.type == "switch" else None
            value = doing.value if doing else opposite
            if item.confirm:
                self._doing = _Question(item, value)
            else:
                self._send(item, value, key_time, now)
        return None

    def _send(self, item: MenuItem, value: ItemValue, key_time: float, now: float) -> None:
        whole = isinstance(value, float) and value.is_integer()
        self.controls.add(item.id, int(value or 0) if whole else value, key_time)
        self.items.sent(item, value, now)

    def _send_live(self, now: float) -> float:
        """Send a live number that has rested, if it can be read. Return when that will be due."""
        edit = self._checked_doing()
        if not isinstance(edit, Edit) or edit.send_at is None:
            return math.inf
        if now < edit.send_at:
            return edit.send_at
        if self._shown():
            edit.send_at = None
            if now - edit.key_time <= OLDEST_KEY:
                self._send(edit.item, edit.value, edit.key_time, now)
        return math.inf

    def _checked_doing(self) -> Edit | _Question | None:
        """The edit or the question, which ends if its item is no longer what it was."""
        if self._doing:
            item = self.marked
            if self._notice or not (
                item and item.available and item.definition == self._doing.item.definition
            ):
                self._doing = None
        return self._doing

    def _go_back(self) -> None:
        if not self._doing:
            self._lists.pop()
        self._doing = None

    def _close(self) -> None:
        self._lists, self._doing = [], None

    @property
    def _notice(self) -> str:
        """Why the menu can do nothing now, if that is so."""
        setting = self.items.setting
        if not self._online():
            return setting.words.offline
        return setting.away if self._expired or not setting.items else ""

    def _list_under(self, parent: str | None, title: str = "") -> _List:
        return _List([*(item for item in self._as_opened if item.parent == parent), None], title)

    def _current(self, item: MenuItem | None) -> MenuItem | None:
        """An item as it is now. One that has left the menu keeps its row."""
        return item and (self.items.by_id.get(item.id) or item._replace(available=False))

    def _content(self) -> Content:
        typesetter, doing, level = self._text.typesetter, self._checked_doing(), self._lists[-1]
        if notice := self._notice:
            return menu_layout.notice(notice, typesetter)
        if isinstance(doing, Edit):
            return menu_layout.editing(
                self.marked or doing.item, doing.value, self.items, typesetter
            )
        if doing:
            words = self.items.setting.words
            return menu_layout.asking(doing.item, doing.value, doing.yes, words, typesetter)
        height = menu_layout.room_for_rows(level.title, typesetter)
        level.top = min(max(level.top, level.marked - height + 1), level.marked)
        rows = [
            menu_layout.row_of(self._current(one), self.items)
            for one in level.rows[level.top : level.top + height]
        ]
        place = f"{level.marked + 1}/{len(level.rows) - 1}" if self.marked else ""
        return menu_layout.listing(rows, level.marked - level.top, place, level.title, typesetter)
