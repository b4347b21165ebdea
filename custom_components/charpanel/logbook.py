"""Tells the logbook that a panel's menu was used, so that it names the panel as the cause."""

from collections.abc import Callable
from typing import Any

from homeassistant.const import ATTR_NAME
from homeassistant.core import Event, HomeAssistant, callback

from .const import DOMAIN, EVENT_CONTROL


@callback
def async_describe_events(
    hass: HomeAssistant,
    async_describe_event: Callable[[str, str, Callable[[Event], dict[str, Any]]], None],
) -> None:
    """Describe the event of a control."""

    @callback
    def describe(event: Event) -> dict[str, Any]:
        return {key: event.data.get(key) for key in (ATTR_NAME, "message")}

    async_describe_event(DOMAIN, EVENT_CONTROL, describe)
