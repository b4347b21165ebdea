"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from ..entities.active_states import INACTIVE_STATES as AT_REST
from ..entities.active_states import LOW_BATTERY, is_active

__all__ = ["AT_REST", "LOW_BATTERY", "is_active"]
