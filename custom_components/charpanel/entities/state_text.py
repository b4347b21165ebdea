"""Turns an entity's state into text, with a table from each domain to a short function.

Each function takes its widths from what the entity is, and never from its state or from an
attribute that comes and goes. That is what keeps a row's layout still.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from typing import NamedTuple

from homeassistant.components.climate.const import ClimateEntityFeature
from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import DurationConverter

from ..locale_formats import MOST_DECIMALS, Formats
from .quantities import Quantity
from .state_formatter import DATE, StateFormatter, as_decimal

NO_VALUE = "--"
# The cells for text and for a bare number, and the most for one of a list of options.
TEXT_WIDTH = 10
NUMBER_WIDTH = 4
MOST_FOR_AN_OPTION = 12

_PERCENT = re.compile("humidity|percentage|position|battery_level|coverage")
_TIME_UNITS = ("s", "min", "h", "d", "w")
# The states of an appliance's warning. "Salt nearly empty: Present" can be read as its opposite.
_OF_A_WARNING = {"off", "present", "confirmed"}
_NO_AND_YES = {
    "en": ("No", "Yes"),
    "de": ("Nein", "Ja"),
    "es": ("No", "Sí"),
    "fr": ("Non", "Oui"),
    "nl": ("Nee", "Ja"),
}
_ARROWS = {"opening": "↑", "closing": "↓"}


class StateText(NamedTuple):
    """A state as text. `values` go from the fullest to the shortest.

    `title` is a calendar's event, or what a player plays. It may be empty, and is None for others.
    """

    values: list[str]
    title: str | None = None
    # Whether it changes every second.
    running: bool = False
    # For each value, the cells to keep free for it, whatever the state. None: its own length.
    widths: list[int] | None = None
    # How many of the values, from the first, leave nothing out.
    complete: int = 1


type Show = Callable[[StateFormatter], StateText]


def is_percentage(state: State, attribute: str | None) -> bool:
    """Whether a state, or one of its attributes, is a percentage."""
    if attribute:
        return bool(_PERCENT.search(attribute)) and not attribute.startswith("media_")
    return state.attributes.get("unit_of_measurement") == "%"


def format_state(
    hass: HomeAssistant, formats: Formats, state: State | None, attribute: str | None = None
) -> StateText:
    """Turn an entity's state, or one of its attributes, into text."""
    if not state:
        return _best([], [len(NO_VALUE)])
    entity = StateFormatter(hass, formats, state)
    text = _attribute(entity, attribute) if attribute else DOMAINS.get(state.domain, _plain)(entity)
    unknown = not attribute and state.state.lower() in (STATE_UNKNOWN, "nan", "")
    if unknown or state.state == STATE_UNAVAILABLE:
        return text._replace(
            values=[NO_VALUE] * len(text.values), title=text.title and "", running=False
        )
    return text


def _first_to_fit(choices: Sequence[str], width: int) -> str:
    shortest = min(choices, key=len, default=NO_VALUE)
    return next((choice for choice in choices if len(choice) <= width), shortest)


def _best(choices: Sequence[str], widths: Sequence[int], complete: int = 1) -> StateText:
    """For each width, take the first choice that fits, or else the shortest."""
    cells = [max(width, len(NO_VALUE)) for width in widths]
    return StateText(
        [_first_to_fit(choices, width) for width in cells], widths=cells, complete=complete
    )


def _measured(entity: StateFormatter, value: object, quantity: Quantity) -> StateText:
    """Show a number. A form that has outgrown its width gives way to the next."""
    widths = quantity.widths(entity.formats)
    if (number := as_decimal(value)) is None:
        return _best([] if value is None else [entity.word(str(value))], widths, complete=2)
    forms = quantity.forms(entity.formats, number)
    widths = [max(width, len(NO_VALUE)) for width in widths]
    values = [_first_to_fit(forms[index:], width) for index, width in enumerate(widths)]
    return StateText(values, widths=widths, complete=2)


def _attribute(entity: StateFormatter, name: str) -> StateText:
    value = entity.get(name)
    if re.search("temperature$|^target_temp_(low|high)$|^dew_point$", name):
        return _measured(entity, value, Quantity(entity.temperature_unit()))
    if is_percentage(entity.state, name):
        return _measured(entity, value, Quantity("%"))
    if value is None:
        choices = []
    elif isinstance(value, list | tuple | set):
        choices = [", ".join(map(str, value))]
    elif isinstance(value, int | float) and not isinstance(value, bool):
        choices = entity.number(value, entity.get(f"{name}_unit"))
    else:
        choices = entity.date_or_time(value) or entity.translated(name)
    return _best(choices, [TEXT_WIDTH])


