"""The table of what the menu can do with each domain. The most usual control comes first.

Each call sets a value, and never toggles or steps, so it means what the panel showed.
"""

from collections.abc import Callable
from datetime import timedelta

from homeassistant.components.alarm_control_panel.const import AlarmControlPanelEntityFeature
from homeassistant.components.climate.const import ClimateEntityFeature
from homeassistant.components.cover import CoverEntityFeature
from homeassistant.components.fan import FanEntityFeature
from homeassistant.components.humidifier.const import HumidifierEntityFeature
from homeassistant.components.light import brightness_supported
from homeassistant.components.media_player.const import MediaPlayerEntityFeature
from homeassistant.components.vacuum import VacuumEntityFeature
from homeassistant.components.water_heater import WaterHeaterEntityFeature
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util

from ..locale_formats import Formats
from . import safety
from .controls import Control, Effect
from .offer import Offer, as_number, setting

# A fan with no more speeds than this is set by their numbers, and any other in percent.
MOST_SPEEDS = 10
TIMER_MINUTES = 180


def controls_of(hass: HomeAssistant, formats: Formats, entity_id: str) -> list[Control]:
    """What the menu can do with an entity now."""
    if not (state := hass.states.get(entity_id)) or state.domain not in DOMAINS:
        return []
    entity = Offer(hass, formats, state)
    DOMAINS[state.domain](entity)
    return entity.controls


def _becomes(*states: str) -> Effect:
    return lambda _, now: now.state in states


def _leaves(*states: str) -> Effect:
    return lambda _, now: now.state not in states


def _used(before: State, now: State) -> bool:
    """The state of a button or a scene is the time of its last use."""
    return now.state != before.state


def _triggered(before: State, now: State) -> bool:
    return now.attributes.get("last_triggered") != before.attributes.get("last_triggered")


def _skipped(before: State, now: State) -> bool:
    """A player that names no track cannot show that it has gone on."""
    return now.attributes != before.attributes or "media_title" not in now.attributes


def _moves(moving: str, at_rest: str, end: int) -> Effect:
    """Make the effect of opening or closing. What is half open is `open` too."""

    def effect(before: State, now: State) -> bool:
        was, place = (as_number(one.attributes.get("current_position")) for one in (before, now))
        if now.state == moving or place is None or was is None:
            return now.state in (moving, at_rest)
        return place == end or abs(place - end) < abs(was - end)

    return effect


def _light(entity: Offer) -> None:
    entity.add_power()
    if brightness_supported(entity.get("supported_color_modes")):
        level = as_number(entity.get("brightness"))
        percent = 0 if entity.state.state == "off" else level and max(round(level / 2.55), 1)
        entity.add_percent(
            "brightness", percent, 5, setting("turn_on", "brightness_pct"), live=True
        )


