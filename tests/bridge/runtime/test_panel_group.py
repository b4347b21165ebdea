"""A panel that fails or hangs, beside one that does not."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import pytest

from charpanel.config.file import load_config
from charpanel.mqtt.bridge_client import BridgeClient
from charpanel.runtime import panel_group
from charpanel.runtime.coordinator import Coordinator
from charpanel.runtime.panel_group import HANG_TIME, PanelGroup, PanelThread
from tests.support.running import write_config
from tests.support.waiting import PATIENCE, until


@pytest.fixture
def panels(mosquitto, connect, tmp_path, monkeypatch):
    """Runs two. Gives their senders, and the future of what `run` returns."""
    monkeypatch.setattr(panel_group, "CHECK_INTERVAL", 0.02)
    names = "hall", "shed"
    configs = {n: load_config(write_config(tmp_path, mosquitto.url, panel=n)) for n in names}
    group = PanelGroup({name: partial(nullcontext, config) for name, config in configs.items()})
    senders = [connect(mosquitto.port, name) for name in names]
    with ThreadPoolExecutor() as pool:
        result = pool.submit(group.run)
        try:
            for sender in senders:
                sender.sync()
            yield *senders, result
        finally:
            group.stop()


def once(monkeypatch, owner, method, thread, fault):
    """Have a method run into a fault, the next time that this thread calls it."""
    real, faults = getattr(owner, method), [fault]

    def faulty(*arguments):
        if threading.current_thread().name == thread and faults:
            faults.pop()()
        return real(*arguments)

    monkeypatch.setattr(owner, method, faulty)


def hang(monkeypatch, name, free):
    """Have a panel wait until `free`, as if it had begun that long ago."""
    feed = PanelThread.feed

    def stuck(panel, now):
        if panel.name == name and not free.is_set():
            feed(panel, now - HANG_TIME)
            free.wait(PATIENCE)
        return feed(panel, now)

    monkeypatch.setattr(PanelThread, "feed", stuck)


def comes_back(sender):
    until(lambda: len(sender.heard["availability"]) > 1)
    until(lambda: sender.latest("availability"), "online")
    sender.sync()


@pytest.mark.parametrize(
    "place",
    [(Coordinator, "tick", "hall"), (BridgeClient, "_deliver_received", "hall mqtt")],
    ids=["its own thread", "a thread that it started"],
)
def test_a_panel_with_an_exception_is_started_again(panels, monkeypatch, caplog, place):
    hall, shed, _ = panels
    hall.send("line/1/set", "Kept")
    hall.sync()
    once(monkeypatch, *place, lambda: 1 / 0)
    hall.send("line/2/set", "Fails")
    comes_back(hall)
    assert hall.latest("screen")["text"][0].rstrip() == "Kept"
    assert "ZeroDivisionError" in caplog.text
    assert shed.heard["availability"] == ["online"]


def test_a_panel_that_hangs_is_offline_until_that_ends(panels, monkeypatch, caplog):
    (hall, shed, _), free = panels, threading.Event()
    hang(monkeypatch, "hall", free)
    hall.send("line/1/set", "Hangs")
    until(lambda: hall.latest("availability"), "offline")
    shed.sync()
    assert [r.panel for r in caplog.records if "hangs" in r.getMessage()] == ["hall"]
    free.set()
    comes_back(hall)


def test_the_process_gives_up_when_all_hang(panels, monkeypatch):
    (hall, shed, result), free = panels, threading.Event()
    for name, sender in (("hall", hall), ("shed", shed)):
        hang(monkeypatch, name, free)
        sender.send("line/1/set", "Hangs")
    assert result.result(PATIENCE) is False
    free.set()
    until(lambda: not {"hall", "shed"} & {thread.name for thread in threading.enumerate()})
