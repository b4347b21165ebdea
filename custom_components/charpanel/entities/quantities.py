"""Numbers with a unit, and money: their forms, and the cells that each form needs."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from homeassistant.components.sensor.const import UNIT_CONVERTERS, SensorDeviceClass
from homeassistant.generated.currencies import ACTIVE_CURRENCIES

from ..locale_formats import MOST_DECIMALS, Formats

SIGNIFICANT_DIGITS = 3
# In the shortest form, a number that needs more cells moves to another unit, if there is one.
MOST_CELLS = 4
# From here, it does so even if there is room.
ALWAYS_SCALED = 100_000

# Each is a thousand times the one before, or 1024 times.
_STEPS = (
    (SensorDeviceClass.APPARENT_POWER, "mVA VA kVA"),
    (SensorDeviceClass.CURRENT, "μA mA A"),
    (SensorDeviceClass.DATA_RATE, "B/s kB/s MB/s GB/s"),
    (SensorDeviceClass.DATA_RATE, "KiB/s MiB/s GiB/s"),
    (SensorDeviceClass.DATA_RATE, "bit/s kbit/s Mbit/s Gbit/s"),
    (SensorDeviceClass.DATA_SIZE, "B kB MB GB TB PB"),
    (SensorDeviceClass.DATA_SIZE, "KiB MiB GiB TiB PiB"),
    (SensorDeviceClass.DATA_SIZE, "bit kbit Mbit Gbit"),
    (SensorDeviceClass.DISTANCE, "mm m km"),
    (SensorDeviceClass.DURATION, "μs ms s"),
    (SensorDeviceClass.ENERGY, "J kJ MJ GJ"),
    (SensorDeviceClass.ENERGY, "cal kcal Mcal Gcal"),
    (SensorDeviceClass.ENERGY, "mWh Wh kWh MWh GWh TWh"),
    (SensorDeviceClass.FREQUENCY, "Hz kHz MHz GHz"),
    (SensorDeviceClass.POWER, "mW W kW MW GW TW"),
    (SensorDeviceClass.PRESSURE, "Pa kPa"),
    (SensorDeviceClass.REACTIVE_POWER, "mvar var kvar"),
    (SensorDeviceClass.VOLTAGE, "μV mV V kV MV"),
    (SensorDeviceClass.VOLUME, "mL L m³"),
    (SensorDeviceClass.WEIGHT, "μg mg g kg"),
)
# For each unit, what one of it is in each unit of its family.
_SCALES = {
    unit: {other: Decimal(f"{converter.convert(1, unit, other):.12g}") for other in family}
    for device_class, steps in _STEPS
    if (converter := UNIT_CONVERTERS.get(device_class))
    for family in [[unit for unit in steps.split() if unit in converter.VALID_UNITS]]
    for unit in family
}
# The lowest and the highest value that a unit is likely to have in a home.
_LIKELY = {
    unit: limits
    for limits, names in {
        (-99, 999): "°C °F K",
        (0, 100): "%",
        (0, 360): "°",
        (-120, 120): "dB dBA",
        (-120, -10): "dBm",
        (-9999, 9999): "W var mA",
        (-99, 99): "kW A",
        (0, 999): "V km/h mph m/s kn mm/h μg/m³ psi",
        (1, 9999): "hPa mbar mmHg ppm ppb W/m² rpm",
        (1, 99): "inHg",
        (0, 999999): "km mi",
    }.items()
    for unit in names.split()
}
_ANY_NUMBER = (-99, 99999)
_ANY_AMOUNT = (0, 99999)
_MONEY = re.compile(r"([A-Z]{3}|[€$£¥])(?: ?(/.+))?")


class Quantity(NamedTuple):
    """What a number measures: its unit, its display precision, and its limits if it has any."""

    unit: str = ""
    precision: int | None = None
    limits: tuple[float, float] | None = None

    def forms(self, formats: Formats, value: Decimal) -> list[str]:
        """The value in full, without spaces, and as short as is still right."""
        exact = _without_noise(value) if self.precision is None else round(value, self.precision)
        if money := self._money():
            return self._money_forms(formats, exact, *money)
        short, unit = self._shortened(exact)
        if abs(exact) >= ALWAYS_SCALED and unit != self.unit:
            full, tight = formats.number(short, unit)
            return [full, tight, tight]
        # Digits that nobody asked for are not worth a word of the name.
        needed = self._rounded(exact) if self.precision is None else exact
        return [
            formats.number(exact, self.unit)[0],
            formats.number(needed, self.unit)[1],
            formats.number(short, unit)[1],
        ]

    def widths(self, formats: Formats) -> list[int]:
        """The cells that each form needs for the widest likely value."""
        return [*_widths(self, formats)]

    def likely_values(self) -> Iterator[Decimal]:
        """The limits, and a value with many digits for each power of ten between them."""
        if money := self._money():
            low, high = self.limits or ((-9, 9) if money[1] else (-999, 9999))
            places = 4 if money[1] else 2
        else:
            usual = _ANY_AMOUNT if self.unit in _SCALES else _ANY_NUMBER
            low, high = self.limits or _LIKELY.get(self.unit, usual)
            places = 1 if self._is_coarse() else 3
        yield from (Decimal(int(low)), Decimal(int(high)))
        for power in range(-1, 12):
            size = round(Decimal("1.2345678912345678").scaleb(power), places)
            yield from (value for value in (size, -size) if low <= value <= high)
        if low <= 0 < high and not (money or self._is_coarse()):
            yield Decimal("0.123")

    def _is_coarse(self) -> bool:
        return self.unit[:1] in ("°", "%")

    def _money(self) -> tuple[str, str] | None:
        """The currency, and what it is a price of, such as /kWh."""
        match = _MONEY.fullmatch(self.unit)
        if match and (len(match[1]) == 1 or match[1] in ACTIVE_CURRENCIES):
            return match[1], match[2] or ""
        return None

    def _money_forms(self, formats: Formats, value: Decimal, currency: str, per: str) -> list[str]:
        if self.precision is None:
            value = formats.usual_amount(value, currency, keep_decimals=bool(per))
        full, tight = formats.money(value, currency)
        short = formats.money(round(value, 0), currency)[1] if abs(value) >= 100 else tight
        return [full + per, tight + per, short]

    def _rounded(self, value: Decimal) -> Decimal:
        short = _significant(value)
        if self._is_coarse() and _decimals(short) > 2 and round(short, 2):
            return round(short, 2)
        return short

    def _shortened(self, value: Decimal) -> tuple[Decimal, str]:
        short = self._rounded(value)
        if len(f"{abs(short):f}") <= MOST_CELLS:
            return short, self.unit
        for unit, factor in _SCALES.get(self.unit, {}).items():
            # A smaller unit must not add zeros that were never measured.
            scaled = value * factor if factor < 1 else (value * factor).normalize()
            if 1 <= abs(scaled := _significant(scaled)) < (1024 if "i" in unit[1:2] else 1000):
                return scaled, unit
        return short, self.unit


@lru_cache(maxsize=256)
def _widths(quantity: Quantity, formats: Formats) -> tuple[int, ...]:
    samples = [quantity.forms(formats, value) for value in quantity.likely_values()]
    return tuple(max(map(len, form)) for form in zip(*samples, strict=True))


def _decimals(value: Decimal) -> int:
    return max(-int(value.as_tuple().exponent), 0)


def _significant(value: Decimal) -> Decimal:
    """Round to three significant digits, but keep every digit before the point, and add none."""
    for _ in range(2):  # Rounding 99.96 makes it a digit longer.
        wanted = max(SIGNIFICANT_DIGITS - 1 - value.adjusted(), 0) if value else 1
        value = round(value, min(wanted, _decimals(value)))
    return value


def _without_noise(value: Decimal) -> Decimal:
    """Drop the digits that come from floating point, as in 48.300000000000004."""
    if _decimals(value) <= 2:
        return value
    places = min(max(3 - value.adjusted(), 3), MOST_DECIMALS)
    return round(value, places).normalize()
