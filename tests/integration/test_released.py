"""The public names of the releases."""

import subprocess
import sys

import pytest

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


def test_the_integration_loads_no_module_of_old_names_and_leaves_importing_alone():
    folder = ROOT / "custom_components/charpanel"
    names = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text()
        for path in folder.rglob("*.py")
    }
    old = {name for name, text in names.items() if text.startswith('"""Names of releases')}
    used = sorted(name.removesuffix(".__init__") for name in names.keys() - old)
    code = (
        f"import sys, {', '.join(used)}\n"
        f"print(sorted({old} & sys.modules.keys()))\n"
        f"print([one for one in sys.meta_path if one.__module__.startswith('{PACKAGE}')])"
    )
    assert f"{PACKAGE}.belongings" in old
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT) == "[]\n[]\n"
