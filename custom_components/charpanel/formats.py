"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from .locale_formats import MOST_DECIMALS, Formats, Settings, async_formats, home_settings

__all__ = ["MOST_DECIMALS", "Formats", "Settings", "async_formats", "home_settings"]
