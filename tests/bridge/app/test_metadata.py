"""The files that the Supervisor reads, against the code and each other."""

import json
import re
import subprocess
import tomllib
from pathlib import PurePath

import pytest
import yaml
from packaging.requirements import Requirement

from charpanel import __version__
from charpanel.app.boards import board_settings
from charpanel.app.settings import read_settings
from charpanel.config.bus import BUS_TYPES, HIGHEST_PIN
from charpanel.config.file import MAX_ID, build_config
from charpanel.esphome.config import BoardConfig
from charpanel.lcd.wiring import PINOUTS
from tests.support.docs import ROOT

FOLDER = ROOT / "bridge"
APP = yaml.safe_load((FOLDER / "config.yaml").read_text())
MANUAL = (FOLDER / "DOCS.md").read_text()

EVERY_OPTION = {
    "id": "H" * MAX_ID,
    "name": "Hall",
    "model": "16x2",
    "bus": {
        "type": "gpio",
        "address": "0x3F",
        "i2c": "/dev/i2c-3",
        "pinout": "mjkdz",
        "rgb": "none",
        "rs": 0,
        "e": HIGHEST_PIN,
        "e2": 27,
        "data": "23, 17,18 22",
        "backlight": 12,
    },
    "buzzer": {"pin": 26, "active_low": True},
    "mqtt": {"url": "broker.example", "username": "hall", "password": "secret"},
    "boards": [{"host": "a.local", "key": "", "id": "b", "name": "C", "model": "8x2", "port": 1}],
    "verbose": True,
}


def flat(tree, prefix=""):
    leaves = {}
    for key, value in tree.items():
        # A list of groups is checked by its first.
        value = value[0] if key == "boards" else value
        leaves |= flat(value, f"{key}.") if isinstance(value, dict) else {prefix + key: value}
    return leaves


SCHEMA = flat(APP["schema"])


def accepts(kind, value):
    name, limits = re.fullmatch(r"(\w+)(?:\((.+)\))?\??", kind).groups()
    if name == "match":
        return re.match(limits, str(value))
    if name == "list":
        return value in limits.split("|")
    if name == "int":
        least, most = map(int, limits.split(","))
        return least <= value <= most
    return isinstance(value, {"port": int, "bool": bool}.get(name, str))


def test_every_option_reaches_the_config(tmp_path):
    assert flat(EVERY_OPTION).keys() == SCHEMA.keys()
    (tmp_path / "options.json").write_text(json.dumps(EVERY_OPTION))
    settings = read_settings(tmp_path, tmp_path)
    config = build_config(settings.tables, tmp_path)
    bus, wiring, broker = config.bus, config.bus.wiring, config.broker
    assert settings.verbose
    board = board_settings(*settings.boards, settings, tmp_path).build(tmp_path)
    assert (board.id, board.name, board.model) == ("b", "C", "8x2")
    assert board.bus.board == BoardConfig("a.local", 1, None)
    assert (config.id, config.name, config.model) == ("h" * MAX_ID, "Hall", "16x2")
    assert (bus.type, bus.address, bus.i2c, bus.rgb) == ("gpio", 0x3F, 3, "none")
    assert (wiring.rs, wiring.e, wiring.backlight) == (0, HIGHEST_PIN, (12,))
    assert wiring.data == (23, 17, 18, 22)
    assert (config.buzzer, board.buzzer) == ((26, True), None)
    assert (broker.host, broker.username, broker.password) == ("broker.example", "hall", "secret")


@pytest.mark.parametrize(
    "options",
    [EVERY_OPTION, *map(yaml.safe_load, re.findall(r"```yaml\n([^`]*)```", MANUAL))],
    ids=["every option", "the manual's boards", "the manual's GPIO"],
)
def test_the_schema_takes_what_the_code_takes(options):
    assert [key for key, value in flat(options).items() if not accepts(SCHEMA[key], value)] == []


