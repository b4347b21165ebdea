"""Fake GPIO registers, joined to a simulated module.

gpiod runs for real down to its C extension. RPi.GPIO is all C and loads only on a Pi, so it is
faked whole.
"""

import errno
import os
import sys
import threading
import time
import weakref
from collections import deque
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType, SimpleNamespace
from unittest.mock import patch

from gpiod import EdgeEvent, _ext
from gpiod.line import Value

from charpanel.lcd import pins_gpiod

# Quicker than any library can be, so that a driver that leans on Python's slowness fails.
ACCESS_TIME = 50e-9


class Board:
    def __init__(self, module, clock):
        self.module = module
        self.clock = clock
        self.is_pi_5 = False
        self.header_label = "pinctrl-rp1"
        # What RPi.GPIO raises for a pin, as rpi-lgpio does for one that is busy.
        self.errors = {}
        self.busy = ()
        # The inputs that are requested, and those whose contacts are closed.
        self.watched = {}
        self.closed = set()
        # The buzzers by their pins, and those pins that are requested.
        self.buzzers = {}
        self.driven = set()
        self.pwm_thread = None
        self.held = False
        self.duty = None
        self.duties = {}
        self.claimed_chip = None
        self._latches = self._outputs = 0

    def configure(self, pin, output, level=None):
        self._outputs = self._outputs & ~(1 << pin) | output << pin
        self.set(pin, self._latches >> pin & 1 if level is None else level)

    def set(self, pin, level):
        self._latches = self._latches & ~(1 << pin) | bool(level) << pin
        self.clock.elapsed += ACCESS_TIME
        # The LCD pulls up its data pins; the Pi pulls down the rest.
        pulled_up = sum(1 << data for data in self.module.wiring.data) & ~self._outputs
        self.module.drive(
            self.clock.now(), self._latches & self._outputs | pulled_up, self._outputs
        )

    def contact(self, pin, closed, at=None):
        """Close or open a contact that is wired as its input expects."""
        (self.closed.add if closed else self.closed.discard)(pin)
        if pin in self.watched:
            self.watched[pin].edge(pin, closed, time.monotonic() if at is None else at)

    def write(self, pin, level):
        assert self._outputs >> pin & 1, f"GPIO {pin} is not an output"
        self.set(pin, level)

    def read(self, pin):
        return self.module.sense(self.clock.now()) >> pin & 1


class _RpiGpio(ModuleType):
    BCM, BOARD, OUT, IN = 11, 10, 0, 1
    board = None

    def setwarnings(self, _on):
        pass

    def setmode(self, mode):
        assert mode == self.BCM

    def setup(self, pins, direction, initial=None):
        if self.board.is_pi_5:
            raise RuntimeError("Cannot determine SOC peripheral base address")
        for pin in [pins] if isinstance(pins, int) else pins:
            if pin in self.board.errors:
                raise self.board.errors[pin]
            self.board.configure(pin, direction == self.OUT, initial)
            self.board.held = True

    def cleanup(self):
        self.board.held = False

    def output(self, pins, levels):
        if isinstance(pins, int):
            self.board.write(pins, levels)
        else:
            for pin, level in zip(pins, levels, strict=True):
                self.board.write(pin, level)

    def input(self, pin):
        return self.board.read(pin)

    def PWM(self, pin, hz):  # noqa: N802
        def change(duty):
            assert 0 <= duty <= 100
            self.board.duty = self.board.duties[pin] = duty
            self.board.write(
                pin, duty == 100 if self.board.module.wiring.backlight_active_low else duty
            )

        def stop():
            # Its thread ends a period later, and sets the pin low as it does.
            self.board.pwm_thread = threading.Timer(1 / hz, self.board.write, (pin, 0))
            self.board.pwm_thread.start()

        board, pwm = self.board, _Pwm(start=change, ChangeDutyCycle=change, stop=stop)
        # As rpi-lgpio's does when it is collected.
        weakref.finalize(pwm, board.write, pin, 0).atexit = False
        return pwm


class _Pwm(SimpleNamespace):
    """Unlike its base, it can have a weak reference."""


RPI_GPIO = _RpiGpio("RPi.GPIO")


class _LineConfig(dict):
    def add_line_settings(self, offsets, settings):
        self.update(dict.fromkeys(offsets, settings))


