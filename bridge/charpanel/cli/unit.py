"""The service's unit file: writing one, and judging whether one that is installed can work."""

import grp
import os
import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from charpanel.cli.permissions import Account
from charpanel.common.errors import InputError, quote
from charpanel.config.bus import I2C_TYPES, BusConfig
from charpanel.config.file import Config, default_state_dir

UNIT_DIR = Path("/etc/systemd/system")
STATE_ROOT = Path("/var/lib/charpanel")
# What ProtectHome covers.
HOMES = (Path("/home"), Path("/root"))
# ProtectHome=tmpfs would do the same, but its empty /root has mode 700, so nobody else gets in.
EMPTY_HOMES = "TemporaryFileSystem=/home:ro /root:ro /run/user:ro"

# network.target waits for no connection, so the last content is shown before the broker is
# reached. It does keep the network up at shutdown until `offline` is sent.
# rpi-lgpio writes a file in the working directory.
# A value's template runs in a child process that limits its own memory, which needs @resources.
# Looking for a board's .local name lists the network's interfaces, which needs AF_NETLINK.
# ProtectClock and PrivateDevices are absent because they would shut out the LCD's device.
UNIT = """\
[Unit]
Description=charpanel LCD %i
After=network.target
StartLimitIntervalSec=0

[Service]
Type=notify
ExecStart={command}
Restart=always
RestartSec=2
RestartPreventExitStatus=2
WatchdogSec=60
User={user}
SupplementaryGroups={groups}
StateDirectory=charpanel/%i
RuntimeDirectory=charpanel/%i
RuntimeDirectoryPreserve=restart
WorkingDirectory=%t/charpanel/%i
UMask=0077
CapabilityBoundingSet=
LockPersonality=yes
NoNewPrivileges=yes
PrivateTmp=yes
ProtectControlGroups=yes
ProtectHome=read-only
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible
ProtectSystem=strict
RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK
RestrictNamespaces=yes
RestrictRealtime=yes
RestrictSUIDSGID=yes
SystemCallArchitectures=native
SystemCallFilter=@system-service

[Install]
WantedBy=multi-user.target
"""


def own_command() -> list[str]:
    """A command line that runs this installation of charpanel."""
    script = Path(sys.executable).with_name("charpanel")
    return [str(script)] if script.exists() else [sys.executable, "-m", "charpanel"]


def unit_name(panel_id: str) -> str:
    """What systemd calls a panel's service."""
    return f"charpanel@{panel_id}.service"


def unit_text(config: Config, path: Path, user: str) -> str:
    """The unit of one panel."""
    if not re.fullmatch(r"[A-Za-z_][\w.-]*", user, re.ASCII) or user == "root":
        raise InputError(f"--user must be the name of a user other than root, not {quote(user)}")
    command = " ".join(map(_word, [*own_command(), "run", "--config", str(path)]))
    text = UNIT.format(command=command, user=user, groups=" ".join(_groups(config.bus)))
    program = Path(sys.prefix), Path(sys.base_prefix), Path(__file__).parents[1]
    at_home = [p for p in (*program, path, *config.files) if _in_a_home(p)]
    if all(map(Account(user).reaches, at_home)):
        return text
    # The user cannot enter, say, /root. Empty homes with only these in them open nothing else.
    lent = (p for p in at_home if str(p).isprintable() and not set(p.parents) & set(at_home))
    binds = "".join(f"\nBindReadOnlyPaths={_bound(p)}" for p in dict.fromkeys(lent))
    return text.replace("\nProtectHome=read-only", f"\n{EMPTY_HOMES}{binds}")


