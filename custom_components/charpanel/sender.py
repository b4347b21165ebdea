"""Runs the one task that sends a panel its pages, its alarms or its menu."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant


class Sender:
    """Runs `send` in the background, never twice at once. It ends with the entry."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        send: Callable[[], Coroutine[Any, Any, None]],
        name: str,
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._send = send
        self._name = name
        self._task: asyncio.Task[None] | None = None

    def start(self) -> None:
        """Start sending, unless that is under way."""
        if not self._task or self._task.done():
            self._task = self._entry.async_create_background_task(
                self._hass, self._send(), self._name, eager_start=False
            )

    def cancel(self) -> None:
        """Stop sending. The next `start` does not wait for the task to end."""
        if self._task:
            self._task.cancel()
            self._task = None
