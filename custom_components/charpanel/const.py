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
# Fired just before the action that was chosen in a panel's menu, in the same context.
EVENT_CONTROL = "charpanel_control"
ICONS_URL = "/charpanel/icons.png"
