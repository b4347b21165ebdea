"""`charpanel doctor`."""

import logging
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from charpanel import reports
from charpanel.buses import make_bus
from charpanel.cli import systemd, unit
from charpanel.cli.claim import claim, is_claimed
from charpanel.config import Config, find_config, load_config
from charpanel.errors import printable
from charpanel.lcd.display import Display
from charpanel.models import ROMS
from charpanel.mqtt.connection import BrokerError
from charpanel.mqtt.visit import Visit
from charpanel.panel.card import ROM_CODES
from charpanel.panel.commands import Identify, ModelChoice
from charpanel.panel.memory import Settings, Timers
from charpanel.panel.panel import CARD_TIME, Now, Panel
from charpanel.text.charset import charset
from charpanel.watchdog import OFFLINE, ONLINE

CARD_ADVICE = """
Now look at the glass. On a test card with several rows, they start with 1, 2, 3, 4 from the top.
  Blank, or a row of solid blocks   Turn the contrast screw slowly from end to end. If blocks stay,
                                    check the wiring, or try another bus.pinout.
  Rows missing or out of order      The model is wrong: see `charpanel models`.
  A 16x1 with its right half blank  Try model "16x1-linear", or the other way round "16x1".
The two characters in brackets tell which ROM is fitted:"""


def run(arguments: Namespace) -> int:
    """Exit with 0 only if every check passes."""
    config, path = load_config(arguments.config), find_config(arguments.config)
    _say("ok", f'Config: {path}, for the panel "{config.id}"')
    failures = [f"Service: {obstacle}" for obstacle in _service_obstacles(config, path)]
    if doubt := config.bus.doubt:
        # Nothing is driven: on a Pi those lines belong to the board's own parts.
        _say("FAIL", f"Pins: {doubt}")
        return 1
    health: dict[str, Any] = {}
    model: dict[str, Any] = {}
    reached = True
    try:
        health, model = _ask_bridge(config)
    except BrokerError as error:
        reached = False
        failures.append(f"Broker: {error}")
    for failure in failures:
        _say("FAIL", failure)
    if not health and is_claimed(config.bus):
        status = systemd.status(unit.unit_name(config.id))
        if not reached or status.state == "active":
            _report_cut_off_bridge(status, reached)
            return 1
    return 0 if _check_lcd(config, health, model) and not failures else 1


def _service_obstacles(config: Config, path: Path) -> Iterator[str]:
    """Doctor may be root or another user, so what it can open proves nothing for the service."""
    for service in unit.installed(config.id):
        if service.config.resolve() != path.resolve():
            yield f"it runs another file: try `charpanel doctor --config {service.config}`"
        elif obstacles := list(service.obstacles(config)):
            yield from obstacles
        elif systemd.status(service.name).state in ("failed", "activating"):
            yield f"it does not start: see `journalctl -u {service.name}`"
        else:
            _say("ok", f"Service: its user {service.account.name} can open all that it needs")


def _report_cut_off_bridge(status: systemd.Status, reached: bool) -> None:
    """A bridge has the LCD, and cannot be asked through the broker."""
    if status.state == "active" and status.text not in (ONLINE, OFFLINE, ""):
        _say("FAIL", f"LCD: {status.text}")
    else:
        _say("note", "LCD: a running bridge has it, and needs the broker to show the test card")
    if reached:
        _say("FAIL", "Service: it is not online; restart it if the config file has changed")


def _check_lcd(config: Config, health: dict[str, Any], model: dict[str, Any]) -> bool:
    """With no `health` from a bridge, drive the LCD here."""
    rom = model.get("rom")
    # Pins that are let go may float, and then the card is dark.
    hold = (
        not health
        and config.bus.type == "gpio"
        and config.bus.wiring
        and config.bus.wiring.backlight
    )
    with ExitStack() as held:
        if not health:
            # A model that was chosen in Home Assistant is known only from the bridge's last report.
            chosen = (
                ModelChoice(config.model, config.rom)
                if config.model
                else ModelChoice(model.get("part"), rom)
            )
            health, rom = held.enter_context(_card_shown(config, chosen))
        if health.get("problem"):
            _say("FAIL", f"LCD: {health['problem']}")
            return False
        _report_lcd(config, health)
        _explain_card(rom)
        if hold:
            print(f"The card stays lit for {CARD_TIME:g} seconds, or until Ctrl-C.")
            with suppress(KeyboardInterrupt):
                time.sleep(CARD_TIME)
    return True


def _explain_card(rom: str | None) -> None:
    if not rom:
        _say("note", "No model yet: choose one in Home Assistant, or set model in the config file")
    print(CARD_ADVICE)
    for name in ROMS:
        pair = "".join(charset(name).raw(code).char for code in ROM_CODES)
        print(
            f"  [{pair}]  ", "as expected" if name == rom else f'set rom = "{name}" under [display]'
        )


def _ask_bridge(config: Config) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its health if it is running, and its model. It owns the bus, so it is asked for the card."""
    with Visit(config.broker, config.id) as visit:
        _say("ok", f"Broker: {config.broker} accepts the login")
        for loss in visit.limits.losses():
            _say("note", f"Broker: it {loss}")
        try:
            running = visit.may_be_online and visit.send("identify", {}) is not None
        except BrokerError as error:
            running = True
            _say("note", f"Test card: not shown, as {error}, or press Identify in Home Assistant")
        model = visit.report("info").get("model") or {}
        if not running:
            _say("note", "Bridge: not online; start it with `charpanel run`, or as a service")
            return {}, model
        _say("ok", "Bridge: running")
        return visit.report("health"), model


@contextmanager
def _card_shown(config: Config, choice: ModelChoice) -> Iterator[tuple[dict[str, Any], str | None]]:
    now = Now(0, 0)
    panel = Panel(config.id, choice, Settings({}, {}), Timers({}, connected_at=0), now.steady)
    panel.apply(Identify(), now)
    with claim(config.bus), closing(Display(make_bus(config.bus), config.refresh)) as display:
        logging.getLogger("charpanel.lcd").addHandler(notes := _Notes())
        display.show(panel.view(now).frame, now.steady)
        logging.getLogger("charpanel.lcd").removeHandler(notes)
        yield reports.health(display, 0), panel.model.rom if panel.model else None


class _Notes(logging.Handler):
    """Shows the driver's warnings. Its errors are in `health`."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.WARNING:
            _say("note", record.getMessage())


def _report_lcd(config: Config, health: dict[str, Any]) -> None:
    bus = config.bus
    if bus.type == "simulator":
        _say("ok", "Device: the simulator")
    elif bus.type == "gpio":
        _say("ok", "Device: the GPIO pins can be driven")
    else:
        _say("ok", f"Device: {bus.address:#04x} answers on /dev/i2c-{bus.i2c}")
    if health.get("readback"):
        _say("ok", "Read-back: the LCD answers, so its wiring is right")
    elif bus.wiring and bus.wiring.rw is not None:
        _say(
            "note",
            "Read-back: no answer. That is normal on a backpack that grounds R/W; "
            "if the card does not show, check bus.pinout and that the LCD is seated",
        )
    else:
        _say("note", "Read-back: none, as R/W is not wired; the glass is rewritten now and then")


def _say(verdict: str, text: str) -> None:
    print(f"{verdict:5}{printable(text)}")