class Unit:
    """An installed unit, as `setup` wrote it."""

    def __init__(self, path: Path) -> None:
        self.name = path.name
        self._settings = re.findall(r"(?m)^(\w+)=(.*)", path.read_text(errors="replace"))
        self.command = list(map(_unquoted, self._words("ExecStart")))
        self.config = Path(self.command[-1] if self.command else "")
        user = self._words("User") or ["root"]
        self.account = Account(user[-1], self._words("SupplementaryGroups"))

    def obstacles(self, config: Config) -> Iterator[str]:
        """What would keep the service's user from running this config, each with its cure."""
        user = self.account.name
        again = "run `charpanel setup --force` again"
        if self.account.uid is None:
            yield f"its user {user} does not exist: {again}"
            return
        for program in map(Path, self.command[:1]):
            if not self._can_open(program, os.R_OK | os.X_OK):
                yield f"its user {user} cannot run {program}: {again}"
        for file in (self.config, *config.files):
            if not self._can_open(file, os.R_OK):
                yield (
                    f"its user {user} cannot read {file}: "
                    f"keep it in /etc/charpanel, and `sudo chown {user}` it"
                )
        has_pins = bool(config.buzzer) or any(one.pins for one in config.inputs)
        for device in _devices(config.bus, has_pins):
            if not self._can_open(device, os.R_OK | os.W_OK):
                yield (
                    f"its user {user} cannot open {device}: "
                    f"give that a group with a udev rule (i2c-tools brings one), and {again}"
                )
        state = config.state_dir
        if state != default_state_dir() and not state.is_relative_to(STATE_ROOT / config.id):
            yield f"it may not write to {state}: take state_dir out of the config file"

    def _can_open(self, path: Path, wanted: int) -> bool:
        if self.account.uid == 0:
            return path.exists()
        top: Path | None = Path("/")
        if "/root:ro" in self._words("TemporaryFileSystem") and _in_a_home(path):
            lent = (Path(word.lstrip("-")) for word in self._words("BindReadOnlyPaths"))
            top = next(filter(path.is_relative_to, lent), None)
        return bool(top and self.account.reaches(path, top) and self.account.may(path, wanted))

    def _words(self, key: str) -> list[str]:
        with suppress(ValueError):
            values = (value.replace("%%", "%") for name, value in self._settings if name == key)
            return [word for value in values for word in shlex.split(value)]
        return []


def installed(panel_id: str = "*") -> list[Unit]:
    """The unit of a panel if it has one, or those of all panels."""
    paths = UNIT_DIR.glob(unit_name(panel_id))
    return [Unit(path) for path in paths if os.access(path, os.R_OK)]


def _in_a_home(path: Path) -> bool:
    return any(map(path.is_relative_to, HOMES))


def _has_adapter(bus: BusConfig) -> bool:
    return bus.type in I2C_TYPES and not bus.board


def _devices(bus: BusConfig, gpio: bool) -> list[Path]:
    chip = [bus.chip or "/dev/gpiochip0"] * (gpio or bus.type == "gpio")
    adapter = [f"/dev/i2c-{bus.i2c}"] * _has_adapter(bus)
    return [*filter(Path.exists, map(Path, chip + adapter))]


def _groups(bus: BusConfig) -> list[str]:
    """Raspberry Pi OS's groups, and whichever own the devices here. Inputs may be added later."""
    usual = ("gpio", "i2c") if _has_adapter(bus) else ("gpio",)
    owners = {device.stat().st_gid for device in _devices(bus, gpio=True)} - {0}
    return [g.gr_name for g in grp.getgrall() if g.gr_name in usual or g.gr_gid in owners]


def _word(word: str) -> str:
    """Quote a word of ExecStart, so that systemd expands nothing in it."""
    escaped = re.sub(r'[\\"\x00-\x1f\x7f]', lambda match: f"\\x{ord(match[0]):02x}", word)
    return '"' + escaped.replace("%", "%%").replace("$", "$$") + '"'


def _unquoted(word: str) -> str:
    return re.sub(r"\\x(..)", lambda match: chr(int(match[1], 16)), word.replace("$$", "$"))


def _bound(path: Path) -> str:
    """Quote a path to bind, which knows other escapes. The minus lets it be missing."""
    return '"-' + re.sub(r'[\\"]', r"\\\g<0>", str(path)).replace("%", "%%") + '"'
