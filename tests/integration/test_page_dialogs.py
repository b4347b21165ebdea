"""The list of rows, labels, rules, the preview, and templates of several lines."""

from base64 import b64decode
from io import BytesIO

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.template import Template
from homeassistant.setup import async_setup_component
from PIL import Image

from custom_components.charpanel.entities.rule_form import KINDS, answers_of, rule_of
from custom_components.charpanel.pages.templates import TrackedTemplate
from custom_components.charpanel.screen_png import GAP
from tests.integration.home import suggested
from tests.integration.test_image import read_dots
from tests.integration.test_page_options import edit_form_of, form_of
from tests.support.waiting import eventually


def picture_of(step):
    png = b64decode(step["description_placeholders"]["picture"].partition(",")[2])
    return Image.open(BytesIO(png)).convert("RGB")


def words(site):
    return [row.split() for row in site.rows() if row]


@pytest.fixture
async def page(home, hall):
    home.hass.states.async_set("sensor.a", "1", {"friendly_name": "Ant", "legs": 6})
    home.hass.states.async_set("sensor.b", "2", {"friendly_name": "Bee", "wings": 4})
    return await home.add_page(hall, "entities", entities=["sensor.a", "sensor.b"])


async def test_rows_show_in_their_order_and_one_that_is_removed_is_gone(home, hall, page):
    rows = [
        {"entity": "sensor.a", "label": "First"},
        {"entity": "sensor.b", "label": ""},
        {"entity": "sensor.a", "label": "Again"},
    ]
    await home.edit_page(hall, page, rows=rows)
    await eventually(lambda: words(hall), [["First", "1"], ["Bee", "2"], ["Again", "1"]])
    await home.edit_page(hall, page, rows=rows[1:2])
    await eventually(lambda: words(hall), [["Bee", "2"]])


async def test_an_attribute_is_chosen_from_the_entitys_own(home, hall, page):
    rows = [{"entity": f"sensor.{name}", "label": name, "attribute": "…"} for name in "ab"]
    step = await home.edit_page(hall, page, rows=rows)
    for entity, answer in (("sensor.a", {"attribute": "legs"}), ("sensor.b", {})):
        assert step["data_schema"].schema["attribute"].config["entity_id"] == entity
        step = await home.fill_in(step, answer)
    await eventually(lambda: words(hall), [["a", "6"], ["b", "2"]])

    home.hass.states.async_set("sensor.a", "1")
    kept = await home.edit_page(hall, page, rows=page.data["rows"])
    assert kept["reason"] == "reconfigure_successful", "an attribute may be away for now"
    moved = await home.edit_page(hall, page, rows=[{"entity": "sensor.b", "attribute": "legs"}])
    assert moved["step_id"] == "attribute"


async def answer(home, step, answers):
    """Answer one step, with no help."""
    return await home.hass.config_entries.subentries.async_configure(step["flow_id"], answers)


async def test_every_row_of_a_new_page_has_a_label_field_that_says_what_fits(home, hall):
    for name in "ab":
        home.hass.states.async_set(f"sensor.{name}", "on", {"friendly_name": "Ant"})
    form = await form_of(home, hall, "entities")
    step = await answer(home, form, {"entities": ["sensor.a", "sensor.b"]})
    assert (step["step_id"], suggested(step)) == ("labels", {"Ant": None, "Ant (2)": None})
    count, unit = step["data_schema"].schema["Ant (2)"].config["suffix"].split()
    assert unit == "letters"
    label = "x" * int(count)
    step = await answer(home, step, {"Ant": " First ", "Ant (2)": label})
    assert step["description_placeholders"]["note"] == "The page has one screen."
    await answer(home, step, {"next_step_id": "save"})
    await eventually(lambda: [row[0] for row in words(hall)], ["First", label])


async def test_a_name_too_long_for_a_phones_field_also_stands_above_it(home, hall):
    name = "Dishwasher in the utility room Salt nearly empty"
    home.hass.states.async_set("sensor.a", "on", {"friendly_name": name})
    step = await answer(home, await form_of(home, hall, "entities"), {"entities": ["sensor.a"]})
    above, _ = step["data_schema"].schema.values()
    assert above.config["label"] == name
    saved = await home.fill_in(step, {name: "Salt low"})
    assert saved["data"]["rows"] == [{"entity": "sensor.a", "label": "Salt low"}]


