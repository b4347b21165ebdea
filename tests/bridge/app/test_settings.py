"""Which wins: an option, the config file, or the Supervisor."""

import json

import pytest

from charpanel.app.settings import read_settings
from charpanel.app.supervisor import find_broker
from charpanel.config.file import build_config
from tests.bridge.app.supervisor import PASSWORD, TOKEN, USER


@pytest.fixture
def tables(tmp_path):
    def read(options, file=""):
        (tmp_path / "options.json").write_text(json.dumps({"bus": {}, "mqtt": {}} | options))
        (tmp_path / "panel.toml").write_text(file)
        return read_settings(tmp_path, tmp_path).tables

    return read


@pytest.fixture
def config(tables, supervisor, tmp_path, monkeypatch):
    monkeypatch.setenv("SUPERVISOR_TOKEN", TOKEN)
    supervisor.register(8884, "core-mosquitto", ssl=True)

    def build(options, file=""):
        merged = tables(options, file)
        find_broker(supervisor.host, merged["mqtt"])
        return build_config(merged, tmp_path)

    return build


@pytest.mark.parametrize(
    ("option", "file", "buzzer"),
    [
        ({}, "", None),
        ({"active_low": False}, "", None),
        ({}, "buzzer.pin = 26", (26, False)),
        ({"pin": 0}, "buzzer = {pin = 26, active_low = true}", (0, True)),
    ],
)
def test_a_buzzer_needs_a_pin_from_the_form_or_the_file(config, option, file, buzzer):
    assert config({"buzzer": option}, file).buzzer == buzzer


def test_an_option_wins_over_its_own_key_only(config):
    file = 'ID = "file"\nname = "Hall"\n[BUS]\nType = "mcp23008"\nAddress = 0x21\nlibrary = "auto"'
    built = config({"id": "option", "name": "", "bus": {"address": "0x22"}}, file)
    assert (built.id, built.name) == ("option", "Hall")
    assert (built.bus.type, built.bus.address, built.bus.library) == ("mcp23008", 0x22, "gpiod")


def test_the_files_id_wins_over_the_default(config):
    assert config({}, 'id = "hall"').id == "hall"


def test_tables_that_the_app_does_not_know_pass_through_whole(tables):
    merged = tables({"bus": {"e": 24}}, '[pages.Hall]\ntext = ""\n[bus]\ne2 = 5')
    assert merged["pages"] == {"Hall": {"text": ""}}
    assert merged["bus"]["e2"] == 5


@pytest.mark.parametrize(
    ("options", "file", "expected"),
    [
        ({}, "", ("mqtts://core-mosquitto:8884", USER, PASSWORD)),
        ({"url": "", "password": ""}, "", ("mqtts://core-mosquitto:8884", USER, PASSWORD)),
        ({"username": "hall"}, "", ("mqtts://core-mosquitto:8884", "hall", None)),
        ({"url": "other"}, "", ("mqtt://other:1883", None, None)),
        ({}, 'URL = "other"', ("mqtt://other:1883", None, None)),
        (
            {"url": "other", "password": "new"},
            'url = "old"\nusername = "hall"\npassword_file = "old.txt"',
            ("mqtt://other:1883", "hall", "new"),
        ),
    ],
)
def test_the_supervisor_fills_in_only_what_the_user_left_out(config, options, file, expected):
    broker = config({"mqtt": options}, f"[mqtt]\n{file}").broker
    assert (str(broker), broker.username, broker.password) == expected
