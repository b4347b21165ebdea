"""Finds, reads and checks the config file."""

import os
import re
import socket
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from charpanel.common import validation as valid
from charpanel.common.decoding import decode
from charpanel.common.errors import ConfigKeyError, InputError, either, printable, quote
from charpanel.common.validation import Table
from charpanel.config import sections
from charpanel.config.bus import BUS_KEYS, BusConfig
from charpanel.display.models import ROMS, parse_model
from charpanel.mqtt.broker import BROKER_KEYS, Broker, broker_config
from charpanel.panel.commands import Page
from charpanel.protocol.topics import read_pages
from charpanel.text.playback import STEP

if TYPE_CHECKING:
    from charpanel.config.buzzer import BuzzerConfig
    from charpanel.inputs.config import Input
    from charpanel.values.buttons import MqttButton
    from charpanel.values.config import Value

SYSTEM_CONFIG = Path("/etc/charpanel/panel.toml")
MAX_ID = 32
DEFAULT_REFRESH = 10.0

_ID = re.compile(rf"[a-z0-9_-]{{1,{MAX_ID}}}")


@dataclass(frozen=True)
class Config:
    """One panel's config."""

    id: str
    name: str
    model: str | None
    rom: str | None
    refresh: float
    state_dir: Path
    broker: Broker
    bus: BusConfig
    inputs: tuple["Input", ...] = ()
    values: tuple["Value", ...] = ()
    pages: dict[str, Page] = field(default_factory=dict)
    scroll: float = STEP
    on_stop: str = "keep"
    # The inputs of the type `mqtt`. Those with wires are in `inputs`.
    buttons: tuple["MqttButton", ...] = ()
    buzzer: "BuzzerConfig | None" = None

    @property
    def files(self) -> tuple[Path, ...]:
        """The other files that the config names, and that the bridge has to read."""
        board = self.bus.board
        return *self.broker.files, *([board.key_file] if board and board.key_file else [])


def user_config() -> Path:
    """Where a user's own config file goes."""
    return (
        Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "charpanel/panel.toml"
    )


def default_id() -> str:
    """An id made from the host's name."""
    name = re.sub(r"[^a-z0-9_-]", "-", socket.gethostname().partition(".")[0].lower())[:MAX_ID]
    return name if name not in ("", "all") else "panel"


def panel_id(value: object) -> str:
    """Validate an id."""
    word = valid.text(value).strip().lower()
    if word == "all" or not _ID.fullmatch(word):
        raise valid.wrong(f'1 to {MAX_ID} of a-z, 0-9, _ and -, other than "all"', value)
    return word


def _scroll(value: object) -> float:
    if not 0.05 <= (seconds := valid.as_number(value)) <= 5:
        raise valid.wrong("the seconds for each cell, from 0.05 to 5", value)
    return seconds


_DISPLAY_KEYS: dict[str, valid.Validator] = {
    "rom": valid.one_of(ROMS),
    "refresh": valid.seconds(86400),
    "scroll": _scroll,
    "on_stop": valid.one_of(("keep", "off")),
}
_SECTIONS = {
    "mqtt": Table(BROKER_KEYS, "mqtt."),
    "bus": Table(BUS_KEYS, "bus."),
    "display": Table(_DISPLAY_KEYS, "display."),
}
_TOP = Table(
    {
        "version": valid.whole(1, 1),
        "id": panel_id,
        "name": valid.text,
        "model": valid.text,
        "state_dir": valid.path,
        **dict.fromkeys(
            (*_SECTIONS, "esphome", "inputs", "buzzer", "values", "pages"), valid.table
        ),
    }
)


def find_config(given: Path | None) -> Path:
    """The file that was asked for, or the first of the usual ones that exists."""
    usual = (user_config(), SYSTEM_CONFIG)
    if path := given or next((path for path in usual if os.path.lexists(path)), None):
        return path
    raise InputError(
        f"there is no {usual[0]} or {usual[1]}: run `charpanel setup`, or give --config"
    )


