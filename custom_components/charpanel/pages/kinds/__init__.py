"""The kinds of page. Each has a source for its content, and a dialog."""

from ..page_flow import PageFlow
from .clock import ClockPageFlow
from .entities import EntitiesPageFlow
from .forecast import ForecastPageFlow
from .lists import ListPageFlow
from .template import TemplatePageFlow

PAGE_FLOWS: dict[str, type[PageFlow]] = {
    "entities": EntitiesPageFlow,
    "forecast": ForecastPageFlow,
    "list": ListPageFlow,
    "template": TemplatePageFlow,
    "clock": ClockPageFlow,
}
SOURCES = {kind: flow.source_class for kind, flow in PAGE_FLOWS.items()}
