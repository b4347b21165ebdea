"""Writes one entity's words, numbers and times as its owner sees them in Home Assistant."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal

from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_translate_state, async_translate_state_attr
from homeassistant.util import dt as dt_util

from ..locale_formats import MOST_DECIMALS, Formats
from .quantities import Quantity

# Beyond this, a number is an id, or a mistake.
LARGEST = 10**18

DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TIME = re.compile(r"\d\d:\d\d:\d\d(\.\d+)?")


class StateFormatter:
    """Formats the state and the attributes of one entity."""

    def __init__(self, hass: HomeAssistant, formats: Formats, state: State) -> None:
        self.hass = hass
        self.formats = formats
        self.state = state
        self.get = state.attributes.get
        self._entry = entry = er.async_get(hass).async_get(state.entity_id)
        platform, key = (entry.platform, entry.translation_key) if entry else (None, None)
        self._kind = state.domain, platform, key, self.get("device_class")

    def word(self, state: str) -> str:
        """One of the entity's states, as Home Assistant translates it."""
        return async_translate_state(self.hass, state, *self._kind)

    def attribute_word(self, attribute: str, value: str) -> str:
        """One of an attribute's values, as Home Assistant translates it."""
        return async_translate_state_attr(self.hass, value, *self._kind, attribute)

    def widest(self, states: Iterable[object]) -> int:
        """The length of the longest of some states, once translated."""
        return max((len(self.word(str(state))) for state in states), default=0)

    def translated(self, attribute: str | None = None) -> list[str]:
        """The state or an attribute, as Home Assistant translates it."""
        if attribute:
            return [self.attribute_word(attribute, str(self.get(attribute)))]
        return [self.word(self.state.state)]

    def precision(self) -> int | None:
        """The display precision that the user chose, or else the one that was suggested."""
        if not self._entry or not (options := self._entry.options.get("sensor")):
            return None
        places = options.get("display_precision", options.get("suggested_display_precision"))
        return None if places is None else min(int(places), MOST_DECIMALS)

    def number(self, value: object, unit: object = "") -> list[str]:
        """Format a number with its unit. The list is empty if the value is no number."""
        number = as_decimal(value)
        return [] if number is None else Quantity(str(unit or "")).forms(self.formats, number)

    def date_or_time(self, value: object, relative: bool = False) -> list[str]:
        """Format a date or a time. The list is empty if the value is neither."""
        text, formats = str(value), self.formats
        with suppress(ValueError, OverflowError):
            if DATE.fullmatch(text):
                return formats.day(date.fromisoformat(text))
            if DATE.match(text):
                moment = dt_util.as_local(datetime.fromisoformat(text))
                return formats.relative(moment) if relative else formats.moment(moment)
            if _TIME.fullmatch(text):
                return formats.time(time.fromisoformat(text))
        return []

    def temperature_unit(self) -> str:
        """The entity's unit of temperature, or else the home's."""
        return str(self.get("temperature_unit") or self.hass.config.units.temperature_unit)

    def degrees(self, value: object) -> list[str]:
        """Format a temperature."""
        return self.number(value, self.temperature_unit())

    # As releases up to 1.1.0 named them.
    when = date_or_time
    words = translated


def as_decimal(value: object) -> Decimal | None:
    """Parse a finite number, keeping its decimals, or return None."""
    with suppress(ArithmeticError):
        if abs(number := Decimal(str(value))) < LARGEST:
            return number
    return None
