"""A real browser on a real Home Assistant. SCREENSHOTS names a folder to keep each dialog in."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.playground.browser import browser_page, log_in
from tests.playground.home import home_assistant
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender
from tests.support.waiting import until

WIDTH, HEIGHT = 1280, 900
PHONE = {"width": 390, "height": 844}
ENTITIES = ["Outside", "Current temperature", "Remaining time", "Battery level"]
STATUS = [
    "🌧 Garden       8.5°C",
    "🌡 Greenhouse  24.3°C",
    "⏰ Dishwasher   1h 5m",
    "🔋 Car            78%",
]


@pytest.fixture
def home(tmp_path, mosquitto):
    config = write_config(tmp_path, mosquitto.url, model=None, extra='name = "Hall panel"')
    with bridge_process(config), home_assistant(tmp_path / "home", mosquitto.port) as running:
        yield running


@pytest.fixture
def page(home):
    with browser_page(home.url, viewport={"width": WIDTH, "height": HEIGHT}) as page:
        yield page
        keep(page, "last")


def keep(page, name, height=HEIGHT):
    if folder := os.environ.get("SCREENSHOTS"):
        # Only so that the picture is not of a dialog that is still fading in.
        page.wait_for_timeout(700)
        clip = {"x": 0, "y": 0, "width": WIDTH, "height": height}
        page.screenshot(path=Path(folder) / f"{name}.png", clip=clip)
        if page.locator("dialog-data-entry-flow ha-dialog, dialog-repairs-issue ha-dialog").count():
            page.set_viewport_size(PHONE)
            page.wait_for_timeout(400)
            page.screenshot(path=Path(folder) / f"{name}-phone.png")
            page.set_viewport_size({"width": WIDTH, "height": HEIGHT})


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def pick(page, name):
    picker = page.locator("ha-picker-combo-box")
    picker.get_by_placeholder("Search").fill(name)
    picker.get_by_text(name, exact=True).first.click()
    expect(picker).to_have_count(0)


def choose_model(page):
    expect(page.get_by_text("Hall panel")).to_be_visible()
    keep(page, "discovered")
    press(page, "Add")
    expect(page.get_by_text("Which LCD does Hall panel have?")).to_be_visible()
    keep(page, "model")
    page.locator("ha-selector-select").first.locator("ha-picker-field").click()
    for size in ("16x2", "20x4"):
        offer = page.locator("ha-picker-combo-box").get_by_text(re.compile(f"^{size}")).first
        expect(offer).to_be_in_viewport(ratio=1)
    keep(page, "model-list")
    page.keyboard.type("020N")
    page.get_by_text("20x4, white on blue, English/European font").click()
    press(page, "Submit")


def preview(page, name):
    """Go on from a page's form, and return the picture of it."""
    press(page, "Next")
    picture = page.locator("step-flow-menu ha-markdown img")
    expect(picture).to_have_attribute("src", re.compile("^data:image/png"))
    until(lambda: pixels(picture))
    keep(page, name)
    return pixels(picture)


def go_back(page):
    page.get_by_text("Go back and change it").click()


def add_entities(page, *names):
    for name in names:
        page.locator("ha-entities-picker").get_by_text(
            re.compile("Add entity|Select an entity")
        ).last.click()
        pick(page, name)


def open_icons(page):
    with page.expect_popup() as popup:
        page.get_by_role("link", name="See the icons").click()
    expect(popup.value).to_have_url(re.compile("/charpanel/icons.png$"))
    until(lambda: pixels(popup.value.locator("img")))
    keep(popup.value, "icons")
    popup.value.close()


def edit_first_row(page, label, attribute=False):
    page.locator("ha-selector-object").get_by_role("button", name="Edit").first.click()
    row = page.locator("dialog-form")
    row.get_by_role("textbox").first.fill(label)
    if attribute:
        row.locator("ha-selector-select").first.click()
        row.get_by_text("Choose in the next step").click()
    keep(page, "row")
    row.get_by_role("button", name="Save").click()
    expect(row.get_by_role("textbox")).to_have_count(0)
    keep(page, "rows")


