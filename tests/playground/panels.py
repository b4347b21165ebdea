"""The playground's five panels, each with keys to click in Home Assistant."""

from contextlib import ExitStack, contextmanager

from charpanel.display.models import VISHAY_PARTS
from charpanel.runtime.bridge import bridge_thread
from tests.support.rigs import RealTime, rig
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender

PANELS = dict(zip(("desk", "shed", "door", "kitchen", "hall"), VISHAY_PARTS, strict=True))
# The simulator's backpack only switches its light, so this one is on a fake Pi's pins, with PWM.
DIMMING = "hall"
KEYS = ("previous", "next", "select", "back")


def _settings(panel):
    keys = ", ".join(f'{key} = "{key}"' for key in KEYS)
    remote = f'{{type = "mqtt", topic = "keys/{panel}", keys = {{{keys}}}}}'
    return f'name = "{panel.title()} panel"\ninputs.remote = {remote}'


def _announce_keys(sender, panel):
    """Give Home Assistant a device with a button for each key."""
    for key in KEYS:
        button = {
            "name": key.title(),
            "unique_id": f"{panel}_{key}",
            "command_topic": f"keys/{panel}",
            "payload_press": key,
            "device": {"identifiers": f"{panel}_keys", "name": f"{panel.title()} keys"},
        }
        sender.send(f"/homeassistant/button/{panel}_{key}/config", button, retain=True)


@contextmanager
def panels(folder, broker):
    """Run a bridge for each panel."""
    with ExitStack() as stack:
        for panel, model in PANELS.items():
            if panel == DIMMING:
                extra = f'mqtt.url = "{broker.url}"\n{_settings(panel)}'
                pi = stack.enter_context(rig(folder, "rpi-4", model, extra, RealTime(), panel))
                stack.enter_context(bridge_thread(pi.config, pi.bus()))
            else:
                config = write_config(folder, broker.url, model, panel, _settings(panel))
                stack.enter_context(bridge_process(config))
        with Sender(broker.port) as sender:
            for panel in PANELS:
                _announce_keys(sender, panel)
        yield
