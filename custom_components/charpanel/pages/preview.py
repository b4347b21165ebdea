"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import HomeAssistant

from ..runtime_data import CharpanelConfigEntry
from .kinds import SOURCES
from .page_preview import draw_preview

__all__ = ["preview"]


async def preview(
    hass: HomeAssistant, entry: CharpanelConfigEntry, kind: str, settings: Mapping[str, Any]
) -> str | None:
    """A page's picture, as a `data:` URL."""
    picture = await draw_preview(hass, entry, SOURCES[kind], settings)
    return picture.url if picture else None
