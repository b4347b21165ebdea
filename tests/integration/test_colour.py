import json
from io import BytesIO

from homeassistant.components.image import async_get_image
from homeassistant.components.mqtt import async_publish, async_subscribe
from homeassistant.helpers import entity_registry as er
from PIL import Image

from tests.support.waiting import eventually

LIGHT = "light.hall_backlight"


async def strongest_in_the_picture(home):
    picture = await async_get_image(home.hass, "image.hall_screen")
    red, green, blue = Image.open(BytesIO(picture.content)).convert("RGB").getpixel((0, 0))
    return "red" if red > 2 * max(green, blue) else "other"


async def test_the_light_is_an_rgb_light_and_the_picture_shows_its_colour(home):
    site = await home.install("16x2", "grove-v4")
    assert home.attribute(LIGHT, "supported_color_modes") == ["rgb"]
    assert await strongest_in_the_picture(home) == "other"
    await home.call("light.turn_on", LIGHT, color_name="red")
    assert (site.rig.colour, home.attribute(LIGHT, "rgb_color")) == ([255, 0, 0], (255, 0, 0))
    await eventually(lambda: site.entry.runtime_data.panel.screen.colours.background, "#f03f3e")
    assert await strongest_in_the_picture(home) == "red"


async def test_pages_and_actions_take_a_colour(home):
    site = await home.install("16x2", "mcp23017")
    await home.add_page(site, "template", template="Hi", more={"color": [0, 0, 255]})
    await eventually(lambda: site.rig.colour, [0, 0, 255])
    await home.call("charpanel.notify", "notify.hall", message="Leak", color=[255, 0, 0])
    assert (site.rig.colour, home.attribute(LIGHT, "rgb_color")) == ([255, 0, 0], (255, 255, 255))
    await home.call("charpanel.set_page", "notify.hall", name="a", text="A", color="green")
    await home.call("charpanel.show_page", "notify.hall", page="a")
    await home.call("charpanel.dismiss", "notify.hall")
    assert site.rig.colour == [0, 255, 0]


async def test_a_panel_of_one_colour_ignores_it_and_offers_none(home, hall):
    await home.call("charpanel.notify", "notify.hall", message="Leak", color="red")
    handler = hall.entry.entry_id, "clock"
    form = await home.page_flows.async_init(handler, context={"source": "user"})
    assert "color" not in form["data_schema"].schema["more"].schema.schema


async def registered_after_a_reload(hass, site):
    assert await hass.config_entries.async_reload(site.entry.entry_id)
    await eventually(lambda: site.entry.runtime_data.panel.health)
    entries = er.async_entries_for_config_entry(er.async_get(hass), site.entry.entry_id)
    return {entry.entity_id for entry in entries}


async def test_a_restart_with_the_lcd_unplugged_loses_no_entity(hass, home):
    site = await home.install("16x2", "grove-v4")
    before = await registered_after_a_reload(hass, site)
    await home.stop_bridge(site)
    site.rig.unplug()
    site.start()
    await eventually(lambda: home.state("binary_sensor.hall_lcd"), "on")
    assert await registered_after_a_reload(hass, site) == before
    assert home.state(LIGHT) == "on"
    assert home.attribute(LIGHT, "supported_color_modes") == ["rgb"]


async def test_a_backlight_is_believed_to_be_absent_only_while_the_lcd_is_there(hass, home):
    """The reports are changed to those of a released bridge, which finds no backlight."""
    site = await home.install("16x2", "grove-v4")
    before = await registered_after_a_reload(hass, site)
    await home.stop_bridge(site)

    async def change(report, **fields):
        topic, heard = f"charpanel/hall/{report}", []
        stop = await async_subscribe(
            hass, topic, lambda message: heard.append(message.payload), encoding=None
        )
        await eventually(lambda: heard)
        payload = json.dumps(json.loads(heard[-1]) | fields).encode()
        await async_publish(hass, topic, payload, qos=1, retain=True)
        await eventually(lambda: heard[-1], payload)
        stop()

    await change("health", lcd="missing", problem="No answer at 0x3e")
    await change("info", switchable=False, dimmable=False)
    assert await registered_after_a_reload(hass, site) == before

    await change("health", lcd="ok", problem=None)
    gone = before - await registered_after_a_reload(hass, site)
    assert sorted(name.partition(".")[0] for name in gone) == ["light", "number", "number"]


async def test_a_40x4_has_four_rows_of_forty(home):
    site = await home.install("40x4", "pcf8574-40x4")
    await home.call("charpanel.notify", "notify.hall", message="x" * 160)
    assert site.rig.glass(site.model) == ["x" * 40] * 4
