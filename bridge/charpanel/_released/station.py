"""The retired classes of `station/`, on today's runtime."""

import json
import math

from charpanel._released.reporter import Undelivered
from charpanel.common.now import Now
from charpanel.config.file import Config
from charpanel.inputs.events import InputEvent
from charpanel.lcd.bus import Bus
from charpanel.lcd.display import Display
from charpanel.mqtt.deliveries import ANSWER
from charpanel.panel.commands import Answer
from charpanel.reports.reporter import Publisher
from charpanel.runtime.coordinator import Coordinator, Event
from charpanel.runtime.displays import expander_buttons
from charpanel.runtime.input_handler import InputHandler


class Station(Coordinator):
    """A `Coordinator`, with the parameters that it had."""

    def __init__(self, config: Config, bus: Bus, outlet: Publisher, now: Now) -> None:
        super().__init__(config, bus, outlet, now)

    def take(self, event: Event | Undelivered, now: Now) -> None:
        """Deal with one event. An answer that was lost is known by its payload."""
        if not isinstance(event, Undelivered):
            super().take(event, now)
            return
        ledger = self._persistence.ledger
        sent = {entry.message: entry.item for entry in ledger.entries.values()}
        ledger.add(sent.get((ANSWER, event.payload)) or Answer(json.loads(event.payload)["id"]))


class Controls(InputHandler):
    """An `InputHandler` that also polls an expander's buttons, as the display now does."""

    def __init__(self, config: Config, bus: Bus) -> None:
        super().__init__(config)
        self.buttons = expander_buttons(config, bus)

    def poll(self, display: Display, now: float) -> list[InputEvent]:
        """What the buttons have done."""
        return self.buttons.poll(display, now) if self.buttons else []

    def next_due(self, display: Display, now: float) -> float:
        """When to poll again."""
        return now + self.buttons.wait() if self.buttons and display.is_open else math.inf
