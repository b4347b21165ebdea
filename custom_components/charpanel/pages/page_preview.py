"""A picture of a page that is not saved yet, as the bridge lays it out."""

from base64 import b64encode
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from homeassistant.config_entries import ConfigEntryState, ConfigSubentry
from homeassistant.core import HomeAssistant

from ..runtime_data import CharpanelConfigEntry
from ..screen_png import draw_all
from .page_source import Source
from .settings import CONF_COLOR


class Picture(NamedTuple):
    """A `data:` URL, and what is known of the page that it shows."""

    url: str
    # Whether it is known to show every screen.
    complete: bool
    # How many screens the page has. Earlier bridges do not say.
    screens: int | None = None
    blank: bool = False
    # Whether the page is left out for now, such as by a condition.
    skipped: bool = False


async def draw_preview(
    hass: HomeAssistant,
    entry: CharpanelConfigEntry,
    source_class: type[Source],
    settings: Mapping[str, Any],
) -> Picture | None:
    """Draw a page's screens, or return None if the bridge is offline or too old.

    It may raise HomeAssistantError.
    """
    if entry.state is not ConfigEntryState.LOADED:
        return None
    data = entry.runtime_data
    if not (data.panel.online and data.panel.has_feature("preview")):
        return None
    page = ConfigSubentry(
        data=MappingProxyType(settings), subentry_type="", title="", unique_id=None
    )
    source = source_class(hass, page, data, lambda: None)
    stop = source.track()
    try:
        await source.ready()
        skipped = not source.is_wanted()
        content = source.content()
    finally:
        stop()
    reply = await data.panel.command("preview", **content, color=settings.get(CONF_COLOR))
    if not reply.screen:
        return None
    screens = [reply.screen, *reply.next_screens]
    png = await hass.async_add_executor_job(draw_all, screens, data.model)
    url = f"data:image/png;base64,{b64encode(png).decode()}"
    blank = not any("".join(row).strip("0") for screen in screens for row in screen.dots)
    return Picture(url, len(screens) == reply.screen_count, reply.screen_count, blank, skipped)
