"""`charpanel demo`: shows a tour, and then a menu, on a simulated LCD in the terminal."""

import math
import shlex
import signal
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from charpanel.cli.demo_home import pretend_home
from charpanel.cli.demo_tour import EVERY_READING, MENU_CAPTION, OPEN_MENU, READINGS, TOUR, VALUES
from charpanel.cli.keyboard import keyboard
from charpanel.cli.unit import own_command
from charpanel.common.errors import InputError, printable
from charpanel.config.file import load_config
from charpanel.display.models import Model, parse_model
from charpanel.mqtt.one_shot_client import REPLY_TIME, OneShotClient
from charpanel.runtime.bridge import bridge_thread
from charpanel.simulator.bus import SimulatedBus
from charpanel.simulator.module import Module
from charpanel.simulator.viewer import screen_dots

try:
    from rich.console import Console, Group
    from rich.live import Live
    from rich.text import Text

    from charpanel.mqtt.embedded import embedded_broker
    from charpanel.simulator.terminal import as_text, picture
except ImportError as error:
    raise InputError(
        f"the demo needs {error.name}: run scripts/demo, or `pipx inject charpanel amqtt rich`"
    ) from None

FRAME_TIME = 0.1
REFUSAL_TIME = 3.0
MENU_KEYS = "→ is next or more, ← previous or less. Enter selects, and Esc goes back."


def run(arguments: Namespace) -> int:
    """Show the tour and the menu. In a terminal, then wait for the user's keys and messages."""
    model = parse_model(arguments.model)
    end = time.monotonic() + (math.inf if arguments.seconds is None else arguments.seconds)
    console = Console()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        tempfile.TemporaryDirectory(prefix="charpanel-") as folder,
        embedded_broker() as port,
    ):
        path = Path(folder) / "panel.toml"
        path.write_text(
            f'id = "demo"\nmodel = "{model.part}"\nstate_dir = "."\n'
            f'mqtt.url = "127.0.0.1:{port}"\nbus.type = "simulator"\n{VALUES}'
        )
        config = load_config(path)
        send = shlex.join([*own_command(), "send", "--config", str(path), "Hello :heart:"])
        invitation = (
            "Send your own text from another terminal:\n"
            f"  {send}\n"
            f"  mosquitto_pub -h 127.0.0.1 -p {port} -t charpanel/demo/line/1/set -m Hello"
        )
        bus = SimulatedBus()
        with (
            bridge_thread(config, bus),
            pretend_home(config.broker, config.id),
            OneShotClient(config.broker, config.id) as client,
        ):
            console.print(Text(f"{model.part}: {model.description}"), soft_wrap=True)
            if console.is_terminal:
                _animate(console, client, bus.module, model, invitation, end)
            else:
                for caption, _ in _tour(client):
                    console.print(Text(f"\n{caption}"), as_text(bus.module, model))
                _send_all(client, OPEN_MENU)
                console.print(Text(f"\n{MENU_CAPTION}"), as_text(bus.module, model))
                if arguments.seconds:
                    print(f"\n{invitation}")
                    time.sleep(max(end - time.monotonic(), 0))
    return 0


def _tour(client: OneShotClient) -> Iterator[tuple[str, float]]:
    """Send each stop over MQTT, and give its caption and length once it is on the display."""
    client.wait_until_online()
    for topic, payload in READINGS:
        client.publish(topic, payload)
    # They reach the bridge by a connection of their own, which may be later.
    deadline = time.monotonic() + REPLY_TIME
    while "--" in _previewed(client, EVERY_READING) and time.monotonic() < deadline:
        time.sleep(FRAME_TIME)
    for caption, seconds, commands in TOUR:
        _send_all(client, commands)
        yield caption, seconds


def _send_all(client: OneShotClient, commands: Mapping[str, Mapping[str, object]]) -> None:
    for topic, fields in commands.items():
        client.send(topic, fields)


def _previewed(client: OneShotClient, text: str) -> str:
    reply = client.send("preview", {"text": text}) or {}
    return "".join(reply.get("screen", {}).get("text", ()))


def _animate(
    console: Console,
    client: OneShotClient,
    module: Module,
    model: Model,
    invitation: str,
    end: float,
) -> None:
    with Live(console=console, auto_refresh=False) as live, keyboard() as keys:
        shown = None

        def watch(caption: str) -> list[str]:
            """Draw one frame, and return the keys that are typed during it."""
            nonlocal shown
            look = screen_dots(module, model), module.lit, console.width, caption
            if look != shown:
                shown = look
                screen = Group(picture(module, model, console.width), Text(caption))
                live.update(screen, refresh=True)
            return keys(FRAME_TIME)

        _play_tour(client, watch, end)
        console.print(Text(invitation), soft_wrap=True)
        _play_menu(client, watch, end)


def _play_tour(client: OneShotClient, watch: Callable[[str], list[str]], end: float) -> None:
    """Stay at each stop for its time. `back` leaves the tour."""
    client.follow("answer")
    for caption, seconds in _tour(client):
        until = min(time.monotonic() + seconds, end)
        while time.monotonic() < until:
            choice = client.report("answer").get("choice")
            answer = f" (your answer: {printable(str(choice))})" if choice else ""
            for key in watch(f"{caption}{answer}\nEsc skips to the menu."):
                if key == "back":
                    return
                client.send("press", {"key": key})


def _play_menu(client: OneShotClient, watch: Callable[[str], list[str]], end: float) -> None:
    """Open the menu, and pass the keys on. Say why, if the bridge refuses one."""
    _send_all(client, OPEN_MENU)
    refusal, pressed = "", 0.0
    while (now := time.monotonic()) < end:
        if now > pressed + REFUSAL_TIME:
            refusal = ""
        hint = MENU_KEYS if client.report("state").get("menu") else "Enter opens the menu."
        for key in watch(f"{MENU_CAPTION}\n{hint}\nCtrl-C ends the demo.\n{refusal}"):
            error = (client.send("press", {"key": key}) or {}).get("error")
            refusal, pressed = printable(str(error or "")), time.monotonic()
