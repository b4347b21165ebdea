"""`charpanel send`: sends a notification, or sets a row or a page."""

import json
import os
import select
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack

from charpanel.common import validation as valid
from charpanel.common.decoding import decode
from charpanel.common.errors import InputError, printable
from charpanel.common.validation import check
from charpanel.config.file import Config, load_config
from charpanel.mqtt.errors import BrokerError
from charpanel.mqtt.one_shot_client import OneShotClient
from charpanel.protocol.topics import TOPICS, parse_command, read_message

# The flags that stand for a command's keys.
KEYS = ("lifetime", "duration", "priority", "id", "sound")
_PLACES = {"notify": "a notification", "line/+/set": "--line", "page/+/set": "--page"}
# While no line comes, the connection is looked after this often.
KEEP_ALIVE = 5.0


def run(arguments: Namespace) -> int:
    """Exit with 0 only if the panel took the text."""
    config, typed = load_config(arguments.config), " ".join(arguments.words)
    if arguments.follow:
        if typed != "-":
            raise InputError("--follow reads standard input: write --follow -")
        return _follow(config, arguments)
    text = decode(sys.stdin.buffer.read() if typed == "-" else os.fsencode(typed))
    command = _command(arguments, text)
    with OneShotClient(config.broker, config.id) as client:
        return _send(client, config, *command)


def _command(arguments: Namespace, text: str) -> tuple[str, dict[str, str]]:
    """The topic and the fields. What no panel would take is refused here, as it may be offline."""
    pattern, name, key = "notify", "", "message"
    if arguments.line is not None:
        pattern, name, key = "line/+/set", str(arguments.line), "text"
    elif arguments.page is not None:
        pattern, name, key = "page/+/set", check("--page", valid.name, arguments.page), "text"
    fields = {flag: given for flag in KEYS if (given := getattr(arguments, flag)) is not None}
    if wrong := fields.keys() - TOPICS[pattern].table.keys:
        places = [words for one, words in _PLACES.items() if min(wrong) in TOPICS[one].table.keys]
        raise InputError(f"--{min(wrong)} is for {' or '.join(places)}, not {_PLACES[pattern]}")
    topic, fields[key] = pattern.replace("+", name), text
    parse_command(topic, read_message(topic, json.dumps(fields, ensure_ascii=False).encode()))
    return topic, fields


def _follow(config: Config, arguments: Namespace) -> int:
    """Send each line as it comes. One that fails is reported, and the others are still sent."""
    _command(arguments, "A mistake in the flags shows at once.")
    status, client = 0, None
    with ExitStack() as connection:
        for line in _lines():
            try:
                if client:
                    client.report("state")
            except BrokerError:
                client = None
            try:
                # An empty line can clear a row or a page, but is no notification.
                if line is None or not (line.strip() or arguments.page or arguments.line):
                    continue
                if not client:
                    connection.close()
                    client = connection.enter_context(OneShotClient(config.broker, config.id))
                status |= _send(client, config, *_command(arguments, line))
            except (BrokerError, InputError) as error:
                print(f"charpanel: {error}", file=sys.stderr)
                status = 1
    return status


def _lines() -> Iterator[str | None]:
    """Each line of standard input as it comes, and None now and then while none does."""
    rest = b""
    while True:
        if not select.select([sys.stdin], [], [], KEEP_ALIVE)[0]:
            yield None
        elif data := os.read(sys.stdin.fileno(), 65536):
            *lines, rest = (rest + data).split(b"\n")
            yield from map(decode, lines)
        else:
            yield from map(decode, [rest] * bool(rest))
            return


def _send(client: OneShotClient, config: Config, topic: str, fields: dict[str, str]) -> int:
    reply = client.send(topic, fields)
    info, state, health = map(client.report, ("info", "state", "health"))
    if reply is None:
        trouble = "is offline: start it with `charpanel run`, or try `charpanel doctor`"
    elif reply.get("error"):
        raise InputError(printable(str(reply["error"])))
    elif health.get("problem"):
        trouble = f"cannot show it: {printable(str(health['problem']))}"
    elif info and not info.get("model"):
        trouble = (
            "cannot show it until it has a model: choose one in Home Assistant or the config file"
        )
    elif state.get("display") == "OFF" and not state.get("woken"):
        trouble = "has its display switched off"
    else:
        return 0
    print(f'charpanel: sent, but the panel "{config.id}" {trouble}', file=sys.stderr)
    return 1
