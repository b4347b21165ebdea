"""`charpanel run` for several panels: which they are, and that no two are the same."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from charpanel.cli.lcd_lock import claim, place_of
from charpanel.cli.main import FAILED
from charpanel.common.errors import InputError, printable
from charpanel.config.doubts import log_doubts
from charpanel.config.file import Config, load_config
from charpanel.runtime.panel_group import PanelGroup
from charpanel.runtime.supervisor import stop_on_signals

Load = Callable[[], Config]


def panels_in(folder: Path) -> dict[str, Load]:
    """A panel for each *.toml. Hidden files are left out, as editors and macOS leave such."""
    shown = printable(str(folder))
    try:
        paths = sorted(p for p in folder.iterdir() if p.suffix == ".toml" and p.name[0] != ".")
    except OSError as error:
        raise InputError(f"cannot read {shown}: {error.strerror}") from None
    if not paths:
        raise InputError(f"{shown} has no *.toml: put a config file in it for each panel")
    return {printable(path.name): partial(load_config, path) for path in paths}


def serve_many(panels: Mapping[str, Load]) -> int:
    """Run panels until SIGTERM or Ctrl-C, and return the exit status. The log has their names."""
    owners = _Owners()
    group = PanelGroup({name: partial(owners.prepare, name, load) for name, load in panels.items()})
    for handler in logging.getLogger().handlers:
        handler.addFilter(group.label)
    stop_on_signals(group.stop)
    return 0 if group.run() else FAILED


class _Owners:
    """Which panel has which id and LCD. A panel keeps them while it is started again."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._configs: dict[str, Config] = {}

    @contextmanager
    def prepare(self, name: str, load: Load) -> Iterator[Config]:
        config = load()
        with self._lock:
            for other, theirs in self._configs.items():
                if other != name:
                    _check_differs(config, theirs, other)
            self._configs[name] = config
        with claim(config.bus):
            log_doubts(config)
            yield config


def _check_differs(config: Config, theirs: Config, other: str) -> None:
    if config.id == theirs.id:
        raise InputError(f'{other} has the id "{config.id}" too: give each panel its own id')
    if (place := place_of(config.bus)) and place == place_of(theirs.bus):
        if board := config.bus.board:
            raise InputError(f"{other} has the board {board} too: a board takes one panel")
        raise InputError(f"{other} has the same LCD: give each panel its own, under [bus]")
