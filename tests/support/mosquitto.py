"""A real Mosquitto on a free loopback port."""

import getpass
import os
import shutil
import signal
import subprocess
from contextlib import ExitStack, contextmanager

from charpanel.mqtt.embedded import LOOPBACK
from tests.support.ports import reserved_port
from tests.support.waiting import until


def program(name):
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/usr/local/sbin")
    assert path, f"{name} is not installed: scripts/test installs it"
    return path


class Mosquitto:
    def __init__(self, folder, *settings):
        self.folder = folder
        self._held = ExitStack()
        self.port = self._held.enter_context(reserved_port())
        self.url = f"mqtt://{LOOPBACK}:{self.port}"
        self._process = None
        lines = [
            f"user {getpass.getuser()}",
            "set_tcp_nodelay true",
            f"persistence_location {folder}/",
        ]
        if not any(setting.startswith("allow_anonymous") for setting in settings):
            lines.append("allow_anonymous true")
        lines += f"listener {self.port} {LOOPBACK}", *settings
        (folder / "mosquitto.conf").write_text("\n".join(lines) + "\n")

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        with self._held:
            self.stop()

    def start(self):
        log = self.folder / "log"
        with log.open("w") as output:
            command = [program("mosquitto"), "-c", self.folder / "mosquitto.conf"]
            self._process = subprocess.Popen(command, stdout=output, stderr=output)
        # It says so once all of its listeners are open.
        until(lambda: self._process.poll() is not None or " running\n" in log.read_text())
        assert self._process.poll() is None, log.read_text()

    @contextmanager
    def frozen(self):
        self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self._process.send_signal(signal.SIGCONT)

    def stop(self):
        # Mosquitto forgets a signal that comes just before its main loop, so ask until it goes.
        until(lambda: self._process.terminate() or self._process.poll() is not None)


def password_file(path, **passwords):
    path.write_text("".join(f"{user}:{password}\n" for user, password in passwords.items()))
    path.chmod(0o600)
    subprocess.run([program("mosquitto_passwd"), "-U", path], check=True)
    return f"password_file {path}"
