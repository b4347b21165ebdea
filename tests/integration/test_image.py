from io import BytesIO
from itertools import count

import pytest
from homeassistant.components.image import async_get_image
from PIL import Image, ImageColor
from pytest_homeassistant_custom_component.common import async_capture_events

from charpanel.display.models import VISHAY_PARTS
from tests.integration.home import reported_dots
from tests.support.waiting import eventually

MARGIN, SCALE = 50, 20


async def picture(home):
    image = await async_get_image(home.hass, "image.hall_screen")
    return Image.open(BytesIO(image.content)).convert("RGB")


async def reported(site, condition):
    panel = site.entry.runtime_data.panel
    await eventually(lambda: panel.screen and condition(panel.screen))


def read_dots(image, model):
    """Look at the middle of each dot, where the module's drawing puts it."""
    on = ImageColor.getrgb(model.glass.colours(True).on)
    dot, dot_pitch, cell_pitch = model.dimensions

    def lit(cell, place):
        middle = [
            MARGIN + SCALE * (cell[i] * cell_pitch[i] + place[i] * dot_pitch[i] + dot[i] / 2)
            for i in (0, 1)
        ]
        return image.getpixel(middle) == on

    return [
        [
            bytes(sum(lit((column, row), (x, y)) << 4 - x for x in range(5)) for y in range(8))
            for column in range(model.columns)
        ]
        for row in range(model.rows)
    ]


@pytest.mark.parametrize("part", VISHAY_PARTS)
async def test_the_picture_is_the_display_dot_for_dot_in_its_own_colours(home, part):
    site = await home.install(part)
    await home.call("text.set_value", "text.hall_line_1", value=":bell:Łg°\t:bar(50,1):")
    await eventually(lambda: reported_dots(site) == site.rig.dots(site.model))
    image = await picture(home)
    assert read_dots(image, site.model) == site.rig.dots(site.model)
    assert image.getpixel((0, 0)) == ImageColor.getrgb(site.model.glass.colours(True).background)

    await home.call("light.turn_off", "light.hall_backlight")
    await reported(site, lambda screen: not screen.backlight)
    unlit = ImageColor.getrgb(site.model.glass.colours(False).background)
    assert (await picture(home)).getpixel((0, 0)) == unlit


@pytest.mark.parametrize(("scenes", "rows"), [([7] * 100, 1), (range(100, 200), 9)])
async def test_movement_and_floods_do_not_fill_the_recorder(
    home, hall, mosquitto, connect, monkeypatch, scenes, rows
):
    form = await home.hass.config_entries.options.async_init(hall.entry.entry_id)
    await home.hass.config_entries.options.async_configure(form["flow_id"], {"record_turns": True})
    sender = connect(mosquitto.port)
    await reported(hall, lambda screen: len(screen.dots) == 4)
    # A screen that the bridge has held back must not land among these.
    monkeypatch.setattr(
        "charpanel.reports.reporter.Reporter.update_screen",
        lambda reporter, *_: setattr(reporter, "next_due", float("inf")),
    )
    sender.sync()
    events = async_capture_events(home.hass, "state_changed")
    for frame, scene in zip(count(), scenes):
        sender.send("screen", {"dots": [[f"{frame:016x}"]], "backlight": 255, "scene": scene})
    await reported(hall, lambda screen: screen.dots == [[f"{99:016x}"]])
    assert 1 <= len(events) <= rows + 1
    held_back = home.state("image.hall_screen")
    home.pass_time(301)
    await eventually(lambda: home.state("image.hall_screen") != held_back)


async def test_turning_pages_writes_rows_only_while_someone_looks(home, hall, mosquitto, connect):
    sender = connect(mosquitto.port)
    for name in "abc":
        sender.send(f"page/{name}/set", {"text": name, "duration": 600})

    async def turn():
        scene = hall.entry.runtime_data.panel.screen.scene
        sender.send("show", "next")
        await reported(hall, lambda screen: screen.scene != scene)
        home.pass_time(2)
        await home.hass.async_block_till_done()

    await turn()
    events = async_capture_events(home.hass, "state_changed")
    await turn()
    assert events == []
    for looks in (1, 2):
        await picture(home)
        await turn()
        assert [event.data["entity_id"] for event in events] == ["image.hall_screen"] * looks
    await turn()
    assert len(events) == 2


async def test_a_scrolling_line_is_one_scene(home, hall):
    home.hass.config_entries.async_update_entry(hall.entry, options={"record_turns": True})
    await home.call(
        "text.set_value", "text.hall_line_1", value="This line is too long to fit :time:"
    )
    # The panel's greeting, which may still be reported, has a second row.
    await reported(hall, lambda screen: not int(screen.dots[1][0], 16))
    first, updated = await picture(home), home.state("image.hall_screen")
    dots = hall.entry.runtime_data.panel.screen.dots
    await reported(hall, lambda screen: screen.dots != dots)
    assert home.state("image.hall_screen") == updated
    assert await picture(home) != first
