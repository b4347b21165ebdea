"""Pages whose rows are chosen by a rule."""

from types import MappingProxyType

import pytest
from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.charpanel.entities.choosing import matching
from tests.integration.households import Household
from tests.support.waiting import eventually

DOORS = {"domain": ["binary_sensor"], "device_class": ["door", "window"]}


@pytest.fixture
async def house(hass, hall):
    await (house := Household(hass)).speak("en")
    return house


def door(house, name, state="on", area=None, kind="door"):
    return house.entity(house.device(name, area), None, kind, None, state, "binary_sensor")


def add_page(hass, site, **data):
    settings = MappingProxyType({"duration": 10, "order": 1, **data})
    page = ConfigSubentry(data=settings, subentry_type="entities", title="Open", unique_id=None)
    hass.config_entries.async_add_subentry(site.entry, page)


def words(site):
    return [" ".join(row[1:].split()) for row in site.rows() if row]


async def test_an_entity_must_match_each_list(hass, house):
    back, shed = door(house, "Back", area="Hall"), door(house, "Shed", area="Garden")
    smoke = door(house, "Attic", area="Hall", kind="smoke")
    hass.states.async_set("binary_sensor.yaml", "on", {"device_class": "window"})
    registry = er.async_get(hass)
    dr.async_get(hass).async_update_device(registry.async_get(shed).device_id, labels={"wall"})
    registry.async_update_entity(smoke, labels={"wall"})
    assert matching(hass, DOORS) == [back, shed, "binary_sensor.yaml"]
    assert matching(hass, {"area": ["hall"]}) == [smoke, back]
    assert matching(hass, DOORS | {"area": ["hall"]}) == [back]
    assert matching(hass, {"label": ["wall"]}) == [smoke, shed]
    assert matching(hass, {}) == matching(hass, {"area": []}) == []


async def test_hidden_entities_and_a_panels_own_are_left_out(hass, house, hall):
    shown, hidden = door(house, "Back"), door(house, "Shed")
    er.async_get(hass).async_update_entity(hidden, hidden_by=er.RegistryEntryHider.USER)
    assert hass.states.get("binary_sensor.hall_lcd")
    assert matching(hass, {"domain": ["binary_sensor"]}) == [shown]


async def test_a_page_follows_the_home_after_its_own_rows(hass, house, hall):
    shed, back = door(house, "Shed", area="Hall"), door(house, "Back", area="Hall")
    rows = [{"entity": shed, "label": "Mine"}]
    add_page(hass, hall, rows=rows, include=DOORS | {"area": ["hall"]})
    await eventually(lambda: words(hall), ["Mine Open", "Back Open"])
    attic = door(house, "Attic", "off", "Hall")
    await eventually(lambda: words(hall), ["Mine Open", "Attic Closed", "Back Open"])
    hass.states.async_set(attic, "on", hass.states.get(attic).attributes)
    await eventually(lambda: words(hall), ["Mine Open", "Attic Open", "Back Open"])
    dr.async_get(hass).async_update_device(
        er.async_get(hass).async_get(back).device_id, area_id=None
    )
    await eventually(lambda: words(hall), ["Mine Open", "Attic Open"])


async def test_whatever_is_open_lists_a_door_that_gives_no_news(hass, house, hall):
    door(house, "Back", "off")
    door(house, "Shed", "unavailable")
    door(house, "Door", "on", "Hall")
    door(house, "Door", "off", "Loft")
    house.entity(house.device("Lamp"), None, state="unavailable", domain="light")
    add_page(hass, hall, include={"domain": ["binary_sensor", "light"]}, only_active=True)
    await eventually(lambda: words(hall), ["Hall Door Open", "Shed --"])
