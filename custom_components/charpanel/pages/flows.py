"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from .kinds import PAGE_FLOWS
from .kinds.clock import ClockPageFlow
from .kinds.entities import EntitiesPageFlow
from .kinds.template import TemplatePageFlow
from .page_flow import BACK, COLOR, CONDITIONS, LINK, MORE, TIMING, PageFlow

__all__ = [
    "BACK",
    "COLOR",
    "CONDITIONS",
    "LINK",
    "MORE",
    "PAGE_FLOWS",
    "TIMING",
    "ClockPageFlow",
    "EntitiesPageFlow",
    "PageFlow",
    "TemplatePageFlow",
]
