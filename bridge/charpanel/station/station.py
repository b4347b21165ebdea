"""One tick: draw, then report, then save."""

import math

from charpanel import reports
from charpanel.config import Config
from charpanel.inputs.events import DOWN, Gesture, InputEvent, Trouble
from charpanel.lcd.bus import Bus
from charpanel.lcd.display import Display
from charpanel.mqtt.events import Connected, Disconnected, Event, Message, Ready, Undelivered
from charpanel.mqtt.ledger import Ledger
from charpanel.panel.commands import (
    ModelChoice,
)
from charpanel.panel.memory import Reading
from charpanel.panel.panel import LONG_OUTAGE, MARK_OFFLINE_AFTER, Now, Panel
from charpanel.panel.view import View
from charpanel.pulse import Pulse
from charpanel.reporter import Outlet, Reporter
from charpanel.state_file import Saved
from charpanel.station.messages import Messages
from charpanel.store import Store, boot_id
from charpanel.text.markup import no_values
from charpanel.values.events import Batch

Happening = Event | InputEvent | Batch


class Station:
    """`take` any number of events, and then `tick`."""

    def __init__(self, config: Config, bus: Bus, outlet: Outlet, now: Now) -> None:
        self._config = config
        self._boot = boot_id()
        path = config.state_dir / f"{config.id}.json"
        self._store = Store(path, now.steady)
        self._pulse = Pulse(path, self._boot)
        saved = self._store.load(self._boot, now.steady)
        timers = saved.timers._replace(
            connected_at=max(saved.timers.connected_at, self._pulse.read())
        )
        configured = ModelChoice(config.model, config.rom)
        self._readings = None
        if config.values:
            from charpanel.values.readings import Readings

            self._readings = Readings(config.values, saved.readings, now.steady)
        values = self._readings.shown if self._readings else no_values
        self._panel = Panel(
            config.id, configured, saved.settings, timers, now.steady, config.pages, values
        )
        self._display = Display(bus, config.refresh)
        self._reporter = Reporter(outlet)
        self._messages = Messages(
            config,
            self._panel,
            self._reporter,
            self._readings,
            self._screen,
            Ledger(saved.retained),
            timers.connected_at,
        )
        self._panel.switchable = bus.switchable
        self._controls = None
        if config.inputs:
            from charpanel.station.controls import Controls

            self._controls = Controls(config, bus)
        self._due = -math.inf
        self._hours = saved.backlight_hours
        self._lit_since: float | None = None
        self._room = math.inf
        # The first state to compare against is the one from before any command.
        self._keep(now)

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
            case Batch(readings, complaints) if self._readings:
                for name, heard in readings.items():
                    self._readings.hear(name, heard, now.steady, self._messages.away_since)
                for topic, text in complaints:
                    self._reporter.error(topic, text, now.steady)
            case Undelivered(payload):
                panel.notifications.answers.append(self._reporter.undelivered(payload))
            case Connected():
                self._room = event.room
                since = now.steady if panel.offline_since is None else panel.offline_since
                self._messages.backlog_is_stale = now.steady - since >= LONG_OUTAGE
            case Ready():
                panel.offline_since = None
                self._reporter.set_online(True)
            case Disconnected():
                self._reporter.set_online(False)
                if panel.offline_since is None:
                    panel.offline_since = self._messages.away_since = now.steady

    def tick(self, now: Now) -> float:
        """Draw, and only then report and save. Return when to tick again."""
        if not self._controls:
            return self._draw_report_save(now)
        # Most polls find nothing, and cost nothing more.
        self._poll(now)
        if now.steady >= min(self._due, self._display.next_due):
            self._due = self._draw_report_save(now)
        return min(self._due, self._controls.next_due(self._display, now.steady))

    def _poll(self, now: Now) -> None:
        for event in self._controls.poll(self._display, now.steady) if self._controls else ():
            self.take(event, now)

    def _draw_report_save(self, now: Now) -> float:
        if self._readings:
            self._readings.advance(now.steady)
        view = self._panel.view(now)
        self._display.show(view.frame, now.steady)
        self._panel.switchable = self._display.bus.switchable
        self._count_hours(view, now.steady)
        due = min(view.next_change, self._display.next_due)
        if self._reporter.online:
            self._report(view, now)
            due = min(due, self._reporter.next_due, self._pulse.beat(now.steady))
        self._keep(now)
        return min(due, self._store.next_due)

    def close(self, now: Now) -> None:
        """Save, and leave the glass marked as no longer current."""
        self._count_hours(self._panel.view(now), now.steady)
        self._store.close(self._snapshot(now))
        self._pulse.stop()
        self._panel.offline_since = now.steady - MARK_OFFLINE_AFTER
        self._panel.notifications.clear()
        self._display.show(self._panel.view(now).frame, now.steady)
        self._display.close()

    def _report(self, view: View, now: Now) -> None:
        reporter, bus = self._reporter, self._display.bus
        traits = self._panel.model, bus.dimmable, bus.switchable, bus.coloured
        reporter.update("info", traits, lambda: reports.info(self._config, *traits, self._room))
        state = reports.state(self._panel, now, bus.coloured)
        reporter.update("state", state, lambda: state)
        health = reports.health(
            self._display, self._hours, self._controls.problems if self._controls else None
        )
        reporter.update("health", health, lambda: health)
        reporter.update_screen((view.rows, view.scene), lambda: self._screen(view), now.steady)
        reporter.finish()
        reporter.send_inputs(now.steady)
        while self._panel.notifications.answers:
            reporter.answer(self._panel.notifications.answers.pop(0), now.steady)

    def _screen(self, view: View) -> reports.Document:
        bus = self._display.bus
        return reports.screen(view, bus.shade(view.frame.colour) if bus.coloured else None)

    def _count_hours(self, view: View, now: float) -> None:
        if self._lit_since is not None:
            self._hours += (now - self._lit_since) / 3600
        lit = (view.frame.backlight or not self._panel.switchable) and not self._display.problem
        self._lit_since = now if lit else None

    def _keep(self, now: Now) -> None:
        settings = self._panel.settings()
        essence = (
            settings,
            dict(self._messages.ledger.seen),
            self._panel.offline_since,
            self._kept_readings(),
        )
        alarms = [alarm.id or alarm.message for alarm in settings.sticky], settings.answers
        self._store.keep(essence, lambda: self._snapshot(now), now.steady, alarms)

    def _kept_readings(self) -> dict[str, Reading]:
        return dict(self._readings.latest) if self._readings else {}

    def _snapshot(self, now: Now) -> Saved:
        panel = self._panel
        timers = panel.timers(now.steady)
        return Saved(
            panel.settings(),
            dict(self._messages.ledger.seen),
            timers,
            self._hours,
            self._boot,
            self._kept_readings(),
        )
