"""What each domain shows: a table from the domain to a short function of its state."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from homeassistant.components.sensor import async_rounded_state
from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_translate_state, async_translate_state_attr
from homeassistant.util import dt as dt_util

from ..formats import Formats

NO_VALUE = "--"
# Beyond this, a number is an id, or a mistake.
LARGEST = 10**18

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TIME = re.compile(r"\d\d:\d\d:\d\d(\.\d+)?")


class Reading(NamedTuple):
    """`values` go from the fullest to the shortest. A `title` takes the place of the name."""

    values: list[str]
    title: str | None = None
    # Whether it changes every second.
    running: bool = False


class Subject:
    """An entity's state, with what it takes to put its parts into words."""

    def __init__(self, hass: HomeAssistant, formats: Formats, state: State) -> None:
        self.hass = hass
        self.formats = formats
        self.state = state
        self.get = state.attributes.get
        entry = er.async_get(hass).async_get(state.entity_id)
        platform, key = (entry.platform, entry.translation_key) if entry else (None, None)
        self._kind = state.domain, platform, key, self.get("device_class")

    def words(self, attribute: str | None = None) -> list[str]:
        """The state or an attribute, as Home Assistant words it."""
        if attribute:
            return [
                async_translate_state_attr(
                    self.hass, str(self.get(attribute)), *self._kind, attribute
                )
            ]
        return [async_translate_state(self.hass, self.state.state, *self._kind)]

    def number(self, value: object, unit: object = "") -> list[str]:
        """Nothing, if it is no number."""
        number = as_decimal(value)
        return [] if number is None else self.formats.number(number, str(unit or ""))

    def when(self, value: object, relative: bool = False) -> list[str]:
        """Nothing, if it is no date or time."""
        text, formats = str(value), self.formats
        with suppress(ValueError, OverflowError):
            if _DATE.fullmatch(text):
                return formats.day(date.fromisoformat(text))
            if _DATE.match(text):
                moment = dt_util.as_local(datetime.fromisoformat(text))
                return formats.relative(moment) if relative else formats.moment(moment)
            if _TIME.fullmatch(text):
                return formats.time(time.fromisoformat(text))
        return []

    def degrees(self, value: object) -> list[str]:
        """A temperature, in the entity's unit or else the home's."""
        unit = self.get("temperature_unit") or self.hass.config.units.temperature_unit
        forms = self.number(value, unit)
        return forms[:2] + self.number(value, "°")[1:]


def as_decimal(value: object) -> Decimal | None:
    """A finite number, with the decimals that it was given."""
    with suppress(InvalidOperation):
        if abs(number := Decimal(str(value))) < LARGEST:
            return number
    return None


def read(
    hass: HomeAssistant, formats: Formats, state: State | None, attribute: str | None = None
) -> Reading:
    """What to show of an entity."""
    if not state or state.state == STATE_UNAVAILABLE:
        return Reading([NO_VALUE])
    subject = Subject(hass, formats, state)
    if attribute:
        reading = _attribute(subject, attribute)
    elif state.state.lower() in (STATE_UNKNOWN, "nan", ""):
        reading = Reading([])
    else:
        reading = DOMAINS.get(state.domain, _plain)(subject)
    return reading if reading.values else reading._replace(values=[NO_VALUE])


def _attribute(it: Subject, name: str) -> Reading:
    value, unit = it.get(name), it.get(f"{name}_unit")
    if value is None:
        return Reading([])
    if isinstance(value, list | tuple | set):
        return Reading([", ".join(map(str, value))])
    if not isinstance(value, int | float) or isinstance(value, bool):
        return Reading(it.when(value) or it.words(name))
    if "temperature" in name or name == "dew_point":
        return Reading(it.degrees(value))
    percent = re.search("humidity|percentage|position|battery_level|coverage", name)
    return Reading(it.number(value, "%" if percent else unit))


def _plain(it: Subject) -> Reading:
    state, unit, kind = it.state, it.get("unit_of_measurement"), it.get("device_class")
    if kind in ("timestamp", "date", "uptime"):
        return Reading(it.when(state.state, relative=True))
    # With no sign that it is a quantity, 007 is text.
    quantity = unit or it.get("state_class") or state.domain in ("number", "input_number")
    number = as_decimal(rounded := async_rounded_state(it.hass, state.entity_id, state))
    if number is None or not (quantity or re.fullmatch(r"-?\d+\.\d+", rounded)):
        return Reading([f"{it.words()[0]} {unit or ''}"])
    if kind == "monetary" and re.fullmatch("[A-Z]{3}", str(unit)):
        return Reading(it.formats.money(number, str(unit)))
    return Reading(it.number(number, unit))


