"""Keeps the glass right, through noise, power dips and an LCD that comes and goes."""

import logging
import math
from contextlib import suppress

from charpanel.frame import Frame
from charpanel.lcd.bus import Bus, BusError
from charpanel.lcd.driver import Driver
from charpanel.lcd.instructions import POWER_ON_TIME

RETRY_INTERVAL = 1.0
# A check starts this much early, so that it and a repair end within the refresh period.
CHECK_LEAD = 0.25

_LOGGER = logging.getLogger(__name__)


class Display:
    """Draws frames, and mends the glass every `refresh` seconds. No bus error escapes it."""

    def __init__(self, bus: Bus, refresh: float) -> None:
        self.bus = bus
        self.problem: str | None = None
        self.readback = False
        self.bus_errors = 0
        self.repairs = 0
        self.next_due = -math.inf
        self._period = max(refresh - CHECK_LEAD, refresh / 2) or math.inf
        self._driver = Driver(bus)
        self._drawn: Frame | None = None

    def show(self, frame: Frame, now: float) -> None:
        """Put a frame on the glass. Call it again by `next_due`, changed or not."""
        if self.problem and now < self.next_due:
            return
        try:
            if self._drawn is None or self._drawn.two_line != frame.two_line:
                self._start(frame)
                self.next_due = now + self._period
            elif frame != self._drawn:
                self._driver.draw(frame)
            if now >= self.next_due:
                self._mend(frame)
                self.next_due = now + self._period
        except OSError as error:
            self._lose(error)
            self.next_due = now + RETRY_INTERVAL
            return
        self._drawn = frame
        if self.problem:
            _LOGGER.info("The LCD answers again")
            self.problem = None

    @property
    def is_open(self) -> bool:
        """Whether the bus is set up and has a frame on it."""
        return self._drawn is not None

    def restart(self) -> None:
        """Set the bus and the LCD up afresh, at the next `show`."""
        self._drawn, self.next_due = None, -math.inf

    def close(self) -> None:
        """Let go of the bus."""
        with suppress(OSError):
            self.bus.close()

    def _start(self, frame: Frame) -> None:
        self._driver.open(frame)
        self.bus.pause(POWER_ON_TIME)
        self._rewrite(frame)

    def _mend(self, frame: Frame) -> None:
        driver = self._driver
        driver.open(frame)
        if not self.readback:
            self._rewrite(frame)
        elif driver.answers() and driver.audit(frame):
            driver.draw(frame)
        else:
            self._rewrite(frame)
            self.repairs += 1
            _LOGGER.debug("The LCD held something wrong, and was mended")

    def _rewrite(self, frame: Frame) -> None:
        self._driver.resynchronise(frame)
        if self.bus.may_read:
            if self._driver.answers():
                self.readback = True
            elif self.readback or self.bus.must_answer:
                raise BusError(
                    "The LCD does not answer reads: check its power, and its RS, R/W, E and data "
                    "wires. If R/W is tied to ground, leave rw out of the config"
                )
        self._driver.draw(frame)

    def _lose(self, error: OSError) -> None:
        if not self.problem:
            self.bus_errors += 1
            _LOGGER.error("%s", error)
        self.problem = str(error)
        self._drawn = None
        self.close()
