"""Decides whether an entity is active: on, open, low on battery and so on."""

from homeassistant.const import STATE_HOME, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import State

from .kinds import kind_of
from .state_formatter import as_decimal

LOW_BATTERY = 20
INACTIVE_STATES = {
    *("off", "closed", "locked", "idle", "standby", "paused", "docked", "disarmed"),
    *("not_home", "below_horizon", "unavailable", "unknown"),
    # What sensors say, in the words of their integrations.
    *("stopped", "stop", "ok", "okay", "none", "no", "false", "normal", "clear", "good", "nan"),
    *("inactive", "ready", "finished", "done", "complete", "completed", "ended", "end"),
    *("disabled", "disconnected", "unplugged", "offline", "power_off", "sleep", "sleeping"),
    *("asleep", "parked", "not_running", "not_charging", "no_error", "no_errors", "no_fault"),
}
# No news of one of these is not good news.
_GUARDS = {
    *("alarm_control_panel", "lock", "door", "garage", "garage_door", "gate", "opening", "window"),
    *("carbon_monoxide", "gas", "heat", "cold", "moisture", "safety", "smoke", "tamper"),
}


def may_be_active(state: State | None) -> bool:
    """Whether a state is active, or a door, a window, a lock or a safety sensor gives no news."""
    if not state:
        return True
    if state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
        return state.domain != "sensor" and kind_of(state) in _GUARDS
    return is_active(state)


def is_active(state: State | None) -> bool:
    """Whether a state is active. A number is unless it is 0, and a battery only when low."""
    if not state or not state.state:
        return False
    if state.domain in ("person", "device_tracker"):
        # Any other state is the name of a place away from home.
        return state.state == STATE_HOME
    if (number := as_decimal(state.state)) is None:
        return "_".join(state.state.lower().split()) not in INACTIVE_STATES
    return (
        number <= LOW_BATTERY if state.attributes.get("device_class") == "battery" else bool(number)
    )
