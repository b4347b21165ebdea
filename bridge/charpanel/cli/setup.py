"""`charpanel setup`: asks some questions, and writes a config file."""

import json
import os
import shlex
from argparse import Namespace
from pathlib import Path

from charpanel.cli import service
from charpanel.cli.choose_bus import BOARD, Section, choose_bus, second_enable
from charpanel.cli.prompts import Prompts
from charpanel.common import validation as valid
from charpanel.common.errors import InputError
from charpanel.common.validation import check
from charpanel.config.file import (
    SYSTEM_CONFIG,
    build_config,
    default_id,
    panel_id,
    parse_config,
    read_toml,
    user_config,
)
from charpanel.display.models import parse_model
from charpanel.esphome.config import API_PORT, BoardConfig, need_library
from charpanel.esphome.pins import CHIP, no_second_enable
from charpanel.lcd.wiring import HIGHEST_PIN
from charpanel.mqtt.broker import broker_url
from charpanel.mqtt.connection import Connection
from charpanel.mqtt.errors import BrokerError, LoginError

FILE_KEYS = ("password_file", "ca_file")


def run(arguments: Namespace) -> int:
    """Write a config file, and offer the service."""
    questions = Prompts(not arguments.yes)
    default = SYSTEM_CONFIG if os.geteuid() == 0 else user_config()
    path: Path = (arguments.config or default).absolute()
    if not questions.may_write(path, arguments.force):
        raise InputError(f"{path} exists: give --force, or --config and --id for another panel")
    top = {"id": check("--id", panel_id, arguments.id or default_id()), "name": arguments.name}
    board, bus = _lcd(arguments, questions, path, top["id"])
    top["model"] = questions.ask(
        "Size or part number, such as 16x2 (empty to choose in Home Assistant)",
        "--model",
        arguments.model,
        "",
        parse_model,
    )
    doubled = top["model"] and parse_model(top["model"]).controllers > 1
    if doubled and board and not bus:
        raise InputError(no_second_enable(board))
    if bus.get("type") == "gpio" and (doubled or arguments.e2):
        bus["e2"] = second_enable(arguments, questions)
    buzzer = _buzzer(arguments, bus)
    mqtt = _broker(arguments, questions, top, bus or {"type": CHIP})
    arguments.service = service.is_wanted(arguments, questions)
    if arguments.service and not arguments.unit_dir:
        service.require_root()
        user = service.service_user(arguments)
        for key in filter(mqtt.get, FILE_KEYS):
            copy = path.with_suffix("." + key.removesuffix("_file"))
            mqtt[key] = str(service.readable_copy(Path(mqtt[key]), copy, user))
    esphome = {"esphome": _keep_board(board, path)} if board else {}
    text = _toml({"": top, "mqtt": mqtt, **esphome, "bus": bus, **buzzer})
    service.write_file(path, text, 0o600)
    print(f"Wrote {path}")
    config = parse_config(text, path.parent)
    if doubt := config.bus.doubt:
        print(doubt)
    option = "" if path == default else f" --config {shlex.quote(str(path))}"
    if not service.offer(arguments, questions, config, path):
        print(f"Start the panel with: charpanel run{option}")
    print(f"Try it with: charpanel send{option} Hello\nIf it stays blank: charpanel doctor{option}")
    return 0


def _lcd(
    arguments: Namespace, questions: Prompts, path: Path, id_: str
) -> tuple[BoardConfig | None, Section]:
    """The board that the LCD is on, if any, and the [bus] section."""
    flags = arguments.board, arguments.board_port, arguments.board_key_file
    if not any(flags) and str(arguments.bus).lower() != BOARD:
        bus = choose_bus(arguments, questions, path, id_)
        if bus["type"] != BOARD:
            return None, bus
    need_library()
    from charpanel.cli.choose_board import choose_board

    return choose_board(arguments, questions, path)


def _buzzer(arguments: Namespace, bus: Section) -> dict[str, Section]:
    """The [buzzer] section if the flags ask for one, once it is known to fit the LCD's pins."""
    if not arguments.buzzer:
        if arguments.buzzer_active_low:
            raise InputError("--buzzer-active-low needs the buzzer's pin: give --buzzer")
        return {}
    pin = check("--buzzer", valid.whole(0, HIGHEST_PIN), arguments.buzzer)
    section = {"pin": pin, "active_low": arguments.buzzer_active_low or None}
    build_config(read_toml(_toml({"bus": bus, "buzzer": section})), Path.cwd())
    return {"buzzer": section}


def _keep_board(board: BoardConfig, path: Path) -> Section:
    """The [esphome] section. The key gets a file of its own, so that the config can be shown."""
    section: Section = {"host": board.host, "port": None if board.port == API_PORT else board.port}
    if board.key:
        # Not .key, which a client certificate's key may have.
        key_file = path.with_suffix(".board-key")
        service.write_file(key_file, board.key + "\n", 0o600)
        print(f"Wrote the board's key to {key_file}")
        section["key_file"] = key_file.name
    return section


def _broker(arguments: Namespace, questions: Prompts, top: Section, bus: Section) -> Section:
    """The [mqtt] section, once the broker has been tried."""
    mqtt = {"url": arguments.url, "username": arguments.username}
    for key in FILE_KEYS:
        mqtt[key] = getattr(arguments, key) and str(Path(getattr(arguments, key)).absolute())
    while True:
        mqtt["url"] = questions.ask(
            "The MQTT broker's address", "--url", mqtt["url"], "localhost", broker_url
        )
        text = _toml({"": top, "mqtt": mqtt, "bus": bus})
        broker = parse_config(text, Path.cwd()).broker
        try:
            Connection(broker).close()
        except BrokerError as error:
            login = isinstance(error, LoginError)
            first_login = login and questions.interactive and not mqtt.get("password")
            print("The broker wants a login" if first_login else error)
            if not (first_login or questions.confirm("Try again?", False)):
                print("Continuing without it: if [mqtt] is wrong, fix it in the file")
                return mqtt
            if login:
                mqtt["username"] = questions.ask("User name", "--username", None, mqtt["username"])
                mqtt |= {"password": questions.secret("Password"), "password_file": None}
            else:
                mqtt["url"] = None
        else:
            print(f"Connected to {broker}")
            return mqtt


def _toml(sections: dict[str, Section]) -> str:
    lines = ["version = 1"]
    for name, section in sections.items():
        if name and section:
            lines += "", f"[{name}]"
        # JSON's strings, numbers and arrays are TOML's too.
        lines += (
            f"{key} = {json.dumps(value, ensure_ascii=False)}"
            for key, value in section.items()
            if value not in (None, "")
        )
    return "\n".join(lines) + "\n"
