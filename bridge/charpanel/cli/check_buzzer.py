"""The part of `doctor` that makes the buzzer beep."""

import time

from charpanel.cli.findings import say
from charpanel.lcd.buzzer import BEEP_TIME, LATEST_BEEP
from charpanel.mqtt.errors import BrokerError
from charpanel.mqtt.one_shot_client import OneShotClient
from charpanel.panel.display import PanelDisplay

# Only a high one sounds at night too.
TEST = {"id": "doctor", "message": "Beep", "priority": "high", "sound": "once", "duration": 1}
ASKED = "Buzzer: it was told to beep once; if you heard nothing, check its wiring"


def works(health: dict[str, object]) -> bool:
    """Say what a `health` report has against the buzzer, and return whether that is nothing."""
    if problem := health.get("buzzer"):
        say("FAIL", f"Buzzer: {problem}")
    return not problem


def through_bridge(client: OneShotClient) -> None:
    """Have the running bridge beep, unless that would push a real notification aside."""
    health = client.report("health")
    if health.get("buzzer") or (health.get("board") and health["board"]["status"] != "connected"):
        return  # Either is reported as a failure.
    if client.report("state").get("notification"):
        say("note", "Buzzer: not tried, as the panel has a notification")
        return
    try:
        if client.send("notify", TEST):
            say("ok", ASKED)
    except BrokerError as error:
        say("note", f"Buzzer: not tried, as {error}")


def without_bridge(display: PanelDisplay) -> bool:
    """Beep here, and say whether the pin could be driven."""
    display.beep()
    # Closing the display would cut it short.
    time.sleep(LATEST_BEEP + BEEP_TIME)
    if working := works(display.health()):
        say("ok", ASKED)
    return working
