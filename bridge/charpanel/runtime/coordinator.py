"""Passes each event to its handler, and then draws, reports and saves."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from charpanel.common.now import Now
from charpanel.config.file import Config
from charpanel.inputs.events import DOWN, Gesture, InputEvent, InputProblem
from charpanel.lcd.bus import Bus
from charpanel.lcd.display import Display
from charpanel.mqtt import events
from charpanel.mqtt.events import Connected, Delivered, Disconnected, Message, Ready, Undelivered
from charpanel.panel.commands import ModelChoice, Press
from charpanel.panel.panel import MARK_OFFLINE_AFTER, Panel
from charpanel.panel.view import marked_offline
from charpanel.reports.reporter import Publisher, Reporter
from charpanel.runtime.key_handler import KeyHandler
from charpanel.runtime.message_handler import MessageHandler
from charpanel.runtime.report_handler import ReportHandler
from charpanel.storage.persistence import Persistence
from charpanel.text.markup import no_values
from charpanel.values.events import Batch, RemotePress

if TYPE_CHECKING:
    from charpanel.esphome.display import BoardDisplay

Event = events.Event | InputEvent | Batch | RemotePress


class Coordinator:
    """Connects one panel to its LCD, its inputs, its reports and its state file.

    `take` any number of events, and then `tick`. `mark` sends a time marker, and `wake` asks
    for a `tick` from another thread.
    """

    def __init__(
        self,
        config: Config,
        bus: Bus,
        outlet: Publisher,
        now: Now,
        mark: Callable[[float], None] | None = None,
        post: Callable[[Event | None], None] = lambda _: None,
    ) -> None:
        self._config = config
        self._persistence = Persistence(config, now.steady)
        saved = self._persistence.saved
        configured = ModelChoice(config.model, config.rom)
        self._readings = None
        if config.values:
            from charpanel.values.readings import Readings

            self._readings = Readings(config.values, saved.readings, now.steady)
        values = self._readings.shown if self._readings else no_values
        self._latest = self._readings.latest if self._readings else {}
        self._panel = Panel(
            config.id,
            configured,
            saved.settings,
            saved.timers,
            now.steady,
            config.pages,
            values,
            config.scroll,
        )
        self._board: BoardDisplay | None = None
        if config.bus.board:
            from charpanel.esphome import display as remote

            self._board = remote.BoardDisplay(
                bus, config.refresh, config.inputs, lambda: post(None)
            )
        self._display = self._board or Display(bus, config.refresh)
        self._reporter = Reporter(outlet)
        self._reports = ReportHandler(
            config, self._panel, self._display, self._persistence, self._reporter
        )
        self._mark = mark
        self._keys = KeyHandler(self._panel, self._display, self._send_markers)
        self._messages = MessageHandler(
            config,
            self._panel,
            self._reporter,
            self._readings,
            self._reports.screen,
            self._persistence.ledger,
            self._persistence.receipts,
            self._keys.apply,
        )
        if self._persistence.alerts or any(value.alert for value in config.values):
            from charpanel.values.alerts import Alerts

            self._messages.raise_alerts(Alerts(config.values, self._persistence.alerts), now)
        self._panel.switchable, self._panel.dimmable = bus.switchable, bus.dimmable
        self._inputs = None
        if config.inputs or self._board:
            from charpanel.runtime.input_handler import InputHandler

            self._inputs = InputHandler(config, bus)
        self._due = -math.inf
        # The first state to compare against is the one from before any command.
        self._persistence.save_if_due(self._panel, self._latest, now.steady)

    @property
    def online(self) -> bool:
        """Whether the broker is there."""
        return self._reporter.online

    @property
    def timezone(self) -> str | None:
        """The clock's zone, or None for the host's."""
        return self._panel.clock.timezone

    @property
    def problem(self) -> str | None:
        """Why the LCD cannot be reached, if it cannot."""
        return self._display.problem

    def take(self, event: Event, now: Now) -> None:
        """Deal with one event from the broker, an input or another device."""
        panel, self._due = self._panel, -math.inf
        match event:
            case Message():
                self._poll(now)
                self._messages.take(event, now)
            case Gesture() | InputProblem() if self._inputs:
                if command := self._inputs.command(event):
                    self._keys.take(command, now)
                if isinstance(event, Gesture) and event.event != DOWN:
                    self._reporter.input(event.name, event.event, now.steady)
            case RemotePress(name, key, after):
                if key != "none":
                    self._keys.take(Press(key, after=after), now)
                self._reporter.input(name, "press", now.steady)
            case Batch():
                self._messages.take_readings(event, now.steady)
            case Delivered(payload):
                self._reports.settle_answer(payload)
            case Undelivered(payload):
                panel.notifications.answers.append(self._reports.settle_answer(payload))
            case Connected():
                self._reports.connection = event
                self._messages.connected(now.steady)
            case Ready():
                panel.offline_since = None
                self._keys.connected()
                self._reporter.set_online(True)
            case Disconnected():
                self._reporter.set_online(False)
                self._messages.disconnected(now.steady)

    def tick(self, now: Now) -> float:
        """Draw, and only then report and save. Return when to tick again."""
        self._poll(now)
        if not (self._inputs and isinstance(self._display, Display)):
            return self._draw_report_save(now)
        # Most polls find nothing, and cost nothing more.
        if now.steady >= min(self._due, self._display.next_due):
            self._due = self._draw_report_save(now)
        return min(self._due, self._inputs.next_due(self._display, now.steady))

    def close(self, now: Now) -> None:
        """Save, and only then leave the display blank, or marked as no longer current."""
        try:
            self._save_and_sign_off(now)
        finally:
            self._display.close()

    def _save_and_sign_off(self, now: Now) -> None:
        self._panel.view(now)  # so that nothing is saved whose time is up
        self._persistence.close(self._panel, self._latest, now.steady)
        self._panel.offline_since = now.steady - MARK_OFFLINE_AFTER
        self._panel.notifications.clear()
        self._panel.backlight.sleep()
        frame = self._panel.view(now).frame
        if self._config.on_stop == "off":
            frame = frame.blank()
        elif self._panel.backlight.setting.timeout:
            frame = frame._replace(backlight=0)  # nothing is left to switch it off later
        if self._board:
            self._board.farewell = None
        self._display.show(frame, now.steady)

    def _poll(self, now: Now) -> None:
        if self._inputs and isinstance(self._display, Display):
            for event in self._inputs.poll(self._display, now.steady):
                self.take(event, now)
        elif self._board:
            self._keys.resume(now)
            for event in self._board.take_events():
                self.take(event, now)
            if self._board.found is not None:
                self._persistence.board_inputs = self._board.found

    def _send_markers(self, time: float) -> None:
        if self._mark and self.online:
            self._mark(time)
        if self._board:
            self._board.mark()

    def _draw_report_save(self, now: Now) -> float:
        if self._readings:
            self._readings.follow_clock(now, self._panel.clock)
        view = self._panel.view(now)
        if self._board:
            self._board.farewell = marked_offline(view)
        self._display.show(view.frame, now.steady)
        bus = self._display.bus
        if (self._panel.switchable, self._panel.dimmable) != (bus.switchable, bus.dimmable):
            # A light's chip is found only once the bus is open.
            self._panel.switchable, self._panel.dimmable = bus.switchable, bus.dimmable
            return self._draw_report_save(now)
        lit = bool(view.frame.backlight) or not self._panel.switchable
        self._persistence.count_hours(lit and not self._display.problem, now.steady)
        due = min(view.next_change, self._display.next_due)
        if self._board or (self._mark and self.online):
            due = min(due, self._keys.mark_if_due(now.steady))
        if self.online:
            self._reports.report(view, self._inputs.problems if self._inputs else None, now)
            due = min(due, self._reporter.next_due, self._persistence.heartbeat.beat(now.steady))
        return min(due, self._persistence.save_if_due(self._panel, self._latest, now.steady))
