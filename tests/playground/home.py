"""Starts Home Assistant as its own process, already onboarded and connected to a broker."""

import json
import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from charpanel.mqtt.embedded import LOOPBACK
from tests.support.docs import ROOT
from tests.support.ports import reserved_port
from tests.support.processes import child
from tests.support.sender import Sender
from tests.support.waiting import until

USER = PASSWORD = "demo"
START_TIME = 180
CUSTOM_WARNING = "has not been tested by Home Assistant"
# scripts/environment.sh makes these.
NEWEST, OLDEST = ROOT / ".venvs/newest", ROOT / ".venvs/oldest"
READINGS = {
    "thermostat/mode": "heat",
    "thermostat/temperature": "19.5",
    "thermostat/target": "21",
    "loft/temperature": "15.6",
    "greenhouse/temperature": "24.3",
    "dishwasher/remaining": "65",
    "car/battery": "78",
}


class Home(NamedTuple):
    url: str
    log: Path
    process: subprocess.Popen

    def complaints(self):
        """Each warning or error in the log that names charpanel, if only in its traceback."""
        records = re.split(r"\n(?=\S*\d{4}-\d\d-\d\d )", self.log.read_text())
        ours = [
            record
            for record in records
            if re.match(r"\S+ \S+ (WARNING|ERROR|CRITICAL) ", record)
            # Not as a folder, which the checkout may be named too.
            and re.search(r"(?<!/)charpanel|custom_components/charpanel", record)
        ]
        complaints = [record for record in ours if CUSTOM_WARNING not in record]
        assert complaints != ours, "the log's format has changed, as no warning was found"
        return complaints


def _store(folder, key, version, minor_version, data):
    document = {"version": version, "minor_version": minor_version, "key": key, "data": data}
    (folder / ".storage" / key).write_text(json.dumps(document))


def _prepare(folder, broker_port, source, github, more_entries):
    (folder / ".storage").mkdir(parents=True)
    if source:
        (folder / "custom_components").symlink_to(source / "custom_components")
    items = [{"name": name, "id": name, "complete": False} for name in ("Milk", "Bread")]
    (folder / ".shopping_list.json").write_text(json.dumps(items))
    (folder / "automations.yaml").write_text("[]\n")
    shutil.copytree(ROOT / "blueprints/automation", folder / "blueprints/automation/charpanel")
    _store(
        folder, "onboarding", 4, 1, {"done": ["user", "core_config", "analytics", "integration"]}
    )
    data = {"broker": LOOPBACK, "port": broker_port, "protocol": "5"}
    # With no stand-in it is turned off, or it would fetch its catalogue from the internet.
    marketplace = {"data": {"token": "stand-in"}} if github else {"disabled_by": "user"}
    entries = [
        {"domain": "mqtt", "title": "Mosquitto", "version": 2, "data": data},
        {"domain": "shopping_list", "title": "Shopping list"},
        {"domain": "marketplace", "title": "Marketplace", **marketplace},
        *more_entries,
    ]
    usual = {"source": "user", "version": 1, "data": {}}
    entries = [usual | entry | {"entry_id": entry["domain"]} for entry in entries]
    _store(folder, "core.config_entries", 1, 1, {"entries": entries})
    with Sender(broker_port) as devices:
        for topic, reading in READINGS.items():
            devices.send(f"/home/{topic}", reading, retain=True)


def _configure(folder, port, release, extra):
    address = {"server_host": [LOOPBACK], "server_port": port}
    configuration = Path(__file__).with_name("configuration.yaml").read_text() + extra
    if release == OLDEST:
        configuration += f"\nhttp: {json.dumps(address)}\n"
    else:
        _store_address(folder, address)
    (folder / "configuration.yaml").write_text(configuration)


def _store_address(folder, address):
    """In YAML it would count as pending, and revert to every interface after five minutes."""
    http = {
        **address,
        "cors_allowed_origins": [],
        "ip_ban_enabled": False,
        "login_attempts_threshold": -1,
        "ssl_profile": "modern",
        "use_x_frame_options": True,
        "created_at": "2026-01-01T00:00:00+00:00",
        "error": None,
        "error_message": None,
    }
    _store(folder, "http", 2, 2, {"stable": http, "pending": None, "yaml_migration_done": True})


@contextmanager
def home_assistant(
    folder, broker_port, release=NEWEST, source=ROOT, extra="", github="", *, entries=()
):
    """`source` holds the custom_components, `extra` is YAML, and `github` a stand-in's URL.

    `entries` are more config entries.
    """
    log = folder / "output.log"
    hass = release / "bin/hass"
    offline = [release / "bin/python", "-P", Path(__file__).with_name("offline_hass.py")]
    env = os.environ | {"GITHUB_STAND_IN": github}
    command = [*offline, "-c", folder, "--skip-pip", "-v"]
    with reserved_port() as port:
        _prepare(folder, broker_port, source, github, entries)
        _configure(folder, port, release, extra)
        subprocess.run(
            [hass, "--script", "auth", "-c", folder, "add", USER, PASSWORD],
            check=True,
            capture_output=True,
        )
        with (
            log.open("w") as output,
            child(command, stdout=output, stderr=output, cwd=folder, env=env) as process,
        ):
            until(
                lambda: process.poll() is not None or "Starting Home Assistant" in log.read_text(),
                timeout=START_TIME,
            )
            assert process.poll() is None, log.read_text()
            yield Home(f"http://{LOOPBACK}:{port}", log, process)
