"""Mistakes in a config for a board."""

import base64

import pytest

from charpanel.common.errors import InputError
from charpanel.config.file import parse_config
from charpanel.runtime.buses import make_bus

KEY = base64.b64encode(bytes(range(32))).decode()
HOST = '[esphome]\nhost = "hall-lcd.local"\n'


def parse(text, folder):
    return parse_config(f'id = "hall"\nmodel = "16x2"\n{text}', folder)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[esphome]\nport = 6053", "esphome.host is missing"),
        ('[esphome]\nhost = "hall:6053"', "give that as port"),
        (f'[esphome]\nhost = "{KEY}"', "must be a name or an IP address"),
        (HOST + f'key = "{KEY[:-4]}"', "must be the 44 characters"),
        (HOST + f"key = {KEY}", "line 5"),
        (HOST + f'key = "{KEY}"\nkey_file = "hall.key"', "keep one"),
        (HOST + 'key_file = "none.key"', "cannot be read: No such file"),
        (HOST + f'key_file = "{KEY}"', "cannot be read"),
        (HOST + f'port = "{KEY}"', "esphome.port"),
        (HOST + f'encryption_key = "{KEY}"', "encryption_key"),
        (HOST + '[bus]\ntype = "gpio"', "on an ESPHome board, not gpio"),
        (HOST + "[bus]\ni2c = 1", "whose YAML names its bus"),
        (HOST + '[bus]\ntype = "mcp23017"\nplate_buttons = true', "cannot be polled"),
        (HOST + '[inputs.a]\nentity = "A"\nactive_low = true', "set that in the board's YAML"),
        (HOST + '[inputs.a]\nentity = "A"\n[inputs.b]\nentity = "a"', "shares the entity"),
        ('[bus]\ntype = "pcf8574"\n[inputs.a]\nentity = "A"', "needs [esphome]"),
    ],
)
def test_a_mistake_is_explained_without_the_key(tmp_path, text, words):
    with pytest.raises(InputError) as error:
        parse(text, tmp_path)
    assert words in str(error.value)
    assert KEY[:12] not in str(error.value)


def test_a_key_is_read_from_a_file_as_it_was_copied(tmp_path):
    (tmp_path / "hall.key").write_text(f'"{KEY}"\r\n')
    assert parse(HOST + 'key_file = "hall.key"', tmp_path).bus.board.key == KEY


def test_a_bridge_without_the_extra_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setattr("charpanel.esphome.config.find_spec", lambda _name: None)
    with pytest.raises(InputError, match=r"needs aioesphomeapi: .* '\.\[esphome\]'"):
        make_bus(parse(HOST, tmp_path).bus)
