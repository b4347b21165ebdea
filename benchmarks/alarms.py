"""From a sensor's change in a real Home Assistant to the lit display."""

import asyncio
import time
from contextlib import ExitStack
from datetime import datetime
from statistics import median

from benchmarks.home import home_with_panel
from benchmarks.results import figure, heading
from charpanel.display.models import parse_model
from tests.playground.api import logged_in
from tests.playground.home import Home
from tests.support.rigs import Rig
from tests.support.running import Site
from tests.support.waiting import eventually

SENSORS, ALARMS = 50, 50
MOST_MS = 50


def time_alarms(hardware: Rig) -> list[float]:
    """Return a list that gains the time of each transfer that leaves a lit alarm on the display."""
    moments, carry, model = [], hardware.wire.i2c_rdwr, parse_model("20x4")

    def transfer(*messages: object) -> None:
        carry(*messages)
        now = time.time()
        if hardware.lit and hardware.glass(model)[1].strip() == "Wet":
            moments.append(now)

    hardware.wire.i2c_rdwr = transfer
    return moments


async def exercise(home: Home, site: Site, moments: list[float]) -> None:
    async with logged_in(home.url) as api:

        async def put(number: int, state: str) -> float:
            """Set a sensor, and return when Home Assistant says that it changed."""
            attributes = {"friendly_name": f"Pipe {number}", "device_class": "moisture"}
            path = f"/api/states/binary_sensor.pipe_{number}"
            answer = await api.post(path, state=state, attributes=attributes)
            return datetime.fromisoformat(answer["last_changed"]).timestamp()

        await api.started()
        for number in range(SENSORS):
            await put(number, "off")
        (flow,) = await api.discovered(1)
        path = f"/api/config/config_entries/flow/{flow['flow_id']}"
        # Opening the dialog is what makes it look for sensors.
        await api.get(path)
        await api.post(path, model="20x4", alarm=True)
        await api.post("/api/services/light/turn_off", entity_id="light.hall_backlight")
        delays = []
        for number in range(ALARMS):
            await eventually(lambda: ("Pipe" in site.top(), site.rig.lit), (False, False))
            # An alarm comes to a panel that is at rest.
            await asyncio.sleep(0.2)
            moments.clear()
            changed = await put(number, "on")
            await eventually(lambda: moments)
            delays.append((moments[0] - changed) * 1000)
            await eventually(site.top, f"Pipe {number}")
            await put(number, "off")
    assert (home.complaints(), list(site.rig.violations)) == ([], [])
    heading(f"From a sensor's change to the lit display, beyond the bus's time: {ALARMS} alarms")
    figure("The median", median(delays), "ms", most=MOST_MS)
    figure("The slowest", max(delays), "ms")


def main() -> None:
    with ExitStack() as stack:
        _, home, site = home_with_panel(stack)
        moments = time_alarms(site.rig)
        asyncio.run(exercise(home, site, moments))


if __name__ == "__main__":
    main()
