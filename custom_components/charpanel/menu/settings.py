"""Which subentries are menus, and the menu's own words."""

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN

# The type of the subentry, and the bridge's feature.
MENU = "menu"

type Words = dict[str, str]


def menus_of(entry: ConfigEntry) -> dict[str, ConfigSubentry]:
    """An entry's menu subentries, by their ids."""
    return {id_: one for id_, one in entry.subentries.items() if one.subentry_type == MENU}


async def async_words(hass: HomeAssistant) -> Words:
    """The menu's own words, in the home's language."""
    texts = await async_get_translations(hass, hass.config.language, "selector", [DOMAIN])
    start = f"component.{DOMAIN}.selector.{MENU}.options."
    return {key.removeprefix(start): text for key, text in texts.items() if key.startswith(start)}
