"""The card's websocket commands. The card itself is in tests/end_to_end."""

import asyncio

import pytest
from homeassistant.const import MATCH_ALL
from pytest_homeassistant_custom_component.common import async_capture_events

from charpanel.panel.keys import NOT_READ
from tests.support.waiting import PATIENCE, eventually

SCREEN = "image.hall_screen"


class Card:
    """The card's end of a connection."""

    def __init__(self, socket):
        self.socket, self.view = socket, None

    async def _receive(self):
        message = await self.socket.receive_json(timeout=PATIENCE)
        if message["type"] == "event":
            self.view = message["event"]
        return message

    async def ask(self, command, **fields):
        """Return why it was refused, or None."""
        await self.socket.send_json_auto_id({"type": f"charpanel/card/{command}", **fields})
        while (answer := await self._receive())["type"] != "result":
            pass
        self.error = answer.get("error", {})
        return self.error.get("translation_key", self.error.get("code"))

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not ((await self._receive())["type"] == "event" and condition(self.view)):
                pass
        return self.view

    async def shows(self, words):
        return await self.until(lambda view: words in "".join(view["screen"]["text"]))

    async def press(self, key, view=None):
        view = view or self.view
        return await self.ask("press", key=key, feed=view["feed"], seen=view["time"])


@pytest.fixture
async def connect_card(hass, hall, hass_ws_client):
    async def connect(*token):
        return Card(await hass_ws_client(hass, *token))

    return connect


@pytest.fixture
async def card(connect_card):
    card = await connect_card()
    assert await card.ask("subscribe", entity_id="light.hall_backlight") is None
    await card.until(bool)
    return card


async def test_a_key_acts_only_on_a_notification_that_the_card_has_shown(home, hall, card):
    before = card.view
    await home.call("charpanel.notify", "notify.hall", message="Leak", id="leak", duration=0)
    await card.shows("Leak")
    for key in ("select", "next", "previous", "back"):
        assert await card.press(key, before) == "card_behind"
    assert hall.top() == "Leak"
    async with asyncio.timeout(PATIENCE):
        while await card.press("select"):
            assert NOT_READ in card.error["translation_placeholders"]["reason"]
    await eventually(lambda: hall.top() != "Leak")


async def test_only_select_waits_for_the_card_to_show_new_content(home, card):
    before = card.view
    await home.call("text.set_value", "text.hall_line_1", value="New")
    await card.shows("New")
    assert await card.press("select", before) == "card_behind"
    assert await card.press("next", before) is None


async def test_a_key_that_was_held_up_or_is_from_a_lost_connection_is_refused(card, connect_card):
    assert await card.press("next", card.view | {"time": card.view["time"] - 5}) == "card_behind"
    assert await (await connect_card()).press("next", card.view) == "card_behind"
    assert await card.press("next") is None


async def test_an_offline_panel_has_no_screen_and_takes_no_key(home, hall, card):
    await home.stop_bridge(hall)
    await card.until(lambda view: view["screen"] is None)
    assert await card.press("next") == "card_offline"


async def test_a_feed_ends_with_its_entry(hass, hall, card):
    last = card.view
    await hass.config_entries.async_unload(hall.entry.entry_id)
    await card.until(lambda view: view is None)
    assert await card.press("next", last) == "card_offline"
    assert await card.ask("subscribe", entity_id=SCREEN) == "card_offline"
    assert await card.ask("subscribe", entity_id="sun.sun") == "card_no_panel"


async def test_seeing_and_pressing_each_need_their_right(
    connect_card, hass_read_only_user, hass_read_only_access_token
):
    card = await connect_card(hass_read_only_access_token)
    assert await card.ask("subscribe", entity_id=SCREEN) is None
    assert (await card.until(bool))["keys"] == []
    assert await card.press("next") == "card_may_not_press"
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {"notify.hall": True}}})
    await card.until(lambda view: view is None)
    for entity_id in (SCREEN, "notify.hall"):
        assert await card.ask("subscribe", entity_id=entity_id) == "card_may_not_see"
    hass_read_only_user.mock_policy({"entities": True})
    assert await card.ask("subscribe", entity_id=SCREEN) is None
    assert "next" in (await card.until(bool))["keys"]
    assert await card.press("next") is None


async def test_a_card_and_its_keys_give_the_recorder_nothing(hass, connect_card):
    card = await connect_card()
    events = async_capture_events(hass, MATCH_ALL)
    assert await card.ask("subscribe", entity_id=SCREEN) is None
    await card.until(bool)
    assert await card.press("next") is None
    await hass.async_block_till_done()
    assert [event for event in events if event.data.get("entity_id") != SCREEN] == []


async def test_the_picture_of_a_followed_panel_changes_at_most_once_a_second(home, hall, card):
    hass = home.hass
    hass.config_entries.async_update_entry(hall.entry, options={"record_turns": True})
    events, began = async_capture_events(hass, "state_changed"), hass.loop.time()
    for number in range(6):
        await home.call("text.set_value", "text.hall_line_1", value=f"Step {number}")
        await card.shows(f"Step {number}")
    updates = [event for event in events if event.data["entity_id"] == SCREEN]
    assert len(updates) <= 1 + hass.loop.time() - began


async def test_with_a_bridge_that_cannot_be_followed_select_waits_for_the_last_keys_screen(
    home, hass_ws_client, monkeypatch
):
    monkeypatch.setattr("charpanel.reports.documents.FEATURES", ["press"])
    await home.install()
    card = Card(await hass_ws_client(home.hass))
    assert await card.ask("subscribe", entity_id=SCREEN) is None
    await home.call("text.set_value", "text.hall_line_1", value="Slow")
    view = await card.shows("Slow")
    assert view["keys"] == ["previous", "next", "select"]
    assert await card.press("back") == "too_old"
    assert await card.press("next") is None
    assert await card.press("select", view) == "card_behind"
