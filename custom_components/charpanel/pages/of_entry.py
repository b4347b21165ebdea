"""Says which of an entry's subentries are pages."""

from homeassistant.config_entries import ConfigEntry, ConfigSubentry

# Each has a dialog in `kinds.PAGE_FLOWS`.
PAGE_TYPES = frozenset({"entities", "forecast", "list", "template", "clock"})


def pages_of(entry: ConfigEntry) -> list[ConfigSubentry]:
    """An entry's pages, the oldest first, without its other subentries."""
    return [one for one in entry.subentries.values() if one.subentry_type in PAGE_TYPES]
