"""One bridge, as seen through Home Assistant's MQTT client."""

import asyncio
import math
import re
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any

from homeassistant.components import mqtt
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.json import json_bytes
from homeassistant.util.ulid import ulid_now

from . import reports
from .const import LOGGER, PAGE_PREFIX
from .errors import failed, invalid

ANSWER_TIME = 5.0
# The bridge does not read a larger payload, and so could not reply to it.
MAX_PAYLOAD = 16 * 1024
# Any word in quotes may be one. Elsewhere, only ours can be told from ordinary words.
_PAGE_NAME = re.compile(rf'(?<=")[\w-]+(?=")|\b{PAGE_PREFIX}\w+')

_PARSERS: dict[str, Callable[[Any], Any]] = {
    "info": reports.INFO,
    "state": reports.STATE,
    "screen": reports.SCREEN,
    "health": reports.HEALTH,
}
RETAINED = ("availability", *_PARSERS, "session")
_EVENTS: dict[str, Callable[[Any], Any]] = {
    "input": reports.INPUT,
    "answer": reports.ANSWER,
    "control": reports.CONTROL,
}


class Panel:
    """The client of one bridge: sends commands, and holds the latest valid copy of each report."""

    info: reports.Info | None = None
    state: reports.State | None = None
    screen: reports.Screen | None = None
    health: reports.Health | None = None
    # The latest of each, for the listeners to read.
    input: reports.Gesture | None = None
    answer: reports.Answer | None = None
    control: reports.Control | None = None
    # None until the bridge has been heard of.
    online: bool | None = None
    # The page that was asked for, until the rotation leaves it.
    chosen: str | None = None
    # The loop's time until which a card has asked for every change of the screen.
    followed_until = -math.inf

    def __init__(self, hass: HomeAssistant, prefix: str, panel_id: str) -> None:
        self.id = panel_id
        # Maps the names of pages to their titles. A loaded entry knows them.
        self.page_titles: Callable[[], dict[str, str]] = dict
        self._hass = hass
        self._base = f"{prefix}/{panel_id}/"
        self._listeners: defaultdict[str, list[CALLBACK_TYPE]] = defaultdict(list)
        self._subscriptions: list[CALLBACK_TYPE] = []
        self._replies: dict[str, asyncio.Future[reports.Reply]] = {}
        self._malformed: set[str] = set()

    async def async_start(self) -> None:
        """Subscribe, and give the retained reports some time to arrive."""
        if not await mqtt.async_wait_for_mqtt_client(self._hass):
            return
        self._subscriptions.append(
            mqtt.async_subscribe_connection_status(self._hass, self._on_broker)
        )
        for name in ("reply", *_EVENTS, *_PARSERS, "availability"):
            self._subscriptions.append(
                await mqtt.async_subscribe(
                    self._hass, self._base + name, self._on_message, encoding=None
                )
            )
        heard = asyncio.Event()
        stops = [self.listen(name, heard.set) for name in ("info", "state", "availability")]
        with suppress(TimeoutError):
            async with asyncio.timeout(ANSWER_TIME):
                while not (self.info and self.state and self.online is not None):
                    heard.clear()
                    await heard.wait()
        for stop in stops:
            stop()

    @callback
    def async_stop(self) -> None:
        """Unsubscribe."""
        while self._subscriptions:
            self._subscriptions.pop()()
        self._call_listeners("stop")

    @callback
    def listen(self, name: str, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Call a listener after each message on one of the reports' topics."""
        self._listeners[name].append(listener)
        return lambda: self._listeners[name].remove(listener)

    def has_feature(self, feature: str) -> bool:
        """Whether the bridge lists something that not every release or module has."""
        return bool(self.info and feature in self.info.features)

    def require_feature(self, feature: str) -> None:
        """Raise an error if the bridge is too old for a feature."""
        if not self.has_feature(feature):
            raise invalid("too_old", id=self.id)

    async def show(self, page: str, hold: str | None = None) -> None:
        """Turn to a page, `next` or `previous`."""
        await self.command("show", page=page, hold=hold)
        self.chosen = self.state.page if self.state else None
        self.refresh_state()

    async def resume_rotation(self) -> None:
        """End any hold, by turning to the page that is already shown."""
        await self.command("show", page=self.state.page if self.state else "next")
        self.chosen = None
        self.refresh_state()

    @callback
    def refresh_state(self) -> None:
        """Call the state's listeners, after a change to what Home Assistant adds to that report."""
        self._call_listeners("state")

    async def command(self, topic: str, /, **fields: Any) -> reports.Reply:
        """Send a command, and wait until the bridge has carried it out."""
        ref = ulid_now()
        if not (fields.get("color") and self.has_feature("color")):
            # An earlier bridge would complain of the key.
            fields.pop("color", None)
        payload = json_bytes({**fields, "ref": ref})
        if len(payload) > MAX_PAYLOAD:
            raise invalid("too_large")
        self._replies[ref] = self._hass.loop.create_future()
        try:
            await mqtt.async_publish(self._hass, self._base + topic, payload, qos=1)
            async with asyncio.timeout(ANSWER_TIME):
                reply = await self._replies[ref]
        except TimeoutError:
            raise failed("no_reply", id=self.id) from None
        finally:
            del self._replies[ref]
        if reply.error:
            raise invalid("refused", reason=self._with_titles(reply.error))
        return reply

    def _with_titles(self, reason: str) -> str:
        """Put titles in place of the pages' names in the bridge's words, as users know no names."""
        titles = self.page_titles()
        return _PAGE_NAME.sub(lambda name: titles.get(name[0], name[0]), reason)

    async def send_or_queue(self, topic: str, /, **fields: Any) -> None:
        """Send a command and wait for it, or leave it at the broker if the bridge is offline."""
        await (self.command if self.online else self.send_without_waiting)(topic, **fields)

    async def send_without_waiting(self, topic: str, /, **fields: Any) -> None:
        """Send a command, and wait for no reply."""
        # Without the broker too, the MQTT client complains, and sends it later.
        with suppress(HomeAssistantError):
            payload = json_bytes({**fields, "ref": ulid_now()})
            await mqtt.async_publish(self._hass, self._base + topic, payload, qos=1)

    async def clear_retained(self) -> None:
        """Clear what the broker retains of this panel."""
        # A message that cannot be sent now is sent later, when the panel may prove to be alive.
        if not (
            await mqtt.async_wait_for_mqtt_client(self._hass) and mqtt.is_connected(self._hass)
        ):
            raise HomeAssistantError("the broker is not connected")
        for name in RETAINED:
            await mqtt.async_publish(self._hass, self._base + name, "", qos=1, retain=True)

    @callback
    def _on_broker(self, connected: bool) -> None:
        # On reconnecting, the retained availability arrives again.
        if not connected:
            self.online = False
            self._call_listeners("availability")

    @callback
    def _on_message(self, message: mqtt.ReceiveMessage) -> None:
        name = message.topic.removeprefix(self._base)
        if name == "reply":
            reply = reports.parse(reports.REPLY, message.payload)
            if reply and (waiter := self._replies.get(reply.ref)) and not waiter.done():
                waiter.set_result(reply)
        elif name in _EVENTS:
            # The bridge retains none, so one that is replayed did not just happen.
            if not message.retain and (event := reports.parse(_EVENTS[name], message.payload)):
                setattr(self, name, event)
                self._call_listeners(name)
        elif name == "availability":
            self.online = message.payload == b"online"
            self._call_listeners(name)
        elif report := reports.parse(_PARSERS[name], message.payload):
            setattr(self, name, report)
            if self.state and self.state.page != self.chosen:
                self.chosen = None
            self._call_listeners(name)
        elif message.payload and name not in self._malformed:
            self._malformed.add(name)
            LOGGER.warning("Ignoring a malformed message on %s", message.topic)

    def _call_listeners(self, name: str) -> None:
        for listener in [*self._listeners[name]]:
            listener()

    # As releases up to 1.1.0 named them.
    forget = clear_retained
    has = has_feature
    need = require_feature
    post = send_without_waiting
    tell = send_or_queue


@asynccontextmanager
async def temporary_panel(hass: HomeAssistant, prefix: str, panel_id: str) -> AsyncIterator[Panel]:
    """Connect to a panel for the length of a `with` block, without a loaded entry."""
    panel = Panel(hass, prefix, panel_id)
    try:
        await panel.async_start()
        yield panel
    finally:
        panel.async_stop()


# As releases up to 1.1.0 named it.
visit = temporary_panel
