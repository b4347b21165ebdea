"""The actions. Their schemas check types; what is in range is for the bridge to say."""

import asyncio
import re
from collections.abc import Callable, Coroutine
from functools import partial
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import ATTR_ENTITY_ID, CONF_NAME, ENTITY_MATCH_ALL, Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import service
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.typing import VolDictType

from .const import DOMAIN, PAGE_PREFIX
from .entity import CharpanelEntity
from .notify import CharpanelNotify

type Handler = Callable[[CharpanelEntity, ServiceCall], Coroutine[Any, Any, None]]

# The bridge reads numbers from strings. As a number, NaN would reach it as null.
_NUMBER = cv.string
_NAME: VolDictType = {probatio.Required(CONF_NAME): cv.string}


def _sends(topic: str, **fixed: str) -> Handler:
    """A handler that passes the action's fields on, with its name put into the topic."""

    async def handle(entity: CharpanelEntity, call: ServiceCall) -> None:
        fields = service.remove_entity_service_fields(call) | fixed
        name = fields.pop(CONF_NAME, "").strip().lower()
        if "{}" in topic and (
            not re.fullmatch(r"[\w-]{1,32}", name) or name.startswith(PAGE_PREFIX)
        ):
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="invalid_name",
                translation_placeholders={"name": name, "prefix": PAGE_PREFIX},
            )
        await entity.panel.command(topic.format(name), **fields)

    return handle


def _ends(topic: str) -> Handler:
    """A handler that ends notifications. They outlast a power cut, so it has to as well."""

    async def handle(entity: CharpanelEntity, call: ServiceCall) -> None:
        await entity.panel.tell(topic, **service.remove_entity_service_fields(call))

    return handle


async def _call_even_if_away(handler: Handler, call: ServiceCall) -> None:
    """Home Assistant's own dispatch passes over an entity that is unavailable."""
    user = call.context.user_id and await call.hass.auth.async_get_user(call.context.user_id)
    everyone = call.data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL
    targets = set() if everyone else await service.async_extract_entity_ids(call)
    entities = [
        entity
        for platform in async_get_platforms(call.hass, DOMAIN)
        for entity_id, entity in platform.entities.items()
        if isinstance(entity, CharpanelNotify) and (everyone or entity_id in targets)
    ]
    for entity in entities:
        if user and not user.permissions.check_entity(entity.entity_id, POLICY_CONTROL):
            raise Unauthorized(call.context, entity_id=entity.entity_id, permission=POLICY_CONTROL)
    await asyncio.gather(*(handler(entity, call) for entity in entities))


ACTIONS: dict[str, tuple[str | Handler, VolDictType]] = {
    "notify": (
        "async_notify",
        {
            probatio.Required("message"): cv.string,
            **{probatio.Optional(key): cv.string for key in ("title", "priority", "id")},
            **{probatio.Optional(key): cv.boolean for key in ("wake", "flash", "markup")},
            probatio.Optional("duration"): _NUMBER,
        },
    ),
    "dismiss": (_ends("dismiss"), {probatio.Optional("id"): cv.string}),
    "set_page": (
        _sends("page/{}/set"),
        {
            **_NAME,
            probatio.Required("text"): cv.string,
            **{probatio.Optional(key): cv.string for key in ("align", "overflow")},
            **{probatio.Optional(key): cv.boolean for key in ("big", "markup")},
            **{probatio.Optional(key): _NUMBER for key in ("duration", "lifetime", "order")},
        },
    ),
    "remove_page": (_sends("page/{}/set", text=""), _NAME),
    "define_glyph": (
        _sends("glyph/{}/set"),
        {**_NAME, probatio.Optional("rows", default=""): probatio.Any([cv.string], cv.string)},
    ),
    "clear": (_ends("clear"), {}),
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Each action takes any number of panels, by their notify entities."""
    for name, (handler, schema) in ACTIONS.items():
        if name in ("dismiss", "clear") and callable(handler):
            dispatch = partial(_call_even_if_away, handler)
            hass.services.async_register(
                DOMAIN, name, dispatch, cv.make_entity_service_schema(schema)
            )
        else:
            service.async_register_platform_entity_service(
                hass, DOMAIN, name, entity_domain=Platform.NOTIFY, func=handler, schema=schema
            )
