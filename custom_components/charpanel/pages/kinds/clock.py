"""The clock page."""

from typing import Any, ClassVar, override

from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ...schema import vol
from ..page_flow import PageFlow
from ..page_source import Source
from ..row_layout import WIDE_COLUMNS
from ..settings import CONF_DATE, CONF_HOURS


class ClockSource(Source):
    """A page with a clock, which the bridge keeps current by itself."""

    lasting = True

    @override
    def content(self) -> dict[str, Any]:
        model, formats = self._data.model, self._data.formats
        if CONF_HOURS not in self.settings:
            # It was stored before there was a choice.
            with_date = model.rows == 1 and model.columns >= len("12:34 2026-12-31")
            return {"text": ":time:" + "\t:date:" * with_date, "big": True, "align": "center"}
        twelve = {"12": True, "24": False}.get(self.settings[CONF_HOURS], formats.twelve_hours)
        with_date = self.settings[CONF_DATE]
        period = "%p" if model.columns >= WIDE_COLUMNS and (model.rows > 1 or not with_date) else ""
        text = f":time(%-I:%M{period}):" if twelve else ":time:"
        if not with_date:
            return {"text": text, "big": True, "align": "center"}
        room = model.columns - len("12:34 ") * (model.rows == 1)
        date = f":date({formats.date_pattern(room, self._data.panel.has_feature('clock'))}):"
        lines = [f"{text}\t{date}"] if model.rows == 1 else [text, date]
        if model.rows > 2:
            lines.insert(1, "")  # the digits take two rows, and the date the last
        return {"lines": lines, "big": model.rows > 2, "align": "center"}


class ClockPageFlow(PageFlow):
    """The dialog for a page with the time, and optionally the date."""

    source_class = ClockSource
    default_name = "Clock"
    content: ClassVar[VolDictType] = {
        vol.Required(CONF_HOURS, default="auto"): selector.SelectSelector(
            selector.SelectSelectorConfig(options=["auto", "12", "24"], translation_key=CONF_HOURS)
        ),
        vol.Required(CONF_DATE, default=False): bool,
    }
