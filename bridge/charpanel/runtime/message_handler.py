"""Carries out each MQTT message on the panel, and replies to its sender."""

import logging
import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from charpanel.common.errors import InputError, printable
from charpanel.common.now import Now
from charpanel.config.file import Config
from charpanel.mqtt.events import Message
from charpanel.mqtt.replay_filter import ReplayFilter
from charpanel.panel.commands import (
    Answer,
    Command,
    Dismiss,
    Follow,
    Identify,
    Notification,
    Notify,
    Page,
    Press,
    Preview,
    SetBacklight,
    SetDisplay,
    SetModel,
    SetValue,
)
from charpanel.panel.notifications import Queued
from charpanel.panel.panel import Panel
from charpanel.panel.view import View
from charpanel.protocol.topics import parse_command, read_message
from charpanel.reports.documents import Document
from charpanel.reports.reporter import LONGEST_TOPIC, Reporter
from charpanel.runtime.origins import ACT, OVER, SKIP, Origin, Origins, judge
from charpanel.values.events import Batch, NewReading

if TYPE_CHECKING:
    from charpanel.values.alerts import Alerts
    from charpanel.values.readings import Readings

_LOGGER = logging.getLogger(__name__)

# A long text has hundreds of screens, and the display would stand still while they are drawn.
MAX_PREVIEW_SCREENS = 24
TOO_LATE = "it waited at the broker while the panel was offline, and is now too old"
PERHAPS_DONE = "the broker may have delivered it before: if it is new, send it again"
SPARED = "it waited at the broker, and the alarm may be newer: send it again to end the alarm"