class _Edges:
    """A request for inputs. Its descriptor is readable while it has edges."""

    chip_name = "gpiochip4"

    def __init__(self, board, config, size):
        for direction, edge, bias, _, active_low, *_ in config.values():
            assert (direction, edge) == (_ext.DIRECTION_INPUT, _ext.EDGE_BOTH)
            assert bias == (_ext.BIAS_PULL_UP if active_low else _ext.BIAS_PULL_DOWN)
        self.offsets = list(config)
        self.fd = os.eventfd(0)
        self._board = board
        self._edges = deque(maxlen=size)
        self.lock = threading.RLock()
        self._first = [Value(pin in board.closed) for pin in config]
        board.watched |= dict.fromkeys(config, self)

    def edge(self, pin, rising, at):
        kind = _ext.EDGE_EVENT_TYPE_RISING if rising else _ext.EDGE_EVENT_TYPE_FALLING
        with self.lock:
            self._edges.append(EdgeEvent(kind, int(at * 1e9), pin, 0, 0))
            os.eventfd_write(self.fd, 1)

    def read_edge_events(self, _most):
        with self.lock:
            os.eventfd_read(self.fd)
            return [self._edges.popleft() for _ in range(len(self._edges))]

    def get_values(self, _offsets, values):
        values[:] = self._first

    def release(self):
        for pin in self.offsets:
            del self._board.watched[pin]
        os.close(self.fd)


class _BuzzerLine:
    """A request for a buzzer's pin. As on a Pi, the pin keeps its level when it is let go."""

    chip_name = "gpiochip4"

    def __init__(self, board, config):
        ((self._pin, (direction, _, _, _, self._active_low, *_, value)),) = config.items()
        assert direction == _ext.DIRECTION_OUTPUT
        if self._pin in {*board.busy, *board.driven}:
            raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
        self.offsets = [self._pin]
        self._board = board
        board.buzzers[self._pin].drive(value != self._active_low)
        board.driven.add(self._pin)

    def set_values(self, values):
        self._board.buzzers[self._pin].drive(values[self._pin].value != self._active_low)

    def release(self):
        self._board.driven.remove(self._pin)


class _Chip:
    """Laid out as on a Pi 5 with an early kernel, where the header is not the first chip."""

    def __init__(self, board, path):
        self._board = board
        self.chip_name = Path(path).name
        self.offsets = []

    def get_info(self):
        label = self._board.header_label if self.chip_name == "gpiochip4" else "gpio-brcmstb@107d5"
        return SimpleNamespace(label=label, num_lines=54)

    def get_line_name(self, offset):
        return f"GPIO{offset}"

    def get_line_info(self, offset, _watch):
        return SimpleNamespace(offset=offset, used=offset in self._board.busy, consumer="w1-gpio")

    def request_lines(self, config, _consumer, buffer):
        if config.keys() & self._board.buzzers.keys():
            return _BuzzerLine(self._board, config)
        if buffer and not set(config) & set(self._board.busy):
            return _Edges(self._board, config, buffer)
        if self._board.held or set(config) & set(self._board.busy):
            raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
        self._board.claimed_chip, self._board.held = self.chip_name, True
        self.offsets = list(config)
        self.reconfigure_lines(config)
        return self

    def reconfigure_lines(self, config):
        for pin, (direction, *_, value) in config.items():
            self._board.configure(pin, direction == _ext.DIRECTION_OUTPUT, value)

    def set_values(self, values):
        for pin, value in values.items():
            self._board.write(pin, value.value)

    def get_values(self, offsets, values):
        values[:] = [Value(self._board.read(pin)) for pin in offsets]

    def close(self):
        pass

    def release(self):
        self._board.held = False


@contextmanager
def gpio_devices(board):
    RPI_GPIO.board = board
    sys.modules["RPi"] = SimpleNamespace(GPIO=RPI_GPIO, __path__=[])
    sys.modules["RPi.GPIO"] = RPI_GPIO
    extension = {
        "Chip": lambda path: _Chip(board, path),
        "LineConfig": _LineConfig,
        "LineSettings": lambda *given, **named: (*given, *named.values()),
    }
    with (
        TemporaryDirectory() as devices,
        patch.object(pins_gpiod, "DEVICES", Path(devices)),
        patch.multiple(_ext, **extension),
    ):
        for name in ("gpiochip0", "gpiochip4"):
            (Path(devices) / name).touch()
        try:
            yield board
        finally:
            for name in ("RPi", "RPi.GPIO"):
                sys.modules.pop(name, None)
