"""What a loaded config entry holds."""

from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry

from .belongings import Belongings
from .formats import Formats
from .panel import Panel
from .reports import Info, Model


@dataclass(frozen=True)
class RuntimeData:
    """The entry reloads when `info`, `model` or `formats` would change."""

    panel: Panel
    info: Info
    model: Model
    belongings: Belongings
    formats: Formats


type CharpanelConfigEntry = ConfigEntry[RuntimeData]