async def test_labels_are_changed_and_cleared_from_the_preview_of_an_edit(home, hall, page):
    rows = [{"entity": "sensor.a", "label": "Old"}, {"entity": "sensor.b", "icon": "bell"}]
    step = await answer(home, await edit_form_of(home, hall, page), {"rows": rows})
    step = await answer(home, step, {"next_step_id": "labels"})
    assert suggested(step) == {"Ant": "Old", "Bee": None}
    await home.fill_in(step, {"Bee": "New"})
    assert page.data["rows"] == [{"entity": "sensor.a"}, rows[1] | {"label": "New"}]


async def test_the_list_of_rows_has_words_and_stores_keys(home, hall, page):
    assert await async_setup_component(home.hass, "climate", {})
    home.hass.states.async_set("climate.a", "heat", {"current_humidity": 40})
    row = {"entity": "climate.a", "attribute": "current_humidity", "chart": "graph_24h"}
    home.hass.config_entries.async_update_subentry(
        hall.entry, page, data={**page.data, "rows": [row]}
    )
    form = await edit_form_of(home, hall, page)
    (shown,) = suggested(form)["rows"]
    assert [*shown.values()][1:] == ["Current humidity", "Graph of the last 24 hours"]
    await home.fill_in(form, {"rows": [shown | {"icon": "Drop"}]})
    assert page.data["rows"] == [row | {"icon": "humidity"}]


async def test_whatever_is_open_is_one_choice_and_needs_no_rows(home, hall):
    page = await home.add_page(hall, "entities", include={"kinds": ["open", "low_battery"]})
    assert page.data["only_active"]
    assert page.data["include"]["domain"] == ["binary_sensor", "cover", "sensor"]
    assert {"door", "window", "battery"} < {*page.data["include"]["device_class"]}
    shown = suggested(await edit_form_of(home, hall, page), "include")
    assert shown["kinds"] == ["openings", "batteries"]
    assert (await home.edit_page(hall, page, include={}))["errors"] == {"entities": "empty"}


@pytest.mark.parametrize("kinds", [["openings", "locks"], ["batteries", "leaks"]])
async def test_kinds_that_no_one_rule_chooses_are_refused_and_stay_in_the_form(home, hall, kinds):
    step = await answer(home, await form_of(home, hall, "entities"), {"include": {"kinds": kinds}})
    assert step["errors"] == {"base": "kinds_clash"}
    assert suggested(step, "include")["kinds"] == kinds


def test_each_kind_comes_back_as_itself():
    for kind in KINDS:
        assert answers_of(rule_of({"kinds": [kind]}, {})) == {"kinds": [kind]}


@pytest.mark.parametrize(
    "rule",
    [
        {"device_class": ["window", "door"]},
        {"domain": ["lock", "light"], "label": ["night"]},
        {"domain": ["vacuum", "lock"], "device_class": []},
    ],
)
async def test_a_stored_rule_survives_an_edit(home, hall, page, rule):
    home.hass.config_entries.async_update_subentry(
        hall.entry, page, data={**page.data, "include": rule}
    )
    form = await edit_form_of(home, hall, page)
    shown = {key: value for key, value in suggested(form, "include").items() if value}
    await home.fill_in(form, {"include": shown})
    assert page.data["include"] == rule
    await home.edit_page(hall, page, include=shown | {"area": ["hall"]})
    assert page.data["include"] == {key: rule[key] for key in rule if rule[key]} | {
        "area": ["hall"]
    }


async def test_the_preview_says_that_a_page_is_empty_or_skipped(home, hall):
    step = await answer(home, await form_of(home, hall, "template"), {"template": "{{ '' }}"})
    assert step["step_id"] == "preview_empty"
    answers = {"template": "Hello", "more": {"when_template": "{{ false }}"}}
    step = await answer(home, await form_of(home, hall, "template"), answers)
    assert "it is skipped" in step["description_placeholders"]["note"]


async def test_an_entity_that_is_renamed_at_any_step_is_saved_under_its_new_id(home, hall):
    registry = er.async_get(home.hass)
    registry.async_get_or_create("sensor", "test", "1", suggested_object_id="a")
    form = await form_of(home, hall, "entities")
    registry.async_update_entity("sensor.a", new_entity_id="sensor.b")
    registry.async_update_entity("sensor.b", new_entity_id="sensor.c")
    step = await answer(home, form, {"entities": ["sensor.a"], "more": {"when_entity": "sensor.a"}})
    registry.async_update_entity("sensor.c", new_entity_id="sensor.d")
    step = await answer(home, step, dict.fromkeys(suggested(step), "It"))
    registry.async_update_entity("sensor.d", new_entity_id="sensor.e")
    saved = (await answer(home, step, {"next_step_id": "save"}))["data"]
    assert saved["rows"] == [{"entity": "sensor.e", "label": "It"}]
    assert saved["when_entity"] == "sensor.e"


