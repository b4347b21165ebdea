"""Previews, conditions, the clock, and entities that come and go."""

from base64 import b64decode
from datetime import datetime, timedelta
from io import BytesIO
from zoneinfo import ZoneInfo

import pytest
from babel.dates import format_date
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from PIL import Image

from charpanel.display.models import parse_model
from tests.integration.home import suggested
from tests.integration.test_image import read_dots
from tests.integration.test_pages import pages, put, repairs
from tests.support.rigs import TWENTY_BY_FOUR
from tests.support.waiting import eventually


async def form_of(home, site, kind):
    return await home.page_flows.async_init((site.entry.entry_id, kind), context={"source": "user"})


async def edit_form_of(home, site, page):
    context = {"source": "reconfigure", "subentry_id": page.subentry_id}
    handler = site.entry.entry_id, page.subentry_type
    return await home.page_flows.async_init(handler, context=context)


async def test_setting_up_leads_on_to_a_page_that_is_seen_before_it_is_saved(home):
    site = home.start_bridge(model=TWENTY_BY_FOUR)
    kind, flow = (await home.submit(await home.discovered(), model=TWENTY_BY_FOUR))["next_flow"]
    assert kind == "config_subentries_flow"
    put(home, "sensor.x", "7", "Rain")
    step = await home.page_flows.async_configure(flow, {"entities": ["sensor.x"]})
    assert (step["step_id"], step["menu_options"], site.top()) == (
        "preview",
        ["save", "labels", "back"],
        "hall",
    )
    form = await home.page_flows.async_configure(flow, {"next_step_id": "back"})
    assert suggested(form)["rows"] == [{"entity": "sensor.x"}]
    step = await home.page_flows.async_configure(
        flow, {"rows": [{"entity": "sensor.x", "label": "Wet"}]}
    )
    await home.page_flows.async_configure(flow, {"next_step_id": "save"})
    await eventually(site.top, "Wet                7")
    png = b64decode(
        step["description_placeholders"]["picture"].removeprefix("data:image/png;base64,")
    )
    assert (
        read_dots(Image.open(BytesIO(png)).convert("RGB"), parse_model(TWENTY_BY_FOUR))
        == site.rig.dots()
    )


async def test_a_failing_template_is_told_before_it_is_saved(home, hall):
    form = await form_of(home, hall, "template")
    step = await home.page_flows.async_configure(form["flow_id"], {"template": "{{ 1 / 0 }}"})
    assert "ZeroDivisionError" in step["description_placeholders"]["error"]
    form = await home.page_flows.async_configure(form["flow_id"], {"next_step_id": "back"})
    assert suggested(form)["template"] == "{{ 1 / 0 }}"


async def test_with_the_bridge_away_the_dialog_says_so_and_can_still_save(home, hall):
    await home.stop_bridge(hall)
    form = await form_of(home, hall, "clock")
    step = await home.page_flows.async_configure(form["flow_id"], {})
    assert (step["step_id"], hall.entry.subentries) == ("preview_offline", {})
    assert (await home.fill_in(step, {"next_step_id": "save"}))["type"] == "create_entry"


@pytest.mark.parametrize(
    "more", [{"when_entity": "switch.x"}, {"when_template": "{{ is_state('switch.x', 'on') }}"}]
)
async def test_a_page_shows_only_while_its_condition_holds(home, hall, more):
    put(home, "switch.x", "on")
    await home.add_page(hall, "template", template="Shown", more=more)
    for state, top in (("on", "Shown"), ("off", ""), ("on", "Shown"), ("unavailable", "")):
        put(home, "switch.x", state)
        await eventually(hall.top, top)


async def test_a_page_lists_only_what_is_active_and_is_skipped_when_nothing_is(home, hall):
    put(home, "binary_sensor.door", "on", "Porch", "door")
    put(home, "sensor.cell", "80", "Remote", "battery", "%")
    entities = ["sensor.cell", "binary_sensor.door"]
    await home.add_page(hall, "entities", entities=entities, more={"only_active": True})
    await eventually(hall.rows, ["🚪 Porch         Open", "", "", ""])
    put(home, "binary_sensor.door", "off", "Porch", "door")
    await eventually(lambda: pages(home), ["main"])
    put(home, "sensor.cell", "9", "Remote", "battery", "%")
    await eventually(hall.rows, ["🔋 Remote          9%", "", "", ""])


async def test_a_timer_counts_down(home, hall):
    end = dt_util.now() + timedelta(minutes=5)
    home.hass.states.async_set("timer.tea", "active", {"finishes_at": end.isoformat()})
    await home.add_page(hall, "entities", entities=["timer.tea"])
    seen = set()
    await eventually(lambda: seen.add(hall.top()[-4:]) or len(seen - {""}), 3)


@pytest.mark.parametrize(("hours", "pattern"), [("auto", "%H:%M"), ("12", "%-I:%M")])
async def test_the_clock_is_in_the_homes_zone_and_language_and_outlasts_it(
    hass, home, monkeypatch, hours, pattern
):
    monkeypatch.setattr("custom_components.charpanel.pages.publisher.LIFETIME", 0.01)
    site = await home.install("16x1")
    await home.add_page(site, "clock", hours=hours, date=True)
    await hass.config.async_update(language="fr", country="FR", time_zone="Asia/Kathmandu")

    def is_right():
        now = datetime.now(ZoneInfo("Asia/Kathmandu"))
        return site.top().split() == [f"{now:{pattern}}", *format_date(now, "d MMM", "fr").split()]

    await eventually(is_right)
    await hass.config_entries.async_unload(site.entry.entry_id)
    site.stop()
    site.start()
    await eventually(is_right)


async def test_a_deleted_entity_raises_a_repair_until_it_is_back(hass, home, hall):
    put(home, "sensor.x", "1")
    await home.add_page(hall, "entities", name="Rain", entities=["sensor.x"])
    await eventually(hall.top)
    assert repairs(home) == []
    hass.states.async_remove("sensor.x")
    await eventually(
        lambda: [r.translation_placeholders["entities"] for r in repairs(home)], ["- `sensor.x`"]
    )
    put(home, "sensor.x", "2")
    await eventually(lambda: repairs(home), [])


@pytest.mark.parametrize("listening", [True, False], ids=["loaded", "not loaded"])
async def test_a_rename_is_followed_while_the_entry_is_disabled(hass, home, hall, listening):
    registry = er.async_get(hass)
    registry.async_get_or_create("sensor", "test", "1", suggested_object_id="old")
    page = await home.add_page(hall, "entities", entities=["sensor.old"])
    rows = [{"entity": "sensor.old", "label": "It"}]
    await home.edit_page(hall, page, rows=rows, more={"when_entity": "sensor.old"})
    await home.add_page(hall, "clock", order=1)
    await eventually(lambda: pages(home), ["Clock"])
    await hass.config_entries.async_set_disabled_by(hall.entry.entry_id, ConfigEntryDisabler.USER)
    await eventually(hall.rows, [""] * 4)
    before = page.data
    registry.async_update_entity("sensor.old", new_entity_id="sensor.new")
    assert page.data["rows"] == [{"entity": "sensor.new", "label": "It"}]
    if not listening:
        hass.config_entries.async_update_subentry(hall.entry, page, data=before)
    put(home, "sensor.new", "7")
    await hass.config_entries.async_set_disabled_by(hall.entry.entry_id, None)
    await eventually(hall.top, "It                 7")


async def test_on_four_rows_the_date_is_on_the_last(home, hall):
    await home.add_page(hall, "clock", date=True)
    await eventually(lambda: [bool(row.strip()) for row in hall.rows()], [1, 1, 0, 1])