def test_a_field_that_was_cleared_is_taken():
    patterns = [key for key, kind in SCHEMA.items() if kind.startswith("match")]
    assert [key for key in patterns if accepts(SCHEMA[key], "")] == [
        "id",
        "bus.address",
        "bus.data",
        "bus.backlight",
        "boards.id",
    ]


def test_the_backlight_may_be_three_pins(tmp_path):
    assert accepts(SCHEMA["bus.backlight"], "12, 13, 19")
    options = {"bus": EVERY_OPTION["bus"] | {"backlight": "12, 13, 19"}}
    (tmp_path / "options.json").write_text(json.dumps(options))
    config = build_config(read_settings(tmp_path, tmp_path).tables, tmp_path)
    assert config.bus.wiring.backlight == (12, 13, 19)


def test_the_data_pins_may_be_a_list_as_in_the_config_file(tmp_path):
    pins = [23, 17, 18, 22]
    assert accepts(SCHEMA["bus.data"], pins)
    # The Supervisor passes on the text that it has matched.
    options = {"bus": EVERY_OPTION["bus"] | {"data": str(pins), "e2": ""}}
    (tmp_path / "options.json").write_text(json.dumps(options))
    config = build_config(read_settings(tmp_path, tmp_path).tables, tmp_path)
    assert config.bus.wiring.data == tuple(pins)


def test_the_form_offers_every_bus_and_pinout():
    offered = {key: set(re.findall(r"[(|]([\w-]+)", kind)) for key, kind in SCHEMA.items()}
    assert offered["bus.type"] == set(BUS_TYPES)
    assert offered["bus.pinout"] == {name for names in PINOUTS.values() for name in names}


def test_no_option_has_a_default_that_would_hide_the_files_key():
    # The Supervisor insists on each group, even if all that is in it is optional.
    groups = [key for key, kind in APP["schema"].items() if isinstance(kind, dict)]
    assert APP["options"] == {group: {} for group in groups} | {"boards": []}
    assert [key for key, kind in SCHEMA.items() if not kind.endswith("?")] == ["boards.host"]


def test_every_option_is_explained_in_the_form_and_the_manual():
    def compare(schema, texts):
        assert texts.keys() == schema.keys()
        for key, text in texts.items():
            assert text.keys() - {"fields"} == {"name", "description"}
            group = schema[key][0] if key == "boards" else schema[key]
            compare(group if isinstance(group, dict) else {}, text.get("fields", {}))

    texts = yaml.safe_load((FOLDER / "translations/en.yaml").read_text())
    compare(APP["schema"], texts["configuration"])
    table = MANUAL.partition("## Options")[2].partition("\n## ")[0]
    first_cells = "".join(re.findall(r"^\|([^|]*)", table, re.MULTILINE))
    assert re.findall(r"`(.*?)`", first_cells) == list(SCHEMA)


def test_the_app_the_bridge_and_the_integration_have_one_version():
    manifest = json.loads((ROOT / "custom_components/charpanel/manifest.json").read_text())
    assert APP["version"] == manifest["version"] == __version__


def test_the_image_pins_what_the_bridge_depends_on():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    needs = [*project["dependencies"], *extras["gpiod"], *extras["esphome"], "tzdata"]
    ranges = {need.name: need.specifier for need in map(Requirement, needs)}
    lines = (FOLDER / "requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    # The other pins are what these need, which `pip check` proves as the image is built.
    assert [name for name, allowed in ranges.items() if pins[name] not in allowed] == []


def test_the_supervisor_finds_one_repository_one_app_and_no_build_file():
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")
    found = [
        str(path)
        for path in map(PurePath, sorted(names))
        if path.suffix in (".yaml", ".yml", ".json")
        and path.name.startswith(("config.", "repository.", "build."))
    ]
    assert found == ["bridge/config.yaml", "repository.yaml"]
    assert yaml.safe_load((ROOT / "repository.yaml").read_text())["name"]
    assert APP.keys() >= {"name", "version", "slug", "description", "arch"}
