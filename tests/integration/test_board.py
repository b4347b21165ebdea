"""A panel on a real ESPHome."""

import json
from dataclasses import replace

from homeassistant.config_entries import ConfigEntryState

# Its thread never ends, so it must start before the plugin notes which threads there are.
import charpanel.esphome.connection  # noqa: F401
from charpanel.config.file import parse_config
from custom_components.charpanel.diagnostics import async_get_config_entry_diagnostics
from tests.support.board import MOTION, Board
from tests.support.rigs import RealTime, config_text
from tests.support.running import Site
from tests.support.waiting import eventually


async def test_a_board_that_comes_later_ends_the_problem_and_brings_its_inputs(
    home, mosquitto, make_rig, tmp_path
):
    rig = make_rig(clock=RealTime())
    with Board(rig.wire, tmp_path) as board:
        board.switch_off()
        text = config_text("20x4", "", f'mqtt.url = "{mosquitto.url}"\n{board.section}')
        site = Site(replace(rig, config=parse_config(text, tmp_path)))
        board.callback(site.stop)
        site.start()
        entry = (await home.submit(await home.discovered(), model="20x4"))["result"]
        await eventually(lambda: home.attribute("binary_sensor.hall_lcd", "board"), "away")
        assert home.state("binary_sensor.hall_lcd") == "on"
        assert "is offline" in home.attribute("binary_sensor.hall_lcd", "cause")
        assert home.state("event.hall_next_button") is None

        board.keys = 1 << MOTION
        board.switch_on()
        await eventually(lambda: home.state("binary_sensor.hall_motion"), "on")
        await eventually(lambda: entry.state, ConfigEntryState.LOADED)
        await eventually(lambda: home.state("binary_sensor.hall_lcd"), "off")
        assert home.state("event.hall_next_button") == "unknown"
        diagnostics = await async_get_config_entry_diagnostics(home.hass, entry)
        assert diagnostics["health"]["board"].keys() == {
            "status",
            "reboots",
            "name",
            "esphome",
            "wiring",
        }
        assert "hall-lcd" in json.dumps(diagnostics)
