"""From a key on the dashboard card to the change on that card, in Chromium."""

from contextlib import ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import expect

from benchmarks.results import figure, heading
from tests.playground.browser import browser_page, log_in
from tests.playground.dashboard import CARD, PATH, add_panel_and_dashboard
from tests.playground.home import home_assistant
from tests.support.mosquitto import Mosquitto
from tests.support.running import bridge_process, write_config
from tests.support.sender import Sender

PRESSES, PAUSE_MS = 40, 300
MOST_MS = 100
MENU = {"items": [{"id": f"i{n}", "type": "action", "name": f"Item {n}"} for n in range(8)]}
# Milliseconds from a click to the start of the frame that draws the new dots.
TIME_A_KEY = """card => new Promise(resolve => {
    const began = performance.now();
    const observer = new MutationObserver(() => {
        observer.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - began));
    });
    observer.observe(card.shadowRoot.getElementById("on"), {attributeFilter: ["d"]});
    card.shadowRoot.getElementById("next").click();
})"""


def main() -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        broker = stack.enter_context(Mosquitto(folder))
        stack.enter_context(bridge_process(write_config(folder, broker.url, model=None)))
        home = stack.enter_context(home_assistant(folder / "home", broker.port))
        add_panel_and_dashboard(home, [CARD])
        page = stack.enter_context(browser_page(home.url))
        log_in(page, PATH)
        card = page.locator("charpanel-card")
        expect(card.get_by_role("button", name="Select")).to_be_enabled()
        with Sender(broker.port) as panel:
            panel.send("menu/set", MENU)
            panel.sync()
        card.get_by_role("button", name="Select").click()
        expect(card).to_contain_text("Item 0")
        delays = []
        for _ in range(PRESSES):
            page.wait_for_timeout(PAUSE_MS)
            delays.append(card.evaluate(TIME_A_KEY))
        heading(f"From a key on the card to the card's change, in a 20x4's menu: {PRESSES} presses")
        figure("The median", median(delays), "ms", most=MOST_MS)
        figure("The slowest", max(delays), "ms")
        assert home.complaints() == []


if __name__ == "__main__":
    main()
