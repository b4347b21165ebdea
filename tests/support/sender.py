"""Any other MQTT client: it sends to one panel, and hears all that the panel says."""

import json
import socket
from collections import defaultdict
from itertools import count

from paho.mqtt.client import CallbackAPIVersion, Client

from charpanel.mqtt.embedded import LOOPBACK
from tests.support.waiting import PATIENCE, until

REPORTS = (
    "availability",
    "info",
    "state",
    "screen",
    "health",
    "error",
    "reply",
    "session",
    "input",
    "answer",
)


class Sender:
    def __init__(self, port, panel="hall", login=(None, None), prefix="charpanel"):
        self.base = f"{prefix}/{panel}/"
        self.heard = defaultdict(list)
        self._refs = count()
        self._subscribed = False
        self.client = client = Client(CallbackAPIVersion.VERSION2)
        client.username_pw_set(*login)
        client.reconnect_delay_set(0.1, 0.1)
        client.on_connect = self._on_connect
        client.on_subscribe = lambda *_: setattr(self, "_subscribed", True)
        client.on_disconnect = lambda *_: setattr(self, "_subscribed", False)
        client.on_message = self._on_message
        client.connect(LOOPBACK, port)
        client.loop_start()
        until(lambda: self._subscribed)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.disconnect()
        self.client.loop_stop()

    def send(self, topic, payload="", qos=1, retain=False):
        until(lambda: self._subscribed)
        topic = topic.removeprefix("/") if topic.startswith("/") else self.base + topic
        payload = json.dumps(payload) if isinstance(payload, dict) else payload
        self.client.publish(topic, payload, qos, retain).wait_for_publish(PATIENCE)

    def sync(self):
        """Return once the panel has drawn and reported all that was sent before."""
        until(lambda: self.latest("availability"), "online")
        ref = f"sync-{id(self)}-{next(self._refs)}"
        self.send("dismiss", {"id": "no such notification", "ref": ref})
        until(lambda: any(reply["ref"] == ref for reply in self.heard["reply"]))

    def latest(self, name):
        return self.heard[name][-1] if self.heard[name] else None

    def _on_connect(self, client, *_):
        client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.heard["availability"].clear()
        client.subscribe([(self.base + name, 0) for name in REPORTS])

    def _on_message(self, _client, _data, message):
        text = message.payload.decode(errors="replace")
        try:
            value = json.loads(text)
        except (ValueError, RecursionError):
            value = text
        self.heard[message.topic.removeprefix(self.base)].append(value)
