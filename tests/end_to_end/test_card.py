"""The card in Chromium. SCREENSHOTS names a folder to keep it in, at each size and theme."""

import json
import os
import re
import signal
from pathlib import Path

import pytest
from playwright.sync_api import Error, expect

from charpanel.mqtt.embedded import LOOPBACK
from charpanel.panel.keys import ONLY_WOKE
from tests.playground.browser import browser_page, log_in
from tests.playground.dashboard import CARD, PATH, add_panel_and_dashboard
from tests.playground.home import NEWEST, OLDEST, home_assistant
from tests.support.waiting import until

PHONE = {"width": 390, "height": 844}
MENU = {"items": [{"id": name, "type": "action", "name": name} for name in ("Tea", "Coffee")]}
# Whether the middle of each dot is in the path of those that are on, in the form of `screen`.
READ_DOTS = """(path, {columns, rows, dimensions: {dot, dot_pitch, cell_pitch}}) => {
    const range = length => [...Array(length).keys()];
    const middle = (axis, cell, place) =>
        2.5 + cell * cell_pitch[axis] + place * dot_pitch[axis] + dot[axis] / 2;
    const shape = new Path2D(path.getAttribute("d"));
    const pen = document.createElement("canvas").getContext("2d");
    return range(rows).map(row => range(columns).map(column => range(8).map(y => range(5)
        .reduce((bits, x) =>
            2 * bits + pen.isPointInPath(shape, middle(0, column, x), middle(1, row, y)), 0)
        .toString(16).padStart(2, "0")).join("")));
}"""


class Card:
    """The card on a page, and the messages that the page has sent for it."""

    def __init__(self, page):
        self.page = page
        self.element = page.locator("charpanel-card").first
        self.text = self.element.locator("#text")
        self.status = self.element.get_by_role("status")
        self.sent = []
        page.on("websocket", lambda socket: socket.on("framesent", self._on_sent))

    def _on_sent(self, frame):
        self.sent.append(json.loads(frame))

    def messages(self, kind):
        # Playwright delivers events only during a call.
        self.page.evaluate("0")
        return [message for message in self.sent if message["type"] == kind]

    def is_subscribed(self):
        ended = [message["subscription"] for message in self.messages("unsubscribe_events")]
        return any(one["id"] not in ended for one in self.messages("charpanel/card/subscribe"))

    def key(self, name):
        return self.element.get_by_role("button", name=name)

    def in_app(self, script):
        return self.page.locator("home-assistant").evaluate(f"({{hass}}) => {{ {script} }}")


def draws_the_real_dots(card, panel):
    panel.send("text/set", "<b>Hi</b> :bell:\n21.5°C")
    expect(card.text).to_contain_text("<b>Hi</b> 🔔")
    assert "21.5°C" in card.element.get_by_role("group", name="hall").aria_snapshot()
    model, lit = panel.latest("info")["model"], card.element.locator("#on")
    until(lambda: lit.evaluate(READ_DOTS, model) == panel.latest("screen")["dots"])
    red, green, blue = bytes.fromhex(model["colours"]["lit"]["on"][1:])
    expect(lit).to_have_css("fill", f"rgb({red}, {green}, {blue})")


def has_keys(card, panel):
    panel.send("menu/set", MENU)
    panel.sync()
    card.element.get_by_role("group").press("Enter")
    expect(card.text).to_contain_text(re.compile(r">\s*Tea"))
    card.page.keyboard.press("ArrowDown")
    expect(card.text).to_contain_text(re.compile(r">\s*Coffee"))
    card.key("Back").press("Enter")
    expect(card.text).to_contain_text("21.5°C")
    panel.send("display/set", "OFF")
    expect(card.text).to_have_text("")
    card.key("Next").click()
    expect(card.status).to_contain_text(ONLY_WOKE)
    panel.send("display/set", "ON")


def rests_while_nobody_looks(card):
    def set_hidden(hidden):
        # A headless browser hides no tab.
        card.page.evaluate(
            """value => {
                Object.defineProperty(document, "hidden", {value, configurable: true});
                document.dispatchEvent(new Event("visibilitychange"));
            }""",
            hidden,
        )

    def set_far_below(below):
        card.element.evaluate("(card, below) => card.style.marginTop = below ? '200vh' : ''", below)

    for set_unseen in (set_hidden, set_far_below):
        set_unseen(True)
        until(card.is_subscribed, False)
        set_unseen(False)
        expect(card.text).to_contain_text("21.5°C")
        assert card.is_subscribed()


