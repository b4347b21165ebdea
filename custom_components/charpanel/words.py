"""Texts that the frontend cannot translate, such as those that go to the display."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from .const import DOMAIN

type Words = dict[str, str]


async def async_word(hass: HomeAssistant, group: str, key: str) -> str:
    """One text in the home's language, or nothing if there is none."""
    return (await _texts(hass)).get(_start(group) + key, "")


async def async_word_group(hass: HomeAssistant, group: str) -> Words:
    """All the texts of a group, in the home's language."""
    texts, start = await _texts(hass), _start(group)
    return {key.removeprefix(start): text for key, text in texts.items() if key.startswith(start)}


async def _texts(hass: HomeAssistant) -> Words:
    return await async_get_translations(hass, hass.config.language, "selector", [DOMAIN])


def _start(group: str) -> str:
    """How a group's keys start. Translations have no place for free texts, so they are options."""
    return f"component.{DOMAIN}.selector.{group}.options."
