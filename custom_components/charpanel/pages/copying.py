"""The dialog that copies pages from another panel."""

from copy import deepcopy
from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import ConfigSubentry, SubentryFlowResult
from homeassistant.helpers import selector
from homeassistant.util.ulid import ulid_now

from ..const import DOMAIN
from ..schema import vol
from ..subentry_flow import SubentryFlow
from .of_entry import pages_of
from .settings import CONF_ORDER
from .titles import in_order, title_of

PAGES = "pages"


class CopyFlow(SubentryFlow):
    """Lists the pages of all other panels, and adds a copy of each that is chosen."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Ask which pages, and copy them."""
        self._edited()  # which ends the dialog if its panel is deleted
        entry = self._get_entry()
        offered = {
            page.subentry_id: (other, page)
            for other in self.hass.config_entries.async_entries(DOMAIN)
            if other is not entry
            for page in in_order(other)
        }
        if not offered:
            return self.async_abort(reason="nothing_to_copy")
        chosen = [
            page for id_, (_, page) in offered.items() if id_ in (user_input or {}).get(PAGES, ())
        ]
        if chosen:
            # Pages of one `order` follow their ids, which within a millisecond are in no order.
            for page, id_ in zip(chosen, sorted(ulid_now() for _ in chosen), strict=True):
                last = max(one.data[CONF_ORDER] for one in (page, *pages_of(entry)))
                copy = ConfigSubentry(
                    data=MappingProxyType(deepcopy({**page.data, CONF_ORDER: last})),
                    subentry_id=id_,
                    subentry_type=page.subentry_type,
                    title=title_of(page),
                    unique_id=None,
                )
                self.hass.config_entries.async_add_subentry(entry, copy)
            return self.async_abort(reason="copied")
        options = [
            selector.SelectOptionDict(value=id_, label=f"{other.title}: {title_of(page)}")
            for id_, (other, page) in offered.items()
        ]
        choice = selector.SelectSelectorConfig(
            options=options, multiple=True, mode=selector.SelectSelectorMode.LIST
        )
        return self.async_show_form(
            step_id="user",
            data_schema=vol.Schema({vol.Optional(PAGES): selector.SelectSelector(choice)}),
            errors=None if user_input is None else {PAGES: "empty"},
        )