def _plain(entity: StateFormatter) -> StateText:
    state, unit = entity.state.state, str(entity.get("unit_of_measurement") or "")
    kind, precision = entity.get("device_class"), entity.precision()
    if kind in ("timestamp", "uptime"):
        return _last_used(entity)
    if kind == "date":
        return _best(entity.date_or_time(state), entity.formats.times.day_widths, complete=2)
    if isinstance(options := entity.get("options"), list | tuple):
        answers = _NO_AND_YES.get(entity.hass.config.language[:2])
        if answers and {*map(str, options)} == _OF_A_WARNING:
            return _best([answers[state != "off"]], [max(map(len, answers))])
        return _best(entity.translated(), [min(entity.widest(options), MOST_FOR_AN_OPTION)])
    if unit in _TIME_UNITS:
        return _duration(entity, unit)
    if unit or entity.get("state_class") or precision is not None or kind in ("aqi", "ph"):
        return _measured(entity, state, Quantity(unit, precision))
    # With no sign that it is a quantity, 007 is text, and 2.10 may be a version.
    number = entity.number(state) if re.fullmatch(r"-?\d+\.\d+", state) else []
    moment = entity.date_or_time(state) if DATE.match(state) else []
    is_text = as_decimal(state) is None and state not in (STATE_UNAVAILABLE, STATE_UNKNOWN)
    return _best(number or moment or entity.translated(), [TEXT_WIDTH if is_text else NUMBER_WIDTH])


def _duration(entity: StateFormatter, unit: str) -> StateText:
    times = entity.formats.times
    if (number := as_decimal(entity.state.state)) is None:
        return _best(entity.translated(), times.duration_widths, complete=2)
    seconds = DurationConverter.convert(float(number), unit, "s")
    choices = times.duration(seconds)
    if (unit == "s" and abs(seconds) < 60) or (unit != "min" and not seconds):
        quantity = Quantity(unit, entity.precision() if number % 1 else 0)
        choices = quantity.forms(entity.formats, number)[2:]
    return _best(choices, times.duration_widths, complete=2)


def _adjustable(entity: StateFormatter) -> StateText:
    """Show a number that the user sets. Its step is its precision."""
    unit = str(entity.get("unit_of_measurement") or "")
    if unit in _TIME_UNITS:
        return _duration(entity, unit)
    low, high, step = (as_decimal(entity.get(key)) for key in ("min", "max", "step"))
    limits = None if low is None or high is None else (float(low), float(high))
    places = (
        min(max(-int(step.normalize().as_tuple().exponent), 0), MOST_DECIMALS) if step else None
    )
    quantity = Quantity(unit, places, limits)
    value = as_decimal(entity.state.state)
    if value is not None and places is not None and round(value, places) != value:
        # An integration may report a value between its steps.
        return _best(entity.number(value, unit), quantity.widths(entity.formats), complete=2)
    return _measured(entity, value, quantity)


def _count(most: int) -> Show:
    return lambda entity: _best(entity.number(entity.state.state), [len(str(most))])


def _one_of(states: str, least: int = 0) -> Show:
    """Make a function that shows the state in words, with room for any of the likely `states`."""
    return lambda entity: _best(entity.translated(), [max(entity.widest(states.split()), least)])


def _on_the_way(states: str, **goals: str) -> Show:
    """Like `_one_of`. A passing state, if its words are long, is an arrow and its goal, or dots."""

    def show(entity: StateFormatter) -> StateText:
        choices = entity.translated()
        if goal := goals.get(entity.state.state):
            choices += "→" + entity.word(goal), "..."
        lasting, passing = entity.widest(states.split()), entity.widest(goals)
        return _best(choices, [max(lasting, passing), lasting], complete=2)

    return show


def _text_or_password(entity: StateFormatter) -> StateText:
    if entity.get("mode") == "password":
        return _best(["****"], [4])
    return _best([entity.state.state], [TEXT_WIDTH])


def _percent(entity: StateFormatter, attribute: str, full: int = 100) -> list[str]:
    level = as_decimal(entity.get(attribute))
    return entity.number(max(round(level * 100 / full), 1), "%")[1:2] if level else []


