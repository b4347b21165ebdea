"""Pages whose entities are deleted, or get a new id."""

import pytest
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import flush_store

from custom_components.charpanel.pages.kinds.entities_source import MOST_ROWS
from tests.integration.test_pages import put, repairs
from tests.support.waiting import eventually


@pytest.fixture
def registry(home):
    registry = er.async_get(home.hass)
    for name, state in (("x", "1"), ("x2", "2")):
        registry.async_get_or_create("sensor", "test", name, suggested_object_id=name)
        put(home, f"sensor.{name}", state, "Pond" if name == "x" else "Well")
    return registry


def delete(home, entity):
    er.async_get(home.hass).async_remove(entity)
    home.hass.states.async_remove(entity)


def listed(home):
    return {r.translation_key: r.translation_placeholders["entities"] for r in repairs(home)}


async def choose(home, choice):
    assert await async_setup_component(home.hass, "repairs", {})
    (issue,) = repairs(home)
    flows = repairs_flow_manager(home.hass)
    menu = await flows.async_init("charpanel", data={"issue_id": issue.issue_id})
    return await flows.async_configure(menu["flow_id"], {"next_step_id": choice})


@pytest.mark.usefixtures("registry")
async def test_a_deleted_entity_keeps_its_last_name_until_the_repair_removes_its_row(home, hall):
    await home.add_page(hall, "entities", entities=["sensor.x", "sensor.x2"])
    put(home, "sensor.x", "1", "Lake")
    delete(home, "sensor.x")
    await eventually(lambda: listed(home), {"missing_rows": "- Lake (`sensor.x`)"})
    await home.hass.config_entries.async_reload(hall.entry.entry_id)
    await eventually(lambda: listed(home), {"missing_rows": "- Lake (`sensor.x`)"})
    await eventually(lambda: hall.top().split(), ["Lake", "--"])
    await choose(home, "fix")
    await eventually(lambda: " ".join(hall.rows()).split(), ["Well", "2"])
    assert repairs(home) == []

    delete(home, "sensor.x2")
    await eventually(lambda: listed(home), {"missing_rows": "- Well (`sensor.x2`)"})
    await choose(home, "ignore")
    assert repairs(home)[0].dismissed_version
    await choose(home, "fix")
    assert (hall.entry.subentries, repairs(home)) == ({}, [])


@pytest.mark.parametrize("loaded", [True, False])
async def test_a_repair_puts_a_new_id_into_a_template(home, hall, registry, loaded):
    template = "{{ states('sensor.x') }} {{ states.sensor.x.state }} {{ states('sensor.x2') }}"
    more = {"when_template": "{{ has_value('sensor.x') }}"}
    page = await home.add_page(hall, "template", template=template, more=more)
    await eventually(hall.top, "1 1 2")
    if not loaded:
        await home.hass.config_entries.async_unload(hall.entry.entry_id)
    home.hass.states.async_remove("sensor.x")
    registry.async_update_entity("sensor.x", new_entity_id="sensor.pond")
    put(home, "sensor.pond", "7")
    if not loaded:
        await home.hass.config_entries.async_setup(hall.entry.entry_id)
    await eventually(lambda: listed(home), {"renamed_entities": "- `sensor.x` → `sensor.pond`"})
    assert page.data["template"] == template
    await choose(home, "fix")
    await eventually(lambda: (hall.top(), repairs(home)), ("7 7 2", []))


@pytest.mark.usefixtures("registry")
async def test_a_template_or_condition_that_lost_an_entity_has_a_repair(home, hall):
    template = "{{ states('sensor.x') }} {{ has_value('sensor.never') }} example.org"
    await home.add_page(hall, "template", template=template, more={"when_entity": "sensor.x2"})
    delete(home, "sensor.x")
    delete(home, "sensor.x2")
    await eventually(
        lambda: listed(home),
        {"missing_condition": "- `sensor.x2`", "missing_entities": "- `sensor.x`"},
    )


@pytest.mark.usefixtures("registry")
@pytest.mark.parametrize(
    ("lost", "kept"), [("sensor.x", "when_template"), ("sensor.x2", "when_entity")]
)
async def test_a_repair_removes_only_the_condition_that_lost_its_entity(home, hall, lost, kept):
    put(home, "sensor.x", "on")
    more = {"when_entity": "sensor.x", "when_template": "{{ has_value('sensor.x2') }}"}
    page = await home.add_page(hall, "template", template="Shown", more=more)
    await eventually(hall.top, "Shown")
    delete(home, lost)
    await eventually(lambda: (hall.top(), listed(home)), ("", {"missing_condition": f"- `{lost}`"}))
    await choose(home, "fix")
    await eventually(lambda: (hall.top(), repairs(home)), ("Shown", []))
    assert {key: page.data[key] for key in more if key in page.data} == {kept: more[kept]}


def change(home, hall, page, **settings):
    home.hass.config_entries.async_update_subentry(hall.entry, page, data=page.data | settings)


