"""The terminal's arrow keys, Enter, and Esc or Backspace, as a panel's keys."""

import os
import re
import select
import sys
import termios
import time
import tty
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# An arrow starts with the same byte as Esc.
_KEY = re.compile(
    rb"(?P<previous>\x1b[\[O][AD])|(?P<next>\x1b[\[O][BC])|(?P<select>[\r\n])"
    rb"|(?P<back>\x1b(?![\[O])|[\x08\x7f])"
)


@contextmanager
def keyboard() -> Iterator[Callable[[float], list[str]]]:
    """Give a function that waits up to some seconds, and returns the keys that were pressed."""

    def read(seconds: float) -> list[str]:
        typed = os.read(0, 256) if select.select([0], [], [], seconds)[0] else b""
        return [str(key.lastgroup) for key in _KEY.finditer(typed)]

    def wait(seconds: float) -> list[str]:
        time.sleep(seconds)
        return []

    if not _is_ours():
        yield wait
        return
    before = termios.tcgetattr(0)
    tty.setcbreak(0)
    try:
        yield read
    finally:
        termios.tcsetattr(0, termios.TCSADRAIN, before)


def _is_ours() -> bool:
    """A job in the background would be stopped for touching its terminal."""
    try:
        return os.tcgetpgrp(0) == os.getpgrp()
    except OSError:
        return sys.stdin.isatty()
