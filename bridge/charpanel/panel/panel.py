"""One panel: commands go in, and a view of the glass comes out."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from charpanel.errors import InputError, quote
from charpanel.glass import Rgb
from charpanel.models import Model
from charpanel.panel import commands as c
from charpanel.panel import wording
from charpanel.panel.backlight import Backlight, LightSetting
from charpanel.panel.card import card
from charpanel.panel.keys import Keys
from charpanel.panel.memory import Settings, Timers, owed, recall, sticky
from charpanel.panel.notifications import MAX_WAITING, Notifications
from charpanel.panel.pages import MAIN, Pages
from charpanel.panel.typecase import MAX_GLYPHS as MAX_GLYPHS
from charpanel.panel.typecase import UNKNOWN_MODEL as UNKNOWN_MODEL
from charpanel.panel.typecase import Typecase
from charpanel.panel.view import Composer, View
from charpanel.text.layout import Content, Layout, Line
from charpanel.text.markup import Values, no_values
from charpanel.text.playback import Playback, reading_time

CARD_TIME = 15.0
MARK_OFFLINE_AFTER = 60.0
# After an outage this long, notifications that end by themselves are old news.
LONG_OUTAGE = 300.0
MOST_ROWS = 4


class Now(NamedTuple):
    """Every duration runs on the `steady` clock. The `wall` clock is only ever shown."""

    steady: float
    wall: float


class Panel:
    """`offline_since` is for its owner to keep: None while the broker is there."""

    # Whether the backlight has a switch, and so can be dark.
    switchable = True

    def __init__(
        self,
        panel_id: str,
        configured: c.ModelChoice,
        kept: Settings,
        timers: Timers,
        now: float,
        fixed: Mapping[str, c.Page] | None = None,
        values: Values = no_values,
    ) -> None:
        self.pages = Pages(now, fixed)
        self.notifications = Notifications()
        self.backlight = Backlight(kept.light, timers.lit_since)
        self.keys = Keys(self.pages, self.notifications, self.backlight)
        self._type = Typecase(configured, kept, values)
        self.glyphs = self._type.glyphs
        self.display = kept.display
        self.cursor = kept.cursor
        self.offline_since: float | None = timers.connected_at
        self._id = panel_id
        self._started = now
        self._card_until = -math.inf
        self._cover: object = None
        self._playing: tuple[object, Playback] | None = None
        self._composer = Composer()
        recall(kept, timers, self.pages, self.notifications, now)

    @property
    def model(self) -> Model | None:
        """The module, once it is known."""
        return self._type.model

    def apply(self, command: c.Command, now: Now) -> str | None:
        """Carry out a command, or raise InputError. Return a warning if something was dropped."""
        warning = None
        match command:
            case c.Press() | c.Sense():
                self._touch(command, now.steady)
            case c.SetLine(row, line):
                self._set_main(self._with_line(row, line, now), now)
            case c.SetText(content):
                self._set_main(content, now)
            case c.SetPage(name, page):
                self.pages.put(name, page, now.steady)
            case c.SetGlyph(name, pattern):
                self._type.set_glyph(name, pattern)
            case c.SetBacklight():
                self.backlight.apply(command, now.steady)
            case c.Notify(notification):
                warning = self._notify(notification, now.steady)
            case c.Dismiss(id_):
                self.notifications.dismiss(id_, now.steady)
            case c.Show(page, hold):
                self.pages.show(page, hold, now.steady)
            case c.Clear():
                self._set_main((), now)
                self.notifications.clear()
            case _:
                self._configure(command)
        self._time_card(command, now.steady)
        self._follow_cover(now.steady)
        return warning

    def _configure(self, command: c.Command) -> None:
        match command:
            case c.SetModel(choice):
                self._type.set_model(choice)
            case c.SetDisplay(on):
                self.display = on
                if not on:
                    self.backlight.sleep()
            case c.SetCursor(place):
                self._set_cursor(place)
            case c.SetClock(style):
                self._type.set_clock(style)

    def _touch(self, command: c.Press | c.Sense, now: float) -> None:
        if isinstance(command, c.Sense):
            self.keys.sense(command, now)
            return
        self.backlight.advance(now)
        dark = not self._on or (self.switchable and not self.backlight.lit)
        covered = now < self._card_until or not self.model
        self.keys.press(command, None if dark or covered else self._card_until, now)

    @property
    def _on(self) -> bool:
        return self.display or self.backlight.awake

    def view(self, now: Now) -> View:
        """Let time pass up to `now`, and say what the glass should show."""
        steady = now.steady
        changes = [self.pages.expire(steady)]
        self.backlight.advance(steady)
        if steady < self._card_until:
            changes.append(self._card_until)
        changes.append(
            self.notifications.advance(
                steady, lambda n, least: reading_time(self._worded(n, now), least)
            )
        )
        self._follow_cover(steady)
        if not self._cover:
            changes.append(
                self.pages.rotate(
                    steady,
                    lambda page: reading_time(self._layout(page.content, now), self.pages.turn),
                )
            )
        changes.append(self.backlight.advance(steady))
        subject, layout, duration, colour = self._subject(now)
        if not self._playing or self._playing[0] != subject:
            self._playing = subject, Playback(layout, steady)
        playback = self._playing[1]
        rows, next_move = playback.play(layout, duration, steady)
        changes += next_move, steady + layout.valid_until - now.wall
        changes += (shown.until for _, shown in layout.values)
        marked = False
        if self.model and self.offline_since is not None:
            # After a reboot the outage has no known age, and the network gets its minute.
            since = self._started if self.offline_since == -math.inf else self.offline_since
            marked = steady >= since + MARK_OFFLINE_AFTER
            changes.append(math.inf if marked else since + MARK_OFFLINE_AFTER)
        return self._composer.compose(
            self.model or UNKNOWN_MODEL,
            rows,
            scene=(subject, layout.lines, playback.screen, self._type.typesetter),
            marked=marked,
            backlight=self.backlight,
            on=self._on or subject == "card",
            cursor=None if self._cover else self.cursor,
            next_change=min(changes),
            colour=colour,
        )

    def preview(self, page: c.Page, now: Now) -> View:
        """How a page's first screen would look, lit. Nothing changes."""
        if not self.model:
            raise InputError("this panel has no model yet, so it cannot lay a page out")
        rows = [row.at(0) for row in self._layout(page.content, now).screens[0]]
        return Composer().compose(
            self.model,
            rows,
            scene=None,
            marked=False,
            backlight=Backlight(LightSetting(), now.steady),
            on=True,
            cursor=None,
            next_change=math.inf,
            colour=page.color or self.backlight.setting.color,
        )

    def lines(self, now: Now) -> list[str]:
        """The source of each row of `main`."""
        texts = [line.text for line in self._main_rows(now)]
        return texts + [""] * (self.model.rows - len(texts) if self.model else 0)

    def settings(self) -> Settings:
        """What a restart needs. It compares equal until a command or an expiry changes it."""
        return Settings(
            self.pages.sent,
            dict(self.glyphs),
            self._type.chosen,
            self._type.configured,
            self.backlight.setting,
            self.display,
            self.cursor,
            self.pages.current if self.pages.held_until == math.inf else None,
            sticky(self.notifications, self.backlight.lit),
            self._type.clock,
            owed(self.notifications),
        )

    def timers(self, now: float) -> Timers:
        """What a restart needs, but is not worth a write of its own."""
        held_until = self.pages.held_until
        return Timers(
            dict(self.pages.expiries),
            self.pages.current,
            -math.inf if held_until is None else held_until,
            self.backlight.since,
            now if self.offline_since is None else self.offline_since,
        )

    def _subject(self, now: Now) -> tuple[object, Layout, float, Rgb | None]:
        """What is on top: what tells it from other things, its layout, time and colour."""
        if now.steady < self._card_until:
            return "card", card(self._id, self._type.typesetter), 0, None
        if not self.model:
            return "id", self._layout((Line(self._id),), now), 0, None
        if shown := self.notifications.shown:
            duration = shown.notification.duration or c.DEFAULT_DURATION
            return (
                shown,
                self._worded(shown.notification, now, shown.mark),
                duration,
                shown.notification.color,
            )
        page = self.pages.by_name[self.pages.current]
        return (
            ("page", self.pages.current),
            self._layout(page.content, now),
            self.pages.turn,
            page.color,
        )

    def _follow_cover(self, now: float) -> None:
        """Tell the backlight and the pages when what covers the page changes."""
        shown = self.notifications.shown
        cover: object
        if now < self._card_until:
            cover, wake, flash = self._card_until, True, False
        elif shown and self._on:
            cover, wake, flash = (
                (shown, shown.since),
                shown.notification.wake,
                shown.notification.flash,
            )
        else:
            cover, wake, flash = None, False, False
        if cover != self._cover:
            if not self._cover:
                self.pages.pause(now)
            elif not cover:
                self.pages.resume(now)
            self._cover = cover
            self.backlight.cover(wake, flash, now)

    def _worded(self, notification: c.Notification, now: Now, mark: int = 0) -> Layout:
        return self._layout(
            wording.content(notification, mark, self._type.typesetter, now.wall), now
        )

    def _layout(self, content: Content, now: Now) -> Layout:
        return self._type.typesetter.layout(content, now.wall)

    def _main_rows(self, now: Now) -> Content:
        content = self.pages.by_name[MAIN].content
        if self.model and any(line.wrap or line.big for line in content):
            return self._layout(content, now).lines
        return content

    def _with_line(self, row: int, line: Line, now: Now) -> Content:
        rows = self.model.rows if self.model else MOST_ROWS
        if row > rows:
            raise InputError(f"there is no row {row}: this panel has {rows}")
        lines = [*self._main_rows(now), *[Line("")] * rows][:rows]
        lines[row - 1] = line
        return tuple(lines)

    def _set_main(self, content: Content, now: Now) -> None:
        main = self.pages.by_name[MAIN]._replace(content=content, lifetime=0)
        self.pages.put(MAIN, main, now.steady)

    def _time_card(self, command: c.Command, now: float) -> None:
        if isinstance(command, c.Identify):
            self._card_until = now + CARD_TIME
        elif isinstance(command, c.Notify | c.Dismiss | c.Clear):
            self._card_until = min(self._card_until, now)

    def _notify(self, notification: c.Notification, now: float) -> str | None:
        if not (dropped := self.notifications.add(notification, now)):
            return None
        return f"{MAX_WAITING} notifications were waiting: dropped {quote(dropped.message)}"

    def _set_cursor(self, place: c.CursorPlace | None) -> None:
        model = self.model
        if place and model and not place.is_on(model):
            raise InputError(
                f"row {place.row}, column {place.column} is off the glass: "
                f"this panel has {model.rows} rows of {model.columns}"
            )
        self.cursor = place
