"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from ..entities.icons import icon_for

__all__ = ["icon_for"]