def _secret_or_plain(it: Subject) -> Reading:
    return Reading(["****"] if it.get("mode") == "password" else [it.state.state])


def _level(
    attribute: str, full: float = 100, rest: tuple[str, ...] = ("off",)
) -> Callable[[Subject], Reading]:
    """A percentage, where there is one that says more than the state."""

    def show(it: Subject) -> Reading:
        level = as_decimal(it.get(attribute))
        if not level or it.state.state in rest:
            return Reading(it.words())
        return Reading(it.number(max(round(float(level) * 100 / full), 1), "%"))

    return show


def _towards(it: Subject, now: list[str], *targets: Any, unit: str = "°") -> Reading:
    """A present value, and the one that it is being brought to."""
    goals = [it.number(goal.normalize()) for goal in map(as_decimal, targets) if goal is not None]
    if it.state.state == "off":
        return Reading(
            [f"{now[0]} {it.words()[0]}", f"{now[-1]} {it.words()[0]}", *now] if now else it.words()
        )
    if not goals:
        return Reading(now or it.words())
    goal = "→" + "-".join(forms[0] for forms in goals) + unit
    return Reading([*(form.rstrip("°CF% ") + goal for form in now), *now] or [goal])


def _thermostat(it: Subject) -> Reading:
    targets = map(it.get, ("temperature", "target_temp_low", "target_temp_high"))
    return _towards(it, it.degrees(it.get("current_temperature")), *targets)


def _humidifier(it: Subject) -> Reading:
    return _towards(it, it.number(it.get("current_humidity"), "%"), it.get("humidity"), unit="%")


def _player(it: Subject) -> Reading:
    by = it.get("media_artist") or it.get("media_series_title")
    if it.get("media_title") and it.state.state in ("playing", "paused", "buffering"):
        return Reading([""], " - ".join(map(str, filter(None, (it.get("media_title"), by)))))
    return Reading(it.words())


def _calendar(it: Subject) -> Reading:
    start = str(it.get("start_time"))
    return Reading(it.when(start[:10] if it.get("all_day") else start), it.get("message"))


def _timer(it: Subject) -> Reading:
    if it.state.state == "active" and (end := dt_util.parse_datetime(str(it.get("finishes_at")))):
        return Reading([_countdown(end - dt_util.now())], running=True)
    left = dt_util.parse_duration(str(it.get("remaining")))
    return Reading([_countdown(left)] if left and it.state.state == "paused" else it.words())


def _countdown(left: timedelta) -> str:
    minutes, seconds = divmod(max(round(left.total_seconds()), 0), 60)
    return (
        f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        if minutes >= 60
        else f"{minutes}:{seconds:02}"
    )


def _last_used(it: Subject) -> Reading:
    return Reading(it.when(it.state.state, relative=True))


def _set_time(it: Subject) -> Reading:
    return Reading(it.when(it.state.state))


def _update(it: Subject) -> Reading:
    latest = it.get("latest_version")
    return Reading([f"→{latest}"] if latest and it.state.state == "on" else it.words())


def _sun(it: Subject) -> Reading:
    up = it.state.state == "above_horizon"
    times = it.when(it.get("next_setting" if up else "next_rising"))
    return Reading([("↓" if up else "↑") + form for form in times] or it.words())


DOMAINS: dict[str, Callable[[Subject], Reading]] = {
    "calendar": _calendar,
    "fan": _level("percentage"),
    "humidifier": _humidifier,
    "light": _level("brightness", 255),
    "media_player": _player,
    "sun": _sun,
    "timer": _timer,
    "todo": lambda it: Reading(it.number(it.state.state)),
    "update": _update,
    "weather": lambda it: Reading(it.degrees(it.get("temperature")) or it.words()),
    **dict.fromkeys(("climate", "water_heater"), _thermostat),
    **dict.fromkeys(("cover", "valve"), _level("current_position", rest=("closed",))),
    **dict.fromkeys(("date", "datetime", "time", "input_datetime"), _set_time),
    **dict.fromkeys(("text", "input_text"), _secret_or_plain),
    **dict.fromkeys(("button", "input_button", "event", "image", "notify", "scene"), _last_used),
    **dict.fromkeys(("ai_task", "conversation", "stt", "tag", "tts", "wake_word"), _last_used),
}
