"""A real ESPHome, built for its host platform, with a simulated wire as its I2C bus."""

import errno
import fcntl
import os
import socket
import subprocess
import threading
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

from smbus2 import i2c_msg

from charpanel.mqtt.embedded import LOOPBACK
from tests.support.buzzer import Buzzer
from tests.support.docs import ROOT
from tests.support.ports import reserved_port
from tests.support.processes import child
from tests.support.waiting import until

HERE = Path(__file__).parent
# scripts/environment.sh makes this.
ESPHOME = ROOT / ".venvs/esphome/bin/esphome"
BUILDS = ROOT / "build/esphome"
KEYS_ADDRESS, KNOB_ADDRESS, BUZZER_ADDRESS = 0x10, 0x11, 0x12
NEXT, SELECT, MOTION, DOORBELL = range(4)
# What an ESP8266 takes. The host does not enforce it.
I2C_BUFFER = 128


@cache
def build(name="host"):
    """Build a YAML file of this folder unless that is up to date, and return the program."""
    folder = BUILDS / name
    folder.mkdir(parents=True, exist_ok=True)
    sources = [*HERE.rglob("*.yaml"), HERE / "preload.c", *ROOT.glob("firmware/*.yaml")]
    key, stamp = b"".join(path.read_bytes() for path in sorted(sources)), folder / "sources"
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not stamp.exists() or stamp.read_bytes() != key:
            for command in (
                ["cc", "-shared", "-fPIC", "-o", folder / "preload.so", HERE / "preload.c"],
                [ESPHOME, "compile", HERE / f"{name}.yaml"],
            ):
                environment = os.environ | {"ESPHOME_DATA_DIR": str(folder)}
                done = subprocess.run(command, env=environment, capture_output=True, text=True)
                assert done.returncode == 0, done.stdout + done.stderr
            stamp.write_bytes(key)
    return next(folder.glob("build/*/.pioenvs/*/program"))


class Board(ExitStack):
    """A running board. Its buttons are the bits of `keys`, and its knob's count is `knob`."""

    def __init__(self, wire, folder, name="host"):
        super().__init__()
        self.wire = wire
        self.keys = self.keys_read = self.knob = self.knob_read = 0
        self.buzzer = Buzzer()
        # Held while a test upsets the LCD from another thread.
        self.between_transfers = threading.Lock()
        self.port = self.enter_context(reserved_port())
        self.log = folder / "board.log"
        self._name = name
        self._power = self.enter_context(ExitStack())
        self.switch_on()

    @property
    def section(self):
        """For a config file."""
        return f'esphome = {{host = "{LOOPBACK}", port = {self.port}}}\n'

    def switch_on(self):
        ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        program = build(self._name)
        environment = os.environ | {
            "LD_PRELOAD": str(BUILDS / self._name / "preload.so"),
            "BOARD_PORT": str(self.port),
            "BOARD_WIRE": str(theirs.fileno()),
            "ESPHOME_PREFDIR": str(self.log.parent),
        }
        with theirs, self.log.open("w") as log:
            options = {"stdout": log, "stderr": log, "pass_fds": [theirs.fileno()]}
            self.process = self._power.enter_context(child([program], env=environment, **options))
        self._power.callback(self.process.kill)
        threading.Thread(target=self._serve, args=(ours,), daemon=True).start()
        until(lambda: "setup() finished" in self.log.read_text())
        # The expander that stands in for a pin is high until ESPHome has set it up.
        self.buzzer.beeps = 0

    def switch_off(self):
        self._power.close()

    def _serve(self, link):
        with link, suppress(ConnectionError):
            while packet := link.recv(512):
                link.send(self._transfer(packet[0], packet[2:], packet[1]))

    def _transfer(self, address, data, reads):
        if address == KEYS_ADDRESS:
            self.keys_read = self.keys
            return bytes([0, self.keys_read])
        if address == KNOB_ADDRESS:
            self.knob_read = self.knob
            return bytes([0, self.knob_read & 0xFF])
        if address == BUZZER_ADDRESS:
            if data:
                self.buzzer.drive(data[0] & 1)
            return bytes(1 + reads)
        if len(data) > I2C_BUFFER:
            return bytes([errno.EINVAL])
        write, read = i2c_msg.write(address, data), i2c_msg.read(address, reads)
        try:
            with self.between_transfers:
                self.wire.i2c_rdwr(*[write] * bool(data or not reads), *[read] * bool(reads))
        except OSError:
            return bytes([errno.ENXIO])
        return b"\0" + bytes(read)
