import time
from contextlib import ExitStack
from dataclasses import replace

import pytest

from charpanel.config.file import parse_config
from charpanel.inputs.contacts import BOUNCE_TIME
from charpanel.mqtt.embedded import LOOPBACK
from tests.support.board import Board
from tests.support.board.link import Link
from tests.support.rigs import (
    BUSES,
    FORTY_BY_FOUR,
    MONO_PLATE,
    TWENTY_BY_FOUR,
    RealTime,
    config_text,
)
from tests.support.running import Site
from tests.support.waiting import until

ON_I2C = {
    name: hardware
    for name, hardware in (BUSES | FORTY_BY_FOUR | MONO_PLATE).items()
    if "gpio" not in hardware.section
}


class BoardSite(Site):
    """A panel whose LCD is on a `board`, at the far end of a `link`."""

    def __init__(self, rig, board, link, sender, text):
        super().__init__(rig)
        self.board, self.link, self.sender = board, link, sender
        self.config_text = text

    def health(self):
        return self.sender.latest("health") or {"lcd": None, "board": {"status": None}}

    def status(self):
        return self.health()["board"]["status"]

    def show(self, text, shown=None):
        """Send a top line, and wait until the LCD has it."""
        self.sender.sync()
        self.sender.send("line/1/set", text)
        until(self.top, shown or text)

    def set_keys(self, *down):
        """Return once the board has seen its keys so, and for longer than a contact bounces."""
        self.board.keys = sum(1 << key for key in down)
        until(lambda: self.board.keys_read, self.board.keys)
        time.sleep(2 * BOUNCE_TIME)

    def tap(self, key):
        self.set_keys(key)
        self.set_keys()

    def gestures(self):
        return [(heard["name"], heard["event"]) for heard in self.sender.heard["input"]]


@pytest.fixture
def make_board(mosquitto, sender, make_rig, tmp_path):
    """A board with an LCD on it, and a bridge that has yet to be started.

    `esphome` has more keys for that section, `package` names the board's YAML, and `options`
    are the link's.
    """
    with ExitStack() as stack:

        def make(
            name="pcf8574",
            model=TWENTY_BY_FOUR,
            extra="",
            esphome="",
            bus="",
            package="host",
            **options,
        ):
            rig = make_rig(name, model, clock=RealTime())
            board = stack.enter_context(Board(rig.wire, tmp_path, package))
            link = stack.enter_context(Link(board.port, **options))
            extra = (
                f'mqtt.url = "{mosquitto.url}"\nesphome.host = "{LOOPBACK}"\n'
                f"esphome.port = {link.port}\n{esphome}\n{extra}"
            )
            text = config_text(model, ON_I2C[name].section + bus, extra)
            rig = replace(rig, config=parse_config(text, tmp_path))
            site = BoardSite(rig, board, link, sender, text)
            stack.callback(site.stop)
            return site

        yield make


@pytest.fixture
def start_board(make_board):
    """As `make_board`, with the bridge started and its first frame drawn."""

    def start(*arguments, **options):
        site = make_board(*arguments, **options)
        site.start()
        until(lambda: site.health()["lcd"], "ok")
        return site

    return start


@pytest.fixture
def sender(mosquitto, connect):
    return connect(mosquitto.port)
