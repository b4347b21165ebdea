"""Lets time pass for the layers, and builds the view from the one on top."""

import math
from dataclasses import dataclass

from charpanel.common.errors import InputError
from charpanel.common.now import Now
from charpanel.panel.backlight import Backlight, Cover, LightSetting
from charpanel.panel.commands import CursorPlace, Notification, Page
from charpanel.panel.layers import CardLayer, Layer, NotificationLayer, PageLayer, Subject
from charpanel.panel.notifications import Notifications
from charpanel.panel.pages import Pages
from charpanel.panel.text_settings import UNKNOWN_MODEL, TextSettings
from charpanel.panel.view import FrameBuilder, View
from charpanel.text.layout import Content, Layout, Line
from charpanel.text.playback import EPSILON, STEP, Playback, reading_time


@dataclass
class _Playing:
    """A playback, whose own time stands still while something else is on top."""

    key: object
    playback: Playback
    behind: float = 0
    left_at: float = 0


class Compositor:
    """Builds the view from the layer on top. `display` is whether the display is switched on."""

    def __init__(
        self,
        panel_id: str,
        pages: Pages,
        notifications: Notifications,
        backlight: Backlight,
        text: TextSettings,
        scroll: float = STEP,
    ) -> None:
        self.card = CardLayer(panel_id, text, notifications)
        self._notices = NotificationLayer(text, notifications, backlight)
        self.page = PageLayer(text, pages)
        # The first that is up is on top. A menu comes before the page.
        self._layers: list[Layer] = [self.card, self._notices, self.page]
        self._id = panel_id
        self._pages = pages
        self._notifications = notifications
        self._backlight = backlight
        self._text = text
        self._scroll = scroll
        self._cover: Cover | None = None
        self._playing: _Playing | None = None
        self._paused: list[_Playing] = []
        self._frame_builder = FrameBuilder()

    def add_menu(self, menu: Layer) -> None:
        """Put a menu between the notifications and the page."""
        self._layers.insert(-1, menu)

    def top(self, now: float) -> Layer:
        """The layer on top."""
        return next(layer for layer in self._layers if layer.is_up(now))

    def view(self, now: Now, display: bool, cursor: CursorPlace | None, mark_at: float) -> View:
        """Let time pass up to `now`. From `mark_at` on, the display has the offline icon."""
        steady = now.steady
        changes = self._advance(now, display)
        top = self.top(steady)
        if self._text.model or top is self.card:
            key, layout, duration, colour, screen = top.subject(now)
        else:
            key, layout, duration, colour, screen = Subject(
                "id", self._layout((Line(self._id),), now)
            )
        playing = self._play(key, layout, steady)
        playback = playing.playback
        rows, next_move = playback.play(layout, duration, steady - playing.behind, screen)
        if top is self.page:
            self.page.seen = self._pages.visible, playback.screen, len(layout.screens)
        next_move += playing.behind and playing.behind + EPSILON
        changes += next_move, steady + layout.valid_until - now.wall
        changes += (shown.until for _, shown in layout.values)
        changes += (moment for moment in (self.card.until, mark_at) if moment and moment > steady)
        return self._frame_builder.compose(
            self._text.model or UNKNOWN_MODEL,
            rows,
            scene=(key, layout.lines, playback.screen, self._text.typesetter),
            marked=steady >= mark_at,
            backlight=self._backlight,
            on=top is self.card or self._backlight.shows_text(display, self._notifications.present),
            cursor=None if self._cover else cursor,
            next_change=min(changes),
            colour=colour,
        )

    def count_screens(self, page: Page, now: Now) -> int:
        """How many screens a page would have."""
        return len(self._layout(page.content, now).screens)

    def preview(self, page: Page, now: Now, screen: int = 0) -> View:
        """How one of a page's screens would look, lit. Nothing changes."""
        if not self._text.model:
            raise InputError("this panel has no model yet, so it cannot lay out a page")
        return FrameBuilder().compose(
            self._text.model,
            [row.at(0) for row in self._layout(page.content, now).screens[screen]],
            scene=None,
            marked=False,
            backlight=Backlight(LightSetting(), now.steady),
            on=True,
            cursor=None,
            next_change=math.inf,
            colour=page.color or self._backlight.setting.color,
        )

    def follow_cover(self, now: float, display: bool) -> None:
        """Tell the backlight and the pages when what covers the page changes."""
        cover = self.top(now).cover(display)
        if (cover and cover.key) != (self._cover and self._cover.key):
            if not self._cover:
                self._pages.pause(now)
            elif not cover:
                self._pages.resume(now)
            self._cover = cover
            self._backlight.cover(bool(cover and cover.wake), bool(cover and cover.flash), now)

    def _play(self, key: object, layout: Layout, now: float) -> _Playing:
        """The playback of what is on top. A notification that was paused gets its own back."""
        if left := self._playing:
            if left.key == key:
                return left
            left.left_at = now
            paused = [entry for entry in self._notifications.entries if entry.paused]
            self._paused = [one for one in (*self._paused, left) if one.key in paused]
        if playing := next((one for one in self._paused if one.key is key), None):
            self._paused.remove(playing)
            playing.behind += now - playing.left_at
        self._playing = playing or _Playing(key, Playback(layout, now, self._scroll))
        return self._playing

    def _advance(self, now: Now, display: bool) -> list[float]:
        """Move each part on, and return when each next changes."""

        def time_to_read(notification: Notification, least: float) -> float:
            return reading_time(self._notices.layout(notification, now), least, self._scroll)

        def turn_of(page: Page) -> float:
            return reading_time(self._layout(page.content, now), self._pages.turn, self._scroll)

        steady = now.steady
        changes = [self._pages.expire(steady)]
        self._backlight.advance(steady)
        if not self.card.is_up(steady):
            self.card.end(steady)
        changes.append(self._notifications.advance(steady, time_to_read))
        top = self.top(steady)
        changes += [layer.advance(steady, layer is top) for layer in self._layers]
        self.follow_cover(steady, display)
        if not self._cover:
            changes.append(self._pages.rotate(steady, turn_of))
        return [*changes, self._backlight.advance(steady)]

    def _layout(self, content: Content, now: Now) -> Layout:
        return self._text.typesetter.layout(content, now.wall)
