"""What can be on top of the display. Each layer gives its layout, its light, and its keys' work."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from charpanel.common.now import Now
from charpanel.display.colours import Rgb
from charpanel.panel import notification_layout
from charpanel.panel.backlight import Backlight, Cover
from charpanel.panel.commands import DEFAULT_DURATION, DIRECTIONS, Notification, Press
from charpanel.panel.identify_card import card
from charpanel.panel.keys import UNGUARDED, Readable
from charpanel.panel.notifications import Notifications, Queued
from charpanel.panel.pages import Pages
from charpanel.panel.text_settings import TextSettings
from charpanel.text.layout import Content, Layout

PAGE_HOLD = 30.0


class Subject(NamedTuple):
    """What a layer shows. `key` tells it from other things that have been on top."""

    key: object
    layout: Layout
    duration: float = 0
    colour: Rgb | None = None
    # The screen to stay on. With None, they take turns.
    screen: int | None = None


class Layer(ABC):
    """Something that can be on top. All but `is_up` and `advance` is asked only of that one."""

    @abstractmethod
    def is_up(self, now: float) -> bool:
        """Whether it has something to show."""

    @abstractmethod
    def subject(self, now: Now) -> Subject:
        """What it shows."""

    def advance(self, now: float, on_top: bool) -> float:
        """Let time pass, and return when it next changes by itself."""
        return math.inf

    def cover(self, display: bool) -> Cover | None:
        """How it covers the pages, which wait meanwhile, and whether it wakes the light."""
        return None

    def readable(self) -> Readable | None:
        """What a key would be meant for. With None, it takes no keys."""
        return None

    def is_final(self, press: Press) -> bool:
        """Whether a key would do what cannot be undone."""
        return False

    def press(self, press: Press, now: float) -> str | None:
        """Carry out a key that may act, or return why it did nothing."""
        return None


class CardLayer(Layer):
    """The test card."""

    def __init__(self, panel_id: str, text: TextSettings, notifications: Notifications) -> None:
        self.until: float | None = None
        self._id = panel_id
        self._text = text
        self._notifications = notifications

    def show(self, now: float, until: float) -> None:
        """Put it up, for less long if it hides a standing notification."""
        limit = self._notifications.cover_limit(now)
        if not self.is_up(now) or limit == math.inf:
            self.until = min(until, limit)

    def end(self, now: float) -> None:
        """Take it away, if it is there."""
        if self.until is not None:
            self.until = None
            self._notifications.uncover(now)

    def is_up(self, now: float) -> bool:
        return self.until is not None and now < self.until

    def subject(self, now: Now) -> Subject:
        return Subject("card", card(self._id, self._text.typesetter))

    def cover(self, display: bool) -> Cover:
        return Cover(self.until, wake=True)


class NotificationLayer(Layer):
    """The notification whose turn it is."""

    def __init__(self, text: TextSettings, queue: Notifications, backlight: Backlight) -> None:
        self._text = text
        self._queue = queue
        self._backlight = backlight

    @property
    def _shown(self) -> Queued:
        assert self._queue.shown
        return self._queue.shown

    def layout(self, notification: Notification, now: Now, mark: int = 0) -> Layout:
        """How any notification is laid out."""
        typesetter = self._text.typesetter
        content = notification_layout.content(notification, mark, typesetter, now.wall)
        return typesetter.layout(content, now.wall)

    def is_up(self, now: float) -> bool:
        return bool(self._queue.shown)

    def subject(self, now: Now) -> Subject:
        shown, one = self._shown, self._shown.notification
        layout = self.layout(one, now, shown.mark)
        return Subject(shown, layout, one.duration or DEFAULT_DURATION, one.color)

    def cover(self, display: bool) -> Cover | None:
        if not self._backlight.shows_text(display, self._queue.present):
            return None
        shown, one = self._shown, self._shown.notification
        loud = not self._backlight.is_quiet(one)
        return Cover((shown, shown.since, loud), one.wake and loud, one.flash and loud)

    def readable(self) -> Readable:
        return Readable((self._shown, self._shown.revision), self._shown.mark)

    def is_final(self, press: Press) -> bool:
        """A hand that still turns a knob must not dismiss anything."""
        if self._shown.notification.choices:
            return press.key == "select"
        return press.key != "wake" and not press.turn

    def press(self, press: Press, now: float) -> str | None:
        shown, choices = self._shown, self._shown.notification.choices
        if not self.is_final(press):
            if choices and press.key in DIRECTIONS:
                shown.mark = (shown.mark + (1 if press.key == "next" else -1)) % len(choices)
        elif not choices:
            self._queue.dismiss(None, now)
        elif press.live:
            self._queue.answer(now)
        else:
            return "a retained press cannot answer a question: send it without retain"
        return None


class PageLayer(Layer):
    """The page whose turn it is. There always is one. Keys go through its screens, and hold one."""

    def __init__(self, text: TextSettings, pages: Pages) -> None:
        # Opens the menu, and says whether there is one.
        self.open_menu: Callable[[float], bool] = lambda now: False
        # The page that was last in a view, the screen that it was on, and how many it has.
        self.seen = "", 0, 1
        # What is shown in place of the pages, while there has never been one.
        self.stand_in: Content | None = None
        self._text = text
        self._pages = pages
        # The page and the screen that a key has chosen, and until when. -1 is the last screen.
        self._held: tuple[str, int, float] | None = None

    def release(self) -> None:
        """Let the screens take turns again."""
        self._held = None

    def is_up(self, now: float) -> bool:
        return True

    def advance(self, now: float, on_top: bool) -> float:
        if self._held and (now >= self._held[2] or self._held[0] != self._pages.visible):
            self.release()
        return self._held[2] if self._held else math.inf

    def subject(self, now: Now) -> Subject:
        page = self._pages.by_name[name := self._pages.visible]
        layout = self._text.typesetter.layout(self.stand_in or page.content, now.wall)
        screen = self._held[1] if self._held and self._held[0] == name else None
        return Subject(("page", name), layout, self._pages.turn, page.color, screen)

    def readable(self) -> Readable:
        return UNGUARDED

    def press(self, press: Press, now: float) -> str | None:
        if press.key == "back":
            return "a page is shown, so there is nothing to go back from"
        if press.key == "select" and self.open_menu(now):
            return None
        pages, backwards = self._pages, press.key == "previous"
        name, screen, count = self.seen if self.seen[0] == pages.visible else ("", 0, 1)
        screen += -1 if backwards else 1
        if pages.refusal and count == 1:
            return pages.refusal
        if not pages.refusal:
            stays = 0 <= screen < count
            pages.show(None if stays else "previous" if backwards else "next", PAGE_HOLD, now)
            screen = screen if stays else -backwards
        self._held, self.seen = (
            (pages.visible, screen, now + PAGE_HOLD),
            (name, screen % count, count),
        )
        return None
