"""`charpanel run`: runs the bridge."""

import logging
import os
from argparse import Namespace

from charpanel.cli.lcd_lock import claim
from charpanel.config.doubts import log_doubts
from charpanel.config.file import Config, load_config
from charpanel.runtime.bridge import Bridge
from charpanel.runtime.buses import make_bus
from charpanel.runtime.supervisor import stop_on_signals


def run(arguments: Namespace) -> int:
    """Run the panel that a config file describes, or one for each file of a folder."""
    if arguments.config and os.path.isdir(arguments.config):  # noqa: PTH112 - it never raises
        from charpanel.cli.run_many import panels_in, serve_many

        start_logging(arguments.verbose)
        return serve_many(panels_in(arguments.config))
    config = load_config(arguments.config)
    start_logging(arguments.verbose)
    serve(config)
    return 0


def start_logging(verbose: bool) -> None:
    """Log to standard error, with the time unless the journal adds it."""
    stamp = "" if "JOURNAL_STREAM" in os.environ else "%(asctime)s "
    logging.basicConfig(
        level=logging.DEBUG if verbose else logging.INFO,
        format=stamp + "%(levelname)s %(message)s",
    )


def serve(config: Config) -> None:
    """Run a bridge until SIGTERM or Ctrl-C."""
    log_doubts(config)
    with claim(config.bus):
        bridge = Bridge(config, make_bus(config.bus))
        stop_on_signals(bridge.stop)
        bridge.run()
