"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from .sent_content import MAX_ITEMS as MOST_KEPT
from .sent_content import SAVE_DELAY, VERSION
from .sent_content import SentContent as Belongings

__all__ = ["MOST_KEPT", "SAVE_DELAY", "VERSION", "Belongings"]
