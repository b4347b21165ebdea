"""Chromium, which can reach nothing but loopback. Every browser test starts it here."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from charpanel.mqtt.embedded import LOOPBACK
from tests.playground.home import PASSWORD, USER
from tests.support.mosquitto import program

ONLY_LOOPBACK = [
    # This covers numeric addresses, sockets and workers too, which a page's routes do not.
    f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
PATIENCE_MS = 60_000


@contextmanager
def browser_page(url, **options):
    """A tab for the Home Assistant at `url`. The options are those of Playwright's context."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program("chromium"), args=ONLY_LOOPBACK
        )
        context = browser.new_context(
            base_url=url, service_workers="block", reduced_motion="reduce", **options
        )
        context.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        yield context.new_page()
        browser.close()


def log_in(page, path):
    page.goto(path)
    page.get_by_role("textbox", name="Username").fill(USER)
    page.get_by_role("textbox", name="Password").fill(PASSWORD)
    page.get_by_text("Keep me logged in").wait_for()
    page.get_by_role("button", name="Log in", exact=True).last.click()
