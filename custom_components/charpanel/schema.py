"""The schema library, as every supported release of Home Assistant has it."""

from typing import TYPE_CHECKING

# In later ones, voluptuous is only another name for probatio, which the type hints go by.
if TYPE_CHECKING:
    import probatio as vol
else:
    import voluptuous as vol

__all__ = ["vol"]