def show_an_attribute(page):
    press(page, "Edit page")
    edit_first_row(page, "Damp", attribute=True)
    page.locator("ha-selector-object").get_by_role("button", name="Add").click()
    page.locator("dialog-form ha-entity-picker").click()
    pick(page, "Solar")
    page.locator("dialog-form ha-selector-select").last.click()
    page.get_by_role("menuitem", name="Bar", exact=True).click()
    page.locator("dialog-form").get_by_role("spinbutton").last.fill("4000")
    keep(page, "row-options")
    page.locator("dialog-form").get_by_role("button", name="Add").click()
    expect(page.locator("dialog-form").get_by_role("textbox")).to_have_count(0)
    press(page, "Next")
    expect(page.get_by_text("What should the row Damp show?")).to_be_visible()
    keep(page, "attribute")
    page.locator("ha-selector-attribute ha-picker-field").click()
    pick(page, "Humidity")
    preview(page, "two-screens")
    go_back(page)
    expect(
        page.locator("ha-selector-object").get_by_text(re.compile("Damp.*Humidity"))
    ).to_be_visible()
    close(page, "Each entity gets a row")


def add_first_page(page):
    """Return its preview."""
    expect(page.get_by_text("Each entity gets a row")).to_be_visible()
    expect(page.get_by_text("Only while this is true")).to_be_hidden()
    open_icons(page)
    add_entities(page, *ENTITIES)
    keep(page, "entities-page")
    press(page, "Next")
    expect(page.get_by_text("Give the rows short labels")).to_be_visible()
    fields = page.locator("step-flow-form").get_by_role("textbox")
    expect(fields).to_have_count(len(ENTITIES))
    expect(page.get_by_text(re.compile(r"^\s*\d+ letters\s*$"))).to_have_count(len(ENTITIES))
    keep(page, "labels")
    for place, label in enumerate(("Yard", "Greenhouse", "Dishwasher", "Car")):
        fields.nth(place).fill(label)
    keep(page, "labels-filled")
    first = preview(page, "first-preview")
    expect(page.get_by_text("The page has one screen.")).to_be_visible()
    go_back(page)
    edit_first_row(page, "Garden")
    page.get_by_text("More options").click()
    page.get_by_text("Only while this is true").scroll_into_view_if_needed()
    keep(page, "more")
    second = preview(page, "entities-preview")
    assert second != first
    page.get_by_text("Save the page").click()
    keep(page, "page-created")
    close(page, button="Finish")
    return second


def choose_by_kind(page):
    press(page, "Add entities page")
    page.get_by_text("Choose by kind, area or label").click()
    page.locator("step-flow-form ha-selector-select").get_by_text("Add", exact=True).click()
    keep(page, "kinds")
    page.get_by_text("Any low battery", exact=True).click()
    keep(page, "include")
    press(page, "Next")
    expect(page.get_by_text(re.compile("it is skipped", re.IGNORECASE))).to_be_visible()
    keep(page, "include-preview")
    close(page, "Save the page")


def preview_the_other_pages(page):
    press(page, "Add template page")
    page.locator("ha-code-editor").first.get_by_role("textbox").fill("{{ 1 / 0 }}")
    keep(page, "template-page")
    press(page, "Next")
    expect(page.get_by_text("division by zero")).to_be_visible()
    keep(page, "template-failed")
    go_back(page)
    page.locator("ha-code-editor").first.get_by_role("textbox").fill(":bell: Bins out tonight")
    preview(page, "template-preview")
    close(page, "This is how it will look")

    press(page, "Add clock page")
    page.get_by_text("Show the date").click()
    keep(page, "clock-page")
    preview(page, "clock-preview")
    close(page, "This is how it will look")


def preview_a_forecast_and_a_list(page):
    press(page, "Add forecast page")
    page.locator("step-flow-form ha-entity-picker").first.click()
    pick(page, "Outside")
    keep(page, "forecast-page")
    preview(page, "forecast-preview")
    close(page, "This is how it will look")

    press(page, "Add list page")
    add_entities(page, "Shopping list")
    keep(page, "list-page")
    preview(page, "list-preview")
    close(page, "This is how it will look")


def open_the_other_dialogs(page):
    for button, words in (
        ("Add panel", "Panels that are found on the MQTT broker"),
        ("Copy pages", "No other panel has a page to copy"),
        ("Edit page", "Each entity gets a row"),
        ("Configure", "Record every page change"),
    ):
        press(page, button)
        look_and_close(page, button, words)
    page.locator("ha-config-entry-row").get_by_role("button", name="Menu").first.click()
    page.get_by_text("Reconfigure", exact=True).click()
    look_and_close(page, "Reconfigure", "LCD-020N004B-TMI-ET")
    keep(page, "integration")


def look_and_close(page, name, words):
    expect(page.get_by_text(words)).to_be_visible()
    keep(page, name.lower().replace(" ", "-"))
    close(page, words)


def close(page, words=None, button="Close"):
    """A dialog leaves by a step back in the history, which would abort a navigation."""
    press(page, button)
    page.wait_for_function("!history.state?.dialog")
    if words:
        expect(page.get_by_text(words)).to_have_count(0)


