"""A template's rendered text, kept current."""

import re

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import TemplateError
from homeassistant.helpers.event import (
    TrackTemplate,
    TrackTemplateResult,
    async_track_template_result,
)
from homeassistant.helpers.template import Template

from ..const import LOGGER

# The tracker strips a result and reads it as Python, so 21.50 would become 21.5. Between two of
# these it can do neither.
FENCE = "|"
# This marks the end of each line that holds only block tags or comments. It is white space, so it
# changes nothing for `trim`, `float` or `{%-`.
_MARK = "\f"
_TAG_LINE = re.compile(
    r"^(?:[ \t]*(?>\{%.*?%\}|\{#.*?#\}))+(?=[ \t\r]*$)", re.MULTILINE | re.DOTALL
)
_BLANK_LINES = re.compile(r"\A\s*\n|\s+\Z")


class TrackedTemplate:
    """Keeps a template rendered, and calls `changed` with each new result."""

    def __init__(self, hass: HomeAssistant, source: str, changed: CALLBACK_TYPE) -> None:
        self._result: str | TemplateError = ""
        self._changed = changed
        self._source = source
        self._marked = FENCE + _TAG_LINE.sub(rf"\g<0>{_MARK}", source) + FENCE
        tracker = async_track_template_result(
            hass,
            [TrackTemplate(Template(self._marked, hass), None)],
            self._on_result,
            log_fn=lambda _level, message: LOGGER.debug("In a page's template: %s", message),
        )
        tracker.async_refresh()
        self.stop = tracker.async_remove

    def text(self) -> str:
        """The result, without blank lines at either end, or from lines that hold only block tags.

        It may raise TemplateError.
        """
        if isinstance(self._result, TemplateError):
            # An error may quote the template, which must read as its owner wrote it.
            raise TemplateError(str(self._result).replace(self._marked, self._source))
        lines = [
            line for line in self._result[1:-1].split("\n") if line.strip() or _MARK not in line
        ]
        return _BLANK_LINES.sub("", "\n".join(lines).replace(_MARK, ""))

    @callback
    def _on_result(self, _event: object, updates: list[TrackTemplateResult]) -> None:
        self._result = updates[-1].result
        self._changed()


# As releases up to 1.1.0 named it.
Rendering = TrackedTemplate