def config_files(path: Path) -> list[Path]:
    """The file itself, or each *.toml of a folder but for hidden ones."""
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises in a closed folder)
        return [path]
    if not (files := sorted(path.glob("[!.]*.toml"))):
        raise InputError(f"{printable(str(path))} has no *.toml file that can be read")
    return files


def load_config(given: Path | None) -> Config:
    """Find, read and check a config file. A folder will do if it has only one."""
    path, *others = config_files(find_config(given))
    if others:
        names = printable(either([file.name for file in (path, *others)]))
        raise InputError(
            f"{printable(str(path.parent))} has several panels: give one of {names}, "
            f"as in --config {printable(str(path))}"
        )
    try:
        return parse_config(decode(path.read_bytes()), path.absolute().parent)
    except OSError as error:
        raise InputError(f"cannot read {printable(str(path))}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{printable(str(path))}: {error}") from None


def parse_config(text: str, folder: Path) -> Config:
    """Check the text of a config file. Relative paths in it start from `folder`."""
    data = read_toml(text)
    try:
        return build_config(data, folder)
    except InputError as error:
        from charpanel.config.source import with_line

        raise InputError(with_line(error, text)) from None


def read_toml(text: str) -> dict[str, Any]:
    """The tables of a config file, unchecked."""
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    from charpanel.config import syntax

    return syntax.read(text)


def build_config(data: dict[str, Any], folder: Path) -> Config:
    """Check the tables of a config file."""
    top = _read(_TOP, data)
    mqtt, bus, display = (_read(table, top.get(name, {})) for name, table in _SECTIONS.items())
    id_ = top.get("id") or default_id()
    inputs = valid.named_tables("inputs", top.get("inputs", {}))
    wired = {name: keys for name, keys in inputs.items() if not sections.is_mqtt(keys)}
    remote = {name: keys for name, keys in inputs.items() if name not in wired}
    config = Config(
        id=id_,
        name=top.get("name", "").strip() or id_,
        model=_model(top.get("model")),
        rom=display.get("rom"),
        refresh=display.get("refresh", DEFAULT_REFRESH),
        state_dir=folder / top.get("state_dir", default_state_dir()),
        broker=(broker := broker_config(mqtt, folder)),
        bus=(lcd := sections.read_bus(bus, top.get("esphome"), folder)),
        inputs=(with_wires := sections.wired_inputs(wired, lcd)),
        buzzer=sections.buzzer_of(top.get("buzzer"), lcd, with_wires),
        buttons=sections.mqtt_inputs(remote, broker),
        values=sections.values_of(top.get("values", {}), broker),
        pages=read_pages(top.get("pages", {})),
        scroll=display.get("scroll", STEP),
        on_stop=display.get("on_stop", "keep"),
    )
    lcd.check_fit(config.model)
    for name, page in config.pages.items():
        if page.when and page.when not in (value.name for value in config.values):
            raise InputError(f"pages.{name}.when is {page.when}, but [values] has no such value")
    return config


def _read(table: Table, data: dict[str, Any]) -> dict[str, Any]:
    values, unknown = table.read(data)
    for key in unknown:
        homes = {"above the first [section]": _TOP} | {
            f"under [{n}]": t for n, t in _SECTIONS.items()
        }
        for place, home in homes.items():
            if key in home.keys:
                raise ConfigKeyError(
                    f"{quote(key)} is in the wrong place: it goes {place}", table.prefix + key
                )
        raise InputError(table.unknown(key))
    return values


def _model(name: str | None) -> str | None:
    try:
        return parse_model(name).part if name else None
    except InputError as error:
        raise InputError(f"model: {error}") from None


def default_state_dir() -> Path:
    """Where the state file goes unless the config says otherwise."""
    if directories := os.environ.get("STATE_DIRECTORY"):
        return Path(directories.partition(":")[0])
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "charpanel"
