"""One tick: draw, then report, then save."""

import math

from charpanel import reports
from charpanel.config import Config
from charpanel.inputs.events import DOWN, Gesture, InputEvent, Trouble
from charpanel.lcd.bus import Bus
from charpanel.lcd.display import Display
from charpanel.mqtt.events import Connected, Disconnected, Event, Message, Ready, Undelivered
from charpanel.panel.commands import ModelChoice
from charpanel.panel.panel import MARK_OFFLINE_AFTER, Now, Panel
from charpanel.panel.view import View
from charpanel.reporter import Outlet, Reporter
from charpanel.station.keeper import Keeper
from charpanel.station.messages import Messages
from charpanel.text.markup import no_values
from charpanel.values.events import Batch

Happening = Event | InputEvent | Batch


class Station:
    """`take` any number of events, and then `tick`."""

    def __init__(self, config: Config, bus: Bus, outlet: Outlet, now: Now) -> None:
        self._config = config
        self._keeper = Keeper(config, now.steady)
        saved = self._keeper.saved
        configured = ModelChoice(config.model, config.rom)
        self._readings = None
        if config.values:
            from charpanel.values.readings import Readings

            self._readings = Readings(config.values, saved.readings, now.steady)
        values = self._readings.shown if self._readings else no_values
        self._latest = self._readings.latest if self._readings else {}
        self._panel = Panel(
            config.id, configured, saved.settings, saved.timers, now.steady, config.pages, values
        )
        self._display = Display(bus, config.refresh)
        self._reporter = Reporter(outlet)
        self._messages = Messages(
            config,
            self._panel,
            self._reporter,
            self._readings,
            self._screen,
            self._keeper.ledger,
        )
        self._panel.switchable = bus.switchable
        self._controls = None
        if config.inputs:
            from charpanel.station.controls import Controls

            self._controls = Controls(config, bus)
        self._due = -math.inf
        self._room = math.inf
        # The first state to compare against is the one from before any command.
        self._keeper.keep(self._panel, self._latest, now.steady)

    @property
    def online(self) -> bool:
        """Whether the broker is there."""
        return self._reporter.online

    @property
    def problem(self) -> str | None:
        """Why the LCD cannot be reached, if it cannot."""
        return self._display.problem

    def take(self, event: Happening, now: Now) -> None:
        """Deal with one event from the link, an input or another device."""
        panel, self._due = self._panel, -math.inf
        match event:
            case Message():
                self._poll(now)
                self._messages.take(event, now)
            case Gesture() | Trouble() if self._controls:
                if command := self._controls.command(event):
                    panel.apply(command, now)
                if isinstance(event, Gesture) and event.event != DOWN:
                    self._reporter.input(event.name, event.event, now.steady)
            case Batch():
                self._messages.hear(event, now.steady)
            case Undelivered(payload):
                panel.notifications.answers.append(self._reporter.undelivered(payload))
            case Connected():
                self._room = event.room
                self._messages.connected(now.steady)
            case Ready():
                panel.offline_since = None
                self._reporter.set_online(True)
            case Disconnected():
                self._reporter.set_online(False)
                self._messages.disconnected(now.steady)

    def tick(self, now: Now) -> float:
        """Draw, and only then report and save. Return when to tick again."""
        if not self._controls:
            return self._draw_report_save(now)
        # Most polls find nothing, and cost nothing more.
        self._poll(now)
        if now.steady >= min(self._due, self._display.next_due):
            self._due = self._draw_report_save(now)
        return min(self._due, self._controls.next_due(self._display, now.steady))

    def close(self, now: Now) -> None:
        """Save, and leave the glass marked as no longer current."""
        self._panel.view(now)  # so that nothing is saved whose time is up
        self._keeper.close(self._panel, self._latest, now.steady)
        self._panel.offline_since = now.steady - MARK_OFFLINE_AFTER
        self._panel.notifications.clear()
        self._display.show(self._panel.view(now).frame, now.steady)
        self._display.close()

    def _poll(self, now: Now) -> None:
        for event in self._controls.poll(self._display, now.steady) if self._controls else ():
            self.take(event, now)

    def _draw_report_save(self, now: Now) -> float:
        if self._readings:
            self._readings.advance(now.steady)
        view = self._panel.view(now)
        self._display.show(view.frame, now.steady)
        self._panel.switchable = self._display.bus.switchable
        lit = bool(view.frame.backlight) or not self._panel.switchable
        self._keeper.count_hours(lit and not self._display.problem, now.steady)
        due = min(view.next_change, self._display.next_due)
        if self._reporter.online:
            self._report(view, now)
            due = min(due, self._reporter.next_due, self._keeper.pulse.beat(now.steady))
        return min(due, self._keeper.keep(self._panel, self._latest, now.steady))

    def _report(self, view: View, now: Now) -> None:
        reporter, bus = self._reporter, self._display.bus
        traits = self._panel.model, bus.dimmable, bus.switchable, bus.coloured
        reporter.update("info", traits, lambda: reports.info(self._config, *traits, self._room))
        state = reports.state(self._panel, now, bus.coloured)
        reporter.update("state", state, lambda: state)
        problems = self._controls.problems if self._controls else None
        health = reports.health(self._display, self._keeper.hours, problems)
        reporter.update("health", health, lambda: health)
        reporter.update_screen((view.rows, view.scene), lambda: self._screen(view), now.steady)
        reporter.finish()
        reporter.send_inputs(now.steady)
        while self._panel.notifications.answers:
            reporter.answer(self._panel.notifications.answers.pop(0), now.steady)

    def _screen(self, view: View) -> reports.Document:
        bus = self._display.bus
        return reports.screen(view, bus.shade(view.frame.colour) if bus.coloured else None)