@pytest.mark.usefixtures("registry")
async def test_a_page_with_a_rule_outlasts_its_last_row(home, hall):
    page = await home.add_page(hall, "entities", entities=["sensor.x"])
    change(home, hall, page, include={"domain": ["lock"]})
    delete(home, "sensor.x")
    await eventually(lambda: repairs(home))
    await choose(home, "fix")
    assert [*hall.entry.subentries.values()] == [page]
    assert (page.data["rows"], page.data["include"]) == ([], {"domain": ["lock"]})


def ignored(home):
    return [bool(issue.dismissed_version) for issue in repairs(home)]


def ignore(home):
    (issue,) = repairs(home)
    ir.async_ignore_issue(home.hass, "charpanel", issue.issue_id, True)


async def reload(home, hall):
    await home.hass.config_entries.async_reload(hall.entry.entry_id)


async def restart(home, hall):
    """Read the repairs back from their file, and set the panel up while Home Assistant starts."""
    hass = home.hass
    await flush_store(ir.async_get(hass)._store)
    stored = ir.IssueRegistry(hass)
    await stored.async_load()
    await hass.config_entries.async_unload(hall.entry.entry_id)
    ir.async_get(hass).issues = stored.issues
    hass.set_state(CoreState.starting)
    await hass.config_entries.async_setup(hall.entry.entry_id)
    put(home, "sensor.x3", "55")
    await eventually(lambda: "55" in "".join(hall.rows()))
    hass.set_state(CoreState.running)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)


@pytest.mark.usefixtures("registry")
@pytest.mark.parametrize("interrupt", [reload, restart])
async def test_a_repair_stays_ignored_until_another_entity_is_lost(home, hall, interrupt):
    put(home, "sensor.x3", "3")
    page = await home.add_page(hall, "entities", entities=["sensor.x", "sensor.x2", "sensor.x3"])
    delete(home, "sensor.x")
    await eventually(lambda: ignored(home), [False])
    await choose(home, "ignore")
    await interrupt(home, hall)
    change(home, hall, page, duration=7)
    put(home, "sensor.x3", "77")
    await eventually(lambda: "77" in "".join(hall.rows()))
    assert ignored(home) == [True]

    await interrupt(home, hall)
    delete(home, "sensor.x2")
    await eventually(lambda: ignored(home), [False])
    ignore(home)
    put(home, "sensor.x2", "2", "Well")
    await eventually(lambda: listed(home), {"missing_rows": "- Pond (`sensor.x`)"})
    assert ignored(home) == [True]


async def test_a_rule_that_matches_too_many_has_a_repair_until_they_fit(home, hall):
    def counts():
        return [issue.translation_placeholders["count"] for issue in repairs(home)]

    for number in range(MOST_ROWS + 1):
        put(home, f"lock.door_{number}", "locked")
    put(home, "switch.show", "on")
    page = await home.add_page(hall, "entities", entities=["lock.door_0"])
    change(home, hall, page, include={"domain": ["lock"]}, when_entity="switch.show")
    await eventually(counts, ["1"])
    ignore(home)
    put(home, "switch.show", "off")
    await reload(home, hall)
    await eventually(hall.top, "")
    put(home, "switch.show", "on")
    put(home, "lock.shed", "locked")
    await eventually(counts, ["2"])
    assert ignored(home) == [True]
    for entity in ("lock.shed", "lock.door_1"):
        home.hass.states.async_remove(entity)
    await eventually(counts, [])


async def test_a_failing_template_stays_ignored_until_it_fails_in_another_way(home, hall):
    put(home, "sensor.x", "1")
    await home.add_page(hall, "template", template="{{ 1 / states('sensor.x') | int }}")
    put(home, "sensor.x", "unavailable")
    await eventually(lambda: ignored(home), [False])
    ignore(home)
    put(home, "sensor.x", "unknown")
    await reload(home, hall)
    await eventually(lambda: "'unknown'" in repairs(home)[0].translation_placeholders["error"])
    assert ignored(home) == [True]
    put(home, "sensor.x", "0")
    await reload(home, hall)
    await eventually(lambda: ignored(home), [False])


@pytest.mark.usefixtures("registry")
@pytest.mark.parametrize("loaded", [True, False])
async def test_an_ignored_repair_goes_with_its_page(home, hall, loaded):
    page = await home.add_page(hall, "entities", entities=["sensor.x"])
    delete(home, "sensor.x")
    await eventually(lambda: repairs(home))
    ignore(home)
    if not loaded:
        await home.hass.config_entries.async_unload(hall.entry.entry_id)
    home.hass.config_entries.async_remove_subentry(hall.entry, page.subentry_id)
    if not loaded:
        await home.hass.config_entries.async_setup(hall.entry.entry_id)
    await eventually(lambda: repairs(home), [])


@pytest.mark.usefixtures("registry")
async def test_an_ignored_repair_goes_with_its_panel(home, hall):
    await home.add_page(hall, "entities", entities=["sensor.x"])
    delete(home, "sensor.x")
    await eventually(lambda: repairs(home))
    ignore(home)
    await home.hass.config_entries.async_remove(hall.entry.entry_id)
    assert repairs(home) == []
