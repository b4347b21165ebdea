import socket

import pytest

from charpanel.display.models import VISHAY_PARTS
from charpanel.mqtt.embedded import LOOPBACK, embedded_broker
from charpanel.mqtt.events import Message
from charpanel.mqtt.replay_filter import ReplayFilter
from tests.support.rigs import BUSES
from tests.support.waiting import until


@pytest.fixture(params=["mosquitto", "amqtt"])
def port(request):
    """A broker that speaks MQTT 5, and one that speaks only 3.1.1."""
    if request.param == "mosquitto":
        yield request.getfixturevalue("mosquitto").port
    else:
        with embedded_broker() as number:
            yield number


@pytest.fixture
def pair(port, start_site, connect):
    site, sender = start_site(f"{LOOPBACK}:{port}"), connect(port)
    sender.sync()
    yield site, sender
    site.stop()


def stop(site, sender):
    site.stop()
    until(lambda: sender.latest("availability"), "offline")


def restart(site, sender):
    stop(site, sender)
    site.start()
    sender.sync()


@pytest.mark.parametrize("bus", BUSES)
def test_every_bus_shows_what_mqtt_sends_on_every_module(mosquitto, start_site, connect, bus):
    sender = connect(mosquitto.port)
    for part in VISHAY_PARTS:
        site = start_site(mosquitto.url, name=bus, model=part)
        sender.sync()
        sender.send("line/1/set", "Łódź :bell:")
        sender.send("backlight/set", "OFF")
        sender.sync()
        assert site.top() == "Łódź 🔔"
        assert site.rig.lit is (bus in ("lcdxio", "grove-mono"))
        assert not site.rig.controller.violations
        stop(site, sender)


def test_reports_are_retained_for_a_late_listener(pair, port, connect):
    _, sender = pair
    sender.send("line/1/set", "Hello")
    until(lambda: sender.latest("screen")["text"][0].strip(), "Hello")
    late = connect(port)
    until(lambda: all(map(late.latest, ("availability", "info", "state", "screen", "health"))))
    assert late.latest("state")["lines"] == ["Hello", "", "", ""]


def test_a_broadcast_reaches_the_panel(pair):
    site, sender = pair
    sender.send("/charpanel/all/notify", {"message": "Everyone", "id": "x"})
    until(site.top, "Everyone")
    sender.send("/charpanel/all/dismiss", "x")
    until(site.top, "")


def test_a_retained_replay_never_undoes_a_newer_command(pair):
    site, sender = pair
    sender.send("line/1/set", "Retained", retain=True)
    sender.send("page/gone/set", "Deleted", retain=True)
    sender.send("line/1/set", "Newer")
    sender.send("page/gone/set", "")
    sender.sync()
    restart(site, sender)
    assert (site.top(), sender.latest("state")["pages"]) == ("Newer", ["main"])
    sender.send("line/1/set", "Retained", retain=True)
    until(site.top, "Retained")


def test_a_retained_command_from_while_it_was_away_is_applied(pair):
    site, sender = pair
    sender.send("line/1/set", "Old", retain=True)
    sender.sync()
    stop(site, sender)
    sender.send("line/1/set", "While away", qos=0, retain=True)
    sender.send("/settle")
    site.start()
    until(site.top, "While away")


def test_events_are_never_acted_on_from_a_replay(port, start_site, connect):
    sender = connect(port)
    events = {
        "notify": "Old",
        "identify": "x",
        "backlight/set": "TOGGLE",
        "clear": "x",
        "show": "none",
    }
    for topic, payload in {"line/1/set": "State", "/charpanel/all/notify": "Old", **events}.items():
        sender.send(topic, payload, retain=True)
    site = start_site(f"{LOOPBACK}:{port}")
    sender.sync()
    assert (site.top(), site.rig.module.lit, sender.heard["error"]) == ("State", True, [])
    sender.send("notify", "Live", retain=True)
    until(site.top, "Live")
    restart(site, sender)
    assert site.top() == "State"
    site.stop()


@pytest.mark.parametrize(("long_outage", "top"), [(300, "Ring"), (0, "Line 49")])
def test_commands_wait_at_the_broker_and_notifications_only_briefly(
    mosquitto, start_site, connect, monkeypatch, long_outage, top
):
    site, sender = start_site(mosquitto.url), connect(mosquitto.port)
    sender.sync()
    stop(site, sender)
    for number in range(50):
        sender.send("line/1/set", f"Line {number}")
    sender.send("notify", "Ring")
    monkeypatch.setattr("charpanel.runtime.origins.LONG_OUTAGE", long_outage)
    site.start()
    sender.sync()
    assert (site.top(), sender.latest("state")["lines"][0]) == (top, "Line 49")