def fits_a_phone(card, panel, sizes):
    """Each change of the model reloads the entry."""
    for size in sizes:
        columns, rows = map(int, size.split("x"))
        line = f"{size} The quick brown fox jumps over the lazy dog"[: columns - 1] + "|"
        panel.send("model/set", size)
        panel.send("text/set", "\n".join([line] * rows))
        expect(card.text.locator("div")).to_have_text([line] * rows)
        until(lambda c=columns: panel.latest("info")["model"]["columns"] == c)
        model, lit = panel.latest("info")["model"], card.element.locator("#on")
        until(lambda m=model, p=lit: p.evaluate(READ_DOTS, m) == panel.latest("screen")["dots"])
        for theme in ("light", "dark"):
            card.page.emulate_media(color_scheme=theme)
            for part in (card.element.locator("#off"), card.key("Back"), card.key("Select")):
                expect(part).to_be_in_viewport(ratio=0.999)
            if folder := os.environ.get("SCREENSHOTS"):
                card.page.wait_for_timeout(300)
                card.element.screenshot(path=Path(folder) / f"card-{size}-{theme}.png")


def says_that_the_panel_is_offline(card, site):
    site.stop()
    expect(card.status).to_have_text("The panel is offline.")
    expect(card.text).to_have_text("")
    expect(card.key("Select")).to_be_disabled()
    site.start()
    expect(card.key("Select")).to_be_enabled()


def keeps_no_key_for_later(card):
    pressed = card.messages("charpanel/card/press")
    card.in_app(
        "hass.connection.suspendReconnectUntil(new Promise(go => window.reconnect = go));"
        "hass.connection.suspend();"
    )
    expect(card.status).to_have_text("No connection to Home Assistant.")
    card.key("Select").click(force=True)
    card.page.evaluate("reconnect()")
    expect(card.key("Select")).to_be_enabled()
    assert card.messages("charpanel/card/press") == pressed


def notices_a_connection_that_is_stuck(card, home):
    home.process.send_signal(signal.SIGSTOP)
    try:
        expect(card.status).to_have_text("No connection to Home Assistant.")
        expect(card.text).to_have_text("")
    finally:
        home.process.send_signal(signal.SIGCONT)
    expect(card.key("Select")).to_be_enabled()


def survives_a_restart(card, panel):
    card.in_app("hass.callService('homeassistant', 'restart')")
    expect(card.status).to_have_text("No connection to Home Assistant.")
    panel.send("text/set", "Again")
    expect(card.text).to_contain_text("Again")


def is_in_the_picker(page):
    page.set_viewport_size({"width": 1280, "height": 900})
    page.goto(f"{PATH}?edit=1")
    page.get_by_role("button", name="Add card").click()
    page.get_by_role("tab", name="By card").click()
    picker = page.locator("hui-card-picker")
    picker.get_by_role("textbox").fill("charpanel")
    offer = picker.locator(".card", has=page.locator("charpanel-card")).first
    expect(offer.locator("#text")).to_contain_text("Again")
    offer.click()
    editor = page.locator("hui-dialog-edit-card")
    expect(editor.locator("ha-entity-picker")).to_contain_text("Screen")
    expect(editor.locator("charpanel-card #text")).to_contain_text("Again")


@pytest.mark.timeout(600)
@pytest.mark.parametrize("release", [NEWEST, OLDEST], ids=["newest", "oldest"])
def test_the_card_shows_a_panel_and_has_its_keys(
    tmp_path, mosquitto, start_site, connect, release, request
):
    site = start_site(mosquitto.url, name="pcf8574", model=None)
    panel = connect(mosquitto.port)
    with home_assistant(tmp_path / "home", mosquitto.port, release) as home:
        add_panel_and_dashboard(home, [CARD])
        sizes = ["8x1", "40x4"]
        if request.config.getoption("--long"):
            offers = [model["description"] for model in panel.latest("info")["models"]]
            sizes = sorted({re.match(r"\d+x\d", offer)[0] for offer in offers})
        with browser_page(home.url, viewport=PHONE, device_scale_factor=2) as page:
            card, errors = Card(page), []
            page.on("pageerror", lambda error: errors.append(error.stack or ""))
            log_in(page, PATH)
            draws_the_real_dots(card, panel)
            has_keys(card, panel)
            rests_while_nobody_looks(card)
            says_that_the_panel_is_offline(card, site)
            keeps_no_key_for_later(card)
            if release == NEWEST:
                # It takes seconds, and nothing in it depends on the release.
                notices_a_connection_that_is_stuck(card, home)
            fits_a_phone(card, panel, sizes)
            survives_a_restart(card, panel)
            is_in_the_picker(page)
            # The browser refuses every other name, even one for this same Home Assistant.
            with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
                page.goto(home.url.replace(LOOPBACK, "localhost"))
    assert [error for error in errors if "charpanel/card.js" in error] == []
    assert home.complaints() == []
