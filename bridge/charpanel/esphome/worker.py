"""The thread that keeps a board connected, and draws the latest frame on it."""

import logging
import threading
import time
from contextlib import closing
from typing import NamedTuple, Protocol

from charpanel.common.errors import printable
from charpanel.display.frame import Frame
from charpanel.esphome import pins
from charpanel.esphome.adapter import BoardAdapter
from charpanel.esphome.connection import PATIENCE, Connection
from charpanel.esphome.device import BoardDevice
from charpanel.esphome.errors import BoardError
from charpanel.lcd.bus import Bus
from charpanel.lcd.display import Display
from charpanel.mqtt.reconnect import keep_connected

_LOGGER = logging.getLogger(__name__)


class Job(NamedTuple):
    """A frame, the same with the offline icon, and when they were made."""

    frame: Frame
    farewell: Frame
    composed: float
    # Whether the board must confirm it even if nothing has changed.
    confirm: bool = False


class BoardHealth(NamedTuple):
    """How the board is doing, for `health`. It counts the `reboots` since the bridge began.

    `wiring` is "pins" for an LCD on the board's own pins, and otherwise "i2c".
    """

    status: str = "connecting"
    reboots: int = 0
    name: str | None = None
    esphome: str | None = None
    wiring: str | None = None


class Owner(Protocol):
    """What the worker draws for. It is called on the worker's thread."""

    def next_job(self) -> Job:
        """The latest job."""

    def connected(self, connection: Connection) -> None:
        """A connection is open."""

    def finished(self, job: Job | None) -> None:
        """The board has confirmed a job, or with None has failed."""


class BatchedDisplay(Display):
    """A display whose frames reach the board whole, together with their farewell."""

    # Any lead would put two checks into one period now and then.
    check_lead = 0.0

    def __init__(self, bus: Bus, device: BoardDevice, refresh: float) -> None:
        super().__init__(bus, refresh)
        self._device = device

    def do(self, job: Job, now: float) -> None:
        """Show a job."""
        self._job = job
        self.show(job.frame, now)

    def _start(self, frame: Frame) -> None:
        if self._device.on_pins:
            pins.check_fit(self._device.board, self.bus, frame.controllers)
        super()._start(frame)

    def _finish(self) -> None:
        with self._device.adapter.farewell():
            for driver, part in self._each(self._job.farewell):
                driver.copy().draw(part)
        self._device.flush(self._job.confirm)


class Worker:
    """Runs the ordinary `Display` against a board, and does all the waiting for it."""

    def __init__(self, bus: Bus, refresh: float, owner: Owner) -> None:
        assert isinstance(bus.device, BoardDevice)
        self._device = bus.device
        self._owner = owner
        self._alert = threading.Event()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.name = f"{threading.current_thread().name} board"
        self.display = BatchedDisplay(bus, self._device, refresh)
        self.connection: Connection | None = None
        self.health = BoardHealth()
        self.problem: str | None = f"The board {self._device.board} is not connected yet"
        self._logged: str | None = None
        self._has_drawn = False

    def alert(self) -> None:
        """There is something to do. The first call starts the thread."""
        self._alert.set()
        if not self._thread.ident:
            self._thread.start()

    def stop(self, patience: float) -> None:
        """Draw the last job if that can be done in time, and hang up."""
        self._stopping.set()
        self._alert.set()
        if self._thread.ident:
            self._thread.join(0 if self.problem else patience)
            if connection := self.connection:
                connection.close()
            self._thread.join(patience)

    def _run(self) -> None:
        keep_connected(self._connect_and_serve, BoardError, self._lose, self._stopping)

    def _connect_and_serve(self) -> None:
        self.connection = connection = Connection(self._device.board, self._alert.set)
        with closing(connection):
            connection.open()
            self._serve(connection)

    def _serve(self, connection: Connection) -> None:
        self._greet(connection)
        self._device.close()
        self._device.adapter = BoardAdapter(connection)
        self._device.on_pins = connection.hello.on_pins
        self.display.bus.light_is_fixed = connection.hello.lacks_backlight_pin
        self.display.restart()
        self._owner.connected(connection)
        while True:
            self._alert.clear()
            last = self._stopping.is_set()
            self._draw(connection)
            if last:
                self.display.close()
                self._device.adapter.flush()
                return
            if not connection.said_farewell:
                due = min(self.display.next_due, _call_due(connection))
                self._alert.wait(due - time.monotonic())

    def _draw(self, connection: Connection) -> None:
        if connection.failure:
            raise connection.failure
        if connection.said_farewell:
            connection.said_farewell = False
            self.display.restart()
        job = self._owner.next_job()
        now = time.monotonic()
        self.display.do(job, now)
        if now >= _call_due(connection):
            self._device.adapter.flush(even_if_empty=True)
        self._has_drawn = True
        self.problem, self.health = None, self.health._replace(status="connected")
        self._owner.finished(None if connection.said_farewell else job)

    def _greet(self, connection: Connection) -> None:
        board, name, version = self._device.board, connection.name, connection.version
        rebooted = self._has_drawn and not connection.hello.session
        reboots = self.health.reboots + rebooted
        wiring = "pins" if connection.hello.on_pins else "i2c"
        self.health = BoardHealth(self.health.status, reboots, name, version, wiring)
        if rebooted:
            self._has_drawn = False
            _LOGGER.warning("The board %s has rebooted", board)
        if self.health.status != "taken":
            self._logged = None
            _LOGGER.info("Connected to the board %s, with ESPHome %s", board, printable(version))

    def _lose(self, error: BoardError) -> None:
        self.problem, self.health = str(error), self.health._replace(status=error.status)
        if self.problem != self._logged and not self._stopping.is_set():
            self._logged = self.problem
            _LOGGER.error("%s", error)
        self._owner.finished(None)


def _call_due(connection: Connection) -> float:
    """When the board must be called, so that it does not take the bridge for gone."""
    return connection.confirmed + PATIENCE / 3
