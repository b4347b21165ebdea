"""Has templates rendered by a second process, which all panels of this one share.

Jinja's sandbox limits neither time nor memory, and Python cannot stop a thread. One large
power or one unlucky regular expression would freeze the display.
"""

import atexit
import json
import os
import select
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import StrEnum, auto
from typing import NamedTuple

# Seconds of processor time. At the second limit, a template that cannot be interrupted is killed.
TIME_LIMIT = 0.25
KILL_LIMIT = 0.5
# A run of more seconds than this is slow. A panel's slow templates get a tenth of its time: each
# run earns a rest, which is taken once more than REST_OWED seconds of it have added up.
SLOW = 0.02
REST_PER_SECOND = 10
REST_OWED = 6
# Seconds until a silent process is replaced. A Pi Zero that is booting starts one slowly.
ANSWER_TIMEOUT = 5
START_TIMEOUT = 60


class Outcome(StrEnum):
    """How a template fared. NO_VALUE is a failure on null, or on a word for no value."""

    RENDERED = auto()
    FAILED = auto()
    NO_VALUE = auto()
    TOO_SLOW = auto()
    # The process ended, or fell silent.
    LOST = auto()
    # It was not run.
    RESTING = auto()


class Job(NamedTuple):
    """A message for the template of the value `name`. `alert` says whether that has one."""

    name: str
    template: str
    alert: bool
    payload: bytes
    replay: bool


# An outcome, its result or reason, and the seconds that it took.
_Answer = tuple[Outcome, str, float]


class _Worker:
    """The process, which is started when it is first needed, and again if it has ended."""

    def __init__(self) -> None:
        self._turns = threading.Condition()
        self._busy = False
        self._alerts_waiting = 0
        self._process: subprocess.Popen[bytes] | None = None
        self._unread = b""
        atexit.register(self._stop)

    def ask(self, zone: str | None, jobs: Sequence[Job]) -> list[_Answer]:
        """Answer the jobs in one exchange, which is the dear part, up to the first slow one."""
        places: dict[bytes, int] = {}
        work = [(places.setdefault(job.payload, len(places)), job.template) for job in jobs]
        request = json.dumps([zone, [data.decode("latin-1") for data in places], work])
        answers: list[_Answer] = []
        with self._turn(alert=jobs[0].alert):
            try:
                process = self._running()
                assert process.stdin
                process.stdin.write(request.encode() + b"\n")
                process.stdin.flush()
                for _ in jobs:
                    outcome, text, seconds = json.loads(self._read_line(process, ANSWER_TIMEOUT))
                    answers.append((Outcome(outcome), text, seconds))
                    if seconds > SLOW:
                        break
            except (OSError, ValueError) as error:
                if self._stop() == -signal.SIGVTALRM:
                    answers.append((Outcome.TOO_SLOW, "it took too long", KILL_LIMIT))
                else:
                    answers.append((Outcome.LOST, str(error), TIME_LIMIT))
        return answers

    @contextmanager
    def _turn(self, alert: bool) -> Iterator[None]:
        """Have the process alone. An alert gets it before any panel's other values."""
        with self._turns:
            self._alerts_waiting += alert
            self._turns.wait_for(lambda: not self._busy and (alert or not self._alerts_waiting))
            self._alerts_waiting -= alert
            self._busy = True
        try:
            yield
        finally:
            with self._turns:
                self._busy = False
                self._turns.notify_all()

    def _running(self) -> subprocess.Popen[bytes]:
        if self._process and self._process.poll() is None:
            return self._process
        self._stop()
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", "charpanel.values.templates.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl-C is for the bridge.
            process_group=0,
        )
        self._read_line(process, START_TIMEOUT)
        return process

    def _read_line(self, process: subprocess.Popen[bytes], timeout: float) -> bytes:
        assert process.stdout
        while b"\n" not in self._unread:
            if not select.select([process.stdout], [], [], timeout)[0]:
                raise TimeoutError("it took too long")
            if not (more := os.read(process.stdout.fileno(), 65536)):
                raise ChildProcessError("the process that renders templates ended")
            self._unread += more
        line, _, self._unread = self._unread.partition(b"\n")
        return line

    def _stop(self) -> int | None:
        """End the process, and return its exit status."""
        process, self._process, self._unread = self._process, None, b""
        if process:
            with suppress(OSError), process:
                process.kill()
        return process.returncode if process else None


_WORKER = _Worker()


class Renderer:
    """Renders one panel's templates. `zone` gives their time zone, or None for the host's."""

    def __init__(self, zone: Callable[[], str | None]) -> None:
        self._zone = zone
        # By template, when it will have had all the rest that it has earned.
        self._rested_at: dict[str, float] = {}

    def rest_left(self, template: str) -> float:
        """The seconds until a template may run again."""
        return max(self._rested_at.get(template, 0) - REST_OWED - time.monotonic(), 0)

    def render(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, Outcome, str]]:
        """Give each job's outcome, with its result or the reason that it has none.

        Alerts go first, and each value's jobs stay in order. A job is tried once more if the
        process was lost, and so is an alert's that overran.
        """
        waiting = deque(sorted(jobs, key=lambda job: not job.alert))
        tried: Job | None = None
        # A rest that ends meanwhile must not let a newer message pass an older one.
        resting: set[str] = set()
        while waiting:
            if self._rested_at:
                resting |= {job.template for job in waiting if self.rest_left(job.template)}
                yield from ((j, Outcome.RESTING, "") for j in waiting if j.template in resting)
                waiting = deque(job for job in waiting if job.template not in resting)
                if not waiting:
                    break
            for outcome, text, seconds in _WORKER.ask(self._zone(), waiting):
                job = waiting[0]
                again = outcome is Outcome.LOST or (outcome is Outcome.TOO_SLOW and job.alert)
                if again and job is not tried:
                    tried = job
                    continue
                if seconds > SLOW:
                    self._earn_rest(job, seconds)
                yield waiting.popleft(), outcome, text

    def _earn_rest(self, job: Job, seconds: float) -> None:
        now = time.monotonic()
        self._rested_at = {source: at for source, at in self._rested_at.items() if at > now}
        start = self._rested_at.setdefault(job.template, now)
        # An alert's rest is not drawn out by the others.
        sharing = 1 if job.alert else len(self._rested_at)
        self._rested_at[job.template] = start + seconds * REST_PER_SECOND * sharing
