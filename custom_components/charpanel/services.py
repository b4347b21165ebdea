"""The actions. Their schemas check types; what is in range is for the bridge to say."""

import asyncio
from collections.abc import Callable, Coroutine
from datetime import timedelta
from functools import partial
from typing import Any

from homeassistant.const import CONF_NAME
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import service
from homeassistant.helpers.typing import VolDictType

from .const import DOMAIN, PAGE_PREFIX
from .entity import CharpanelEntity
from .errors import invalid
from .notify import CharpanelNotify
from .page_actions import NAME, remove_page, set_page, show_page
from .questions import WAIT_FOR, ask, ask_until_first, notification_fields
from .schema import vol
from .targets import async_panel_ids, reachable

type Handler = Callable[[CharpanelEntity, ServiceCall], Coroutine[Any, Any, ServiceResponse]]

# The bridge reads numbers from strings. As a number, NaN would reach it as null.
_NUMBER = cv.string
# Long enough to read a page, and short enough that a forgotten hold does no harm.
DEFAULT_HOLD = 60
_NAME: VolDictType = {vol.Required(CONF_NAME): cv.string}
_COLOR: VolDictType = {vol.Optional("color"): vol.Any([_NUMBER], {str: _NUMBER}, cv.string)}


def _seconds(value: Any) -> str:
    """Convert a number, or any of Home Assistant's forms of a duration, to seconds."""
    if isinstance(value, dict | timedelta) or ":" in str(value):
        return str(cv.time_period(value).total_seconds())
    return _NUMBER(value)


async def _notify(entity: CharpanelEntity, call: ServiceCall) -> None:
    assert isinstance(entity, CharpanelNotify)
    await entity.async_notify(**notification_fields(entity, call))


async def _define_glyph(entity: CharpanelEntity, call: ServiceCall) -> None:
    name, rows = call.data[CONF_NAME].strip().lower(), call.data["rows"]
    if not NAME.fullmatch(name) or name.startswith(PAGE_PREFIX):
        raise invalid("invalid_glyph_name", name=name, prefix=PAGE_PREFIX)
    if not rows and name not in entity.reported.glyphs:
        raise invalid("no_such_glyph", name=name, panel=entity.entry.title)
    await entity.send_and_record(f"glyph/{name}/set", rows=rows)


def _dismiss_handler(topic: str) -> Handler:
    """A handler that ends notifications, even on an offline panel: they outlast a power cut."""

    async def handle(entity: CharpanelEntity, call: ServiceCall) -> None:
        fields = service.remove_entity_service_fields(call)
        await entity.panel.send_or_queue(topic, **fields)
        entity.entry.runtime_data.sent_content.record(topic, fields)

    return handle


async def _press(entity: CharpanelEntity, call: ServiceCall) -> None:
    entity.panel.require_feature("press")
    if call.data["key"] == "back":
        entity.panel.require_feature("menu")
    if "id" in call.data:
        # In both cases the bridge would press the key, whatever it shows.
        if not call.data["id"].strip():
            raise invalid("press_id_empty")
        if not entity.panel.has_feature("press_id"):
            raise invalid("press_id_too_old", id=entity.panel.id)
    await entity.panel.command("press", **service.remove_entity_service_fields(call))


def _choice(value: Any) -> str:
    """Check a choice. YAML reads an unquoted Yes as true, which no answer would match."""
    if isinstance(value, bool):
        raise invalid("unquoted_choice")
    return cv.string(value)


_NOTIFICATION: VolDictType = {
    vol.Required("message"): cv.string,
    **{vol.Optional(key): cv.string for key in ("title", "priority")},
    **{vol.Optional(key): cv.boolean for key in ("wake", "flash", "markup")},
    vol.Optional("duration"): _seconds,
    vol.Optional("sound"): vol.In(("none", "once", "repeat")),
    **_COLOR,
}
ACTIONS: dict[str, tuple[Handler, VolDictType]] = {
    "notify": (_notify, {**_NOTIFICATION, vol.Optional("id"): cv.string}),
    "ask": (
        ask,
        {
            **_NOTIFICATION,
            vol.Required("choices"): vol.All([_choice], vol.Length(min=2)),
            vol.Optional(WAIT_FOR): vol.In(("all", "first")),
        },
    ),
    "press": (_press, {vol.Required("key"): cv.string, vol.Optional("id"): cv.string}),
    "dismiss": (_dismiss_handler("dismiss"), {vol.Optional("id"): cv.string}),
    "set_page": (
        set_page,
        {
            **_NAME,
            vol.Required("text"): cv.string,
            **{vol.Optional(key): cv.string for key in ("align", "overflow")},
            **{vol.Optional(key): cv.boolean for key in ("big", "markup")},
            **{vol.Optional(key): _seconds for key in ("duration", "lifetime")},
            vol.Optional("order"): _NUMBER,
            **_COLOR,
        },
    ),
    "show_page": (
        show_page,
        {vol.Required("page"): cv.string, vol.Optional("hold", default=DEFAULT_HOLD): _seconds},
    ),
    "remove_page": (remove_page, _NAME),
    "define_glyph": (
        _define_glyph,
        {**_NAME, vol.Optional("rows", default=""): vol.Any([cv.string], cv.string)},
    ),
    "clear": (_dismiss_handler("clear"), {}),
}


async def _run(handler: Handler, call: ServiceCall) -> ServiceResponse:
    """Run an action on each of its panels. One that fails does not stop the others."""
    panel_ids = await async_panel_ids(call)
    entities = reachable(call, panel_ids, offline_too=call.service in ("dismiss", "clear"))
    for entity in entities:
        entity.async_set_context(call.context)
    if call.data.get(WAIT_FOR) == "first":
        choice = await ask_until_first(entities, call)
        return {entity_id: {"choice": choice} for entity_id in panel_ids}
    results = await asyncio.gather(
        *(handler(entity, call) for entity in entities), return_exceptions=True
    )
    response: dict[str, Any] = {}
    for entity, result in zip(entities, results, strict=True):
        if isinstance(result, BaseException):
            raise result
        response[entity.entity_id] = result
    return response


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions. Each takes any number of panels, by their notify entities."""
    for name, (handler, schema) in ACTIONS.items():
        hass.services.async_register(
            DOMAIN,
            name,
            partial(_run, handler),
            cv.make_entity_service_schema(schema),
            SupportsResponse.OPTIONAL if name == "ask" else SupportsResponse.NONE,
        )
