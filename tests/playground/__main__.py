"""What scripts/home-assistant runs."""

import signal
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from tests.playground.home import PASSWORD, USER, home_assistant
from tests.playground.panels import PANELS, panels
from tests.support.mosquitto import Mosquitto

EXTRA = "demo:\nrecorder:\nhistory:\nlogbook:\n"
CALENDAR = {"domain": "local_calendar", "title": "Family", "data": {"calendar_name": "Family"}}

signal.signal(signal.SIGTERM, signal.default_int_handler)
with suppress(KeyboardInterrupt), ExitStack() as stack:
    print("Starting...", flush=True)
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    broker = stack.enter_context(Mosquitto(folder))
    stack.enter_context(panels(folder, broker))
    home = stack.enter_context(
        home_assistant(folder / "home", broker.port, extra=EXTRA, entries=[CALENDAR])
    )
    print(
        f"Open {home.url}/config/integrations and log in as {USER}, password {PASSWORD}.\n"
        f"The panels {', '.join(PANELS)} are under Discovered. The broker is {broker.url}.\n"
        'To press their keys, open a device such as "Hall keys".\n'
        "Ctrl-C stops it all, and nothing is kept.",
        flush=True,
    )
    home.process.wait()
