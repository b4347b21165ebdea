"""The part of `setup` that checks an ESPHome board, and finds the LCD on it."""

from argparse import Namespace
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import cast

from smbus2 import SMBus

from charpanel.cli.choose_bus import BOARD, Section, choose_pinout
from charpanel.cli.prompts import Prompts
from charpanel.common import validation as valid
from charpanel.common.decoding import decode
from charpanel.common.errors import InputError, either, printable
from charpanel.common.validation import check
from charpanel.config.bus import BUS_KEYS, I2C_TYPES, on_board
from charpanel.config.file import load_config
from charpanel.esphome import pins
from charpanel.esphome.adapter import BoardAdapter
from charpanel.esphome.buzzer import find_buzzer
from charpanel.esphome.config import API_PORT, KEY_PLACE, BoardConfig, encryption_key, host_name
from charpanel.esphome.connection import Connection
from charpanel.esphome.errors import BoardError
from charpanel.lcd import i2c_scan
from charpanel.lcd.bus import BusError

NOT_FOR_A_BOARD = ("i2c", "rs", "e", "e2", "data", "backlight", "plate_buttons", "buzzer")


def choose_board(
    arguments: Namespace, questions: Prompts, path: Path
) -> tuple[BoardConfig, Section]:
    """The board, and the [bus] section, for the config file at `path`.

    For an LCD on the board's own pins, the section is empty.
    """
    for name in NOT_FOR_A_BOARD:
        if getattr(arguments, name):
            raise InputError(f"--{name.replace('_', '-')} is not for an ESPHome board: remove it")
    kind = arguments.bus if str(arguments.bus).lower() != BOARD else None
    kind = kind and check("On an ESPHome board, --bus", valid.one_of(I2C_TYPES), kind)
    address = arguments.address and check("--address", BUS_KEYS["address"], arguments.address)
    rgb = arguments.rgb and check("--rgb", BUS_KEYS["rgb"], arguments.rgb)
    board = _ask_for_board(arguments, questions, path)
    while True:
        try:
            found = _look(board, kind, address)
            if found is None:
                _accept_pins(board, arguments, kind)
                return board, {}
            kind, address = _identify(found, kind, questions)
            break
        except (BoardError, BusError) as error:
            if isinstance(error, BoardError) and error.status == "wrong_key":
                board = replace(board, key=_ask_for_key(board, questions))
                continue
            print(error)
        if not questions.confirm("Try again?", False):
            print(
                "Continuing without it: the bridge keeps trying, and `charpanel doctor` checks it"
            )
            break
        if not arguments.board:
            board = replace(board, host=_ask_for_host(None, board.host, questions))
    kind = kind or "pcf8574"
    pinout = choose_pinout(kind, address, arguments.pinout, questions)
    return board, {"type": kind, "address": address and hex(address), "pinout": pinout, "rgb": rgb}


def _ask_for_board(arguments: Namespace, questions: Prompts, path: Path) -> BoardConfig:
    host = _ask_for_host(arguments.board, None, questions)
    port = check("--board-port", valid.whole(1, 65535), arguments.board_port or API_PORT)
    if arguments.board_key_file:
        try:
            text = decode(Path(arguments.board_key_file).read_bytes())
        except OSError as error:
            # The name is not repeated, as it may be the key itself.
            raise InputError(
                f"--board-key-file must name a file that holds the key: {error.strerror}"
            ) from None
        return BoardConfig(host, port, check("The text in --board-key-file", encryption_key, text))
    with suppress(InputError):
        if (before := load_config(path).bus.board) and (before.host, before.port) == (host, port):
            return BoardConfig(host, port, before.key)
    return BoardConfig(host, port)


def _ask_for_host(given: str | None, default: str | None, questions: Prompts) -> str:
    question = "The board's name or IP address, such as hall-lcd.local"
    return host_name(questions.ask(question, "--board", given, default, host_name))


