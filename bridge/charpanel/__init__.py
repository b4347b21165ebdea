"""Drive an HD44780 character LCD from MQTT. `__all__` is the supported Python API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from charpanel import _released

if TYPE_CHECKING:
    from charpanel.common.errors import InputError
    from charpanel.config.file import Config, load_config, parse_config
    from charpanel.lcd.bus import BusError
    from charpanel.mqtt.errors import BrokerError
    from charpanel.runtime.bridge import Bridge, bridge_thread
    from charpanel.runtime.buses import make_bus

__version__ = "1.3.0"

# Each name's module is imported on first use, so that a command loads only what it needs.
_MODULES = {
    "Bridge": "runtime.bridge",
    "BrokerError": "mqtt.errors",
    "BusError": "lcd.bus",
    "Config": "config.file",
    "InputError": "common.errors",
    "bridge_thread": "runtime.bridge",
    "load_config": "config.file",
    "make_bus": "runtime.buses",
    "parse_config": "config.file",
}
__all__ = [
    "Bridge",
    "BrokerError",
    "BusError",
    "Config",
    "InputError",
    "bridge_thread",
    "load_config",
    "make_bus",
    "parse_config",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


_released.install()
