"""Carries out a control: once, promptly or not at all, and then sees whether it has worked."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID, ATTR_NAME, STATE_UNAVAILABLE
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.event import async_track_state_change_event

from .. import reports
from ..const import EVENT_CONTROL, LOGGER
from ..panel import Panel
from ..runtime_data import CharpanelConfigEntry
from .controls import Control

# The bridge grants a claim within 7 s of the key, so with this the call is within ten.
CLAIM_SECONDS = 2.5
# The bridge waits ten seconds for the result.
EFFECT_SECONDS = 8.0


async def claim(panel: Panel, request: reports.Control) -> bool:
    """Ask the bridge whether a control still stands. It says so once, and only of its own."""
    asked = time.monotonic()
    try:
        await panel.command("menu/claim", serial=request.serial, id=request.id, value=request.value)
    except HomeAssistantError as error:
        LOGGER.debug("A control of the panel %s does not stand: %s", panel.id, error)
        return False
    # A timeout would not do: after a stall, the reply may be read before the timer fires.
    return time.monotonic() - asked <= CLAIM_SECONDS


def announce(hass: HomeAssistant, entry: CharpanelConfigEntry, message: str) -> Context:
    """Fire the event that the logbook gives as the cause of all that is done in its context."""
    context = Context()
    device = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)[0]
    data = {ATTR_DEVICE_ID: device.id, ATTR_NAME: device.name_by_user or device.name}
    hass.bus.async_fire(EVENT_CONTROL, data | {"message": message}, context=context)
    return context


async def carry_out(
    hass: HomeAssistant,
    control: Control,
    value: Any,
    context: Context,
    look_again: Callable[[], Control | None],
) -> str | None:
    """Call a control's action, and wait for its effect. Return the key of a failure's words."""

    def has_worked() -> bool:
        now = look_again()
        return bool(now and now.state.state != STATE_UNAVAILABLE and control.has_worked(value, now))

    news = asyncio.Event()
    stop = async_track_state_change_event(
        hass, control.state.entity_id, callback(lambda _: news.set())
    )
    # It is never cancelled: stopped halfway, an action could leave a motor running.
    call = hass.async_create_background_task(
        _call(hass, control, value, context), "charpanel control"
    )
    call.add_done_callback(lambda _: news.set())
    try:
        with suppress(TimeoutError):
            async with asyncio.timeout(EFFECT_SECONDS):
                while not (call.done() and (not call.result() or has_worked())):
                    await news.wait()
                    news.clear()
    finally:
        stop()
    if call.done() and not call.result():
        return "failed"
    return None if has_worked() else "no_effect"


async def _call(hass: HomeAssistant, control: Control, value: Any, context: Context) -> bool:
    """Call the action, and return whether it raised no error."""
    (action, data), state = control.call(value), control.state
    data = data | {ATTR_ENTITY_ID: state.entity_id}
    try:
        await hass.services.async_call(state.domain, action, data, blocking=True, context=context)
    except Exception as error:
        # Another integration's action may raise anything.
        LOGGER.warning("The menu could not %s %s: %r", action, state.entity_id, error)
        return False
    return True
