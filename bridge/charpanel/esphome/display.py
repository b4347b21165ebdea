"""The LCD on a board, as the panel's thread sees it. Nothing here waits for the network."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

from charpanel.display.frame import Frame
from charpanel.esphome import buzzer
from charpanel.esphome.connection import Connection
from charpanel.esphome.inputs import BoardInputs
from charpanel.esphome.worker import Job, Worker
from charpanel.inputs.config import BOARD_BUZZER, Input, automatic_inputs
from charpanel.inputs.events import FoundInputs, InputEvent
from charpanel.lcd.bus import Bus
from charpanel.panel.display import Checked, DisplayEvent, Fault, Shown
from charpanel.panel.view import View, marked_offline

# How long a stop waits for the last frame.
STOP_TIME = 2.0


class BoardDisplay:
    """The `PanelDisplay` of a board. A worker draws the latest frame; other threads call `post`.

    Each frame has a farewell, which the board shows by itself if the bridge falls silent.
    """

    def __init__(
        self,
        bus: Bus,
        refresh: float,
        inputs: Sequence[Input],
        post: Callable[[DisplayEvent | InputEvent], None],
    ) -> None:
        self._bus = bus
        self._configured = inputs
        self._post = post
        self._worker = Worker(bus, refresh, self)
        self._inputs: BoardInputs | None = None
        self._beep: Callable[[], None] | None = None
        self._job: Job | None = None
        # When a check was last asked for, and of the last that the worker took up and finished.
        self._check = self._check_taken = self._check_done = 0.0
        self._status: object = None

    @property
    def problem(self) -> str | None:
        return self._worker.problem or self._worker.display.problem

    def health(self) -> dict[str, object]:
        return self._worker.display.health(self.problem) | {"board": self._worker.health._asdict()}

    def show(self, view: View, now: float, confirm: bool) -> float:
        last, self._job = self._job, Job(view.frame, marked_offline(view), now, confirm)
        if not last or last.frame != view.frame or (confirm and not self.problem):
            self._worker.alert()
        return math.inf

    def check(self, now: float, quick: bool) -> None:
        self._check = now
        self._worker.alert()

    def poll(self, now: float) -> None:
        """A board reports its inputs by itself."""

    def next_poll(self, now: float) -> None:
        return None

    def beep(self) -> None:
        if beep := self._beep:
            beep()

    def mark(self) -> None:
        if self._inputs and (connection := self._worker.connection):
            connection.ping()

    def close(self, last: Frame | None = None, now: float = 0) -> None:
        if last:
            self._job = Job(last, last, now)
            self._worker.alert()
        self._worker.stop(STOP_TIME)

    def next_job(self) -> Job:
        assert self._job
        if self._check_taken < self._check:
            self._check_taken, self._worker.display.next_due = self._check, -math.inf
        return self._job

    def connected(self, connection: Connection) -> None:
        required = [one for one in self._configured if one.entity]
        optional = automatic_inputs(self._configured)
        self._inputs = BoardInputs(connection, required, optional, self._post)
        button = buzzer.find_buzzer(connection)
        self._beep = partial(buzzer.beep, connection, button) if button else None
        found = [one.name for one in self._inputs.found] + [BOARD_BUZZER] * bool(button)
        self._post(FoundInputs(tuple(found)))

    def finished(self, job: Job | None) -> None:
        worker, before = self._worker, self._status
        if worker.problem and self._inputs:
            self._inputs.close()
            self._inputs = None
        self._status = self.problem, not job, worker.health, worker.display.faults, self._bus.light
        if faulty := self._status != before:
            self._post(Fault())
        if job and not self.problem and (job.confirm or faulty):
            self._post(Shown(job.composed, time.monotonic()))
        if self._check_done < self._check_taken:
            self._check_done = self._check_taken
            self._post(Checked(self._check_done))