def _fan(entity: Offer) -> None:
    if entity.has(FanEntityFeature.TURN_ON | FanEntityFeature.TURN_OFF):
        entity.add_power()
    if entity.has(FanEntityFeature.SET_SPEED):
        percent = 0 if entity.state.state == "off" else as_number(entity.get("percentage"))
        speeds = round(100 / (as_number(entity.get("percentage_step")) or 1))
        call = setting("set_percentage", "percentage")
        if speeds > MOST_SPEEDS:
            entity.add_percent("speed", percent, 5, call)
        else:
            speed = percent and round(percent * speeds / 100)
            entity.add_number("speed", speed, (0, speeds, 1), lambda to: call(to * 100 // speeds))
    if entity.has(FanEntityFeature.PRESET_MODE):
        entity.add_choice("preset", "preset_modes", "set_preset_mode", "preset_mode")


def _cover_or_valve(entity: Offer) -> None:
    """A valve's features have the same numbers as a cover's."""
    kind, asks = entity.state.domain, safety.asks_first(entity.hass, entity.state)
    if entity.has(CoverEntityFeature.OPEN):
        entity.add_action("open", f"open_{kind}", _moves("opening", "open", 100), confirm=asks)
    if entity.has(CoverEntityFeature.CLOSE):
        entity.add_action("close", f"close_{kind}", _moves("closing", "closed", 0))
    if entity.has(CoverEntityFeature.STOP):
        entity.add_action("stop", f"stop_{kind}", _leaves("opening", "closing"))
    if entity.has(CoverEntityFeature.SET_POSITION):
        call = setting(f"set_{kind}_position", "position")
        entity.add_percent("position", entity.get("current_position"), 5, call, confirm=asks)
    if entity.has(CoverEntityFeature.SET_TILT_POSITION):
        call = setting("set_cover_tilt_position", "tilt_position")
        entity.add_percent("tilt", entity.get("current_tilt_position"), 5, call, confirm=asks)


def _thermostat(entity: Offer) -> None:
    single = entity.has(ClimateEntityFeature.TARGET_TEMPERATURE)
    low, high = "target_temp_low", "target_temp_high"
    if entity.has(ClimateEntityFeature.TARGET_TEMPERATURE_RANGE) and (
        not single or (entity.get("temperature") is None and entity.get(low) is not None)
    ):
        entity.add_temperature("low", low, high)
        entity.add_temperature("high", high, low)
    elif single:
        entity.add_temperature("target", "temperature")
    entity.add_choice("mode", "hvac_modes", "set_hvac_mode", "hvac_mode", is_state=True)
    if entity.has(ClimateEntityFeature.PRESET_MODE):
        entity.add_choice("preset", "preset_modes", "set_preset_mode", "preset_mode")
    if entity.has(ClimateEntityFeature.FAN_MODE):
        entity.add_choice("fan", "fan_modes", "set_fan_mode", "fan_mode")


def _water_heater(entity: Offer) -> None:
    if entity.has(WaterHeaterEntityFeature.TARGET_TEMPERATURE):
        entity.add_temperature("target", "temperature")
    if entity.has(WaterHeaterEntityFeature.OPERATION_MODE):
        entity.add_choice(
            "mode", "operation_list", "set_operation_mode", "operation_mode", is_state=True
        )
    elif entity.has(WaterHeaterEntityFeature.ON_OFF):
        entity.add_power()


def _humidifier(entity: Offer) -> None:
    entity.add_power()
    step = entity.get("target_humidity_step") or 1
    limits = entity.get("min_humidity"), entity.get("max_humidity"), step
    call = setting("set_humidity", "humidity")
    entity.add_number("target", entity.get("humidity"), limits, call, unit="%")
    if entity.has(HumidifierEntityFeature.MODES):
        entity.add_choice("mode", "available_modes", "set_mode", "mode")


def _player(entity: Offer) -> None:
    can = MediaPlayerEntityFeature
    if entity.has(can.PLAY):
        entity.add_action("play", "media_play", _becomes("playing", "buffering"))
    if entity.has(can.PAUSE):
        entity.add_action("pause", "media_pause", _leaves("playing", "buffering"))
    if entity.has(can.VOLUME_SET):
        level = as_number(entity.get("volume_level"))
        entity.add_percent(
            "volume",
            level and round(level * 100),
            2,
            lambda percent: ("volume_set", {"volume_level": percent / 100}),
            live=True,
            available=level is not None,
        )
    if entity.has(can.NEXT_TRACK):
        entity.add_action("next", "media_next_track", _skipped)
    if entity.has(can.SELECT_SOURCE):
        entity.add_choice("source", "source_list", "select_source", "source")
    if entity.has(can.TURN_ON | can.TURN_OFF):
        entity.add_power()


def _number(entity: Offer) -> None:
    limits = entity.get("min"), entity.get("max"), entity.get("step")
    unit = str(entity.get("unit_of_measurement") or "")
    entity.add_number("set", entity.state.state, limits, setting("set_value", "value"), unit=unit)


def _select(entity: Offer) -> None:
    entity.add_choice("set", "options", "select_option", "option", is_state=True)


def _button(entity: Offer) -> None:
    entity.add_action("run", "press", _used)


def _scene(entity: Offer) -> None:
    if not safety.may_unlock(entity.hass, entity.state):
        asks = safety.asks_first(entity.hass, entity.state)
        entity.add_action("run", "turn_on", _used, confirm=asks)


def _script(entity: Offer) -> None:
    entity.add_action("run", "turn_on", _triggered)


def _timer(entity: Offer) -> None:
    entity.add_action("start", "start", _becomes("active"))
    length = dt_util.parse_duration(str(entity.get("duration"))) or timedelta()
    minutes = round(length / timedelta(minutes=1))
    entity.add_number(
        "start_for",
        max(minutes, 1),
        (1, max(minutes, TIMER_MINUTES), 1),
        lambda to: ("start", {"duration": round(to * 60)}),
        unit="min",
    )
    entity.add_action("pause", "pause", _becomes("paused"))
    entity.add_action("cancel", "cancel", _becomes("idle"))


def _vacuum(entity: Offer) -> None:
    can = VacuumEntityFeature
    for feature, key, action, effect in (
        (can.START, "start", "start", _becomes("cleaning")),
        (can.RETURN_HOME, "dock", "return_to_base", _becomes("returning", "docked")),
        (can.PAUSE, "pause", "pause", _leaves("cleaning", "returning")),
        (can.STOP, "stop", "stop", _leaves("cleaning")),
    ):
        if entity.has(feature):
            entity.add_action(key, action, effect)


def _lock(entity: Offer) -> None:
    if not safety.involves_code(entity.hass, entity.state):
        entity.add_action("lock", "lock", _becomes("locked"))


def _alarm_panel(entity: Offer) -> None:
    """Arming asks first, as the panel cannot undo it."""
    if safety.involves_code(entity.hass, entity.state):
        return
    for mode in ("away", "home", "night", "vacation"):
        if entity.has(AlarmControlPanelEntityFeature[f"ARM_{mode.upper()}"]):
            entity.add_action(
                f"arm_{mode}",
                f"alarm_arm_{mode}",
                _becomes("arming", f"armed_{mode}"),
                confirm=True,
                # Going from one mode to another could disarm the rooms, or silence the siren.
                available=entity.state.state == "disarmed",
            )


DOMAINS: dict[str, Callable[[Offer], None]] = {
    "alarm_control_panel": _alarm_panel,
    "button": _button,
    "climate": _thermostat,
    "cover": _cover_or_valve,
    "fan": _fan,
    "humidifier": _humidifier,
    "input_boolean": Offer.add_power,
    "input_button": _button,
    "input_number": _number,
    "input_select": _select,
    "light": _light,
    "lock": _lock,
    "media_player": _player,
    "number": _number,
    "scene": _scene,
    "script": _script,
    "select": _select,
    "switch": Offer.add_power,
    "timer": _timer,
    "vacuum": _vacuum,
    "valve": _cover_or_valve,
    "water_heater": _water_heater,
}
