"""Collects the controls that one entity offers, with their limits and their options."""

import math
from collections.abc import Callable
from typing import Any

from homeassistant.const import ATTR_SUPPORTED_FEATURES, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, State

from ..entities.markup import tidy
from ..entities.state_formatter import StateFormatter, as_decimal
from ..locale_formats import Formats
from .controls import Action, Call, Choice, Control, Effect, Number, Switch

# The bridge's limits. One item beyond them would make it refuse the whole menu.
LARGEST, SMALLEST_STEP, MOST_OPTIONS = 1e12, 1e-6, 128


def as_number(value: object) -> float | None:
    """A number that the bridge can take, as an integer if it is whole, or None."""
    if (number := as_decimal(value)) is None or abs(number) > LARGEST:
        return None
    return float(number) if number % 1 else int(number)


def setting(action: str, field: str) -> Callable[[Any], Call]:
    """Make the call of an action that takes the value in one field."""
    return lambda value: (action, {field: value})


class Offer(StateFormatter):
    """An entity's `controls`. Each method adds one, unless the entity gives it no limits."""

    def __init__(self, hass: HomeAssistant, formats: Formats, state: State) -> None:
        super().__init__(hass, formats, state)
        self.controls: list[Control] = []

    def has(self, features: int) -> bool:
        """Whether the entity has all of some features."""
        return (self.get(ATTR_SUPPORTED_FEATURES) or 0) & features == features

    def add_power(self) -> None:
        """Add on and off."""
        state = self.state.state
        self.controls.append(
            Switch(
                value=None if state in (STATE_UNKNOWN, STATE_UNAVAILABLE) else state != "off",
                call=lambda on: ("turn_on" if on else "turn_off", {}),
                **self._common("power"),
            )
        )

    def add_number(
        self,
        key: str,
        value: object,
        limits: tuple[object, object, object],
        call: Callable[[Any], Call],
        **more: Any,
    ) -> None:
        """Add a number. Its `limits` are the least, the most and the step."""
        least, most, step = map(as_number, limits)
        if (
            least is None
            or most is None
            or step is None
            or not SMALLEST_STEP <= step <= most - least
        ):
            return
        fields = self._common(key, value=as_number(value), call=call, **more)
        self.controls.append(Number(least=least, most=most, step=step, **fields))

    def add_percent(
        self, key: str, value: object, step: int, call: Callable[[Any], Call], **more: Any
    ) -> None:
        """Add a percentage, which is called with whole numbers."""
        self.add_number(key, value, (0, 100, step), lambda to: call(round(to)), unit="%", **more)

    def add_temperature(self, key: str, attribute: str, *kept: str) -> None:
        """Add a target temperature. The attributes in `kept` are sent with it, as they are."""
        unit = self.hass.config.units.temperature_unit
        step = as_number(self.get("target_temp_step")) or (1 if unit == "°F" else 0.5)
        least = as_number(self.get("min_temp"))
        # A limit that was converted, such as 43.3, would put every step between the usual ones.
        start = None if least is None else round(math.ceil(round(least / step, 6)) * step, 6)
        others = {name: self.get(name) for name in kept}
        self.add_number(
            key,
            self.get(attribute),
            (start, self.get("max_temp"), step),
            lambda value: ("set_temperature", {attribute: value, **others}),
            unit=str(unit),
            # With no target to start from, one press could set any.
            available=self.get(attribute) is not None,
        )

    def add_choice(
        self, key: str, listed_in: str, action: str, field: str, *, is_state: bool = False
    ) -> None:
        """Add a choice. Its value is the attribute named as the action's `field`, or the state."""
        options: dict[str, str] = {}
        for option in [*map(str, self.get(listed_in) or ())][:MOST_OPTIONS]:
            words = tidy(self.word(option) if is_state else self.attribute_word(field, option))
            words = words or "--"
            while words in options:
                words += "'"
            options[words] = option
        now = self.state.state if is_state else self.get(field)
        if options:
            self.controls.append(
                Choice(
                    options=[*options],
                    value=next((words for words, option in options.items() if option == now), None),
                    call=lambda words: (action, {field: options[words]}),
                    **self._common(key),
                )
            )

    def add_action(self, key: str, action: str, effect: Effect, **more: Any) -> None:
        """Add an action that takes no data."""
        self.controls.append(
            Action(call=lambda _: (action, {}), effect=effect, **self._common(key, **more))
        )

    def _common(self, key: str, available: bool = True, **more: Any) -> dict[str, Any]:
        available = available and self.state.state != STATE_UNAVAILABLE
        return {"key": key, "state": self.state, "available": available, **more}
