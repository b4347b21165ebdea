"""The broker of a history: a Mosquitto with persistence, and the house that talks to it."""

import signal

from tests.support.mosquitto import Mosquitto
from tests.support.sender import Sender
from tests.support.waiting import until


class Broker(Mosquitto):
    """It saves only when it is told to, and at a clean stop. `house` is None while it is down."""

    def __init__(self, folder):
        folder.mkdir()
        super().__init__(folder, "persistence true", "autosave_interval 0")
        self.house = None

    def start(self):
        super().start()
        self.house = Sender(self.port)
        self.house.client.subscribe(self.house.base + "control")

    def stop(self):
        self._close_house()
        super().stop()

    def kill(self):
        """End it without a save, so that it starts again from its last one."""
        self._close_house()
        self._process.kill()
        self._process.wait()

    def save(self):
        """Write its sessions and messages to the disk, as it usually does each half hour."""

        def saves():
            return (self.folder / "log").read_text().count("Saving in-memory database")

        before = saves()
        self._process.send_signal(signal.SIGUSR1)
        until(lambda: saves() > before)
        # It has one thread, so it answers only when the file is written.
        self.house.send("/barrier")

    def _close_house(self):
        if house := self.house:
            self.house = None
            house.__exit__()
