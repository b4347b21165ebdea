"""The public names of the releases."""

import subprocess
import sys
from importlib import import_module

import pytest

from custom_components.charpanel._released import MOVED
from tests.support.docs import ROOT
from tests.support.released import RELEASES, broken_names

PACKAGE = "custom_components.charpanel"
# The releases name the third parameter of these differently, and a signature can show only one.
# They take both, which has a test of its own.
SOURCES_OF_THE_FIRST_RELEASE = [
    f"{PACKAGE}.pages.sources:{kind}Source took (hass, page, model, changed)"
    for kind in ("", "Entities", "Template", "Clock")
]


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_is_where_it_was_with_the_same_parameters(release):
    expected = SOURCES_OF_THE_FIRST_RELEASE if release.stem == "1.0.0" else []
    assert broken_names(release, "custom_components") == expected


def test_the_table_holds_only_what_was_released():
    names = {
        line.split("(")[0].strip() for path in RELEASES for line in path.read_text().split("\n")
    }
    assert [
        old for old in MOVED if (old.partition(":")[2] or f"{PACKAGE}.{old}") not in names
    ] == []


async def test_code_for_either_release_drives_a_panel_after_a_reload(hass, home, hall):
    from custom_components.charpanel.belongings import Belongings
    from custom_components.charpanel.entry import RuntimeData

    from custom_components.charpanel.pages.rows import entity_rows
    from custom_components.charpanel.pages.sources import EntitiesSource

    hass.states.async_set("sensor.bins", "Paper")
    page = await home.add_page(hall, "entities", entities=["sensor.bins"])
    assert await hass.config_entries.async_reload(hall.entry.entry_id)
    data = hall.entry.runtime_data

    assert isinstance(data.belongings, Belongings)
    assert RuntimeData(data.panel, data.info, data.model).model is data.model
    await data.panel.tell("notify", message="Ding")
    assert hall.rows()[0] == "Ding"

    assert entity_rows(hass, ["sensor.bins"], 20) == ["bins\tPaper"]
    for source in (
        EntitiesSource(hass, page, data.model, print),
        EntitiesSource(hass, page, model=data.model, changed=print),
        EntitiesSource(hass, page, data=data, changed=print),
    ):
        assert source.content() == {"lines": ["bins\tPaper"]}


def test_an_old_module_is_the_new_one():
    assert import_module(f"{PACKAGE}.pages.readings") is import_module(
        f"{PACKAGE}.entities.state_text"
    )


def test_no_old_name_reads_a_file_as_that_would_block_the_event_loop():
    code = (
        f"import sys, {PACKAGE}\n"
        f"from {PACKAGE}._released import MOVED\n"
        f"modules = {{'{PACKAGE}.' + new.partition(':')[0] for new in MOVED.values()}}\n"
        "print(sorted(modules - sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT) == "[]\n"
