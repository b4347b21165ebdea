"""The demo's menu, worked from a terminal's keyboard, with the pretend home behind it."""

import os
import pty
import re
import select
import time

from charpanel.panel.keys import QUESTION_GUARD
from tests.support.processes import child
from tests.support.running import CHARPANEL
from tests.support.waiting import PATIENCE

ENTER, RIGHT, ESC, BACKSPACE = b"\r", b"\x1b[C", b"\x1b", b"\x7f"
REFUSED = "press it again"


def press(tty, key, wanted):
    """Type a key, and again once a refusal has come and gone, until it draws `wanted`."""
    seen, deadline = b"", time.monotonic() + PATIENCE
    tty.write(key)
    while not re.search(wanted, text := " ".join(seen.decode(errors="ignore").split())):
        assert time.monotonic() < deadline, text[-500:]
        if select.select([tty], [], [], QUESTION_GUARD)[0]:
            seen += tty.read(65536)
        elif REFUSED in text and REFUSED not in text.rpartition("Ctrl-C")[2]:
            seen = b""
            tty.write(key)


def test_the_demos_menu_shows_what_the_pretend_home_makes_of_each_control():
    ours, theirs = pty.openpty()
    environment = os.environ | {"COLUMNS": "40", "TERM": "xterm", "NO_COLOR": "1"}
    with (
        os.fdopen(ours, "r+b", 0) as tty,
        child([*CHARPANEL, "demo"], stdin=theirs, stdout=theirs, env=environment),
    ):
        os.close(theirs)
        press(tty, b"", "Esc skips to the menu")
        press(tty, ESC, ">Lamp Off│")
        press(tty, ENTER, ">Lamp On│")
        press(tty, RIGHT * 3, ">Pump")
        press(tty, ENTER, "No water")
        press(tty, BACKSPACE, "Enter opens the menu")
