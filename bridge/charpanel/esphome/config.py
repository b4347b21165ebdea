"""The config file's [esphome] section: where the board is, and its key."""

import base64
import re
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import voluptuous as vol

from charpanel.common import validation as valid
from charpanel.common.decoding import decode
from charpanel.common.errors import InputError
from charpanel.common.validation import Table, check

API_PORT = 6053
KEY_BYTES = 32
# With a bare `encryption:`, Home Assistant makes the key, and the YAML has none.
KEY_PLACE = (
    "under api: encryption: in the board's YAML, "
    "or under Show encryption key on its device page in Home Assistant"
)
NO_LIBRARY = (
    "[esphome] needs aioesphomeapi: in charpanel's folder, run `pipx install --force '.[esphome]'`"
)


@dataclass(frozen=True)
class BoardConfig:
    """A board's address. `key` is None if its API has no encryption."""

    host: str
    port: int = API_PORT
    key: str | None = field(default=None, repr=False)
    key_file: Path | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return self.host if self.port == API_PORT else f"{self.host} port {self.port}"


def host_name(value: object) -> str:
    """Validate a host. What is wrong may be a key in the wrong place, so it is not repeated."""
    host = value.strip().removeprefix("http://").rstrip("/") if isinstance(value, str) else ""
    if re.fullmatch(r"[\w.-]+:\d+", host):
        raise vol.Invalid("must have no port in it: give that as port")
    if not re.fullmatch(r"([\w-]{1,63}\.?){1,8}+|[\da-fA-F]*:[\da-fA-F:.]+(%\w+)?", host, re.ASCII):
        raise vol.Invalid('must be a name or an IP address, such as "hall-lcd.local"')
    return host


def encryption_key(value: object) -> str:
    """Validate a key, without repeating it."""
    key = value.strip().strip("\"'") if isinstance(value, str) else ""
    with suppress(ValueError):
        if len(base64.b64decode(key, validate=True)) == KEY_BYTES:
            return key
    raise vol.Invalid(f"must be the 44 characters {KEY_PLACE}")


def _port(value: object) -> int:
    """What is wrong may be a key on the wrong line, so it is not repeated."""
    try:
        return valid.whole(1, 65535)(value)
    except vol.Invalid:
        raise vol.Invalid(f"must be a number from 1 to 65535, usually {API_PORT}") from None


_KEYS: dict[str, valid.Validator] = {
    "host": host_name,
    "port": _port,
    "key": encryption_key,
    "key_file": valid.path,
}


def read_board(section: dict[str, Any], folder: Path) -> BoardConfig:
    """Check the section, and read the file that it names."""
    values = Table(_KEYS, "esphome.").read_all(section)
    if "host" not in values:
        raise InputError('esphome.host is missing: name the board, as in host = "hall-lcd.local"')
    if "key_file" in values:
        if "key" in values:
            raise InputError("esphome.key and esphome.key_file are both set: keep one")
        values["key_file"] = path = folder / values["key_file"]
        try:
            values["key"] = check("esphome.key_file", encryption_key, decode(path.read_bytes()))
        except OSError as error:
            raise InputError(f"esphome.key_file cannot be read: {error.strerror}") from None
    return BoardConfig(**values)


def need_library() -> None:
    """Raise InputError unless the extra is installed."""
    if not find_spec("aioesphomeapi"):
        raise InputError(NO_LIBRARY)
