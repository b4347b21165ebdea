"""Constants of the charpanel integration."""

import logging

DOMAIN = "charpanel"
LOGGER = logging.getLogger(__package__)

DEFAULT_PREFIX = "charpanel"
CONF_ROM = "rom"

# The names of the pages that are made from subentries start with this.
PAGE_PREFIX = "ha-"

# An entry's option: whether the select and the picture follow each turn of the pages.
CONF_RECORD_TURNS = "record_turns"
ICONS_URL = "/charpanel/icons.png"
