"""Serves the dashboard card, and the two websocket commands that it uses.

A key is no action call, as Home Assistant would record that, and could not tell what its user saw.
"""

from pathlib import Path
from typing import Any

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import frontend, websocket_api
from homeassistant.components.http import StaticPathConfig
from homeassistant.components.websocket_api import ActiveConnection
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import ATTR_ENTITY_ID, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.loader import async_get_integration

from .card_feed import KEYS, CardFeed
from .const import DOMAIN
from .errors import invalid
from .schema import vol

CARD_URL = "/charpanel/card.js"


async def async_setup_card(hass: HomeAssistant) -> None:
    """Have every page of the frontend load the card."""
    module = StaticPathConfig(CARD_URL, str(Path(__file__).with_name("card.js")), False)
    await hass.http.async_register_static_paths([module])
    websocket_api.async_register_command(hass, _subscribe)
    websocket_api.async_register_command(hass, _press)
    if frontend.DOMAIN in hass.config.components:
        version = (await async_get_integration(hass, DOMAIN)).version
        frontend.add_extra_js_url(hass, f"{CARD_URL}?v={version}")


@websocket_api.websocket_command(
    {vol.Required("type"): "charpanel/card/subscribe", vol.Required(ATTR_ENTITY_ID): str}
)
@callback
def _subscribe(hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]) -> None:
    """Send the screen of an entity's panel, now and after each change."""
    try:
        feed = _feed(hass, connection, message)
    except HomeAssistantError as error:
        _refuse(connection, message, error)
        return
    connection.subscriptions[message["id"]] = feed
    connection.send_result(message["id"])
    feed.start()


def _feed(hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]) -> CardFeed:
    registry, entity_id = er.async_get(hass), message[ATTR_ENTITY_ID]
    if not connection.user.permissions.check_entity(entity_id, POLICY_READ):
        raise invalid("card_may_not_see")
    entity = registry.async_get(entity_id)
    entry = entity and hass.config_entries.async_get_entry(entity.config_entry_id or "")
    if not entry or entry.domain != DOMAIN:
        raise invalid("card_no_panel", entity=entity_id)
    if entry.state is not ConfigEntryState.LOADED:
        raise invalid("card_offline")
    entities = er.async_entries_for_config_entry(registry, entry.entry_id)
    ids = {one.domain: one.entity_id for one in entities}
    screen, controls = (ids.get(domain, entity_id) for domain in (Platform.IMAGE, Platform.NOTIFY))
    feed = CardFeed(hass, entry, connection, message["id"], screen=screen, controls=controls)
    if not feed.may_see:
        raise invalid("card_may_not_see")
    return feed


@websocket_api.websocket_command(
    {
        vol.Required("type"): "charpanel/card/press",
        vol.Required("key"): vol.In(KEYS),
        vol.Required("feed"): int,
        vol.Required("seen"): vol.Coerce(float),
    }
)
@websocket_api.async_response
async def _press(_: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]) -> None:
    """Press a key. `feed` and `seen` are from the last event that the card has drawn."""
    feed = connection.subscriptions.get(message["feed"])
    if not isinstance(feed, CardFeed):
        _refuse(connection, message, invalid("card_behind"))
        return
    try:
        await feed.press(message["key"], message["seen"])
    except HomeAssistantError as error:
        _refuse(connection, message, error)
    else:
        connection.send_result(message["id"])


def _refuse(
    connection: ActiveConnection, message: dict[str, Any], error: HomeAssistantError
) -> None:
    """Answer with an error. One that is raised is logged too, at each of the card's retries."""
    connection.send_error(
        message["id"],
        websocket_api.ERR_HOME_ASSISTANT_ERROR,
        str(error),
        translation_domain=error.translation_domain,
        translation_key=error.translation_key,
        translation_placeholders=error.translation_placeholders,
    )
