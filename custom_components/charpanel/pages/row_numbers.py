"""The number that a row's bar or graph shows, and the limits of a bar."""

from typing import NamedTuple

from homeassistant.components.sensor.const import UNIT_CONVERTERS
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_OFF, STATE_UNAVAILABLE
from homeassistant.core import State, split_entity_id

from ..entities.state_formatter import as_decimal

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
        return Reading(0, None)
    if (number := as_decimal(get(name) if name else state.state)) is None:
        return None
    if not attribute and domain == "light":
        return Reading(float(number) * 100 / 255, None)
    unit = get(f"{name}_unit" if name else ATTR_UNIT_OF_MEASUREMENT)
    return Reading(float(number), str(unit) if unit else None)


def own_limits(state: State | None, attribute: str | None) -> tuple[float, float] | None:
    """The limits that an entity has by itself, as a number helper or a cover does."""
    if not state or attribute:
        return None
    if state.domain in _IN_PERCENT:
        return 0, 100
    low, high = (as_decimal(state.attributes.get(name)) for name in ("min", "max"))
    return None if low is None or high is None else (float(low), float(high))
