"""A guest that looks like a Pi: run a command, read the glass, reboot."""

import json
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import count
from typing import NamedTuple

from tests.support.waiting import until
from tests.system.qemu import make_disks, qemu
from tests.system.wires import Wires

USER = "pi"
BACKPACK = 0x27
# An emulator on a busy host is some fifty times slower than the host.
PATIENCE = 180


class Result(NamedTuple):
    status: int
    output: str


def soon(condition, expected=...):
    """As `until`, at the guest's pace."""
    until(condition, expected, PATIENCE)


class Guest:
    def __init__(self, folder):
        self.wires = Wires()
        self._folder = folder
        self._numbers = count()
        self._results = {}
        self._booted = ExitStack()

    def __enter__(self):
        make_disks(self._folder)
        self._boot()
        return self

    def __exit__(self, *_):
        self._booted.close()

    def run(self, script, user=USER, answers=None, timeout=PATIENCE):
        """The output of a script that must succeed. It runs in a login shell, with `set -e`."""
        status, output = self.attempt(script, user, answers, timeout)
        assert status == 0, f"`{script}` ended with {status}:\n{output}"
        return output

    def attempt(self, script, user=USER, answers=None, timeout=PATIENCE):
        """As `run`, but it may fail. All that it wrote to an LCD is on the glass when it returns.

        `answers` maps a part of each question to what is typed. Others get only Enter.
        """
        return self.start(script, user, answers, timeout).result(timeout + PATIENCE)

    def start(self, script, user=USER, answers=None, timeout=PATIENCE):
        """As `attempt`, in the background: a Future of the result."""
        number = next(self._numbers)
        self._results[number] = result = Future()
        print(f"{user}$ {script}")
        fields = {"script": script, "user": user, "answers": answers, "timeout": timeout}
        self._agent.sendall(json.dumps({"number": number, **fields}).encode() + b"\n")
        return result

    def glass(self, lcd=BACKPACK):
        """The rows of the LCD on a backpack's address, or on `GPIO`."""
        return self.wires.glass(lcd)

    def top(self, lcd=BACKPACK):
        return self.glass(lcd)[0]

    def pin(self, number):
        """A GPIO line's level, as the kernel has it."""
        return int(self.run(f"cat /run/header/sim_gpio{number}/value", "root"))

    def pull(self, number, direction):
        """Pull a GPIO line "up" or "down" from outside, as a button would."""
        self.run(f"echo pull-{direction} >/run/header/sim_gpio{number}/pull", "root")

    def fit(self, *addresses):
        """Have backpacks at just these addresses, until the next boot."""
        listed = ",".join(map(hex, addresses))
        self.run(f"echo {listed} >/sys/module/backpacks/parameters/addresses", "root")

    def shut_down(self):
        """In good order. The glass stays as it was left."""
        self.start("systemctl poweroff", "root")
        self._process.wait(PATIENCE)
        self._booted.close()

    def power_on(self):
        """The LCDs lost their power too, so whatever they show now was written in this boot."""
        self.wires.replace_modules()
        self._boot()

    def reboot(self):
        self.shut_down()
        self.power_on()

    def _boot(self):
        with ExitStack() as stack:
            readers = stack.enter_context(ThreadPoolExecutor())
            self._process, self._agent, wires = stack.enter_context(
                qemu(self._folder, "agent", "wires")
            )
            self._readers = [
                readers.submit(_read, wires, self.wires.play),
                readers.submit(_read, self._agent, self._finish),
            ]
            try:
                self.run("systemctl is-system-running --wait", "root")
            except Exception as error:
                error.add_note((self._folder / "console").read_text(errors="replace"))
                raise
            self._booted = stack.pop_all()

    def _finish(self, line):
        reply = json.loads(line)
        print(reply["output"], end="")
        result = self._results.pop(reply["number"])
        soon(lambda: reply["number"] in self.wires.done or self._readers[0].done())
        if reply["number"] in self.wires.done:
            result.set_result(Result(reply["status"], reply["output"]))
        else:
            result.set_exception(self._readers[0].exception() or EOFError("the guest has gone"))


def _read(port, handle):
    with suppress(ConnectionResetError), port.makefile(errors="replace") as lines:
        for line in lines:
            handle(line)
