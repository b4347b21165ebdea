"""The Home Assistant OS app's Dockerfile, followed step by step in a clean Debian root.

No container engine is needed. Debian's Python, of the same release, stands in for the base image's.
"""

import json
import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest

from tests.bridge.app.supervisor import PASSWORD, TOKEN, USER, Supervisor
from tests.support.docs import ROOT
from tests.support.mosquitto import password_file, program
from tests.support.processes import child
from tests.support.waiting import until

pytestmark = pytest.mark.timeout(600)

CONTEXT = ROOT / "bridge"
STEPS = re.findall(
    r"^([^#\s]+) (.*)", (CONTEXT / "Dockerfile").read_text().replace("\\\n", ""), re.MULTILINE
)
PYTHON, SUITE = re.fullmatch(r"python:(3\.\d+)-slim-(\w+)", dict(STEPS)["FROM"]).groups()
# Every release up to the suite's own will do, and pip has to be told each.
GLIBC_MINORS = range(17, {"trixie": 41}[SUITE] + 1)
AS_ROOT = [] if os.geteuid() == 0 else ["sudo"]
OWNER = f"{os.getuid()}:{os.getgid()}"


def run(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def download_wheels(machine, folder):
    platforms = [f"--platform=manylinux_2_{minor}_{machine}" for minor in GLIBC_MINORS]
    run(
        *(program("uv"), "tool", "run", "pip", "download", "--only-binary=:all:"),
        *(f"--python-version={PYTHON}", f"--platform=manylinux2014_{machine}", *platforms),
        *("--requirement", CONTEXT / "requirements.txt", "--dest", folder),
    )


def debian_mirror():
    lists = [*Path("/etc/apt").glob("sources.list"), *Path("/etc/apt/sources.list.d").glob("*")]
    text = "\n".join(path.read_text() for path in lists)
    found = re.search(r"^[^#\n]*?(https?://\S+/debian)/?(\s|$)", text, re.MULTILINE)
    assert found, "no Debian mirror is set up"
    return found[1]


class Image:
    def __init__(self, root):
        self.root = root
        self.workdir = "/"
        self.environment = {"PATH": "/usr/local/bin:/usr/bin"}
        self.entry_point = None

    def inside(self, *command, **extra):
        variables = [f"{name}={value}" for name, value in (self.environment | extra).items()]
        chroot = [*AS_ROOT, program("chroot"), f"--userspec={OWNER}", self.root]
        return [*chroot, "/usr/bin/env", "-i", "-C", self.workdir, *variables, *command]

    def follow(self, instruction, text):
        match instruction, text.split():
            case "FROM", _:
                self._make_base()
            case "WORKDIR", [folder]:
                self.workdir = folder
                (self.root / folder.lstrip("/")).mkdir()
            case "COPY", [source, target]:
                copy = shutil.copytree if (CONTEXT / source).is_dir() else shutil.copy
                copy(CONTEXT / source, self.root / self.workdir.lstrip("/") / target)
            case "ENV", pairs:
                self.environment |= dict(pair.split("=") for pair in pairs)
            case "RUN", _:
                # The wheels come through the host, whose way to PyPI the root does not know.
                run(*self.inside("sh", "-c", text, PIP_NO_INDEX=1, PIP_FIND_LINKS="/wheels"))
            case "CMD", _:
                self.entry_point = json.loads(text)
            case _:
                pytest.fail(f"this test cannot follow {instruction} {text}")

    def _make_base(self):
        keyring = "/usr/share/keyrings/debian-archive-keyring.gpg"
        run(
            *(*AS_ROOT, program("mmdebstrap"), "--mode=root", "--variant=apt"),
            *(f"--include=python{PYTHON}-venv", "--dpkgopt=force-unsafe-io", SUITE, self.root),
            f"deb [signed-by={keyring}] {debian_mirror()} {SUITE} main",
        )
        run(*AS_ROOT, "chown", "-hR", OWNER, self.root)
        # This puts python and its site-packages where the base image has them.
        run(*self.inside(f"python{PYTHON}", "-m", "venv", "/usr/local"))
        download_wheels(os.uname().machine, self.root / "wheels")


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    built = Image(tmp_path_factory.mktemp("image") / "root")
    try:
        for step in STEPS:
            built.follow(*step)
        (built.root / "data").mkdir()
        yield built
    finally:
        run(*AS_ROOT, "rm", "-rf", "--one-file-system", built.root)


@pytest.fixture
def supervisor():
    with Supervisor() as stand_in:
        yield stand_in


@pytest.fixture
def start_app(image, supervisor, tmp_path):
    @contextmanager
    def start(bus, **environment):
        options = {"model": "16x2", "bus": bus, "mqtt": {}}
        (image.root / "data/options.json").write_text(json.dumps(options))
        arguments = *image.entry_point, "--supervisor", supervisor.host
        command = image.inside(*arguments, SUPERVISOR_TOKEN=TOKEN, **environment)
        log = tmp_path / "log"
        with log.open("w") as output, child(command, stderr=output) as app:
            yield log.read_text
        assert app.returncode == 0, log.read_text()

    return start


def test_the_app_shows_the_time_in_home_assistants_zone(
    image, start_app, supervisor, start_mosquitto, connect, tmp_path
):
    logins = password_file(tmp_path / "passwords", **{USER: PASSWORD})
    broker = start_mosquitto("allow_anonymous false", logins)
    supervisor.register(broker.port)
    panel = connect(broker.port, "panel", (USER, PASSWORD))
    india = timezone(timedelta(hours=5, minutes=30))
    with start_app({"type": "simulator"}, TZ="Asia/Calcutta"):
        panel.sync()
        panel.send("line/1/set", "Łódź :time:")
        until(lambda: f"Łódź {datetime.now(india):%H:%M}" in panel.latest("screen")["text"][0])
    assert (image.root / "data/state/panel.json").exists()


def test_with_no_i2c_and_no_broker_the_app_waits(start_app, supervisor):
    with start_app({}) as log:
        until(lambda: supervisor.requests > 2)
    assert "/dev/i2c-1 does not exist" in log()
    assert "No MQTT broker is registered" in log()


def test_gpiod_loads_and_looks_for_its_chip(start_app, supervisor, mosquitto):
    supervisor.register(mosquitto.port, login=False)
    with start_app({"type": "gpio", "rs": 25, "e": 24, "data": "23 17 18 22"}) as log:
        until(lambda: "Connected to" in log())
    assert "Cannot claim the GPIO pins" in log()


def test_every_dependency_has_a_wheel_for_aarch64(tmp_path):
    download_wheels("aarch64", tmp_path)
    wheels = [path.name.split("-") for path in tmp_path.glob("*.whl")]
    pins = re.findall(r"^[^#\s]+", (CONTEXT / "requirements.txt").read_text(), re.MULTILINE)
    assert {f"{name.replace('_', '-')}=={version}" for name, version, *_ in wheels} == set(pins)
    assert [wheel[0] for wheel in wheels if "aarch64" in wheel[-1]] == ["gpiod"]
