"""Chooses one of the bridge's icons for an entity."""

from homeassistant.const import ATTR_DEVICE_CLASS
from homeassistant.core import State


def _by_key(**keys_of_icon: str) -> dict[str, str]:
    return {key: icon for icon, keys in keys_of_icon.items() for key in keys.split()}


_BY_DEVICE_CLASS = _by_key(
    battery="battery battery_charging",
    bell="doorbell",
    bolt="power energy voltage current apparent_power reactive_power reactive_energy "
    "energy_storage energy_distance power_factor",
    clock="timestamp duration date uptime",
    cloud="carbon_dioxide aqi pm1 pm25 pm4 pm10 pressure atmospheric_pressure ozone radon "
    "nitrogen_dioxide nitrogen_monoxide nitrous_oxide sulphur_dioxide "
    "volatile_organic_compounds volatile_organic_compounds_parts",
    door="door garage_door garage gate opening",
    fire="smoke gas heat",
    humidity="humidity absolute_humidity moisture water volume_flow_rate",
    lock="lock",
    person="motion occupancy presence",
    play="running",
    plug="plug outlet",
    rain="precipitation precipitation_intensity",
    snow="cold",
    speaker="sound sound_pressure",
    sun="illuminance irradiance light",
    temperature="temperature temperature_delta dew_point",
    up="update",
    warning="problem safety tamper carbon_monoxide",
    wifi="connectivity signal_strength",
    wind="wind_speed wind_direction",
    window="window blind shutter curtain shade awning",
)
_BY_DOMAIN = _by_key(
    bell="alarm_control_panel siren event",
    bulb="light",
    clock="timer timer_list calendar date datetime time input_datetime",
    cloud="air_quality",
    fan="fan",
    home="zone",
    humidity="humidifier valve",
    lock="lock",
    mail="notify",
    music="media_player",
    person="person device_tracker",
    plug="switch",
    star="scene",
    temperature="climate water_heater",
    tick="todo",
    up="update",
    window="cover",
)
_WEATHER = _by_key(
    fog="fog",
    moon="clear-night below_horizon",
    rain="rainy pouring hail",
    snow="snowy snowy-rainy",
    storm="lightning lightning-rainy",
    sun="sunny above_horizon",
    warning="exceptional",
    wind="windy windy-variant",
)


def weather_icon(condition: str) -> str:
    """The icon of a kind of weather."""
    return _WEATHER.get(condition, "cloud")


def icon_for(state: State, attribute: str | None = None) -> str | None:
    """The markup of an icon, without its colons. No state adds or removes an icon."""
    if attribute and (icon := _BY_DEVICE_CLASS.get(attribute.removeprefix("current_"))):
        return icon
    device_class = str(state.attributes.get(ATTR_DEVICE_CLASS))
    if state.domain in ("weather", "sun"):
        return weather_icon(state.state)
    if state.domain in ("media_player", "timer") and state.state == "paused":
        return "pause"
    if state.domain == "lock" and state.state in ("unlocked", "open"):
        return "unlock"
    if device_class == "battery" and state.state.replace(".", "", 1).isdecimal():
        return f"battery({state.state})"
    return _BY_DEVICE_CLASS.get(device_class) or _BY_DOMAIN.get(state.domain)
