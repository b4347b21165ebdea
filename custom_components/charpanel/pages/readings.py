"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from ..entities.state_formatter import LARGEST, as_decimal
from ..entities.state_formatter import StateFormatter as Subject
from ..entities.state_text import DOMAINS, NO_VALUE
from ..entities.state_text import StateText as Reading
from ..entities.state_text import format_state as read

__all__ = ["DOMAINS", "LARGEST", "NO_VALUE", "Reading", "Subject", "as_decimal", "read"]
