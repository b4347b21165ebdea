"""`charpanel doctor`."""

import logging
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from charpanel import reports
from charpanel.buses import make_bus
from charpanel.cli import systemd, try_inputs, unit
from charpanel.cli.claim import claim, is_claimed
from charpanel.cli.findings import say
from charpanel.config import Config, find_config, load_config
from charpanel.lcd.display import Display
from charpanel.models import ROMS
from charpanel.mqtt.connection import BrokerError
from charpanel.mqtt.visit import Visit
from charpanel.panel.card import ROM_CODES
from charpanel.panel.commands import Identify, ModelChoice
from charpanel.panel.memory import Settings, Timers
from charpanel.panel.panel import CARD_TIME, Now, Panel
from charpanel.station.controls import Controls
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
    say("ok", f'Config: {path}, for the panel "{config.id}"')
    failures = [f"Service: {obstacle}" for obstacle in _service_obstacles(config, path)]
    if doubt := config.bus.doubt:
        # Nothing is driven: on a Pi those lines belong to the board's own parts.
        say("FAIL", f"Pins: {doubt}")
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
        say("FAIL", failure)
    if not health and is_claimed(config.bus):
        status = systemd.status(unit.unit_name(config.id))
        if not reached or status.state == "active":
            _report_cut_off_bridge(status, reached)
            return 1
    if health:
        sound = _check_lcd(config, health, model.get("rom"))
        sound = sound and (not config.inputs or try_inputs.through_bridge(config))
    else:
        sound = _check_hardware(config, model)
    return 0 if sound and not failures else 1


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
            say("ok", f"Service: its user {service.account.name} can open all that it needs")


def _report_cut_off_bridge(status: systemd.Status, reached: bool) -> None:
    """A bridge has the LCD, and cannot be asked through the broker."""
    if status.state == "active" and status.text not in (ONLINE, OFFLINE, ""):
        say("FAIL", f"LCD: {status.text}")
    else:
        say("note", "LCD: a running bridge has it, and needs the broker to show the test card")
    if reached:
        say("FAIL", "Service: it is not online; restart it if the config file has changed")


def _check_hardware(config: Config, model: dict[str, Any]) -> bool:
    """With no bridge to ask, drive the LCD and read the inputs here."""
    # A model that was chosen in Home Assistant is known only from the bridge's last report.
    chosen = (
        ModelChoice(config.model, config.rom)
        if config.model
        else ModelChoice(model.get("part"), model.get("rom"))
    )
    now = Now(0, 0)
    panel = Panel(config.id, chosen, Settings({}, {}), Timers({}, connected_at=0), now.steady)
    panel.apply(Identify(), now)
    bus = make_bus(config.bus)
    controls = Controls(config, bus)
    with claim(config.bus), closing(Display(bus, config.refresh)) as display, _Notes():
        display.show(panel.view(now).frame, now.steady)
        if not _check_lcd(
            config, reports.health(display, 0), panel.model.rom if panel.model else None
        ):
            return False
        if config.inputs:
            return try_inputs.directly(config, controls, display)
        # Pins that are let go may float, and then the card is dark.
        if config.bus.type == "gpio" and bus.wiring.backlight:
            print(f"The card stays lit for {CARD_TIME:g} seconds, or until Ctrl-C.")
            with suppress(KeyboardInterrupt):
                time.sleep(CARD_TIME)
    return True


def _check_lcd(config: Config, health: dict[str, Any], rom: str | None) -> bool:
    if health.get("problem"):
        say("FAIL", f"LCD: {health['problem']}")
        return False
    _report_lcd(config, health)
    _explain_card(rom)
    return True


def _explain_card(rom: str | None) -> None:
    if not rom:
        say("note", "No model yet: choose one in Home Assistant, or set model in the config file")
    print(CARD_ADVICE)
    for name in ROMS:
        pair = "".join(charset(name).raw(code).char for code in ROM_CODES)
        print(
            f"  [{pair}]  ", "as expected" if name == rom else f'set rom = "{name}" under [display]'
        )


def _ask_bridge(config: Config) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its health if it is running, and its model. It owns the bus, so it is asked for the card."""
    with Visit(config.broker, config.id) as visit:
        say("ok", f"Broker: {config.broker} accepts the login")
        for loss in visit.limits.losses():
            say("note", f"Broker: it {loss}")
        reply = None
        try:
            running = bool(reply := visit.may_be_online and visit.send("identify", {}))
        except BrokerError as error:
            running = True
            say("note", f"Test card: not shown, as {error}, or press Identify in Home Assistant")
        model = visit.report("info").get("model") or {}
        _report_values(config, reply.get("values") if isinstance(reply, dict) else None)
        if not running:
            say("note", "Bridge: not online; start it with `charpanel run`, or as a service")
            return {}, model
        say("ok", "Bridge: running")
        return visit.report("health"), model


def _report_values(config: Config, summary: dict[str, Any] | None) -> None:
    if config.values and summary is None:
        say("note", "Values: only a running bridge has them; `charpanel watch` shows their topics")
    for name, value in (summary or {}).items():
        age = "no reading of known age" if value["age"] is None else f"{value['age']} s old"
        known = value["text"] is not None
        say("ok" if known else "note", f"Value {name}: {value['text'] if known else '--'} ({age})")


class _Notes(logging.Handler):
    """Shows the driver's warnings. Its errors, and the inputs', are reported as failures."""

    def __enter__(self) -> None:
        logging.getLogger("charpanel").addHandler(self)

    def __exit__(self, *_: object) -> None:
        logging.getLogger("charpanel").removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.WARNING and record.name.startswith("charpanel.lcd"):
            say("note", record.getMessage())


def _report_lcd(config: Config, health: dict[str, Any]) -> None:
    bus = config.bus
    if bus.type == "simulator":
        say("ok", "Device: the simulator")
    elif bus.type == "gpio":
        say("ok", "Device: the GPIO pins can be driven")
    else:
        say("ok", f"Device: {bus.address:#04x} answers on /dev/i2c-{bus.i2c}")
    if health.get("readback"):
        say("ok", "Read-back: the LCD answers, so its wiring is right")
    elif bus.type == "aip31068":
        say("note", "Read-back: none, as an AiP31068 is write-only; it is rewritten now and then")
    elif bus.wiring and bus.wiring.rw is not None:
        say(
            "note",
            "Read-back: no answer. That is normal on a backpack that grounds R/W; "
            "if the card does not show, check bus.pinout and that the LCD is seated",
        )
    else:
        say("note", "Read-back: none, as R/W is not wired; the glass is rewritten now and then")
