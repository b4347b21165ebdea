"""The part of `doctor` that says how the LCD is doing, and how to read the test card."""

import logging
from typing import Any

from charpanel.cli.check_board import check_board
from charpanel.cli.findings import say
from charpanel.config.bus import I2C_TYPES
from charpanel.config.file import Config
from charpanel.display.models import ROMS
from charpanel.lcd.i2c_scan import BUILT_IN_HINT, NEVER_READ
from charpanel.panel.identify_card import ROM_CODES
from charpanel.text.charset import charset

CARD_ADVICE = """
Now look at the display. The rows of the test card start with 1, 2, 3, 4 from the top.
  Blank, or a row of solid blocks   Turn the contrast screw slowly from end to end. If blocks stay,
                                    check the wiring, or try another bus.pinout.
  Rows missing or out of order      The model is wrong: see `charpanel models`.
  A 16x1 with its right half blank  Try model "16x1-linear", or the other way round "16x1".
The two characters in brackets tell which character ROM it has:"""


def check_lcd(
    config: Config, health: dict[str, Any], part: str | None, rom: str | None, switchable: bool
) -> bool:
    """Print what `health` has on the LCD and its backlight, and return whether the LCD works."""
    if health.get("board") and not check_board(health):
        return False
    if health.get("problem"):
        say("FAIL", f"LCD: {health['problem']}")
        return False
    _report_lcd(config, health, part)
    if config.bus.type == "aip31068" and config.bus.rgb == "auto":
        if switchable:
            say("ok", "Backlight: its chip was found")
        else:
            say("note", "Backlight: no chip for it answers; if it is dark, name one in bus.rgb")
    elif config.bus.type == "aip31068" and config.bus.rgb == "none":
        say("note", "Backlight: it is left alone; if it is dark, name its chip in bus.rgb")
    elif _is_on_pins(health) and not switchable:
        say("note", "Backlight: it cannot be switched, as the board has no charpanel_backlight_pin")
    _explain_card(rom, _is_on_pins(health))
    return True


def _is_on_pins(health: dict[str, Any]) -> bool:
    """Whether the LCD is on an ESPHome board's own pins."""
    return bool(health.get("board")) and health["board"].get("wiring") == "pins"


def _explain_card(rom: str | None, on_pins: bool) -> None:
    if not rom:
        say("note", "No model yet: choose one in Home Assistant, or set model in the config file")
    pins_advice = CARD_ADVICE.replace("or try another bus.pinout", "and the board's YAML")
    print(pins_advice if on_pins else CARD_ADVICE)
    for name in ROMS:
        pair = "".join(charset(name).raw(code).char for code in ROM_CODES)
        print(
            f"  [{pair}]  ", "as expected" if name == rom else f'set rom = "{name}" under [display]'
        )


class Notes(logging.Handler):
    """Shows the driver's warnings. Its errors, and the inputs', are reported as failures."""

    def __enter__(self) -> None:
        logging.getLogger("charpanel").addHandler(self)

    def __exit__(self, *_: object) -> None:
        logging.getLogger("charpanel").removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.WARNING and record.name.startswith("charpanel.lcd"):
            say("note", record.getMessage())


def _report_lcd(config: Config, health: dict[str, Any], part: str | None) -> None:
    bus = config.bus
    if bus.type == "simulator":
        say("ok", "Device: the simulator")
    elif bus.type == "gpio":
        say("ok", "Device: the GPIO pins can be driven")
    elif _is_on_pins(health):
        say("ok", f"Device: the board {bus.board} drives a parallel LCD on its own pins")
    elif bus.board:
        say("ok", f"Device: the {bus.type} answers on the board {bus.board}")
    else:
        say("ok", f"Device: {bus.address:#04x} answers on /dev/i2c-{bus.i2c}")
    if health.get("readback"):
        say("ok", "Read-back: the LCD answers, so its wiring is right")
    elif _is_on_pins(health):
        say(
            "note",
            "Read-back: none, as an LCD on a board's pins cannot be read back. It is rewritten "
            "now and then, and only the card shows whether it is connected",
        )
    elif bus.type == "aip31068":
        say("note", "Read-back: none, as an AiP31068 is write-only; it is rewritten now and then")
    elif bus.type in I2C_TYPES and bus.address == NEVER_READ:
        say("note", f"Read-back: none, as {NEVER_READ:#x} is never read. {BUILT_IN_HINT}")
    elif (wiring := bus.wiring_for(part)) and wiring.rw is not None:
        say(
            "note",
            "Read-back: no answer. That is normal on a backpack that grounds R/W; "
            "if the card does not show, check bus.type, bus.pinout and that the LCD is plugged in",
        )
    else:
        say("note", "Read-back: none, as R/W is not wired; the display is rewritten now and then")
