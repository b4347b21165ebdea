"""Edges from the kernel's GPIO character device, on a thread that sleeps until there is one."""

import errno
import math
import select
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

import gpiod
from gpiod.line import Bias, Direction, Edge, Value

from charpanel.common.threads import thread_name
from charpanel.inputs.config import Input
from charpanel.inputs.contacts import CONTACTS
from charpanel.inputs.events import InputEvent, InputProblem
from charpanel.lcd.pins_gpiod import NO_PERMISSION, header_chip

RETRY_INTERVAL = 5.0
# The most that the kernel keeps. A knob's bounce fills its usual 16 while a frame is drawn.
BUFFERED_EDGES = 1024


class _Lines:
    """One input's pins. Each has a request of its own, so that a taken pin costs only its own."""

    def __init__(self, config: Input, chip: str) -> None:
        settings = gpiod.LineSettings(
            direction=Direction.INPUT,
            edge_detection=Edge.BOTH,
            bias=Bias.PULL_UP if config.active_low else Bias.PULL_DOWN,
            active_low=config.active_low,
        )
        self.request = gpiod.request_lines(
            chip, {config.pins: settings}, consumer="charpanel", event_buffer_size=BUFFERED_EDGES
        )
        levels = [value is Value.ACTIVE for value in self.request.get_values(config.pins)]
        self.contact = CONTACTS[config.type](config, levels, time.monotonic())

    def read(self) -> None:
        """An edge tells its line's level, so one that the kernel dropped leaves none wrong."""
        for edge in self.request.read_edge_events(BUFFERED_EDGES):
            index = self.contact.config.pins.index(edge.line_offset)
            rising = edge.event_type is edge.Type.RISING_EDGE
            self.contact.change(index, rising, edge.timestamp_ns / 1e9)


class GpioInputs:
    """Watches the inputs that are on GPIO pins, on a thread of its own.

    `deliver` is called on its thread. Pins that cannot be had are tried again.
    """

    def __init__(
        self, inputs: Sequence[Input], chip: str | None, deliver: Callable[[InputEvent], None]
    ) -> None:
        self._waiting = list(inputs)
        self._lines: list[_Lines] = []
        self._chip = chip
        self._deliver = deliver
        self._alarm, self._bell = socket.socketpair()
        self._thread = threading.Thread(target=self._run, name=thread_name("inputs"), daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Let go of the pins."""
        self._bell.close()
        self._thread.join()

    def _run(self) -> None:
        retry_at = -math.inf
        with self._alarm, ExitStack() as at_the_end:
            at_the_end.callback(self._release)
            while True:
                if self._waiting and time.monotonic() >= retry_at:
                    self._waiting = [one for one in self._waiting if not self._claim(one)]
                    retry_at = time.monotonic() + RETRY_INTERVAL
                if not self._step(retry_at if self._waiting else math.inf):
                    break

    def _release(self) -> None:
        for lines in self._lines:
            lines.request.release()

    def _step(self, due: float) -> bool:
        for lines in self._lines:
            while lines.contact.events:
                self._deliver(lines.contact.events.pop(0))
            due = min(due, lines.contact.due)
        # Taken first: if nothing is readable after it, no edge came before it.
        now = time.monotonic()
        timeout = None if due == math.inf else max(due - now, 0)
        watched = [self._alarm.fileno(), *(lines.request.fd for lines in self._lines)]
        readable = select.select(watched, [], [], timeout)[0]
        for lines in [*self._lines]:
            try:
                if lines.request.fd in readable:
                    lines.read()
                else:
                    lines.contact.advance(now if readable else max(now, due))
            except OSError as error:
                self._lines.remove(lines)
                lines.request.release()
                self._waiting.append(config := lines.contact.config)
                self._deliver(
                    InputProblem(config.name, f"{config.place} failed ({error.strerror})")
                )
        return self._alarm.fileno() not in readable

    def _claim(self, config: Input) -> bool:
        problem = None
        try:
            self._lines.append(_Lines(config, self._chip or header_chip()))
        except PermissionError:
            problem = NO_PERMISSION
        except (OSError, ValueError) as error:
            problem = f"cannot claim {config.place} ({error}): check bus.chip and the pin numbers"
            if getattr(error, "errno", None) == errno.EBUSY:
                problem = self._owner(config) or problem
        self._deliver(InputProblem(config.name, problem))
        return not problem

    def _owner(self, config: Input) -> str | None:
        with suppress(OSError), gpiod.Chip(self._chip or header_chip()) as chip:
            for info in map(chip.get_line_info, config.pins):
                if info.used:
                    owner = info.consumer or "the kernel"
                    return f"GPIO {info.offset} is taken by {owner}: choose another pin"
        return None