async def test_a_dialog_says_that_its_page_was_deleted(home, hall, page):
    rows = {"rows": page.data["rows"]}
    waiting = [(await edit_form_of(home, hall, page), rows)]
    for choice in ("save", "labels", "back"):
        preview = await answer(home, await edit_form_of(home, hall, page), rows)
        waiting.append((preview, {"next_step_id": choice}))
    home.hass.config_entries.async_remove_subentry(hall.entry, page.subentry_id)
    for step, answers in waiting:
        assert (await answer(home, step, answers))["reason"] == "page_deleted"


async def test_a_dialog_says_that_its_panel_was_deleted(home, hall):
    form = await form_of(home, hall, "clock")
    await home.hass.config_entries.async_remove(hall.entry.entry_id)
    assert (await answer(home, form, {}))["reason"] == "panel_deleted"


async def test_the_preview_has_every_screen(home, hall):
    form = await form_of(home, hall, "template")
    step = await home.page_flows.async_configure(form["flow_id"], {"template": "1\n2\n3\n4\n5"})
    assert step["description_placeholders"]["note"] == "The page has 2 screens."
    sheet = picture_of(step)
    height = (sheet.height - GAP) // 2
    for top, text in ((0, "1\n2\n3\n4"), (height + GAP, "5")):
        await home.call("notify.send_message", "notify.hall", message=text)
        screen = sheet.crop((0, top, sheet.width, top + height))
        assert read_dots(screen, hall.model) == hall.rig.dots(hall.model)
        await home.call("charpanel.dismiss", "notify.hall")


async def test_a_bridge_that_previews_one_screen_is_said_to(home, hall, monkeypatch):
    monkeypatch.setattr(
        "charpanel.runtime.message_handler.MessageHandler._preview",
        lambda self, page, now: {"screen": self._screen(self._panel.preview(page, now))},
    )
    form = await form_of(home, hall, "template")
    step = await home.page_flows.async_configure(form["flow_id"], {"template": "1\n2\n3\n4\n5"})
    assert step["description_placeholders"]["note"] == "More screens may follow."
    assert picture_of(step).width > 2 * picture_of(step).height


async def test_the_forms_example_works_as_it_stands(home, hall):
    form = await form_of(home, hall, "template")
    assert suggested(form)["template"] is None
    home.hass.states.async_set("sensor.air", "8.5")
    home.hass.states.async_set("sensor.tank", "100")
    await home.fill_in(form, {"template": form["description_placeholders"]["example"]})
    await eventually(lambda: [row[0] for row in words(hall)[1:]], ["Tank", "Rain"])
    assert hall.top().endswith("8.5°C")
    assert ":" not in "".join(hall.rows())


async def test_lines_that_hold_only_block_tags_leave_no_row(hass):
    for source, text in (
        ("{% for x in 'ab' %}\n{{ x }}\n{% endfor %}\nEnd", "a\nb\nEnd"),
        ("A\n  {% if true %} {# why #} \r\nB\n  {% endif %}\nC", "A\nB\nC"),
        ("A\n{% if false %}\nB\n{% else %}\nC\n{% endif %}\nD", "A\nC\nD"),
        ("A\n{% set x = [\n1] %}\n{{ x[0] }}", "A\n1"),
        ("A\n{% set x = 1 %}\n\nB", "A\n\nB"),
    ):
        tracked = TrackedTemplate(hass, source, lambda: None)
        tracked.stop()
        assert tracked.text() == text


async def test_a_template_that_left_no_such_row_renders_as_home_assistant_does(hass):
    for source in (
        "{%- for x in 'ab' %}\n{{ x }}\n{%- endfor %}",
        "{% for x in 'ab' -%}\n  {{ x }}\n{% endfor -%}\nEnd",
        "{% for x in 'ab' %}\n{{ x }}{% endfor %}",
        "A\n{% if false %}B{% endif %}\nC",
        "{% set x %}\n1.5\n{% endset -%}\n{{ x | float + 1 }} {{ x | trim }}",
    ):
        tracked = TrackedTemplate(hass, source, lambda: None)
        tracked.stop()
        assert tracked.text() == Template(source, hass).async_render(parse_result=False)