def _level(attribute: str, full: int = 100) -> Show:
    """Make a function that shows a percentage while the entity is on."""

    def show(entity: StateFormatter) -> StateText:
        level = _percent(entity, attribute, full) if entity.state.state == "on" else []
        return _best(level or entity.translated(), [max(entity.widest(("on", "off")), len("100%"))])

    return show


def _opening(entity: StateFormatter) -> StateText:
    """Show how far a cover or a valve is open, and which way it moves."""
    state, word = entity.state.state, entity.translated()[0]
    level = [] if state == "closed" else _percent(entity, "current_position")
    if arrow := _ARROWS.get(state):
        choices = [f"{word} {level[0]}", arrow + level[0]] if level else [word, arrow]
    else:
        # A bare percentage does not say whether that much is open or closed.
        choices = [f"{word} {level[0]}"] if level and not level[0].startswith("100") else [word]
    still = max(entity.widest(["closed"]), entity.widest(["open"]) + len(" 99%"))
    moving = entity.widest(_ARROWS)
    short = max(still, moving) if moving <= TEXT_WIDTH else still
    return _best(choices, [max(still, moving + len(" 100%")), short], complete=2)


def _current_and_target(
    entity: StateFormatter, now: list[str], targets: Iterable[str], unit: str
) -> list[str]:
    """The ways to write a current value with its target, and last without."""
    now = [now[-1], now[-1].rstrip("CF")] if now else []
    if entity.state.state == "off":
        off = entity.translated()[0]
        return [*(f"{form} {off}" for form in now), off]
    numbers = (as_decimal(entity.get(target)) for target in targets)
    goals = [entity.number(goal.normalize())[-1] for goal in numbers if goal is not None]
    if not goals:
        return now or entity.translated()
    goal = "→" + "-".join(goals) + unit
    return [now[0].rstrip("°CF%") + goal, *now] if now else [goal]


def _thermostat(entity: StateFormatter) -> StateText:
    targets = ["temperature"]
    if entity.get("temperature") is None:
        targets = ["target_temp_low", "target_temp_high"]
    now = entity.degrees(entity.get("current_temperature"))
    off = entity.widest(["off"])
    widths = [max(len("21.5→22.5°"), len("21.5° ") + off), max(len("21.5°C"), off)]
    features = entity.get("supported_features") or 0
    if (
        entity.state.domain == "climate"
        and features & ClimateEntityFeature.TARGET_TEMPERATURE_RANGE
    ):
        widths.insert(0, max(widths[0], len("21.5→20.5-24.5°")))
    return _best(_current_and_target(entity, now, targets, "°"), widths)


def _humidifier(entity: StateFormatter) -> StateText:
    now = entity.number(entity.get("current_humidity"), "%")
    words = entity.widest(("on", "off"))
    widths = [max(len("45.5→50%"), len("45% ") + words), max(len("45.5%"), words)]
    return _best(_current_and_target(entity, now, ["humidity"], "%"), widths)


def _weather(entity: StateFormatter) -> StateText:
    """The temperature. With none, the kind of weather takes its cells, where it fits."""
    text = _attribute(entity, "temperature")
    if "temperature" in entity.state.attributes:
        return text
    return _best([*entity.translated(), NO_VALUE], text.widths or [])


def _player(entity: StateFormatter) -> StateText:
    # A title is seldom whole beside the name.
    text = _one_of("off on idle playing paused")(entity)._replace(complete=0)
    title, by = entity.get("media_title"), entity.get("media_artist")
    if title and entity.state.state in ("playing", "paused", "buffering"):
        parts = filter(None, (title, by or entity.get("media_series_title")))
        return text._replace(values=[""], title=" - ".join(map(str, parts)))
    return text._replace(title="")


def _calendar(entity: StateFormatter) -> StateText:
    """When the next event starts, or with an arrow when the running one ends."""
    running = entity.state.state == "on" and entity.get("end_time")
    moment = str(running or entity.get("start_time"))
    if entity.get("all_day") and (day := dt_util.parse_date(moment[:10])):
        # Its end is the midnight after its last day.
        moment = str(day - timedelta(days=bool(running)))
    choices = ["→" * bool(running) + text for text in entity.date_or_time(moment)]
    times = entity.formats.times
    text = _best(choices, times.moment_widths[:2], complete=2)
    return text._replace(title=str(entity.get("message") or ""))


