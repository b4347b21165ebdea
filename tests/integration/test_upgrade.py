"""What release 1.2.0 stored: a config entry 1.3 with each kind of page."""

from pytest_homeassistant_custom_component.common import MockConfigEntry

from charpanel.display.models import parse_model
from custom_components.charpanel.pages.titles import in_order, title_of
from tests.support.waiting import eventually

ROWS = [
    {"entity": "sensor.tank", "label": "Oil", "chart": "bar", "minimum": 0, "maximum": 200},
    {"entity": "sensor.tank", "label": "Sensor", "attribute": "battery_level", "icon": "none"},
    {"entity": "sensor.gone"},
]
NAMES = {"sensor.tank": "Tank", "sensor.gone": "Old shed"}
PAGES = [
    ("1 · Cellar", "entities", {"rows": ROWS, "last_names": NAMES, "order": -5}),
    (
        "2 · Weather",
        "forecast",
        {"rows": [{"entity": "weather.home"}], "forecast": "daily", "order": 0},
    ),
    ("3 · Bins", "list", {"rows": [{"entity": "todo.bins"}], "most": 7, "days": 7, "order": 0}),
    ("4 · Sum", "template", {"template": "{{ 6 * 7 }}", "color": [255, 0, 0], "order": 0}),
    ("5 · Clock", "clock", {"hours": "24", "date": True, "order": 9}),
]
STORED = {
    "domain": "charpanel",
    "title": "hall",
    "unique_id": "charpanel/hall",
    "version": 1,
    "minor_version": 3,
    "data": {"id": "hall", "prefix": "charpanel", "model": "20x4", "rom": None},
    "subentries_data": [
        {
            "subentry_id": f"01JFZ000000000000000000{place:03}",
            "subentry_type": kind,
            "title": title,
            "unique_id": None,
            "data": {"duration": 600.0, **data},
        }
        for place, (title, kind, data) in enumerate(PAGES)
    ],
}


async def test_every_page_opens_whole_with_its_labels_and_in_its_order(hass, home):
    site = home.start_bridge()
    site.model = parse_model("20x4")
    hass.states.async_set("sensor.tank", "100", {"friendly_name": "Tank", "battery_level": 80})
    (entry := MockConfigEntry(**STORED)).add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    titles = ["Cellar", "Weather", "Bins", "Sum", "Clock"]
    await eventually(lambda: home.attribute("select.hall_page", "options"), [*titles, "rotating"])
    assert [title_of(page) for page in in_order(entry)] == titles
    for page, (_, _, stored) in zip(in_order(entry), PAGES, strict=True):
        assert stored.items() <= page.data.items()
    await home.call("select.select_option", "select.hall_page", option="Cellar")
    expected = ["Oil 100", "██████████", "Sensor 80%", "Old shed --"]
    await eventually(lambda: [" ".join(row.split()) for row in site.rows()], expected)
