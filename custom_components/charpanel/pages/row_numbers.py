"""The number that a row's bar or graph shows, and the limits that go with it."""

from typing import NamedTuple

from homeassistant.components.sensor.const import UNIT_CONVERTERS
from homeassistant.const import (
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_OFF,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import State, split_entity_id

from ..entities.state_formatter import as_decimal
from ..entities.state_text import is_percentage

# Where the state is a word, the attribute with the number that the row shows.
_ATTRIBUTES = {
    "climate": "current_temperature",
    "cover": "current_position",
    "fan": "percentage",
    "humidifier": "current_humidity",
    "light": "brightness",
    "valve": "current_position",
    "water_heater": "current_temperature",
    "weather": "temperature",
}
_IN_PERCENT = ("cover", "fan", "humidifier", "light", "valve")
# `FanEntityFeature.SET_SPEED`, without loading the fan integration.
_FAN_HAS_SPEEDS = 1
# The least change that may fill a graph's height. Units that convert to these count too.
_LEAST_SPANS = {
    "W": 10,
    "VA": 10,
    "var": 10,
    "A": 0.05,
    "°C": 1,
    "%": 5,
    "hPa": 2,
    "ppm": 50,
    "μg/m³": 5,
    "lx": 10,
    "dB": 5,
    "dBm": 5,
}


class Reading(NamedTuple):
    """A number, and the unit that it had at the time."""

    value: float
    unit: str | None

    def in_unit(self, unit: str | None) -> float | None:
        """The number in another unit, or None if it cannot be converted."""
        if unit == self.unit:
            return self.value
        for converter in UNIT_CONVERTERS.values():
            if {unit, self.unit} <= converter.VALID_UNITS:
                try:
                    return converter.convert(self.value, self.unit, unit)
                except ZeroDivisionError:  # as from km/kWh to kWh/100km
                    return None
        return None


def reading_of(state: State | None, attribute: str | None) -> Reading | None:
    """The number in a state or in one of its attributes, if there is one."""
    if not state or state.state == STATE_UNAVAILABLE:
        return None
    # The recorder's states have no `domain`.
    domain = split_entity_id(state.entity_id)[0]
    get, name = state.attributes.get, attribute or _ATTRIBUTES.get(domain)
    if not attribute and domain in ("fan", "light") and state.state == STATE_OFF:
        return Reading(0, None) if _has_levels(state) else None
    if (number := as_decimal(get(name) if name else state.state)) is None:
        return None
    if not attribute and domain == "light":
        return Reading(float(number) * 100 / 255, None)
    unit = get(f"{name}_unit" if name else ATTR_UNIT_OF_MEASUREMENT)
    return Reading(float(number), str(unit) if unit else None)


def _has_levels(state: State) -> bool:
    """Whether a light or a fan can be more than on and off."""
    get = state.attributes.get
    if state.entity_id.startswith("fan."):
        return bool(get("supported_features", _FAN_HAS_SPEEDS) & _FAN_HAS_SPEEDS)
    return [*(get("supported_color_modes") or ())] != ["onoff"]


def is_no_number(state: State | None, attribute: str | None) -> bool:
    """Whether there is a value that is no number, as a door's. One that is away for now is not."""
    if not state or state.state == STATE_UNAVAILABLE or reading_of(state, attribute):
        return False
    value = state.attributes.get(attribute) if attribute else state.state
    return value is not None and str(value).lower() not in (STATE_UNKNOWN, "nan", "")


def least_span(state: State, attribute: str | None, reading: Reading) -> float:
    """The least change that may fill a graph's height, so that noise does not look like peaks."""
    unit = reading.unit
    if is_percentage(state, attribute) or (not attribute and state.domain in _IN_PERCENT):
        unit = "%"
    elif not unit and (attribute or _ATTRIBUTES.get(state.domain, "")).endswith("temperature"):
        unit = "°C"
    if unit in _LEAST_SPANS:
        return _LEAST_SPANS[unit]
    for known, span in _LEAST_SPANS.items():
        # Only a difference converts rightly between units of temperature.
        low, high = (Reading(value, known).in_unit(unit) for value in (0, span))
        # A bare number converts to a percentage, but need not be one.
        if unit and low is not None and high is not None:
            return high - low
    # A meter's total says nothing of how much it moves.
    is_meter = not attribute and str(state.attributes.get("state_class")).startswith("total")
    return 0 if is_meter else abs(reading.value) / 100


def own_limits(state: State | None, attribute: str | None) -> tuple[float, float] | None:
    """The limits that an entity has by itself, as a number helper or a cover does."""
    if not state or attribute:
        return None
    if state.domain in _IN_PERCENT:
        return 0, 100
    low, high = (as_decimal(state.attributes.get(name)) for name in ("min", "max"))
    return None if low is None or high is None else (float(low), float(high))