def _timer(entity: StateFormatter) -> StateText:
    widths = [max(entity.widest(["idle"]), len("1:59:59"))]
    end = dt_util.parse_datetime(str(entity.get("finishes_at")))
    if entity.state.state == "active" and end:
        return _best(countdown(entity.formats, end - dt_util.utcnow()), widths)._replace(
            running=True
        )
    left = dt_util.parse_duration(str(entity.get("remaining")))
    paused = entity.state.state == "paused"
    return _best(
        countdown(entity.formats, left) if left and paused else entity.translated(), widths
    )


def countdown(formats: Formats, left: timedelta) -> list[str]:
    """The ways to write the time that a timer has left."""
    total = max(round(left.total_seconds()), 0)
    minutes, seconds = divmod(total, 60)
    clock = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else str(minutes)
    return [f"{clock}:{seconds:02}", *formats.times.duration(total)]


def _last_used(entity: StateFormatter) -> StateText:
    choices = entity.date_or_time(entity.state.state, relative=True)
    return _best(choices, entity.formats.times.moment_widths, complete=2)


def _set_time(entity: StateFormatter) -> StateText:
    times, domain = entity.formats.times, entity.state.domain
    widths = times.moment_widths
    if domain == "time" or entity.get("has_date") is False:
        widths = times.time_widths
    elif domain == "date" or entity.get("has_time") is False:
        widths = times.day_widths
    return _best(entity.date_or_time(entity.state.state), widths, complete=2)


def _update(entity: StateFormatter) -> StateText:
    latest = entity.get("latest_version")
    choices = [f"→{latest}"] if latest and entity.state.state == "on" else entity.translated()
    return _best(choices, [max(entity.widest(["off"]), len("→2026.12.2"))])


def _sun(entity: StateFormatter) -> StateText:
    """Show the next sunrise or sunset, which is less than a day away and so needs no date."""
    up = entity.state.state == "above_horizon"
    moment = dt_util.parse_datetime(str(entity.get("next_setting" if up else "next_rising")))
    times, choices = entity.formats.times, []
    if moment:
        local = dt_util.as_local(moment)
        polar = moment.timestamp() - dt_util.now().timestamp() > timedelta(days=1).total_seconds()
        choices = times.day(local.date()) if polar else times.time(local)
    arrow = "↓" if up else "↑"
    return _best(
        [arrow + text for text in choices], [width + 1 for width in times.time_widths], complete=2
    )


DOMAINS: dict[str, Show] = {
    "alarm_control_panel": _one_of(
        "disarmed armed_home armed_away armed_night arming pending triggered"
    ),
    "assist_satellite": _one_of("idle listening processing responding"),
    "calendar": _calendar,
    "camera": _one_of("idle recording streaming"),
    "counter": _count(9999),
    "fan": _level("percentage"),
    "humidifier": _humidifier,
    "lawn_mower": _on_the_way("docked mowing paused error", returning="docked"),
    "light": _level("brightness", 255),
    "lock": _on_the_way(
        "locked unlocked jammed open", locking="locked", unlocking="unlocked", opening="open"
    ),
    "media_player": _player,
    "sun": _sun,
    "timer": _timer,
    "todo": _count(999),
    "update": _update,
    "vacuum": _on_the_way("docked cleaning idle paused error", returning="docked"),
    "weather": _weather,
    "zone": _count(99),
    **dict.fromkeys(
        ("automation", "binary_sensor", "input_boolean", "remote", "schedule", "script"),
        _one_of("on off"),
    ),
    **dict.fromkeys(("siren", "switch"), _one_of("on off")),
    # They also show the name of a zone.
    **dict.fromkeys(("person", "device_tracker"), _one_of("home not_home", least=6)),
    **dict.fromkeys(("number", "input_number"), _adjustable),
    **dict.fromkeys(("climate", "water_heater"), _thermostat),
    **dict.fromkeys(("cover", "valve"), _opening),
    **dict.fromkeys(("date", "datetime", "time", "input_datetime"), _set_time),
    **dict.fromkeys(("text", "input_text"), _text_or_password),
    **dict.fromkeys(("button", "input_button", "event", "image", "notify", "scene"), _last_used),
    **dict.fromkeys(("ai_task", "conversation", "stt", "tag", "tts", "wake_word"), _last_used),
}
