"""Numbers, money and times as the home's language and country write them, from CLDR.

Where a method gives a list, those are the forms from the fullest to the shortest.
"""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Literal

from babel import Locale, UnknownLocaleError, dates, numbers, units
from homeassistant.core import HomeAssistant

from .time_formats import TimeFormats, lcd_can_show

MOST_DECIMALS = 6

type Settings = tuple[str, str | None, str]
type TimeOfDay = time | datetime

_WIDTHS: dict[str, Literal["abbreviated", "wide"]] = {"": "abbreviated", "long_": "wide"}
_STRFTIME = {"E": "%a", "c": "%a", "d": "%-d", "dd": "%d", "M": "%-m", "MM": "%m", "MMM": "%b"}
_PLAIN = str.maketrans("\u2212\u2019", "-'", "\u200e\u200f\u061c")
_FIELD = re.compile(r"'([^']*)'|([A-Za-z])\2*")


def home_settings(hass: HomeAssistant) -> Settings:
    """The language, country and time zone, which are all that the formats depend on."""
    return hass.config.language, hass.config.country, hass.config.time_zone


async def async_formats(hass: HomeAssistant) -> Formats:
    """Load the home's formats in the executor, as Babel reads its data from disk."""
    return await hass.async_add_executor_job(Formats, home_settings(hass))


class Formats:
    """Formats numbers, money, dates and times for one language and country.

    A pair with no data of its own, such as English in Brazil, gets the language's words and the
    country's hours.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        language, country, _ = settings
        tag = language.replace("-", "_")
        self._locale = locale = _first_known(f"{tag}_{country}", tag, "en")
        local = (
            locale if locale.territory == country else _first_known(f"und_{country}", str(locale))
        )
        self.twelve_hours = "H" not in local.time_formats["short"].pattern
        self.times = TimeFormats(language, locale, self.twelve_hours)
        # These also load the last of the data.
        self._gaps = {
            "°": _gap(units.format_unit(1, "temperature-celsius", "short", locale=locale)),
            "%": _gap(numbers.format_percent(0.01, locale=locale)),
        }
        self.money(self.usual_amount(Decimal(1), "EUR"), "EUR")

    def number(self, value: Decimal, unit: str = "") -> list[str]:
        """Format a number with its own decimals: in full, and without spaces."""
        gap = self._gaps.get(unit[:1], " ") * bool(unit)
        return [self._digits(value, True) + gap + unit, self._digits(value, False) + unit]

    def money(self, value: Decimal, currency: str) -> list[str]:
        """Format an amount in full, and without spaces. `currency` is an ISO code or a symbol."""
        symbol = numbers.get_currency_symbol(currency, self._locale)
        pattern = self._locale.currency_formats["standard"].pattern
        pattern = re.sub(r"\.0+", f".{'0' * _places(value)}".rstrip("."), pattern)
        full, tight = (
            _plain(
                numbers.format_currency(
                    value + 0,
                    symbol if lcd_can_show(symbol) else currency,
                    pattern,
                    self._locale,
                    currency_digits=False,
                    group_separator=grouped,
                )
            )
            for grouped in (True, False)
        )
        return [full, tight.replace(" ", "")]

    def usual_amount(self, value: Decimal, currency: str, keep_decimals: bool = False) -> Decimal:
        """Give an amount its currency's decimals. A price may keep more."""
        places = numbers.get_currency_precision(currency)
        return round(value, max(places, _places(value)) if keep_decimals else places)

    def time(self, moment: TimeOfDay) -> list[str]:
        """Format a time of day, such as 07:30."""
        return self.times.time(moment)

    def day(self, day: date) -> list[str]:
        """Format a date, such as Tomorrow or 24 Dec."""
        return self.times.day(day)

    def moment(self, moment: datetime) -> list[str]:
        """Format a moment, such as Today 07:30 or 3d ago."""
        return self.times.moment(moment)

    def relative(self, moment: datetime) -> list[str]:
        """Format a moment in minutes from now if it is within the hour, or else as `moment`."""
        return self.times.moment(moment, relative=True)

    def clock_names(self) -> dict[str, list[str]]:
        """The names of the days, the months, AM and PM, as `clock/set` takes them."""
        locale = self._locale
        return {
            prefix + name: [*map(find(width, locale=locale).__getitem__, keys)]
            for prefix, width in _WIDTHS.items()
            for name, find, keys in (
                ("days", dates.get_day_names, range(7)),
                ("months", dates.get_month_names, range(1, 13)),
            )
        } | {"periods": [dates.format_time(time(hour), "a", locale=locale) for hour in (9, 15)]}

    def date_pattern(self, room: int, words: bool) -> str:
        """The strftime pattern of the fullest date that fits on every day of the year."""
        year = [date(2028, 1, 22) + timedelta(days=days) for days in range(0, 365, 5)]
        fits = (
            skeleton
            for skeleton in ("MMMEd", "MMMd")
            if words and all(len(self._skeleton(skeleton, day)) <= room for day in year)
        )
        return _FIELD.sub(_strftime, self._locale.datetime_skeletons[next(fits, "Md")].pattern)

    def _skeleton(self, skeleton: str, day: date) -> str:
        return dates.format_date(day, self._locale.datetime_skeletons[skeleton], self._locale)

    def _digits(self, value: Decimal, grouped: bool) -> str:
        places = _places(value)
        rounded = round(value, places) + 0  # which makes -0 plain 0
        whole = self._locale.decimal_formats[None].pattern.partition(".")[0]
        pattern = f"{whole}.{'0' * places}".rstrip(".")
        return _plain(
            numbers.format_decimal(rounded, pattern, self._locale, group_separator=grouped)
        )

    # As releases up to 1.1.0 named it.
    names = clock_names


def _first_known(*tags: str) -> Locale:
    for tag in tags[:-1]:
        with suppress(UnknownLocaleError, ValueError):
            return Locale.parse(tag)
    return Locale.parse(tags[-1])


def _plain(text: str) -> str:
    """Replace CLDR's typographic characters, and drop its marks of direction."""
    return " ".join(text.translate(_PLAIN).split())


def _gap(sample: str) -> str:
    return " " if len(sample.split()) > 1 else ""


def _places(value: Decimal) -> int:
    return min(max(-int(value.as_tuple().exponent), 0), MOST_DECIMALS)


def _strftime(field: re.Match[str]) -> str:
    if field[1] is not None:
        return field[1]
    letters = field[0].replace("L", "M")
    return _STRFTIME.get(letters) or _STRFTIME.get(letters[0] * 3) or _STRFTIME.get(letters[0], "")
