"""Passes each event to its handler, and then draws, reports and saves."""

import math
from collections import deque
from collections.abc import Callable

from charpanel.common.now import Now
from charpanel.config.file import Config
from charpanel.inputs.events import DOWN, FoundInputs, Gesture, InputEvent, InputProblem
from charpanel.lcd.bus import Bus
from charpanel.mqtt import events
from charpanel.mqtt.events import Acknowledged, Connected, Disconnected, Echo, Message, Ready
from charpanel.panel.commands import Command, ModelChoice, Press
from charpanel.panel.display import Checked, DisplayEvent, Fault, Shown
from charpanel.panel.panel import Panel
from charpanel.reports.reporter import Publisher, Reporter
from charpanel.runtime.displays import make_display
from charpanel.runtime.key_handler import KeyHandler
from charpanel.runtime.message_handler import MessageHandler
from charpanel.runtime.report_handler import ReportHandler
from charpanel.storage.persistence import Persistence
from charpanel.text.markup import no_values
from charpanel.values.events import Batch, RemotePress

Event = events.Event | DisplayEvent | InputEvent | Batch | RemotePress


class Coordinator:
    """Connects one panel to its LCD, its inputs, its reports and its state file.

    `take` any number of events, and then `tick`. `mark` sends a time marker, and `post` puts
    another thread's event into the queue.
    """

    def __init__(
        self,
        config: Config,
        bus: Bus,
        publisher: Publisher,
        now: Now,
        mark: Callable[[float], None] | None = None,
        post: Callable[[Event], None] | None = None,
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
        self._panel.has_display = True
        self._bus = bus
        # What the display posts during a call comes before all that waits in the queue.
        self._at_once: deque[Event] = deque()
        self._display = make_display(
            config, bus, self._at_once.append, post or self._at_once.append
        )
        self._reporter = Reporter(publisher)
        self._reports = ReportHandler(
            config, self._panel, self._display, bus, self._persistence, self._reporter
        )
        self._mark = mark
        self._keys = KeyHandler(self._panel, self._display)
        self._messages = MessageHandler(
            config,
            self._panel,
            self._reporter,
            self._readings,
            self._reports.screen,
            self._persistence.replays,
            self._persistence.handled,
            self._apply,
            self._persistence.waited,
        )
        if self._persistence.alerts or any(value.alert for value in config.values):
            from charpanel.values.alerts import Alerts

            kept = self._persistence.alerts, self._persistence.sensors, self._persistence.tokens
            self._messages.raise_alerts(
                Alerts(config.values, *kept, self._panel.notifications), now
            )
        self._panel.switchable, self._panel.dimmable = bus.switchable, bus.dimmable
        self._inputs = None
        if config.inputs or config.buttons or config.bus.board:
            from charpanel.runtime.input_handler import InputHandler

            self._inputs = InputHandler(config)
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
        """Deal with one event from the broker, the display, an input or another device."""
        panel, self._due = self._panel, -math.inf
        match event:
            case Message():
                self._poll(now)
                self._messages.take(event, now)
            case Gesture() | InputProblem():
                self._take_input(event, now)
            case FoundInputs(names):
                self._persistence.board_inputs = names
            case Shown() | Fault() | Checked():
                self._keys.follow(event, now)
            case RemotePress(name, key, after):
                if key != "none":
                    one_way = self._inputs and self._inputs.is_one_way(
                        self._persistence.board_inputs
                    )
                    self._keys.take(Press(key, after=after, one_way=bool(one_way)), now)
                self._reporter.input(name, "press", now.steady)
            case Batch():
                self._messages.take_readings(event, now.steady)
            case Acknowledged() | Echo():
                self._persistence.ledger.take(event)
            case Connected():
                self._reports.connection = event
                self._messages.connected(now.steady)
            case Ready():
                self._persistence.ledger.take(event)
                panel.offline_since = None
                self._keys.connected()
                self._reporter.set_online(True)
            case Disconnected():
                self._reporter.set_online(False)
                if panel.menu:
                    panel.menu.controls.unsent.clear()
                self._messages.disconnected(now.steady)
        self._take_at_once(now)

    def tick(self, now: Now) -> float:
        """Draw, and only then report and save. Return when to tick again."""
        self._poll(now)
        # Most polls find nothing, and cost nothing more.
        if now.steady >= self._due or self._display.next_poll(now.steady) is None:
            self._due = self._draw_report_save(now)
        return min(self._due, self._display.next_poll(now.steady) or math.inf)

    def close(self, now: Now) -> None:
        """Save, and only then leave the display blank, or marked as no longer current."""
        last = None
        try:
            self._panel.view(now)  # so that nothing is saved whose time is up
            self._persistence.close(self._panel, self._latest, now.steady)
            last = self._panel.last_frame(now, blank=self._config.on_stop == "off")
        finally:
            self._display.close(last, now.steady)

    def _take_input(self, event: Gesture | InputProblem, now: Now) -> None:
        if self._inputs and (
            command := self._inputs.command(event, self._persistence.board_inputs)
        ):
            self._keys.take(command, now)
        if isinstance(event, Gesture) and event.event != DOWN:
            self._reporter.input(event.name, event.event, now.steady)

    def _poll(self, now: Now) -> None:
        self._display.poll(now.steady)
        self._take_at_once(now)

    def _take_at_once(self, now: Now) -> None:
        while self._at_once:
            self.take(self._at_once.popleft(), now)

    def _apply(self, command: Command, now: Now) -> str | None:
        """Carry out a message's command. It needs a reply, so it skips a board's check."""
        if self._panel.would_end(command, now):
            self._display.check(now.steady, quick=self._panel.keys.on_menu)
            self._take_at_once(now)
        return self._keys.apply(command, now)

    def _draw_report_save(self, now: Now) -> float:
        """Bring the display, the reports and the state file up to date. Return when to again."""
        panel, bus, steady = self._panel, self._bus, now.steady
        due = math.inf
        if self._readings:
            self._readings.follow_clock(now, panel.clock)
            skipped, due = self._readings.skipped(self._config.pages)
            panel.pages.skip({*skipped})
        view = panel.view(now)
        due = min(due, view.next_change, self._display.show(view, steady, panel.keys.drawing))
        self._take_at_once(now)
        if (panel.switchable, panel.dimmable) != (bus.switchable, bus.dimmable):
            # A light's chip is found only once the bus is open.
            panel.switchable, panel.dimmable = bus.switchable, bus.dimmable
            return self._draw_report_save(now)
        beep, next_beep = panel.sound.advance(steady)
        if beep:
            self._display.beep()
        self._persistence.light = bus.light or self._persistence.light
        lit = bool(view.frame.backlight) or not panel.switchable
        self._persistence.count_hours(lit and not self._display.problem, steady)
        mark = self._mark if self.online else None
        due = min(due, next_beep, self._keys.mark_if_due(mark, steady))
        if self.online:
            self._reports.report(view, self._inputs.problems if self._inputs else None, now)
            due = min(due, self._reporter.next_due, self._persistence.heartbeat.beat(steady))
        return min(due, self._persistence.save_if_due(panel, self._latest, steady))
