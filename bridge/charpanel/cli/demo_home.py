"""The pretend home behind the demo's menu. It works over MQTT, as any client of a menu must."""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from charpanel.mqtt.broker import Broker
from charpanel.mqtt.connection import Connection

ITEMS: list[dict[str, object]] = [
    {"id": "lamp", "name": "Lamp", "type": "switch", "value": False},
    {"id": "heating", "name": "Heating", "type": "number", "value": 20.5}
    | {"min": 7, "max": 30, "step": 0.5, "unit": "°C"},
    {"id": "blind", "name": "Blind", "type": "choice", "value": "Up"}
    | {"options": ["Up", "Half", "Down"]},
    {"id": "pump", "name": "Pump", "type": "switch", "value": False},
    {"id": "gate", "name": "Open the gate", "type": "action", "confirm": True},
    {
        "id": "upstairs",
        "name": "Upstairs",
        "type": "menu",
        "items": [
            {"id": "dimmer", "name": "Dimmer", "type": "number", "value": 40}
            | {"min": 0, "max": 100, "step": 1, "unit": "%", "live": True},
            {"id": "fan", "name": "Fan", "type": "switch", "value": None, "available": False},
            {"id": "bedtime", "name": "Bedtime", "type": "action"},
        ],
    },
]
# The seconds that a device takes, and why one fails.
SLOW = {"blind": 3.0}
BROKEN = {"pump": "No water"}
# A control is acted on only if its claim is granted within this time.
CLAIM_TIME = 2.5
TICK = 0.1


class _Home:
    """Claims each control, acts on it if the bridge agrees, and then tells the menu the result."""

    def __init__(self, connection: Connection, base: str) -> None:
        self._connection = connection
        self._base = base
        # By the claim's ref: the control, and until when a reply counts.
        self._claimed: dict[str, tuple[dict[str, Any], float]] = {}
        # By the item's id: the control, and when its device has finished.
        self._under_way: dict[str, tuple[dict[str, Any], float]] = {}

    def run(self, finished: threading.Event) -> None:
        """Serve the menu until the demo ends."""
        while not finished.is_set():
            self._connection.poll(TICK)
            while self._connection.received:
                message = self._connection.received.popleft()
                take = self._claim if message.topic == self._base + "control" else self._act
                # The demo invites its user to publish, so anything may come.
                with suppress(ValueError, TypeError, KeyError):
                    take(json.loads(message.payload))
            self._report()

    def _claim(self, control: dict[str, Any]) -> None:
        ref = f"home-{control['serial']}"
        self._claimed[ref] = control, time.monotonic() + CLAIM_TIME
        self._send("menu/claim", control | {"ref": ref})

    def _act(self, reply: dict[str, Any]) -> None:
        if reply["ref"] not in self._claimed:
            return
        control, deadline = self._claimed.pop(reply["ref"])
        if not reply["error"] and (now := time.monotonic()) <= deadline:
            self._under_way[control["id"]] = control, now + SLOW.get(control["id"], 0)

    def _report(self) -> None:
        for item, (control, done_at) in [*self._under_way.items()]:
            if time.monotonic() >= done_at:
                del self._under_way[item]
                update = {"id": item}
                if item in BROKEN:
                    update["error"] = BROKEN[item]
                elif control["value"] is not None:
                    update["value"] = control["value"]
                self._send("menu/update", update)

    def _send(self, topic: str, fields: object) -> None:
        self._connection.publish(self._base + topic, json.dumps(fields), qos=1)


@contextmanager
def pretend_home(broker: Broker, panel_id: str) -> Iterator[None]:
    """Answer a panel's controls from another thread, for one `with` block."""
    base, finished = f"{broker.prefix}/{panel_id}/", threading.Event()
    with closing(Connection(broker)) as connection:
        connection.subscribe([base + "control", base + "reply"])
        connection.settle()
        thread = threading.Thread(target=_Home(connection, base).run, args=(finished,))
        thread.start()
        try:
            yield
        finally:
            finished.set()
            thread.join()
