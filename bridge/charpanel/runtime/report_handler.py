"""Says what there is to publish after each frame."""

from charpanel.common.now import Now
from charpanel.config.file import Config
from charpanel.lcd.bus import Bus
from charpanel.mqtt.events import Connected
from charpanel.panel.display import PanelDisplay
from charpanel.panel.panel import Panel
from charpanel.panel.view import View
from charpanel.reports import documents
from charpanel.reports.reporter import Reporter
from charpanel.storage.persistence import Persistence


class ReportHandler:
    """Gives the reporter the documents of one panel. `connection` is for its owner to keep."""

    def __init__(
        self,
        config: Config,
        panel: Panel,
        display: PanelDisplay,
        bus: Bus,
        persistence: Persistence,
        reporter: Reporter,
    ) -> None:
        self.connection = Connected()
        self._config = config
        self._panel = panel
        self._display = display
        self._bus = bus
        self._persistence = persistence
        self._reporter = reporter

    def report(self, view: View, problems: dict[str, str] | None, now: Now) -> None:
        """Publish what has changed. `problems` are those of the inputs."""
        reporter, display = self._reporter, self._display
        # Home Assistant deletes the entities of what is reported as absent.
        light = self._bus.light or self._persistence.light or self._bus.possible_light
        traits = self._panel.model, *light
        room, found = self.connection.room, self._persistence.board_inputs
        reporter.update(
            "info", (traits, found), lambda: documents.info(self._config, *traits, room, found)
        )
        state = documents.state(self._panel, now, light.coloured)
        reporter.update("state", state, lambda: state)
        health = documents.health(display, self._persistence.hours, problems)
        reporter.update("health", health, lambda: health)
        reporter.update_screen((view.rows, view.scene), lambda: self.screen(view), now.steady)
        reporter.finish()
        reporter.send_inputs(now.steady)
        if menu := self._panel.menu:
            reporter.send_controls(menu.controls.unsent, self.connection.send)
        ledger, answers = self._persistence.ledger, self._panel.notifications.answers
        while answers:
            ledger.add(answers.pop(0))
        if ledger.entries:
            reporter.send_answers(ledger, self.connection.send, now.steady)

    def screen(self, view: View) -> documents.Document:
        """A view as the document `screen`."""
        bus = self._bus
        return documents.screen(view, bus.shade(view.frame.colour) if bus.coloured else None)
