"""What a page is called on the bridge, and in Home Assistant."""

import re

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant

from ..const import PAGE_PREFIX
from ..entities.label_form import numbered
from ..runtime_data import CharpanelConfigEntry
from .of_entry import pages_of
from .settings import CONF_ORDER

LONGEST_TITLE = 200
_PLACE = re.compile(r"^\d+ · ")


def page_name(page: ConfigSubentry) -> str:
    """A page's name on the bridge. Names sort by age, so equal orders rotate as added."""
    return PAGE_PREFIX + page.subentry_id.lower()


def title_of(page: ConfigSubentry) -> str:
    """The name that the user gave a page."""
    return _PLACE.sub("", page.title)


def in_order(entry: ConfigEntry) -> list[ConfigSubentry]:
    """An entry's pages, as the bridge shows them."""
    return sorted(pages_of(entry), key=lambda p: (p.data[CONF_ORDER], page_name(p)))


def make_room(
    hass: HomeAssistant, entry: ConfigEntry, page: ConfigSubentry | None, place: int | None
) -> int:
    """Return the order that puts a page, or a new one, at a place in the list, or else last.

    Other pages' orders change only as far as they must, as programs' pages are sorted among them.
    """
    others = [other for other in in_order(entry) if other is not page]
    index = len(others) if place is None else min(max(place - 1, 0), len(others))
    names = [*map(page_name, others)]
    orders = [other.data[CONF_ORDER] for other in others]
    # A new page will have the last name.
    names.insert(index, page_name(page) if page else PAGE_PREFIX + "~")
    if index:
        orders.insert(index, orders[index - 1])
    else:
        orders.insert(0, orders[0] - (names[0] > names[1]) if others else 0)
    for at in range(1, len(orders)):
        orders[at] = max(orders[at], orders[at - 1] + (names[at] < names[at - 1]))
    own: int = orders.pop(index)
    for other, order in zip(others, orders, strict=True):
        hass.config_entries.async_update_subentry(
            entry, other, data={**other.data, CONF_ORDER: order}
        )
    return own


def show_order(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Start each title with its page's place, as Home Assistant lists them by title alone."""
    pages = in_order(entry)
    for place, page in enumerate(pages, 1):
        title = f"{place} · {title_of(page)}" if len(pages) > 1 else title_of(page)
        hass.config_entries.async_update_subentry(entry, page, title=title)


def page_labels(entry: CharpanelConfigEntry) -> dict[str, str]:
    """Map the bridge's page names to labels: each page's title, numbered if it is not unique."""
    state = entry.runtime_data.panel.state
    titles = entry.runtime_data.sent_content.page_titles()
    titles |= {page_name(page): title_of(page) for page in pages_of(entry)}
    labels: dict[str, str] = {}
    for name in dict.fromkeys([*state.pages, state.page] if state else ()):
        labels[name] = numbered(titles.get(name, name)[:LONGEST_TITLE], labels.values())
    return labels
