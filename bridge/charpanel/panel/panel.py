"""One panel: commands go in, and a view of the display comes out."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from charpanel.common.errors import InputError, quote
from charpanel.common.now import Now
from charpanel.display.frame import Frame
from charpanel.display.models import Model
from charpanel.panel import commands as c
from charpanel.panel.backlight import Backlight
from charpanel.panel.compositor import Compositor
from charpanel.panel.display import Shown
from charpanel.panel.keys import NOT_READ, ONLY_WOKE, KeyGuard, Verdict
from charpanel.panel.layers import Layer
from charpanel.panel.main_page import MainPage
from charpanel.panel.night import Night
from charpanel.panel.notifications import MAX_WAITING, Notifications
from charpanel.panel.pages import Pages
from charpanel.panel.snapshot import (
    Settings,
    Timers,
    restore,
    standing_notifications,
    unsent_answers,
)
from charpanel.panel.sound import Sound
from charpanel.panel.text_settings import TextSettings
from charpanel.panel.view import View
from charpanel.panel.welcome import welcome
from charpanel.text.clock import ClockStyle
from charpanel.text.markup import Values, no_values
from charpanel.text.playback import STEP

if TYPE_CHECKING:
    from charpanel.panel.menu import Menu

NO_MENU = c.MenuSetting()
_CONTENT = c.SetLine | c.SetText | c.SetPage | c.SetCursor | c.Clear
CARD_TIME = 15.0
MARK_OFFLINE_AFTER = 60.0


class Panel:
    """The state of one panel, and the commands that change it.

    `offline_since` is for its owner to keep: None while the broker is there.
    """

    # Whether the backlight has a switch, and so can be dark; and whether it has levels.
    switchable = True
    dimmable = False
    # Whether a display tells `keys` what it shows. With none, a view is shown once it is made.
    has_display = False
    # What became of the last key.
    verdict = Verdict.WAKES

    def __init__(
        self,
        panel_id: str,
        configured: c.ModelChoice,
        kept: Settings,
        timers: Timers,
        now: float,
        fixed: Mapping[str, c.Page] | None = None,
        values: Values = no_values,
        scroll: float = STEP,
    ) -> None:
        self.pages = Pages(now, fixed)
        self.notifications = Notifications()
        self.backlight = Backlight(kept.light, timers.lit_since, kept.switched)
        self.night = Night(kept.night, kept.period)
        self.keys = KeyGuard()
        self.sound = Sound(self.notifications, self.backlight)
        self._text = TextSettings(configured, kept, values)
        self.glyphs = self._text.glyphs
        self.display = kept.display
        self.cursor = kept.cursor
        self.offline_since: float | None = timers.connected_at
        self._started = now
        self._id = panel_id
        self._new = kept.new and not fixed
        self._main = MainPage(self.pages, self._text)
        self._compositor = Compositor(
            panel_id, self.pages, self.notifications, self.backlight, self._text, scroll
        )
        restore(kept, timers, self.pages, self.notifications, now)
        # It is made only once a menu is set.
        self.menu: Menu | None = None
        self._set_menu(kept.menu, timers.menu_expires)

    @property
    def model(self) -> Model | None:
        """The module, once it is known."""
        return self._text.model

    @property
    def clock(self) -> ClockStyle:
        """The time zone, and the names of days and months."""
        return self._text.clock

    @property
    def alerting(self) -> bool:
        """Whether a standing notification lights the backlight, now or at its next turn."""
        standing = (one.notification for one in self.notifications.entries if one.standing)
        return any(map(self.backlight.is_lit_by, standing)) and self._shows_text

    @property
    def woken(self) -> bool:
        """Whether any notification lights the backlight, now or at its turn."""
        queued = (one.notification for one in self.notifications.entries)
        return any(map(self.backlight.is_lit_by, queued)) and self._shows_text

    def apply(self, command: c.Command, now: Now) -> str | None:
        """Carry out a command, or raise InputError.

        Return a warning if a notification was dropped, or why a key did nothing.
        """
        warning = None
        self._follow_night(now)
        self._new &= not isinstance(command, _CONTENT)
        match command:
            case c.Press():
                warning = self._press(command, now.steady)
            case c.Sense(sensor, motion):
                self.backlight.sense(sensor, motion, now.steady)
            case c.SetLine(row, line):
                self._main.set_row(row, line, now)
            case c.SetText(content):
                self._main.set(content, now)
            case c.SetPage(name, page):
                self.pages.put(name, page, now.steady)
            case c.SetGlyph(name, pattern):
                self._text.set_glyph(name, pattern)
            case c.SetBacklight():
                self._set_backlight(command, now.steady)
            case c.Notify() | c.Dismiss():
                return self.notify_or_dismiss(command, now.steady)
            case c.SetNight():
                warning = self._set_night(command, now)
            case c.Show(page, hold):
                self.pages.show(page, hold, now.steady)
                self._compositor.page.release()
            case c.Clear():
                self._main.clear(now)
                self.notifications.clear(now.steady)
                self._compositor.card.end(now.steady)
            case c.Identify():
                self._compositor.card.show(now.steady, now.steady + CARD_TIME)
            case _:
                self._configure(command, now.steady)
        self._compositor.follow_cover(now.steady, self.display)
        return warning

    def notify_or_dismiss(self, command: c.Notify | c.Dismiss, now: float) -> str | None:
        """As `apply`, for the two commands that need no time of day."""
        dropped = None
        if isinstance(command, c.Notify):
            self._new = False
            dropped = self.notifications.add(command.notification, now)
        else:
            self.notifications.dismiss(command.id, now)
        self._compositor.card.end(now)
        self._compositor.follow_cover(now, self.display)
        if not dropped:
            return None
        return f"{MAX_WAITING} notifications were waiting: dropped {quote(dropped.message)}"

    def view(self, now: Now) -> View:
        """Let time pass up to `now`, and say what the display should show."""
        since = self.offline_since if self.model else None
        if since == -math.inf:
            # After a reboot the outage has no known age, and the network gets its minute.
            since = self._started
        mark_at = math.inf if since is None else since + MARK_OFFLINE_AFTER
        night_due = self._follow_night(now)
        self._compositor.page.stand_in = None
        if self._new and (model := self.model):
            online = self.offline_since is None
            self._compositor.page.stand_in = welcome(self._id, online, model.columns, model.rows)
        view = self._compositor.view(now, self.display, self.cursor, mark_at)
        self._look(now.steady)
        if not self.has_display:
            self.keys.shown(Shown(now.steady, now.steady))
        return view._replace(next_change=night_due) if night_due < view.next_change else view

    def would_end(self, command: c.Command, now: Now) -> bool:
        """Whether a command is a final key that would act now: it dismisses, answers or selects."""
        if not isinstance(command, c.Press) or self._is_for_another(command):
            return False
        final = self._look(now.steady).is_final(command)
        return final and self.keys.judge(command, final, now.steady) is Verdict.ACTS

    def last_frame(self, now: Now, blank: bool) -> Frame:
        """What stays on the LCD after a stop: nothing, or the page, marked as no longer current."""
        self.offline_since = now.steady - MARK_OFFLINE_AFTER
        self.notifications.clear()
        self._set_menu(NO_MENU, math.inf)
        self._new = False
        self.backlight.sleep()
        frame = self.view(now).frame
        if blank:
            return frame.blank()
        # Nothing is left to switch the light off later.
        return frame._replace(backlight=0) if self.backlight.setting.timeout else frame

    def preview(self, page: c.Page, now: Now, screen: int = 0) -> View:
        """How one of a page's screens would look, lit. Nothing changes."""
        return self._compositor.preview(page, now, screen)

    def count_screens(self, page: c.Page, now: Now) -> int:
        """How many screens a page would have."""
        return self._compositor.count_screens(page, now)

    def lines(self, now: Now) -> list[str]:
        """The source of each row of `main`."""
        return self._main.texts(now)

    def settings(self) -> Settings:
        """What a restart needs. It compares equal until a command or an expiry changes it."""
        return Settings(
            self.pages.sent,
            dict(self.glyphs),
            self._text.chosen,
            self._text.configured,
            self.backlight.setting,
            self.display,
            self.cursor,
            self.pages.current if self.pages.held_until == math.inf else None,
            standing_notifications(self.notifications),
            self._text.clock,
            unsent_answers(self.notifications),
            self.night.setting,
            self.night.period,
            self.backlight.switched,
            self.menu.items.setting if self.menu else NO_MENU,
            self._new,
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
            self.menu.expires if self.menu else -math.inf,
        )

    def _follow_night(self, now: Now) -> float:
        """Tell the light and the pages whether it is night. Return when to call again."""
        night = self.night
        due, at_night = night.advance(now, self.clock.timezone), night.period.is_night
        level = night.setting.brightness * self.dimmable if at_night else None
        self.backlight.follow_night(level, night.anew)
        self.pages.keep_to(night.setting.page if at_night else None, now.steady)
        night.anew = False
        return due

    def _set_night(self, command: c.SetNight, now: Now) -> str | None:
        self.night.apply(command, now, self.clock.timezone)
        self._follow_night(now)
        if command.page and command.page not in self.pages.rotation:
            return f"there is no page {quote(command.page)} yet: until there is, all are shown"
        return None

    def _configure(self, command: c.Command, now: float) -> None:
        """Carry out a setting of the display, or a command for the menu."""
        match command:
            case c.SetModel(choice):
                self._text.set_model(choice)
            case c.SetDisplay(on):
                if not (on and self.display):
                    self.notifications.mute(not on)
                self.display = on
                if not on:
                    self.backlight.sleep()
            case c.SetCursor(place):
                self._set_cursor(place)
            case c.SetClock(style):
                self._text.set_clock(style)
            case c.SetMenu(setting):
                self._set_menu(setting, now + setting.lifetime)
            case c.UpdateItem() if self.menu:
                self.menu.items.update(command, now)
            case c.Claim() if self.menu:
                self.menu.controls.claim(command, now)
            case c.UpdateItem() | c.Claim():
                raise InputError("this panel has no menu: send one to menu/set")

    def _set_menu(self, setting: c.MenuSetting, expires: float) -> None:
        if setting.exists and not self.menu:
            from charpanel.panel.menu import Menu

            self.menu = Menu(
                self._text, lambda: self.offline_since is None, lambda: self.keys.shows_menu
            )
            self._compositor.add_menu(self.menu)
            self._compositor.page.open_menu = self.menu.open
        if self.menu:
            self.menu.set(setting, expires if setting.lifetime else math.inf)

    def _set_backlight(self, command: c.SetBacklight, now: float) -> None:
        self.backlight.apply(command, now)
        self.night.by_hand |= command.toggle or command.on is not None
        if (command.toggle or command.on is False) and not self.backlight.setting.on:
            self.notifications.mute(True)
            if any(self.backlight.is_lit_by(one.notification) for one in self.notifications.spared):
                self.backlight.cover(wake=True, flash=False, now=now)

    def _press(self, press: c.Press, now: float) -> str | None:
        """Wake the panel, and give the key to the top layer if it may act. Return why not."""
        if self._is_for_another(press):
            return f"no notification with the id {quote(press.id)} is on the display"
        top = self._look(now)
        self.verdict = self.keys.judge(press, top.is_final(press), now)
        self.backlight.wake(now)
        if self.verdict is Verdict.ACTS:
            return top.press(press, now)
        if self.verdict is Verdict.TOO_EARLY:
            return NOT_READ
        return None if press.key == "wake" else ONLY_WOKE

    def _is_for_another(self, press: c.Press) -> bool:
        """Whether a key names a notification that is not the one shown."""
        shown = self.notifications.shown
        return bool(press.id) and press.id != (shown and shown.notification.id)

    def _look(self, now: float) -> Layer:
        """Tell the rule for keys what can be read now, and return the layer on top."""
        self.backlight.advance(now)
        top, lit = self._compositor.top(now), self.backlight.lit or not self.switchable
        self.keys.see(top.readable() if lit and self.model and self._shows_text else None, now)
        return top

    @property
    def _shows_text(self) -> bool:
        return self.backlight.shows_text(self.display, self.notifications.present)

    def _set_cursor(self, place: c.CursorPlace | None) -> None:
        model = self.model
        if place and model and not place.is_on(model):
            raise InputError(
                f"row {place.row}, column {place.column} is off the display: "
                f"this panel has {model.rows} rows of {model.columns}"
            )
        self.cursor = place