def _ask_for_key(board: BoardConfig, questions: Prompts) -> str | None:
    trouble = f"board {board} {'does not take that key' if board.key else 'needs its key'}"
    while questions.interactive:
        answer = questions.secret(f"The {trouble}. Paste the one {KEY_PLACE} (empty for none)")
        try:
            return check("That", encryption_key, answer) if answer else None
        except InputError as error:
            print(error)
    raise InputError(
        f"the {trouble}: put the one {KEY_PLACE} into a file, and give --board-key-file. "
        "A board with no encryption takes none"
    )


def _accept_pins(board: BoardConfig, arguments: Namespace, kind: str | None) -> None:
    """Say that the LCD is on the board's own pins, unless a flag is for a backpack."""
    flags = {"--bus": kind} | {
        f"--{name}": getattr(arguments, name) for name in ("address", "pinout", "rgb")
    }
    if given := [flag for flag, value in flags.items() if value]:
        raise InputError(pins.no_backpack(board, " and ".join(given)))
    print("It drives a parallel LCD on its own pins. That LCD cannot be read back, so only")
    print("the test card of `charpanel doctor` shows whether it is connected")


def _identify(found: list[int], kind: str | None, questions: Prompts) -> tuple[str, int]:
    """The LCD's chip, and which of the addresses it has."""
    usual = [one for one in found if one in i2c_scan.USUAL_ADDRESSES]
    print(f"On the board, an LCD may be at {either(map(hex, found))}")
    if len(found) > 1:
        default = hex(usual[0]) if usual else None
        choices = valid.one_of([*map(hex, found)])
        answer = questions.ask("Which is the LCD's address", "--address", None, default, choices)
        found = [int(answer, 16)]
    if not kind and found[0] in i2c_scan.USUAL_ADDRESSES:
        kind = "pcf8574"
    likely = "aip31068" if found[0] == i2c_scan.NEVER_READ else None
    question = f"The chip at {found[0]:#x}: {either(I2C_TYPES)}"
    return questions.ask(question, "--bus", kind, likely, valid.one_of(I2C_TYPES)).lower(), found[0]


def _look(board: BoardConfig, kind: str | None, address: int | None) -> list[int] | None:
    """The addresses of what may be the LCD, or None if it is on pins. It changes no device."""
    if kind and kind != "pcf8574" and not address:
        address = on_board({"type": kind}, board).address
    with closing(Connection(board)) as connection:
        connection.open()
        print(printable(f"Connected to {connection.name}, with ESPHome {connection.version}"))
        if find_buzzer(connection):
            print("It has a buzzer")
        if connection.hello.on_pins:
            return None
        allowed = connection.hello.addresses
        cure = "add it to the substitution charpanel_addresses in the board's YAML"
        if address and address not in allowed:
            raise BusError(f"The board {board} does not let the bridge reach {address:#x}: {cure}")
        # Share the session of a bridge that may be running, as a newer one would shut that out.
        connection.hello = connection.hello._replace(ticket=connection.hello.session)
        adapter = cast(SMBus, BoardAdapter(connection))
        if not address:
            found = i2c_scan.backpacks(adapter, kind)
            if not kind and i2c_scan.answers(adapter, i2c_scan.NEVER_READ):
                found.append(i2c_scan.NEVER_READ)
        elif not i2c_scan.answers(adapter, address):
            found = []
        elif kind != "aip31068" and i2c_scan.ruled_out(adapter, address, kind):
            raise InputError(
                f"the device at {address:#x} on the board is not a {kind or 'backpack'}, and "
                "writing to it could disturb it: give another --address or --bus"
            )
        else:
            found = [address]
    if not found:
        tried = [address] if address else [a for a in allowed if a in i2c_scan.EXPANDER_ADDRESSES]
        raise BusError(
            f"No LCD answers at {either(map(hex, tried or allowed))} on the board {board}: check "
            f"its four wires, and sda and scl. If it has another address, {cure}"
        )
    return found
