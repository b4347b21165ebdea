"""The part of `doctor` that shows each input as it is used."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress

from charpanel.cli.findings import say
from charpanel.common.errors import printable
from charpanel.config.file import Config
from charpanel.inputs.config import BOARD_BUZZER
from charpanel.inputs.events import DOWN, FoundInputs, Gesture, InputEvent, InputProblem
from charpanel.inputs.sources import watch_gpio
from charpanel.mqtt.connection import Connection
from charpanel.mqtt.errors import BrokerError
from charpanel.mqtt.one_shot_client import OneShotClient
from charpanel.panel.display import DisplayEvent, Fault, PanelDisplay
from charpanel.runtime.bridge import MOST_WAITING
from charpanel.runtime.event_queue import EventQueue
from charpanel.runtime.input_handler import InputHandler
from charpanel.values.buttons import Buttons
from charpanel.values.events import RemotePress

LISTENING_TIME = 15.0
NETWORK_POLL = 0.05


def names(config: Config, found: Sequence[str]) -> list[str]:
    """The names of all inputs: the config's, and those that were `found` on a board."""
    own = [one.name for one in config.inputs] + [one.source.name for one in config.buttons]
    return [*dict.fromkeys((*own, *found))]


def through_bridge(config: Config, found: Sequence[str] = ()) -> bool:
    """Listen to the running bridge, which has the pins. Say whether they all work."""
    with OneShotClient(config.broker, config.id) as client:
        _invite(config, found)
        with suppress(KeyboardInterrupt):
            for report in client.listen("input", LISTENING_TIME):
                say("ok", f"Input {report.get('name')}: {report.get('event')}")
    with OneShotClient(config.broker, config.id) as client:
        return _judge(client.report("health").get("inputs") or {})


class Events(EventQueue[InputEvent | DisplayEvent]):
    """Takes what a display and the inputs post, and prints each gesture."""

    def __init__(self, config: Config) -> None:
        super().__init__(MOST_WAITING)
        self.inputs = InputHandler(config)
        self.found: tuple[str, ...] = ()
        self.has_buzzer = bool(config.buzzer)

    def wait_for_lcd(self) -> None:
        """Wait until the first frame is drawn, or has failed."""
        while not isinstance(self.take(LISTENING_TIME), Fault):
            pass

    def take(self, timeout: float) -> object:
        """Deal with the next event, if one comes in time, and return it."""
        event = self.get(timeout)
        if isinstance(event, FoundInputs):
            self.found = tuple(name for name in event.names if name != BOARD_BUZZER)
            self.has_buzzer = BOARD_BUZZER in event.names
        elif isinstance(event, InputProblem):
            self.inputs.command(event)
        elif isinstance(event, Gesture) and event.event != DOWN:
            say("ok", f"Input {event.name}: {event.event}")
        return event


def without_bridge(config: Config, events: Events, display: PanelDisplay) -> bool:
    """Read the pins, the board and the buttons' topics here. Say whether they all work."""
    with (
        suppress(KeyboardInterrupt),
        _mqtt_buttons(config) as show_presses,
        watch_gpio(config.inputs, config.bus.chip, events.put),
    ):
        _invite(config, events.found)
        end = time.monotonic() + LISTENING_TIME
        while (now := time.monotonic()) <= end or not events.empty:
            display.poll(now)
            show_presses()
            events.take(min(now + NETWORK_POLL, end, display.next_poll(now) or end) - now)
    if config.bus.board and display.problem:
        say("FAIL", f"LCD: {display.problem}")
        return False
    return _judge(events.inputs.problems)


@contextmanager
def _mqtt_buttons(config: Config) -> Iterator[Callable[[], None]]:
    """Subscribe for the inputs of the type `mqtt`, and give a function that shows what has come."""
    if not config.buttons:
        yield lambda: None
        return
    buttons = Buttons(config.buttons)
    with closing(Connection(config.broker)) as connection:
        connection.subscribe_qos0([*buttons.topics])
        connection.settle()
        if connection.refusals:
            raise BrokerError(connection.refusals[0])

        def show_presses() -> None:
            connection.poll(0)
            while connection.received:
                message = connection.received.popleft()
                for event in buttons.read(message, False, 0, time.monotonic()):
                    if isinstance(event, RemotePress):
                        say("ok", f"Input {event.name}: press")
                    else:
                        for topic, complaint in event.complaints:
                            say("note", f"Input on {topic}: {complaint}")

        yield show_presses


def _invite(config: Config, found: Sequence[str]) -> None:
    listed = printable(", ".join(names(config, found)))
    print(f"\nTry the inputs now, for {LISTENING_TIME:g} seconds or until Ctrl-C: {listed}")


def _judge(problems: dict[str, str]) -> bool:
    for name, problem in problems.items():
        say("FAIL", f"Input {name}: {problem}")
    return not problems
