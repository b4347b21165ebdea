"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from types import SimpleNamespace
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant

from ..entities.settings import CONF_TEMPLATE
from ..locale_formats import Formats, home_settings
from ..reports import Model
from . import kinds, page_source
from .kinds import clock, entities_source, template
from .settings import CONF_DURATION, CONF_ORDER
from .templates import FENCE

__all__ = [
    "CONF_DURATION",
    "CONF_ORDER",
    "CONF_TEMPLATE",
    "FENCE",
    "SOURCES",
    "ClockSource",
    "EntitiesSource",
    "Source",
    "TemplateSource",
]


class Source(page_source.Source):
    """A source that also takes a `model` in place of `data`, as in release 1.0.0."""

    def __init__(
        self,
        hass: HomeAssistant,
        page: ConfigSubentry,
        data: Any = None,
        changed: CALLBACK_TYPE | None = None,
        *,
        model: Model | None = None,
    ) -> None:
        if (data := model or data) is None or changed is None:
            raise TypeError("A source needs `data` or `model`, and `changed`")
        if isinstance(data, Model):
            data = SimpleNamespace(model=data, formats=Formats(home_settings(hass)))
        super().__init__(hass, page, data, changed)


class EntitiesSource(Source, entities_source.EntitiesSource):
    """The content of an entities page."""


class TemplateSource(Source, template.TemplateSource):
    """The content of a template page."""


class ClockSource(Source, clock.ClockSource):
    """The content of a clock page."""


SOURCES = kinds.SOURCES | {
    "entities": EntitiesSource,
    "template": TemplateSource,
    "clock": ClockSource,
}
