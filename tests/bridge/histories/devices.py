"""The other devices of the house, and the part of the config file that listens to them.

Each message is JSON with a `state`, and a number that tells it from all others, as a real one
has its signal strength.
"""

# It retains its readings, `wet` and `dry`.
LEAK = "home/leak"
# As on 433 MHz: it says `fire`, never takes that back, and retains nothing.
SMOKE = "home/smoke"
# It has no alert, and only chatters.
METER = "home/meter"
REMOTE = "home/remote"
DEVICES = (LEAK, SMOKE, METER, REMOTE)

# For each sensor: the reading that is an alarm, and that alarm's word and id.
ALERTS = {LEAK: ("wet", "n9001", "value-leak"), SMOKE: ("fire", "n9002", "value-smoke")}
KEYS = {"single": "next", "hold": "select"}
# The seconds between the messages of one gesture.
REPEATS = {"single": 0.03, "hold": 0.8}

CONFIG = f"""
values.leak = {{topic = "{LEAK}", field = "state", alert = {{wet = "n9001"}}}}
values.smoke = {{topic = "{SMOKE}", field = "state", alert = {{fire = "n9002"}}}}
values.meter = {{topic = "{METER}", field = "state"}}
inputs.remote.type = "mqtt"
inputs.remote.topic = "{REMOTE}"
inputs.remote.field = "state"
inputs.remote.keys = {{single = "next", hold = "select"}}
"""
