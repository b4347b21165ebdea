"""What a loaded config entry holds."""

from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry

from .locale_formats import Formats
from .panel import Panel
from .reports import Info, Model
from .sent_content import SentContent


@dataclass(frozen=True)
class CharpanelData:
    """A loaded entry's objects. It reloads when `info`, `model` or `formats` would change."""

    panel: Panel
    info: Info
    model: Model
    sent_content: SentContent
    formats: Formats

    @property
    def belongings(self) -> SentContent:
        """`sent_content`, as release 1.1.0 named it."""
        return self.sent_content


type CharpanelConfigEntry = ConfigEntry[CharpanelData]