class MessageHandler:
    """Parses each message, and does with it what the table in `origins` says.

    `ledger`, `handled` and `waited` are what `Origins` remembers of earlier messages.
    """

    def __init__(
        self,
        config: Config,
        panel: Panel,
        reporter: Reporter,
        readings: "Readings | None",
        screen: Callable[[View], Document],
        ledger: ReplayFilter,
        handled: deque[int] | None = None,
        apply: Callable[[Command, Now], str | None] | None = None,
        waited: deque[int] | None = None,
    ) -> None:
        self._config = config
        self._panel = panel
        self._reporter = reporter
        self._readings = readings
        self._screen = screen
        handled, waited = (deque(maxlen=0) if one is None else one for one in (handled, waited))
        self._origins = Origins(ledger, handled, waited)
        # The standing notifications from before this connection.
        self._earlier: list[Queued] = []
        self._apply = apply or panel.apply
        # When the broker was last lost, which bounds the age of what it kept.
        self._away_since = -math.inf if panel.offline_since is None else panel.offline_since
        self._alerts: Alerts | None = None

    def raise_alerts(self, alerts: "Alerts", now: Now) -> None:
        """Have readings raise and end alarms from now on."""
        self._alerts = alerts
        for command in alerts.restore(self._readings.latest if self._readings else {}):
            self._panel.notify_or_dismiss(command, now.steady)
            name = command.id if isinstance(command, Dismiss) else command.notification.id
            verdict = "ended" if isinstance(command, Dismiss) else "still stands"
            _LOGGER.debug("%s", printable(f"{name}, from before the restart: {verdict}"))

    def connected(self, now: float) -> None:
        """The broker's backlog follows."""
        since = self._panel.offline_since
        self._origins.connected(0 if since is None else now - since)
        self._earlier = [entry for entry in self._panel.notifications.entries if entry.standing]

    def disconnected(self, now: float) -> None:
        """An outage begins, unless the last one had not ended."""
        if self._panel.offline_since is None:
            self._panel.offline_since = self._away_since = now

    def take_readings(self, batch: Batch, now: float) -> None:
        """Take what other devices have published."""
        for name, heard in batch.readings.items():
            assert self._readings
            self._readings.record(name, heard, now, self._away_since)
            self._follow_alert(name, heard, now)
        for topic, text in batch.complaints:
            self._reporter.error(topic, text, now)

    def take(self, message: Message, now: Now) -> None:
        """Deal with a message, and log its verdict. Its payload, which may be secret, is not."""
        origins = self._origins.record(message)
        # One that is done is not even parsed, so that its mistakes are not reported again.
        outcome = "skipped" if Origin.DONE in origins else self._handle(message, origins, now)
        if _LOGGER.isEnabledFor(logging.DEBUG):
            topic, how = self._full_topic(message), ", ".join(one.value for one in origins)
            _LOGGER.debug("%s", printable(f"{topic[:LONGEST_TOPIC]} ({how}): {outcome}"))

    def _handle(self, message: Message, origins: tuple[Origin, ...], now: Now) -> str:
        """Carry a message out if it may act, and tell its sender. Return what became of it."""
        ref = refusal = None
        warnings: list[str] = []
        extras: dict[str, object] = {}
        try:
            payload = read_message(message.topic, message.payload)
            ref = payload.ref
            command, warnings = parse_command(message.topic, payload)
            verdict = judge(command, origins)
            if verdict is SKIP:
                return "skipped"
            spared = self._spared(origins)
            # None of these refusals is the sender's mistake, so only the reply tells of them.
            if verdict is not ACT:
                refusal = PERHAPS_DONE if Origin.AGAIN in origins else TOO_LATE
                if verdict is OVER and isinstance(command, Notify):
                    self._end_unseen(command.notification, spared, now)
            elif spared and self._is_aimed_at(spared, command, origins):
                refusal = PERHAPS_DONE if Origin.AGAIN in origins else SPARED
            elif isinstance(command, Press):
                dated = replace(command, live=not message.retained, after=message.sent_after)
                refusal = self._apply(dated, now)
            else:
                if isinstance(command, SetModel):
                    self._config.bus.check_fit(command.choice.model)
                with self._panel.notifications.sparing(spared):
                    if warning := self._apply(command, now):
                        warnings.append(warning)
                extras = self._follow_up(command, message, origins, ref, now)
        except InputError as error:
            refusal = str(error)
            if not message.withdrawal:
                warnings.append(refusal)
        for warning in warnings:
            self._reporter.error(self._full_topic(message), warning, now.steady)
        if ref:
            self._reporter.reply(ref, refusal, **extras)
        return f"did nothing: {refusal}" if refusal else "carried out"

    def _spared(self, origins: tuple[Origin, ...]) -> list[Queued]:
        """The alarms that a message may be older than, and so may not end, replace or mute."""
        if Origin.LIVE in origins:
            return []
        spared = self._alerts.standing if self._alerts else []
        if Origin.AGAIN in origins:
            spared += (one for one in self._panel.notifications.entries if one in self._earlier)
        return spared

    def _is_aimed_at(
        self, spared: list[Queued], command: Command, origins: tuple[Origin, ...]
    ) -> bool:
        """Whether a command cannot be carried out around the spared alarms."""
        alarms = [entry.notification._replace(muted=False) for entry in spared]
        match command:
            case Dismiss(None):
                return self._panel.notifications.shown in spared
            case Dismiss(id_) | Notify(Notification(id=str(id_))):
                return any(alarm.id == id_ for alarm in alarms)
            case Notify(notification):
                # A restart takes away the flash.
                return notification in alarms or notification._replace(flash=False) in alarms
            case SetDisplay(on=False) | SetBacklight(on=False):
                # An alert shows in spite of these, but one of a lower priority would not.
                return Origin.AGAIN in origins
        return False

    def _end_unseen(self, notification: Notification, spared: list[Queued], now: Now) -> None:
        """Leave things as if a notification had been shown, and had run out."""
        if notification.choices:
            self._panel.notifications.answers.append(Answer(notification.id))
        if notification.id not in (None, *(entry.notification.id for entry in spared)):
            self._apply(Dismiss(notification.id), now)

    def _follow_up(
        self,
        command: Command,
        message: Message,
        origins: tuple[Origin, ...],
        ref: str | None,
        now: Now,
    ) -> dict[str, object]:
        """Do what the panel cannot, and return anything more for the reply."""
        match command:
            case Identify():
                # On a broker that retains nothing, this is how a listener gets the reports.
                self._reporter.republish()
                if self._readings:
                    self._readings.follow_clock(now, self._panel.clock)
                    return {"values": self._readings.summary()}
            case Follow(seconds):
                self._reporter.follow(now.steady + seconds)
            case Preview(page):
                if not ref:
                    raise InputError("a preview needs a ref, as it is sent in the reply")
                return self._preview(page, now)
            case SetValue(name, reading):
                if not self._readings:
                    raise InputError(f"there is no [values.{name}] in the config file")
                self._readings.set(
                    name, reading, message.replay or message.backlog, now.steady, self._away_since
                )
                # The backlog is in order, so only these may be older than the last reading.
                stored = Origin.COPY in origins or Origin.AGAIN in origins
                heard = NewReading(self._readings.latest[name].text, stored)
                self._follow_alert(name, heard, now.steady)
        return {}

    def _follow_alert(self, name: str, heard: NewReading, now: float) -> None:
        for command in self._alerts.follow(name, heard, now) if self._alerts else ():
            warning = self._panel.notify_or_dismiss(command, now)
            verdict = warning or ("raised" if isinstance(command, Notify) else "ended")
            _LOGGER.debug("%s", printable(f"values.{name}.alert: {verdict}"))
            if warning:
                self._reporter.error(f"values.{name}.alert", warning, now)

    def _preview(self, page: Page, now: Now) -> dict[str, object]:
        first = self._screen(self._panel.preview(page, now))
        count = self._panel.count_screens(page, now)
        others = [
            self._screen(self._panel.preview(page, now, number))
            for number in range(1, min(count, MAX_PREVIEW_SCREENS))
        ]
        return {"screen": first, "next_screens": others, "screen_count": count}

    def _full_topic(self, message: Message) -> str:
        panel = "all" if message.broadcast else self._config.id
        return f"{self._config.broker.prefix}/{panel}/{message.topic}"
