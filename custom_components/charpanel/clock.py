"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from .clock_sync import keep_clock_set

__all__ = ["keep_clock_set"]
