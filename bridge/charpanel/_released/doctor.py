"""The retired functions of `cli/try_inputs`."""

from charpanel._released.station import Controls
from charpanel.cli.check_inputs import Events, without_bridge
from charpanel.config.file import Config
from charpanel.lcd.display import Display
from charpanel.runtime.displays import WiredDisplay


def directly(config: Config, controls: Controls, display: Display) -> bool:
    """Now `without_bridge`."""
    events = Events(config)
    events.inputs = controls
    return without_bridge(config, events, WiredDisplay(display, controls.buttons, events.post))
