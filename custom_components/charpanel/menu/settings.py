"""Which subentries are menus, and the menu's own words."""

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant

from ..words import Words, async_word_group

# The type of the subentry, and the bridge's feature.
MENU = "menu"


def menus_of(entry: ConfigEntry) -> dict[str, ConfigSubentry]:
    """An entry's menu subentries, by their ids."""
    return {id_: one for id_, one in entry.subentries.items() if one.subentry_type == MENU}


async def async_words(hass: HomeAssistant) -> Words:
    """The menu's own words, in the home's language."""
    return await async_word_group(hass, MENU)
