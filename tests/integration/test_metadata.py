"""The files that Home Assistant and HACS read agree with the code."""

import json
import re

import pytest
import yaml
from homeassistant.helpers.service import async_get_all_descriptions
from homeassistant.setup import async_setup_component

from charpanel import __version__
from custom_components.charpanel.entities.rule_form import rule_fields
from custom_components.charpanel.pages.kinds import PAGE_FLOWS
from custom_components.charpanel.pages.page_flow import COLOR, TIMING
from custom_components.charpanel.services import ACTIONS
from tests.support.docs import ROOT

FOLDER = ROOT / "custom_components/charpanel"
WORDS = json.loads((FOLDER / "translations/en.json").read_text())


async def test_every_field_of_every_action_has_a_selector_and_words(hass):
    assert await async_setup_component(hass, "charpanel", {})
    described = (await async_get_all_descriptions(hass))["charpanel"]
    icons = json.loads((FOLDER / "icons.json").read_text())["services"]
    assert {*described} == {*icons} == {*WORDS["services"]} == {*ACTIONS}
    for name, (_, schema) in ACTIONS.items():
        selectors = {key for key, field in described[name]["fields"].items() if field["selector"]}
        assert selectors == {*WORDS["services"][name].get("fields", ())} == {*map(str, schema)}


def test_every_field_of_every_page_dialog_has_words():
    for kind, flow in PAGE_FLOWS.items():
        later = ["rows"] if kind == "entities" else []
        for step in ("user", "reconfigure"):
            form = WORDS["config_subentries"][kind]["step"][step]
            for words, fields in (
                (form, {"name", *later, *map(str, flow.content | TIMING)}),
                (form["sections"]["more"], {*map(str, flow.more | COLOR)}),
            ):
                assert {*words["data"]} == {*words["data_description"]} == fields


def test_every_field_and_choice_of_a_rule_has_words():
    fields = rule_fields({"domain": ["vacuum"]}, ["open", "low_battery"])
    assert {*fields["kinds"].config["options"]} == {*WORDS["selector"]["kinds"]["options"]}
    for step in ("user", "reconfigure"):
        words = WORDS["config_subentries"]["entities"]["step"][step]["sections"]["include"]
        assert {*words["data"]} == {*words["data_description"]} == {*map(str, fields)}


def placeholders(words):
    if isinstance(words, dict):
        return {key: placeholders(value) for key, value in words.items()}
    return sorted(re.findall(r"{\w+}", words))


@pytest.mark.parametrize("language", ["de", "es", "fr", "nl"])
def test_a_translation_has_every_string_and_placeholder(language):
    translated = json.loads((FOLDER / f"translations/{language}.json").read_text())
    assert placeholders(translated) == placeholders(WORDS)


def test_the_integration_has_the_bridges_version():
    assert json.loads((FOLDER / "manifest.json").read_text())["version"] == __version__


def test_every_rule_that_is_not_done_says_why():
    rules = yaml.safe_load((FOLDER / "quality_scale.yaml").read_text())["rules"]
    assert all(rule == "done" or rule["comment"] for rule in rules.values())
