"""Whether an entity is on, open, low or otherwise worth a look."""

from homeassistant.core import State

from .readings import as_decimal

LOW_BATTERY = 20
AT_REST = {
    *("off", "closed", "locked", "idle", "standby", "paused", "docked", "disarmed"),
    *("not_home", "below_horizon", "unavailable", "unknown"),
}


def is_active(state: State | None) -> bool:
    """A number counts unless it is 0, and a battery's level only when it is low."""
    if not state or not state.state:
        return False
    if (number := as_decimal(state.state)) is None:
        return state.state not in AT_REST
    return (
        number <= LOW_BATTERY if state.attributes.get("device_class") == "battery" else bool(number)
    )
