"""Days, moments and durations in the home's language, from CLDR.

Each method gives the ways to write one value, the best first.
"""

import json
import re
from datetime import date, datetime, time
from pathlib import Path

from babel import Locale, dates, units
from homeassistant.util import dt as dt_util

WORDS_FILE = Path(__file__).with_name("time_words.json")

MINUTE, HOUR, DAY = 60, 3600, 86400
_UNITS = {DAY: "day", HOUR: "hour", MINUTE: "minute", 1: "second"}
_INTERNATIONAL = {DAY: "d", HOUR: "h", MINUTE: "min", 1: "s"}
# Further away than this, a date without its year could be taken for the wrong one.
_HALF_A_YEAR = 183
# Latin, Greek and Cyrillic. The bridge spells other scripts by their sound, in more cells.
_SHOWN = re.compile("[ -~\xa0-\u017f\u0218-\u021b\u0386-\u03ce\u0400-\u045f\u0490\u0491€]*")


def lcd_can_show(text: str) -> bool:
    """Whether a display has each of the characters, in one cell."""
    return bool(_SHOWN.fullmatch(text))


class TimeFormats:
    """Formats times for one language, or in English if a display cannot show its letters."""

    def __init__(self, language: str, locale: Locale, twelve_hours: bool) -> None:
        table = json.loads(WORDS_FILE.read_text(encoding="utf-8"))
        if language not in table:
            language, locale = "en", Locale.parse("en_CA")
        self._locale = locale
        self._clock = locale.datetime_skeletons["hm" if twelve_hours else "Hm"]
        *days, self._past, self._future = table[language]
        self._days: dict[int, str] = dict(zip((-1, 0, 1), days, strict=True))
        self._symbols = _unit_symbols(locale)
        self._letters = self._symbols | {MINUTE: self._symbols[MINUTE][0]}
        if any(len(letter) > 1 for letter in self._letters.values()):
            self._letters = {size: symbol[0] for size, symbol in _INTERNATIONAL.items()}

        # The cells for each form of a value, from the fullest to the shortest.
        clocks = [self.time(time(hour, 59)) for hour in (10, 22)]
        self.time_widths = [max(len(clock[form]) for clock in clocks) for form in (0, 1)]
        self.duration_widths = [
            max(
                len(self.duration(seconds)[0]) for seconds in (HOUR - 1, DAY - 60, 99 * DAY - HOUR)
            ),
            len("23h59m"),
        ]
        named = max(len(self._days[0]), len(self._days[1]), len("31/12/26"))
        self.day_widths = [max(named, *map(len, days), len("Wed, 31/12")), named]
        near = max(len("31/12/26"), *(len(way.format("59m")) for way in (self._past, self._future)))
        self.moment_widths = [
            max(near, max(map(len, days)) + 1 + self.time_widths[1]),
            max(near, named, len("Wed ") + self.time_widths[1]),
            near,
        ]

    def time(self, moment: time | datetime) -> list[str]:
        """Format a time of day, such as 07:30."""
        words = dates.format_time(moment, self._clock, locale=self._locale).split()
        return [" ".join(words), "".join(words)]

    def hour(self, moment: datetime) -> str:
        """Format a whole hour in two or three cells: 14, or 2p."""
        if "H" in self._clock.pattern:
            return f"{moment:%H}"
        return f"{moment.hour % 12 or 12}{'ap'[moment.hour // 12]}"

    def weekday(self, day: date) -> list[str]:
        """Name a day of the week, in about three cells and in two."""
        usual, short = (
            dates.format_date(day, pattern, self._locale).rstrip(".")
            for pattern in ("ccc", "cccccc")
        )
        return [usual, short]

    def duration(self, seconds: float) -> list[str]:
        """Format a duration in its two largest units, such as 1h 30m."""
        size = abs(seconds)
        step = HOUR if size >= DAY else MINUTE if size >= HOUR else 1
        left = round(size / step) * step
        sign = "-" if left and seconds < 0 else ""
        parts = {}
        for unit in _UNITS:
            count, left = divmod(left, unit)
            if count:
                parts[unit] = count
        return [sign + text for text in self._spell(parts or {MINUTE: 0})]

    def day(self, day: date) -> list[str]:
        """Format a date: by its name from yesterday to tomorrow, else as a date or in days."""
        away = (day - dt_util.now().date()).days
        if away in self._days:
            forms = [self._days[away]]
        elif abs(away) < 7:
            forms = [self._skeleton("MEd", day), self._skeleton("Md", day)]
        elif abs(away) < _HALF_A_YEAR:
            forms = [self._skeleton("MMMd", day), self._skeleton("Md", day)]
        else:
            full = self._skeleton("yMd", day)
            forms = [full, full.replace(str(day.year), f"{day:%y}")]
        return forms + (self._one_unit(abs(away), DAY, away > 0) if away else [])

    def moment(self, moment: datetime, relative: bool = False) -> list[str]:
        """Format a moment. If `relative`, one within the hour is in minutes from now."""
        local, now = dt_util.as_local(moment), dt_util.now()
        # Timestamps, as subtracting local times would ignore a change to summer time.
        seconds = local.timestamp() - now.timestamp()
        future, days = seconds > 0, (local.date() - now.date()).days
        minutes = max(round(abs(seconds) / MINUTE), int(future))
        clocks = self.time(local)
        if abs(days) >= 7:
            return self.day(local.date())
        # A weekday is always the next one, so that it cannot be taken for the last.
        weekday = self._skeleton("E", local.date()).rstrip(".")
        coming = [f"{weekday} {clock}" for clock in clocks if days > 0]
        if days not in self._days:
            return coming + self._one_unit(abs(days), DAY, future)
        named = [f"{self._days[days]} {clock}" for clock in clocks]
        if minutes < 60:
            return ([] if relative else named) + self._one_unit(minutes, MINUTE, future)
        if not days and future:
            named += clocks
        named += coming
        exact = self._directed(self.duration(minutes * MINUTE), future)
        return named + exact + self._one_unit(round(minutes / 60), HOUR, future)

    def _one_unit(self, count: int, unit: int, future: bool) -> list[str]:
        return self._directed(self._spell({unit: count}), future)

    def _directed(self, spans: list[str], future: bool) -> list[str]:
        return [(self._future if future else self._past).format(span) for span in spans]

    def _spell(self, parts: dict[int, int]) -> list[str]:
        return [
            gap.join(f"{count}{symbols[unit]}" for unit, count in parts.items())
            for symbols, gap in ((self._symbols, " "), (self._letters, " "), (self._letters, ""))
        ]

    def _skeleton(self, skeleton: str, day: date) -> str:
        pattern = self._locale.datetime_skeletons[skeleton]
        return " ".join(dates.format_date(day, pattern, self._locale).split())


def _unit_symbols(locale: Locale) -> dict[int, str]:
    """The language's narrow units of time, if it has a short and distinct one for each."""
    symbols = {
        size: units.format_unit(5, f"duration-{name}", "narrow", locale=locale).strip("5. \xa0")
        for size, name in _UNITS.items()
    }
    usable = {text for text in symbols.values() if 0 < len(text) <= 3 and lcd_can_show(text)}
    return symbols if len(usable) == len(_UNITS) else _INTERNATIONAL
