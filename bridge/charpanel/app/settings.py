"""The app's options, laid over its config file. An option has the name of the key that it sets."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from charpanel.common import validation as valid
from charpanel.common.decoding import decode
from charpanel.common.errors import InputError, quote
from charpanel.config.file import Config, build_config, read_toml
from charpanel.config.source import with_line

CONFIG_FILE = "panel.toml"
# The container's host name holds a hash of the repository's address, so it makes a poor id.
DEFAULT_ID = "panel"

Section = dict[str, Any]


class File(NamedTuple):
    """A config file. One that is not there is empty."""

    name: str
    text: str
    tables: Section


NO_FILE = File(CONFIG_FILE, "", {})


@dataclass(frozen=True, repr=False)
class Settings:
    """A panel's settings. The app's own also list the `boards`.

    `tables` is what a config file would hold, and always has `mqtt`. It is the `file`, but for the
    keys that were `chosen` in the options.
    """

    tables: Section
    verbose: bool
    file: File = NO_FILE
    chosen: tuple[str, ...] = ()
    boards: tuple[Section, ...] = ()

    def build(self, folder: Path) -> Config:
        """Check them. A mistake in the file is shown with its line."""
        try:
            return build_config(self.tables, folder)
        except InputError as error:
            shown = with_line(error, self.file.text)
            if shown == str(error) or re.split(r"[ :]", shown)[0] in self.chosen:
                raise
            raise InputError(f"{self.file.name}: {shown}") from None


def read_settings(data: Path, folder: Path) -> Settings:
    """Read options.json in `data`, and the config file in `folder` if there is one."""
    options = _options(data / "options.json")
    verbose = bool(options.pop("verbose", False))
    boards = tuple(map(given, options.pop("boards", ())))
    source = read_file(folder / CONFIG_FILE)
    file = source.tables

    bus = {"type": "pcf8574"} | section(file, "bus") | _bus_options(section(options, "bus"))
    # The image has no other library.
    bus["library"] = "gpiod"

    mqtt, chosen = section(file, "mqtt"), section(options, "mqtt")
    if "password" in chosen:
        mqtt.pop("password_file", None)

    # The form always has this group, and its switch may be off with no pin.
    buzzer = section(file, "buzzer") | section(options, "buzzer")
    if "pin" not in buzzer and not buzzer.get("active_low"):
        options.pop("buzzer", None)
        buzzer = {}

    # A folder of its own, or the id "options" would name the Supervisor's file.
    fixed = {"bus": bus, "mqtt": mqtt | chosen, "state_dir": str(data.absolute() / "state")}
    tables = {"id": DEFAULT_ID} | file | options | fixed | ({"buzzer": buzzer} if buzzer else {})
    return Settings(tables, verbose, source, dotted(options), boards)


def _options(path: Path) -> Section:
    try:
        return given(json.loads(path.read_bytes()))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_file(path: Path) -> File:
    """Read a config file, without checking its keys."""
    try:
        text = decode(path.read_bytes())
        return File(path.name, text, given(read_toml(text)))
    except FileNotFoundError:
        return NO_FILE
    except OSError as error:
        raise InputError(f"cannot read {path.name}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def section(tables: Section, name: str) -> Section:
    """The keys that are set in a section."""
    return given(valid.check(name, valid.table, tables.get(name, {})))


def given(keys: Section) -> Section:
    """The keys that are set. They may be in any case, and a field emptied in the form is not."""
    return {key.lower(): value for key, value in keys.items() if value != ""}


def dotted(tables: Section) -> tuple[str, ...]:
    """The names of the keys that are set, such as `id` and `bus.type`."""
    names: list[str] = []
    for name, value in tables.items():
        names += [f"{name}.{key}" for key in given(value)] if isinstance(value, dict) else [name]
    return tuple(names)


def _bus_options(bus: Section) -> Section:
    """The form has a device where the file has a number, and text where it has a list."""
    if "i2c" in bus:
        if not (adapter := re.fullmatch(r"/dev/i2c-(\d+)", bus["i2c"])):
            raise InputError(f"bus.i2c must be a device like /dev/i2c-1, not {quote(bus['i2c'])}")
        bus["i2c"] = adapter[1]
    for key in bus.keys() & {"data", "backlight"}:
        bus[key] = str(bus[key]).strip("[]").replace(",", " ").split()
    return bus
