"""The manual's examples for a board, as they are printed."""

import base64
import os
import re
import shutil
import subprocess

import pytest
import yaml

from charpanel.config.file import parse_config
from charpanel.inputs.config import BOARD_BUZZER, automatic_inputs
from tests.support.board import ESPHOME, HERE
from tests.support.docs import ROOT, blocks

KEY = base64.b64encode(bytes(range(32))).decode()
# What a board's YAML has before it is changed.
USUAL = f"""
esphome: {{ name: hall-lcd }}
esp32: {{ variant: esp32 }}
wifi: {{ ssid: home, password: a long password }}
api: {{ encryption: {{ key: "{KEY}" }} }}
"""


def test_esphome_takes_the_manuals_yaml(tmp_path):
    shutil.copy(ROOT / "firmware/charpanel.yaml", tmp_path)
    (path := tmp_path / "hall-lcd.yaml").write_text(USUAL + "".join(blocks("yaml esphome")))
    done = subprocess.run([ESPHOME, "config", path], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "allowed |= one == address" in done.stdout
    assert "{0x3e, 0x62}" in done.stdout
    assert "min_version: 2025.12.0" in done.stdout
    assert {*re.findall(r"name: (Panel \w+)", done.stdout)} == {
        one.entity for one in automatic_inputs(())
    } | {BOARD_BUZZER}


def generate_for_d1_mini(folder, more):
    """Have ESPHome make the code for a D1 mini with the manual's first lines."""
    shutil.copy(ROOT / "firmware/charpanel.yaml", folder)
    usual = USUAL.replace("esp32: { variant: esp32 }", "esp8266: { board: d1_mini }")
    (path := folder / "hall-lcd.yaml").write_text(f"{usual}{more}\n{blocks('yaml esphome')[0]}")
    return subprocess.run(
        [ESPHOME, "compile", "--only-generate", path],
        env=os.environ | {"ESPHOME_DATA_DIR": str(folder)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


@pytest.mark.parametrize(
    ("more", "bus", "sda"),
    [
        ("i2c: { sda: D6, scl: D5 }", "lcd_bus", 12),
        ("", "lcd_bus", 4),
        ("i2c: { id: bus_a }\nsubstitutions: { charpanel_bus: bus_a }", "bus_a", 4),
    ],
    ids=["no id", "no block", "another id"],
)
def test_a_d1_mini_keeps_its_bus(tmp_path, more, bus, sda):
    done = generate_for_d1_mini(tmp_path, more)
    assert done.returncode == 0, done.stdout
    code = next(tmp_path.glob("build/*/src/main.cpp")).read_text()
    assert re.findall(r"(\w+)->set_sda_pin\((\d+)\)", code) == [(bus, str(sda))]
    assert f"{bus}->write_readv" in code


@pytest.mark.parametrize("more", ["i2c: { id: bus_a }", "i2c: [{ sda: D2 }]", "packages: {}"])
def test_the_manual_has_what_esphome_says_of_a_board_that_needs_more(tmp_path, more):
    errors = re.findall(
        r"^\| `(.+?)` \|", (ROOT / "docs/reference/esphome.md").read_text(), re.MULTILINE
    )
    said = generate_for_d1_mini(tmp_path, more).stdout
    assert [error for error in errors if error in said], said


def test_the_tests_board_has_the_manuals_buzzer():
    texts = "".join(blocks("yaml esphome")), (HERE / "host.yaml").read_text()
    manual, host = (yaml.load(text, yaml.BaseLoader) for text in texts)
    assert manual["button"] == host["button"]


def test_the_readme_has_the_manuals_first_lines():
    (short,) = blocks("yaml board")
    texts = short, blocks("yaml esphome")[0]
    first, second = (yaml.load(text, yaml.BaseLoader) for text in texts)
    assert first == second


@pytest.mark.parametrize("text", blocks("toml board"), ids=lambda text: text[:40])
def test_a_config_file_names_its_board(tmp_path, text):
    (tmp_path / "panel.board-key").write_text(f"{KEY}\n")
    board = parse_config(text, tmp_path).bus.board
    assert (f'"{board.host}"' in text, board.key) == (True, KEY if "key_file" in text else None)
