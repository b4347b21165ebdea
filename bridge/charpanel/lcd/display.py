"""Keeps the display right, through noise, power dips and an LCD that comes and goes."""

import logging
import math
from collections.abc import Iterator
from contextlib import suppress

from charpanel.display.frame import Frame
from charpanel.lcd.bus import Bus, BusError
from charpanel.lcd.driver import Driver
from charpanel.lcd.instructions import POWER_ON_TIME

RETRY_INTERVAL = 1.0
# A check starts this much early, so that it and a repair end within the refresh period.
CHECK_LEAD = 0.25

_LOGGER = logging.getLogger(__name__)


class Display:
    """Draws frames, and repairs the display every `refresh` seconds. No bus error escapes it."""

    check_lead = CHECK_LEAD

    def __init__(self, bus: Bus, refresh: float) -> None:
        self.bus = bus
        self.problem: str | None = None
        self.readback = False
        self.bus_errors = 0
        self.repairs = 0
        # Counts the times that it may have shown something wrong.
        self.faults = 0
        self.next_due = -math.inf
        self._period = max(refresh - self.check_lead, refresh / 2) or math.inf
        self._drivers = [Driver(bus)]
        self._drawn: Frame | None = None

    def show(self, frame: Frame, now: float) -> None:
        """Put a frame on the display. Call it again by `next_due`, changed or not."""
        if self.problem and now < self.next_due:
            return
        try:
            if self._drawn is None or self._drawn.shape != frame.shape:
                self._start(frame)
                self.next_due, self.faults = now + self._period, self.faults + 1
            elif frame != self._drawn:
                for driver, part in self._each(frame):
                    driver.draw(part)
            if now >= self.next_due:
                for driver, part in self._each(frame):
                    self._repair(driver, part)
                self.next_due = now + self._period
            self._finish()
        except OSError as error:
            self._lose(error)
            self.next_due = now + RETRY_INTERVAL
            return
        self._drawn = frame
        if self.problem:
            _LOGGER.info("The LCD answers again")
            self.problem = None

    def check(self, now: float) -> None:
        """Find out at once whether the LCD still shows the last frame, and repair it if not."""
        if self._drawn:
            self.next_due = now
            self.show(self._drawn, now)

    def answers(self) -> bool:
        """Whether the LCD is there and, if it can be read, in step. It takes a few bytes."""
        with suppress(OSError):
            for driver, part in self._each(self._drawn) if self._drawn else ():
                driver.open(part)
                if self.readback and not driver.answers():
                    return False
            return True
        return False

    def health(self, problem: str | None = None) -> dict[str, object]:
        """How it is doing. A `problem` on the way to it comes before its own."""
        problem = problem or self.problem
        counts = {name: getattr(self, name) for name in ("readback", "bus_errors", "repairs")}
        return {"lcd": "missing" if problem else "ok", "problem": problem, **counts}

    @property
    def is_open(self) -> bool:
        """Whether the bus is set up and has a frame on it."""
        return self._drawn is not None

    def restart(self) -> None:
        """Set the bus and the LCD up afresh, at the next `show`."""
        self._drawn, self.next_due, self.faults = None, -math.inf, self.faults + 1

    def close(self) -> None:
        """Let go of the bus."""
        with suppress(OSError):
            self.bus.close()

    def _finish(self) -> None:
        """A frame is complete. A display whose bus holds bytes back sends them now."""

    def _start(self, frame: Frame) -> None:
        self.bus.expect(frame.controllers)
        if len(self._drivers) != frame.controllers:
            self._drivers = [Driver(self.bus) for _ in range(frame.controllers)]
            self.readback = False
        for driver, part in self._each(frame):
            driver.open(part)
        self.bus.pause(POWER_ON_TIME)
        for driver, part in self._each(frame):
            self._rewrite(driver, part)

    def _each(self, frame: Frame) -> Iterator[tuple[Driver, Frame]]:
        """Turn the bus to each controller in turn, and give its driver and its part."""
        for index, driver in enumerate(self._drivers):
            self.bus.select(index)
            yield driver, frame.part(index)

    def _repair(self, driver: Driver, frame: Frame) -> None:
        driver.open(frame)
        if not self.readback:
            self._rewrite(driver, frame)
        elif not (driver.answers() and _audit(driver, frame)):
            self._rewrite(driver, frame)
            self.repairs, self.faults = self.repairs + 1, self.faults + 1
            _LOGGER.debug("The LCD had wrong data, and was repaired")

    def _rewrite(self, driver: Driver, frame: Frame) -> None:
        driver.resynchronise(frame)
        if self.bus.may_read:
            if driver.answers():
                self.readback = True
            elif self.readback or self.bus.must_answer:
                raise BusError(
                    "The LCD does not answer reads: check its power, and its RS, R/W, E and data "
                    "wires. If R/W is tied to ground, leave rw out of the config"
                )
        driver.draw(frame)

    def _lose(self, error: OSError) -> None:
        if not self.problem:
            self.bus_errors, self.faults = self.bus_errors + 1, self.faults + 1
            _LOGGER.error("%s", error)
        self.problem = str(error)
        self._drawn = None
        self.close()


def _audit(driver: Driver, frame: Frame) -> bool:
    """Check the controller, and rewrite what the check leaves out, all in one batch."""
    verdict = driver.begin_audit(frame)
    driver.draw(frame)
    return verdict()