def open_device(page):
    page.locator("ha-config-entry-device-row").click()
    expect(page.get_by_text("Backlight timeout").first).to_be_visible()
    for name in ("Night mode", "Start of night", "End of night", "Night page"):
        expect(page.get_by_text(name).first).to_be_visible()
    keep(page, "device")


def open_picture(page):
    page.get_by_text("Screen", exact=True).first.click()
    picture = page.locator("more-info-image img")
    expect(picture).to_be_visible()
    return picture


def notify(page, message):
    page.goto("/config/tools/action?service=charpanel.notify")
    press(page, "Add target")
    pick(page, "Hall panel")
    page.locator("ha-selector-text textarea").fill(message)
    keep(page, "action")
    press(page, "Perform action")


def change_entity(page, entity_id, **change):
    message = {"type": "config/entity_registry/update", "entity_id": entity_id, **change}
    page.locator("home-assistant").evaluate("(app, message) => app.hass.callWS(message)", message)


def repair_pages(page, glass):
    """Give an entity of a template a new id, and disable that of a row."""
    page.goto("/config/integrations/integration/charpanel")
    press(page, "Add template page")
    page.locator("ha-code-editor").first.get_by_role("textbox").fill(
        "{{ states('sensor.solar') | int }}"
    )
    preview(page, "solar-preview")
    page.get_by_text("Save the page").click()
    close(page, button="Finish")
    for title in ("1 · Entities", "2 · Template"):
        expect(page.get_by_text(title)).to_be_visible()
    keep(page, "numbered-pages")
    change_entity(page, "sensor.solar", new_entity_id="sensor.roof")
    change_entity(page, "sensor.car_battery_level", disabled_by="user")
    page.goto("/config/repairs")
    for name, title, choice in (
        ("renamed", "uses an old entity ID", "Put the new IDs in the template"),
        ("missing", "is missing an entity", "Remove these rows"),
    ):
        page.get_by_role("listitem").filter(has_text=title).click()
        expect(page.get_by_text(choice)).to_be_visible()
        keep(page, f"repair-{name}")
        page.get_by_text(choice).click()
        close(page, title, button="Finish")
    until(glass, ["1840", "", "", ""])

    change_entity(page, "sensor.roof", disabled_by="user")
    for name, title, words in (
        ("repair-needs", "is missing an entity", "needs these entities"),
        ("repair-broken", "cannot be shown on", "The page is skipped until"),
    ):
        page.get_by_role("listitem").filter(has_text=title).click()
        look_and_close(page, name, words)


def pixels(picture):
    """What the browser has loaded."""
    return picture.evaluate(
        """image => {
            const {naturalWidth: width, naturalHeight: height} = image;
            const canvas = Object.assign(document.createElement("canvas"), {width, height});
            canvas.getContext("2d").drawImage(image, 0, 0);
            return image.complete && width ? canvas.toDataURL() : null;
        }"""
    )


@pytest.mark.timeout(600)
def test_a_discovered_panel_is_set_up_filled_and_interrupted_with_no_yaml(home, page, mosquitto):
    with Sender(mosquitto.port) as panel:

        def glass():
            return [row.rstrip() for row in panel.latest("screen")["text"]]

        log_in(page, "/config/integrations")
        choose_model(page)
        previewed = add_first_page(page)
        until(glass, STATUS)
        page.goto("/config/integrations/integration/charpanel")
        show_an_attribute(page)
        choose_by_kind(page)
        preview_the_other_pages(page)
        preview_a_forecast_and_a_list(page)
        open_the_other_dialogs(page)
        open_device(page)
        picture = open_picture(page)
        until(lambda: pixels(picture) == previewed)
        keep(page, "picture", height=585)

        notify(page.context.new_page(), ":bell: Someone is at the door")
        page.bring_to_front()
        until(glass, ["🔔 Someone is at the", "door", "", ""])
        until(lambda: pixels(picture) not in (None, previewed))
        keep(page, "notification")
        until(glass, STATUS)
        until(lambda: pixels(picture) == previewed)

        # The picture rests while nobody looks, and must catch up and follow again afterwards.
        close(page)
        page.get_by_role("link", name="Settings", exact=True).click()
        expect(page.get_by_text("Backlight timeout")).to_have_count(0)
        for message in ("Unseen", "Still unseen"):
            panel.send("notify", {"message": message, "id": "away", "duration": 600})
            until(glass, [message, "", "", ""])
        page.go_back()
        picture = open_picture(page)
        until(lambda: pixels(picture) not in (None, previewed))
        panel.send("dismiss")
        until(lambda: pixels(picture) == previewed)

        repair_pages(page, glass)

    assert home.complaints() == []
