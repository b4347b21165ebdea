"""A subentry that is no page."""

from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers import entity_registry as er

from custom_components.charpanel.diagnostics import async_get_config_entry_diagnostics
from custom_components.charpanel.pages.kinds import PAGE_FLOWS
from custom_components.charpanel.pages.of_entry import PAGE_TYPES
from tests.support.waiting import eventually


def test_every_kind_of_page_counts_as_a_page():
    assert PAGE_FLOWS.keys() == PAGE_TYPES


async def test_it_is_not_taken_for_a_page_but_keeps_track_of_its_entities(hass, home, hall):
    registry = er.async_get(hass)
    registry.async_get_or_create("sensor", "test", "leak", suggested_object_id="leak")
    hass.states.async_set("sensor.leak", "dry", {"friendly_name": "Leak"})
    data = {"rows": [{"entity": "sensor.leak"}]}
    other = ConfigSubentry(data=data, subentry_type="other", title="My leak", unique_id=None)
    hass.config_entries.async_add_subentry(hall.entry, other)
    page = await home.add_page(hall, "template", template="Hi")
    assert await hass.config_entries.async_reload(hall.entry.entry_id)
    await eventually(hall.top, "Hi")
    assert (other.title, "·" in page.title, "order" in other.data) == ("My leak", False, False)
    assert len((await async_get_config_entry_diagnostics(hass, hall.entry))["pages"]) == 1
    await home.call("charpanel.set_page", "notify.hall", name="My leak", text="Dry")

    await eventually(lambda: other.data.get("last_names"), {"sensor.leak": "Leak"})
    registry.async_update_entity("sensor.leak", new_entity_id="sensor.cellar")
    await eventually(lambda: other.data["rows"], [{"entity": "sensor.cellar"}])

    porch = await home.install(panel="porch")
    form = await home.page_flows.async_init(
        (porch.entry.entry_id, "copy"), context={"source": "user"}
    )
    offered = form["data_schema"].schema["pages"].config["options"]
    assert [option["value"] for option in offered] == [page.subentry_id]
