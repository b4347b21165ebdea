"""The command line: its arguments, and the exit status of each error."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from charpanel import __version__
from charpanel.common.errors import InputError
from charpanel.display.models import VISHAY_PARTS
from charpanel.lcd.bus import BusError
from charpanel.mqtt.errors import BrokerError

FAILED, BAD_INPUT, INTERRUPTED = 1, InputError.status, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace", line_buffering=True)
    try:
        status: int = import_module(f"charpanel.cli.{arguments.command}").run(arguments)
    except (InputError, BrokerError, BusError) as error:
        print(f"charpanel: {error}", file=sys.stderr)
        return error.status if isinstance(error, InputError) else FAILED
    except BrokenPipeError:
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="charpanel", description="Drive a character LCD from MQTT and Home Assistant."
    )
    parser.add_argument("--version", action="version", version=f"charpanel {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, config: bool = True) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if config:
            where = "default: ~/.config/charpanel/panel.toml, then /etc/charpanel/panel.toml"
            sub.add_argument("--config", type=Path, metavar="FILE", help=where)
        return sub

    _setup_arguments(command("setup", "write a config file, and offer a systemd service"))
    command("doctor", "check the config, the broker and the LCD, and show a test card")
    run = command("run", "run the bridge; with a folder, run one panel for each *.toml")
    run.add_argument(
        "--verbose", action="store_true", help="also log each message, key, alert and repair"
    )
    send = command("send", "send a notification, or set a row or a page")
    place = send.add_mutually_exclusive_group()
    place.add_argument("--line", type=int, metavar="N", help="set this row, counted from 1")
    place.add_argument("--page", metavar="NAME", help="set this page; empty text deletes it")
    for flag, value, summary in (
        ("lifetime", "SECONDS", "delete the page after this long, unless it is sent again"),
        ("duration", "SECONDS", "how long it shows; a notification with 0 stays until dismissed"),
        ("priority", "LEVEL", "low, normal or high"),
        ("id", "ID", "replace the notification that has this id"),
        ("sound", "SOUND", "none, once or repeat"),
    ):
        send.add_argument(f"--{flag}", metavar=value, help=summary)
    send.add_argument("--follow", action="store_true", help="send each line of - as it comes")
    send.add_argument("words", nargs="+", metavar="TEXT", help="- reads standard input")
    # Before Python 3.14, argparse takes -5°C for an option.
    send._negative_number_matcher = re.compile(r"-\.?\d")
    watch = command("watch", "list the fields of a device's topic, and the lines to show them")
    watch.add_argument("topic", metavar="TOPIC", help="an MQTT topic; + and # are allowed")
    watch.add_argument("--seconds", type=float, metavar="N", help="stop after this many seconds")
    demo = command(
        "demo", "show a demo on a simulated LCD, with no hardware or broker", config=False
    )
    demo.add_argument("--model", default=VISHAY_PARTS[-1], metavar="M", help="default: %(default)s")
    demo.add_argument("--seconds", type=float, metavar="N", help="stop after this many seconds")
    models = command("models", "list the models, or decode a part number", config=False)
    models.add_argument("part", nargs="?", metavar="PART")
    return parser


def _setup_arguments(setup: argparse.ArgumentParser) -> None:
    for flag, summary in {
        "id": "the panel's id in topics; default: from the host name",
        "name": "its name in Home Assistant",
        "model": "a part number or a size",
        "url": "the broker, such as mqtt://homeassistant.local",
        "username": "the username for the broker",
        "password-file": "a file that holds the broker's password",
        "ca-file": "the certificate of a private CA",
        "board": "the name or IP address of the ESPHome board that the LCD is on",
        "board-port": "the board's API port; default: 6053",
        "board-key-file": "a file that holds the board's API encryption key",
        "bus": "pcf8574, mcp23008, mcp23017, aip31068, gpio or simulator",
        "i2c": "the N of /dev/i2c-N; default: 1",
        "address": "the I2C address, such as 0x27",
        "pinout": "the name of the backpack's wiring",
        "rgb": "the chip of an aip31068's light, or none",
        "rs": "the BCM number of RS",
        "e": "the BCM number of E",
        "e2": "the BCM number of a 40x4's E2",
        "data": "the BCM numbers of DB4 to DB7, with commas",
        "backlight": "the BCM number of the backlight's switch, or three for red, green and blue",
        "buzzer": "the BCM number of an active buzzer's pin",
        "user": "who the service runs as; default: you, or for root a new user charpanel",
    }.items():
        setup.add_argument(f"--{flag}", help=summary)
    setup.add_argument(
        "--service", action=argparse.BooleanOptionalAction, help="install the service"
    )
    setup.add_argument(
        "--plate-buttons",
        action=argparse.BooleanOptionalAction,
        help="use the Adafruit plate's buttons",
    )
    setup.add_argument(
        "--buzzer-active-low", action="store_true", help="the buzzer sounds while its pin is low"
    )
    setup.add_argument(
        "--unit-dir", type=Path, metavar="DIR", help="only write the unit file, in this folder"
    )
    setup.add_argument("--yes", action="store_true", help="ask nothing, and take the defaults")
    setup.add_argument("--force", action="store_true", help="overwrite files that exist")
