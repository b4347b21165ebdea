"""A single panel that loses a thread is started again, whichever thread it is."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import charpanel
from charpanel.esphome.connection import Connection as BoardConnection
from charpanel.inputs.gpio import GpioInputs
from charpanel.mqtt.connection import Connection
from charpanel.runtime.watchdog import ONLINE, Watchdog
from charpanel.storage import store
from tests.bridge.esphome.conftest import make_board, sender, start_board  # noqa: F401 - fixtures
from tests.support.running import write_config
from tests.support.waiting import PATIENCE, until

PARTS = """
values.power = {topic = "meter/power"}
inputs.hall = {type = "motion", pin = 4}
"""


@pytest.fixture
def kill(monkeypatch):
    """Have the thread of a job die, the next time that it calls a function."""

    def arm(job, owner, name):
        real, armed = getattr(owner, name), [True]

        def faulty(*arguments, **options):
            if threading.current_thread().name.endswith(f" {job}") and armed:
                armed.clear()
                raise ZeroDivisionError
            return real(*arguments, **options)

        monkeypatch.setattr(owner, name, faulty)

    return arm


def comes_back(client, caplog, job):
    until(lambda: "offline" in client.heard["availability"])
    until(lambda: client.latest("availability"), "online")
    client.sync()
    assert f" {job} has failed" in caplog.text
    assert "ZeroDivisionError" in caplog.text


@pytest.mark.parametrize(
    ("job", "owner", "name"),
    [
        ("mqtt", Connection, "poll"),
        ("values", Connection, "poll"),
        ("inputs", GpioInputs, "_step"),
        ("store", store, "encode"),
    ],
)
def test_every_part_works_again_after_a_thread_has_died(
    mosquitto, start_site, connect, kill, caplog, job, owner, name
):
    site, client = start_site(mosquitto.url, PARTS, name="gpiod-4"), connect(mosquitto.port)
    kernel = site.rig.kernel
    client.sync()
    client.send("line/1/set", ":value(power): W")
    until(site.top, "-- W")
    until(lambda: 4 in kernel.watched)
    kill(job, owner, name)
    # Something for each thread to do. A notification that stands is saved at once.
    kernel.contact(4, True)
    client.send("notify", {"text": "Leak", "id": "leak", "duration": 0})
    until(lambda: client.send("/meter/power", "1") or "has failed" in caplog.text)
    comes_back(client, caplog, job)
    client.send("dismiss", {"id": "leak"})
    until(lambda: client.send("/meter/power", "230") or site.top(), "230 W")
    until(lambda: client.latest("health")["inputs"], {})
    until(lambda: 4 in kernel.watched)
    for closed, motion in ((False, []), (True, ["hall"])):
        kernel.contact(4, closed)
        until(lambda: client.latest("state")["motion"], motion)


def test_a_board_is_drawn_on_again_after_its_thread_has_died(start_board, kill, caplog):  # noqa: F811
    site = start_board()
    site.show("Before")
    kill("board", BoardConnection, "run")
    site.sender.send("line/1/set", "Fails")
    comes_back(site.sender, caplog, "board")
    site.show("After")


def test_run_goes_on_and_leaves_the_hook_as_it_was(mosquitto, connect, tmp_path, kill, caplog):
    config, hook = (
        charpanel.load_config(write_config(tmp_path, mosquitto.url)),
        threading.excepthook,
    )
    bridge, client = (
        charpanel.Bridge(config, charpanel.make_bus(config.bus)),
        connect(mosquitto.port),
    )
    with ThreadPoolExecutor() as pool:
        result = pool.submit(bridge.run)
        try:
            client.sync()
            kill("mqtt", Connection, "poll")
            client.send("line/1/set", "Fails")
            comes_back(client, caplog, "mqtt")
        finally:
            bridge.stop()
        result.result(PATIENCE)
    assert threading.excepthook is hook


def test_a_program_still_hears_of_its_own_threads(mosquitto, start_site, connect, monkeypatch):
    failures = []
    monkeypatch.setattr(threading, "excepthook", failures.append)
    start_site(mosquitto.url)
    client = connect(mosquitto.port)
    client.sync()
    threading.Thread(target=lambda: 1 / 0).start()
    until(lambda: [failure.exc_type for failure in failures], [ZeroDivisionError])
    client.sync()
    assert client.heard["availability"] == ["online"]


def test_systemd_is_told_of_the_restart(mosquitto, start_site, connect, kill, monkeypatch):
    statuses = []
    monkeypatch.setattr(Watchdog, "set_status", lambda _, status: statuses.append(status))
    start_site(mosquitto.url)
    client = connect(mosquitto.port)
    client.sync()
    kill("mqtt", Connection, "poll")
    client.send("line/1/set", "Fails")
    until(lambda: "Starting again, as a thread has failed" in statuses)
    until(lambda: statuses[-1], ONLINE)
