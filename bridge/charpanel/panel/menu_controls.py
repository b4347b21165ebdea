"""Sees to it that a control acts once, and within ten seconds of its key, or not at all.

A network can hold a message up, and a broker can deliver it twice. So whoever acts on a control
first claims it. The bridge grants that once, within CLAIM_TIME of the key, and the claimer acts
only on a reply that takes under 2.5 seconds. A control is never sent again, nor saved.
"""

import os
from itertools import count
from typing import NamedTuple

from charpanel.common.errors import InputError
from charpanel.common.validation import as_number
from charpanel.panel.commands import Claim, ItemValue

# A key that may be older than this sends nothing.
OLDEST_KEY = 3.0
CLAIM_TIME = 7.0


class Control(NamedTuple):
    """What someone has asked for at the panel."""

    id: str
    value: ItemValue
    serial: int


class Controls:
    """Numbers the controls, and answers their claims. `unsent` is for the runtime to publish."""

    def __init__(self) -> None:
        self.unsent: list[Control] = []
        # No other run has these numbers, and JavaScript holds them exactly.
        self._serials = count(int.from_bytes(os.urandom(6)))
        self._unclaimed: dict[int, tuple[Control, float]] = {}

    def add(self, id_: str, value: ItemValue, key_time: float) -> None:
        """Send a control. It takes the place of an earlier one of its item's."""
        control = Control(id_, value, next(self._serials))
        self._unclaimed = {
            serial: (other, time)
            for serial, (other, time) in self._unclaimed.items()
            if time > key_time - CLAIM_TIME and (other.id != id_ or value is None)
        }
        self._unclaimed[control.serial] = control, key_time
        self.unsent.append(control)

    def claim(self, claim: Claim, now: float) -> None:
        """Grant a claim, or raise InputError."""
        control, key_time = self._unclaimed.get(claim.serial, (None, now))
        if not control or control.id != claim.id:
            raise InputError("no such control is waiting: it was claimed, replaced or never sent")
        if control.value not in (claim.value, as_number(claim.value)):
            raise InputError("the control had another value")
        del self._unclaimed[claim.serial]
        if now - key_time > CLAIM_TIME:
            raise InputError("the control is too old to act on")
