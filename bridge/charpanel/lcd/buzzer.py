"""An active buzzer on a GPIO pin."""

import logging
import math
import threading
import time
from typing import TYPE_CHECKING

from charpanel.common.threads import thread_name
from charpanel.lcd.bus import BusError
from charpanel.lcd.pins import NO_GPIOD

if TYPE_CHECKING:
    from charpanel.lcd.pins_gpiod import OutputPin

BEEP_TIME = 0.2
# A beep that cannot begin within so many seconds is dropped: its cause may have ended.
LATEST_BEEP = 1.0
RETRY_INTERVAL = 5.0

_LOGGER = logging.getLogger(__name__)


class Buzzer:
    """Each beep has a short-lived thread, which ends it whatever the panel's thread is doing.

    `problem` says why the pin cannot be driven, if it cannot.
    """

    def __init__(self, pin: int, active_low: bool, chip: str | None) -> None:
        self.problem: str | None = None
        self._wiring = pin, active_low, chip
        self._pin: OutputPin | None = None
        self._retry_at = -math.inf
        self._thread = threading.Thread()
        self._closing = threading.Event()

    def hold_pin(self, now: float) -> float:
        """Claim the pin, which silences what a killed bridge left on. Return when to try again."""
        if not (self._pin or self._thread.is_alive()) and now >= self._retry_at:
            self._retry_at = now + RETRY_INTERVAL
            self._claim()
        return math.inf if self._pin or self._thread.is_alive() else self._retry_at

    def beep(self) -> None:
        """Begin a beep, unless one is under way."""
        if not self._thread.is_alive() and (pin := self._pin):
            latest = time.monotonic() + LATEST_BEEP
            name = thread_name("buzzer")
            # Not a daemon, so that Python does not exit in the middle of a beep.
            self._thread = threading.Thread(
                target=self._sound, args=(pin, latest), name=name, daemon=False
            )
            self._thread.start()

    def close(self) -> None:
        """Cut a beep short, and let go of the pin."""
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        self._release()

    def _sound(self, pin: "OutputPin", latest: float) -> None:
        if time.monotonic() > latest:
            return
        try:
            try:
                pin.set(True)
                self._closing.wait(BEEP_TIME)
            finally:
                pin.set(False)
        except OSError as error:
            _LOGGER.warning("The buzzer's pin has failed: %s", error)
            # It may be stuck on, and a new claim switches it off.
            self._release()
            self._claim()

    def _claim(self) -> None:
        problem = None
        try:
            from charpanel.lcd.pins_gpiod import OutputPin

            self._pin = OutputPin(*self._wiring)
        except ImportError:
            problem = NO_GPIOD
        except BusError as error:
            problem = str(error)
        if problem and problem != self.problem:
            _LOGGER.warning("The buzzer does not work: %s", problem)
        self.problem = problem

    def _release(self) -> None:
        pin, self._pin = self._pin, None
        if pin:
            pin.close()