@pytest.mark.parametrize("persistence", ["true", "false"])
def test_it_carries_on_after_the_broker_restarts(start_mosquitto, start_site, connect, persistence):
    broker = start_mosquitto(f"persistence {persistence}")
    site, sender = start_site(broker.url), connect(broker.port)
    sender.sync()
    sender.send("line/1/set", "Retained", retain=True)
    sender.send("notify", {"message": "Once", "id": "x"}, retain=True)
    sender.send("dismiss", "x")
    sender.send("line/1/set", "Newer")
    sender.sync()
    marker = sender.latest("session")
    broker.stop()
    broker.start()
    sender = connect(broker.port)
    until(lambda: sender.latest("session") not in (None, marker))
    sender.sync()
    assert (site.top(), sender.latest("state")["lines"][0], sender.latest("info")["id"]) == (
        "Newer",
        "Newer",
        "hall",
    )
    sender.send("line/1/set", "Works again")
    until(site.top, "Works again")


def test_a_backlog_survives_a_broker_that_persists(start_mosquitto, start_site, connect):
    broker = start_mosquitto("persistence true")
    site, sender = start_site(broker.url), connect(broker.port)
    sender.sync()
    stop(site, sender)
    sender.send("notify", "Kept")
    broker.stop()
    broker.start()
    site.start()
    until(site.top, "Kept")


def test_it_waits_for_a_broker_that_is_not_up_yet(mosquitto, start_site, connect, caplog):
    mosquitto.stop()
    site = start_site(mosquitto.url, model=None)
    until(lambda: f"Cannot reach {mosquitto.url}" in caplog.text)
    assert site.rig.controller.cells.rstrip() == b"hall"
    mosquitto.start()
    connect(mosquitto.port).sync()
    assert caplog.text.count("Cannot reach") == 1


def test_a_flood_ends_with_its_last_message(mosquitto, start_site, connect):
    site, sender = start_site(mosquitto.url), connect(mosquitto.port)
    sender.sync()
    for number in range(900):
        sender.client.publish(sender.base + "line/1/set", str(number))
    until(site.top, "899")


def test_huge_payloads_are_refused_or_dropped_and_stall_nothing(mosquitto, start_site, connect):
    site, sender = start_site(mosquitto.url), connect(mosquitto.port)
    sender.sync()
    for size in (1_000_000, 5_000_000):
        sender.send("text/set", "x" * size)
    sender.sync()
    assert [error["error"] for error in sender.heard["error"]] == [
        "the payload is too large: the limit is 16384 bytes"
    ]
    assert site.top() == "hall"


def test_a_server_that_is_not_a_broker_is_named(start_site, caplog):
    with socket.create_server((LOOPBACK, 0)) as server:
        start_site(f"{LOOPBACK}:{server.getsockname()[1]}")
        connection, _ = server.accept()
        with connection:
            connection.sendall(b"HTTP/1.1 400 Bad Request\r\n" * 9)
        until(lambda: "mqtt.url" in caplog.text)


def test_without_the_retain_flag_the_ledger_remembers_the_first_and_the_recent():
    ledger = ReplayFilter({})
    for number in range(100):
        assert ledger.is_news(Message("line/1/set", b"%d" % number, retained=None))

    def replay_is_news(number):
        return ReplayFilter(ledger.seen).is_news(
            Message("line/1/set", b"%d" % number, retained=True, replay=True)
        )

    assert [replay_is_news(number) for number in (0, 50, 93, 99)] == [False, True, False, False]


def test_a_topic_without_its_set_is_explained(mosquitto, start_site, connect):
    start_site(mosquitto.url)
    sender = connect(mosquitto.port)
    sender.sync()
    for topic in ("line/1", "page/a", "glyph/a", "text", "backlight"):
        sender.send(topic, "x")
    sender.sync()
    assert [error["error"].split()[-1] for error in sender.heard["error"]] == [
        "line/<n>/set?",
        "page/<name>/set?",
        "glyph/<name>/set?",
        "text/set?",
        "backlight/set?",
    ]


def test_the_log_never_ends_on_an_outage_that_is_over(mosquitto, start_site, caplog):
    caplog.set_level("INFO")
    start_site(mosquitto.url)
    until(lambda: "Connected" in caplog.text)
    mosquitto.stop()
    until(lambda: "Cannot reach" in caplog.text)
    mosquitto.start()
    until(lambda: caplog.messages[-1].startswith("Connected"))
