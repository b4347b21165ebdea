"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from ..entities.renames import catch_up_with_renames, follow_renames, with_registry_ids

__all__ = ["catch_up_with_renames", "follow_renames", "with_registry_ids"]
