"""The template page."""

from typing import Any, ClassVar, override

from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ...entities.settings import CONF_TEMPLATE
from ...schema import vol
from ..page_flow import LINK, PageFlow
from ..page_source import Source

EXAMPLE = """\
:sun::tab:{{ states('sensor.air') }}°C
Tank :bar({{ states('sensor.tank') }}):
Rain :spark(0,2,5,3,1):"""


class TemplateSource(Source):
    """A page that shows a rendered template."""

    @override
    def content(self) -> dict[str, Any]:
        return {"text": self._templates[CONF_TEMPLATE].text()}


class TemplatePageFlow(PageFlow):
    """The dialog for a page that shows a template."""

    source_class = TemplateSource
    default_name = "Template"
    placeholders: ClassVar[dict[str, str]] = LINK | {"example": EXAMPLE}
    content: ClassVar[VolDictType] = {vol.Required(CONF_TEMPLATE): selector.TemplateSelector()}
