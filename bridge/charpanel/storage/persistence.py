"""Gathers what a panel keeps across a restart, and hands it to the store."""

from collections import deque
from collections.abc import Mapping

from charpanel.config.file import Config
from charpanel.mqtt.deliveries import Ledger
from charpanel.mqtt.replay_filter import ReplayFilter
from charpanel.panel.commands import Answer, Dismiss
from charpanel.panel.panel import Panel
from charpanel.panel.snapshot import Reading, Settings
from charpanel.storage.heartbeat import Heartbeat
from charpanel.storage.state_file import Saved
from charpanel.storage.store import Store, boot_id
from charpanel.storage.urgency import Urgency

# A broker may send a whole backlog again, but only the last few messages after a crash.
MAX_HANDLED, SAVED_HANDLED = 1024, 64
# A broker that crashes delivers again what was waiting at its last save, however long ago.
MAX_WAITED = 256


class Persistence:
    """Loads the state file at start, and saves it after changes.

    `saved` is what it found at the start. It counts the backlight's `hours` itself.
    """

    def __init__(self, config: Config, now: float) -> None:
        path = config.state_dir / f"{config.id}.json"
        self._boot = boot_id()
        self._store = Store(path, now)
        self._urgency = Urgency()
        self.heartbeat = Heartbeat(path, self._boot)
        saved = self._store.load(self._boot, now)
        connected_at = max(saved.timers.connected_at, self.heartbeat.read())
        self.saved = saved._replace(timers=saved.timers._replace(connected_at=connected_at))
        self.replays = ReplayFilter(saved.retained)
        # Written with each snapshot, but no reason for one.
        self.handled = deque(saved.receipts, MAX_HANDLED)
        self.waited = deque(saved.waited, MAX_WAITED)
        self.ledger = Ledger[Answer]()
        self.alerts = dict(saved.alerts)
        self.sensors = dict(saved.sensors)
        self.tokens = dict(saved.tokens)
        self.board_inputs = saved.board_inputs
        self.light = saved.light
        self.hours = saved.backlight_hours
        self._lit_since: float | None = None

    def count_hours(self, lit: bool, now: float) -> None:
        """The backlight is `lit` from now on, or is not."""
        if self._lit_since is not None:
            self.hours += (now - self._lit_since) / 3600
        self._lit_since = now if lit else None

    def save_if_due(self, panel: Panel, readings: Mapping[str, Reading], now: float) -> float:
        """Have a change saved in its time. Return when to call again."""
        settings = self._settings(panel)
        tables = dict(self.replays.seen), dict(readings), dict(self.alerts), self.board_inputs
        essence = settings, panel.offline_since, tables, dict(self.sensors), dict(self.tokens)
        due = self._urgency.follow(
            settings.sticky, settings.answers, now, self._dismissed(settings)
        )
        vital = self._urgency.count
        self._store.save_if_due(essence, lambda: self._snapshot(panel, readings, now), now, vital)
        return min(due, self._store.next_due)

    def close(self, panel: Panel, readings: Mapping[str, Reading], now: float) -> None:
        """Save for the last time."""
        self.count_hours(False, now)
        self._store.close(self._snapshot(panel, readings, now))
        # With no file to say when the broker was last there, the next start needs the heartbeat.
        if not self._store.failing:
            self.heartbeat.stop()

    def _dismissed(self, settings: Settings) -> tuple[Dismiss, ...]:
        """The dismissals that keep a value's alert from raising its alarm."""
        if not self.alerts:
            return ()
        from charpanel.values.config import ALERT_PREFIX

        standing = {notification.id for notification in settings.sticky}
        ids = (ALERT_PREFIX + name for name in self.alerts)
        return tuple(Dismiss(id_) for id_ in ids if id_ not in standing)

    def _settings(self, panel: Panel) -> Settings:
        """The panel's settings, with the answers that have left it and not reached the broker."""
        settings, owed = panel.settings(), self.ledger.owed
        return settings._replace(answers=(*owed, *settings.answers)) if owed else settings

    def _snapshot(self, panel: Panel, readings: Mapping[str, Reading], now: float) -> Saved:
        seen, timers = dict(self.replays.seen), panel.timers(now)
        settings, handled = self._settings(panel), tuple(self.handled)[-SAVED_HANDLED:]
        saved = Saved(settings, seen, timers, self.hours, self._boot, dict(readings), handled)
        return saved._replace(
            alerts=dict(self.alerts),
            board_inputs=self.board_inputs,
            light=self.light,
            sensors=dict(self.sensors),
            waited=tuple(self.waited),
            tokens=dict(self.tokens),
        )
