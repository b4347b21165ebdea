"""Other people's brokers, each fresh, with every listener on loopback."""

import os
import socket
import subprocess
from contextlib import ExitStack, contextmanager

from charpanel.mqtt.embedded import LOOPBACK
from tests.support.ports import reserved_port
from tests.support.processes import child
from tests.support.waiting import until
from tests.system.cache import cached

START_TIME = 120


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


@contextmanager
def _server(command, port, log, **options):
    with (
        log.open("w") as output,
        child(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options
        ) as process,
    ):
        until(lambda: process.poll() is not None or _listens(port), timeout=START_TIME)
        assert process.poll() is None, log.read_text()
        yield


@contextmanager
def aedes(folder):
    with reserved_port() as port:
        command = ["node", cached("aedes") / "serve.js", LOOPBACK, str(port)]
        with _server(command, port, folder / "log"):
            yield port


@contextmanager
def rabbitmq(folder):
    libraries = cached("rabbitmq") / "usr/lib"
    erlang = libraries / "erlang"
    [tools] = erlang.glob("erts-*/bin")
    [server] = libraries.glob("rabbitmq/lib/*/sbin/rabbitmq-server")
    with ExitStack() as stack:
        port, epmd, distribution = (stack.enter_context(reserved_port()) for _ in range(3))
        (folder / "plugins").write_text("[rabbitmq_mqtt].\n")
        (folder / "rabbitmq.conf").write_text(
            "listeners.tcp = none\n"
            f"mqtt.listeners.tcp.default = {LOOPBACK}:{port}\n"
            f"distribution.listener.interface = {LOOPBACK}\n"
        )
        environment = {
            "PATH": f"{erlang / 'bin'}:{os.defpath}",
            "HOME": folder,
            "LANG": "C.UTF-8",
            "ERL_ROOTDIR": erlang,
            "ERL_EPMD_ADDRESS": LOOPBACK,
            "ERL_EPMD_PORT": str(epmd),
            "RABBITMQ_DIST_PORT": str(distribution),
            "RABBITMQ_NODENAME": "rabbit@localhost",
            "RABBITMQ_CONF_ENV_FILE": folder / "none",
            "RABBITMQ_CONFIG_FILE": folder / "rabbitmq.conf",
            "RABBITMQ_ENABLED_PLUGINS_FILE": folder / "plugins",
            "RABBITMQ_MNESIA_BASE": folder / "data",
            "RABBITMQ_LOG_BASE": folder,
            "RABBITMQ_LOGS": "-",
        }
        # Left to itself, Erlang starts a port mapper that outlives it.
        for command, number in ((tools / "epmd", epmd), (server, port)):
            log = folder / f"{command.name}.log"
            stack.enter_context(_server([command], number, log, env=environment, cwd=folder))
        yield port
