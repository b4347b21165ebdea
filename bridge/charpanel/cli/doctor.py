"""`charpanel doctor`: checks the config, the service, the broker, the LCD, inputs and buzzer."""

import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from charpanel.cli import check_board, check_buzzer, check_inputs, systemd, unit
from charpanel.cli.check_lcd import Notes, check_lcd
from charpanel.cli.findings import say
from charpanel.cli.lcd_lock import claim, is_claimed
from charpanel.common.errors import InputError
from charpanel.common.now import Now
from charpanel.config.doubts import value_doubts
from charpanel.config.file import Config, config_files, find_config, load_config
from charpanel.lcd.bus import BusError
from charpanel.mqtt.errors import BrokerError
from charpanel.mqtt.one_shot_client import OneShotClient
from charpanel.panel.commands import Identify, ModelChoice
from charpanel.panel.panel import CARD_TIME, Panel
from charpanel.panel.snapshot import Settings, Timers
from charpanel.reports import documents
from charpanel.runtime.buses import make_bus
from charpanel.runtime.displays import make_display
from charpanel.runtime.watchdog import OFFLINE, ONLINE


def run(arguments: Namespace) -> int:
    """Exit with 0 only if every check passes. For a folder, check each of its panels in turn."""
    paths = config_files(find_config(arguments.config))
    if len(paths) == 1:
        return _check_panel(paths[0])
    status = 0
    for path in paths:
        try:
            status = max(status, _check_panel(path))
        except (InputError, BrokerError, BusError) as error:
            for line in str(error).splitlines():
                say("FAIL", line)
            status = max(status, error.status if isinstance(error, InputError) else 1)
        print()
    return status


def _check_panel(path: Path) -> int:
    config = load_config(path)
    say("ok", f'Config: {path}, for the panel "{config.id}"')
    for warning in value_doubts(config):
        say("note", f"Config: {warning}")
    failures = [f"Service: {obstacle}" for obstacle in _service_obstacles(config, path)]
    if doubt := config.bus.doubt:
        # Nothing is driven: on a Pi those lines belong to the board's own parts.
        say("FAIL", f"Pins: {doubt}")
        return 1
    for doubt in filter(None, (one.doubt for one in config.inputs)):
        say("note", f"Pins: {doubt}")
    health: dict[str, Any] = {}
    info: dict[str, Any] = {}
    reached = True
    try:
        health, info = _ask_bridge(config)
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
    model = info.get("model") or {}
    if health:
        sound = check_lcd(
            config, health, model.get("part"), model.get("rom"), bool(info.get("switchable"))
        )
        # A board's automatic inputs are not in the config.
        found = [str(one.get("name")) for one in info.get("inputs") or ()]
        if sound and check_inputs.names(config, found):
            sound = check_inputs.through_bridge(config, found)
        sound &= check_buzzer.works(health)
    else:
        sound = _check_hardware(config if reached else replace(config, buttons=()), model)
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
        say("note", "LCD: a running bridge is using it, and needs the broker to show the test card")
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
    bus, events = make_bus(config.bus), check_inputs.Events(config)
    with claim(config.bus), Notes(), ExitStack() as stack:
        if config.bus.board and not check_board.look_at(config.bus.board):
            return False
        display = stack.enter_context(closing(make_display(config, bus, events.post, events.post)))
        display.show(panel.view(now), now.steady, confirm=True)
        events.wait_for_lcd()
        rom = panel.model.rom if panel.model else None
        if not check_lcd(config, documents.health(display, 0), chosen.model, rom, bus.switchable):
            return False
        buzzer_works = not events.has_buzzer or check_buzzer.without_bridge(display)
        if check_inputs.names(config, events.found):
            return check_inputs.without_bridge(config, events, display) and buzzer_works
        # Pins that are let go may float, and then the card is dark.
        if config.bus.type == "gpio" and bus.wiring.backlight:
            print(f"The card stays lit for {CARD_TIME:g} seconds, or until Ctrl-C.")
            with suppress(KeyboardInterrupt):
                time.sleep(CARD_TIME)
    return buzzer_works


def _ask_bridge(config: Config) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its health if it is running, and its info. It owns the bus, so it is asked for the card."""
    with OneShotClient(config.broker, config.id) as client:
        say("ok", f"Broker: {config.broker} accepts the login")
        for loss in client.limits.losses():
            say("note", f"Broker: it {loss}")
        # It comes before the test card, which would hide it.
        if client.online and "sound" in client.report("info").get("features", ()):
            check_buzzer.through_bridge(client)
        reply = None
        try:
            running = bool(reply := client.may_be_online and client.send("identify", {}))
        except BrokerError as error:
            running = True
            say("note", f"Test card: not shown, as {error}, or press Identify in Home Assistant")
        info = client.report("info")
        _report_values(config, reply.get("values") if isinstance(reply, dict) else None)
        if not running:
            say("note", "Bridge: not online; start it with `charpanel run`, or as a service")
            return {}, info
        say("ok", "Bridge: running")
        return client.report("health"), info


def _report_values(config: Config, summary: dict[str, Any] | None) -> None:
    if config.values and summary is None:
        say("note", "Values: only a running bridge has them; `charpanel watch` shows their topics")
    for name, value in (summary or {}).items():
        age = (
            "no reading, or its age is unknown" if value["age"] is None else f"{value['age']} s old"
        )
        known = value["text"] is not None
        say("ok" if known else "note", f"Value {name}: {value['text'] if known else '--'} ({age})")
