"""Finds panels on the broker. MQTT's own discovery learns of an integration only at a restart."""

import asyncio
from collections.abc import Container
from contextlib import ExitStack, suppress

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback

from . import reports
from .const import DEFAULT_PREFIX
from .panel import ANSWER_TIME, temporary_panel

# The usual prefix has its own, as a broker may refuse the wider ones. `#` would fetch everything.
TOPICS = [f"{prefix}/+/info" for prefix in (DEFAULT_PREFIX, "+", "+/+", "+/+/+")]
# Retained messages follow the broker's acknowledgement, and nothing marks the last of them.
LISTENING_TIME = 0.5


async def async_find_panels(hass: HomeAssistant) -> dict[str, reports.Info]:
    """The panels that have announced themselves on the broker, by `prefix/id`."""
    found: dict[str, reports.Info] = {}
    subscribed = asyncio.Event()

    @callback
    def on_message(message: mqtt.ReceiveMessage) -> None:
        if info := reports.parse(reports.INFO, message.payload):
            found[message.topic.removesuffix("/info")] = info

    with ExitStack() as stack:
        for topic in TOPICS:
            stack.callback(await mqtt.async_subscribe(hass, topic, on_message, encoding=None))
        stack.callback(mqtt.async_on_subscribe_done(hass, TOPICS[-1], 0, subscribed.set))
        with suppress(TimeoutError):
            await asyncio.wait_for(subscribed.wait(), ANSWER_TIME)
            await asyncio.sleep(LISTENING_TIME)
    return found


async def async_wait_for_panel(
    hass: HomeAssistant, panel_id: str, known: Container[str | None], seconds: float
) -> tuple[str, reports.Info] | None:
    """Wait for a new panel to be online under any prefix. Return that prefix, and its info."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            while True:
                for base in await async_find_panels(hass):
                    prefix, _, id_ = base.rpartition("/")
                    if id_ == panel_id and base not in known:
                        async with temporary_panel(hass, prefix, id_) as panel:
                            if panel.online and panel.info:
                                return prefix, panel.info
    return None
