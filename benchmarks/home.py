"""A real Home Assistant, broker and bridge, for the benchmarks that time all three."""

from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.playground.home import Home, home_assistant
from tests.support.mosquitto import Mosquitto
from tests.support.rigs import RealTime, rig
from tests.support.running import Site


def home_with_panel(stack: ExitStack) -> tuple[Mosquitto, Home, Site]:
    """Start them all, until `stack` closes. The modelled wire takes no real time."""
    folder = Path(stack.enter_context(TemporaryDirectory()))
    broker = stack.enter_context(Mosquitto(folder))
    home = stack.enter_context(home_assistant(folder / "home", broker.port))
    extra = f'mqtt.url = "{broker.url}"'
    site = Site(stack.enter_context(rig(folder, model="20x4", extra=extra, clock=RealTime())))
    site.start()
    stack.callback(site.stop)
    return broker, home, site
