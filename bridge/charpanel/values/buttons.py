"""Inputs of the type `mqtt`: another device's messages as the panel's keys."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from charpanel.common import validation as valid
from charpanel.common.errors import InputError
from charpanel.common.validation import check
from charpanel.mqtt.connection import Received
from charpanel.panel.commands import KEYS
from charpanel.values.config import SOURCE_KEYS, Value, check_source, reading_table
from charpanel.values.events import Batch, RemotePress
from charpanel.values.extractor import Extractor
from charpanel.values.matching import match

EXAMPLE = '{ single = "next", hold = "select" }'
# The same reading within so many seconds of the last is the same click, or the same hold.
# A held button repeats about every 0.8 s, and one of its messages may be lost.
SAME_CLICK, SAME_HOLD = 0.25, 2.0
# As in hold, on_hold, long_press and brightness_move_up, but not in on_hold_release.
_HOLD = re.compile(r"(?!.*(release|stop)).*(hold|held|long|move|repeat)", re.IGNORECASE)


class MqttButton(NamedTuple):
    """One such input. Its `source` finds a reading, and `keys` says which key that is."""

    source: Value
    keys: Mapping[str, str]


def read_button(name: str, section: dict[str, Any], prefix: str) -> MqttButton:
    """Check a section. `prefix` starts the panels' own topics."""
    place = f"inputs.{name}"
    table = {"type": valid.text, **SOURCE_KEYS, "keys": lambda keys: reading_table(keys, EXAMPLE)}
    given = valid.Table(table, f"{place}.").read_all(section)
    if not (keys := given.pop("keys", None)):
        raise InputError(f"{place} needs keys, such as keys = {EXAMPLE}")
    if "topic" not in given:
        raise InputError(f"{place} needs the topic on which the button sends")
    del given["type"]
    check_source(source := Value(name, **given), place, prefix, "send to `press` instead")
    one_key = valid.one_of((*KEYS, "none"))
    return MqttButton(source, {r: check(f"{place}.keys.{r}", one_key, k) for r, k in keys.items()})


class Buttons:
    """Turns each message into the presses that it stands for."""

    def __init__(self, buttons: Sequence[MqttButton]) -> None:
        self._keys = {button.source.name: button.keys for button in buttons}
        self._extractor = Extractor([button.source for button in buttons], "inputs")
        self.topics = self._extractor.by_topic.keys()
        # Each button's last reading, and when it came.
        self._last: dict[str, tuple[str, float]] = {}

    def read(
        self, message: Received, replay: bool, after: float, now: float
    ) -> list[RemotePress | Batch]:
        """The presses in a message that reached the broker `after` a time, and any complaints."""
        if replay or message.topic not in self.topics:
            return []
        self._extractor.add(message.topic, message.payload, False)
        batch = self._extractor.take() or Batch({}, [])
        presses = [
            RemotePress(name, key, after)
            for name, reading in batch.readings.items()
            if (message.retain or self._is_new(name, reading.text or "", now))
            and (key := match(self._keys[name], reading.text))
        ]
        if presses and message.retain:
            cure = "a retained message is never a key: switch off retain for this device"
            self._extractor.complain(message.topic, cure)
            presses, batch = [], self._extractor.take() or Batch({}, [])
        return [*presses, Batch({}, batch.complaints)] if batch.complaints else [*presses]

    def _is_new(self, name: str, text: str, now: float) -> bool:
        """Note a reading, and say whether it begins a click or a hold."""
        last, at = self._last.get(name, ("", -math.inf))
        hold = _HOLD.match(last)
        # Zigbee2MQTT may send an empty action after each message, also in the middle of a hold.
        if text or not hold:
            self._last[name] = text, now
        return text != last or now - at >= (SAME_HOLD if hold else SAME_CLICK)
