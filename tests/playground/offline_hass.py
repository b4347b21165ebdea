"""Runs `hass` with the internet's addresses taken out. GITHUB_STAND_IN takes GitHub's place."""

import os
import sys

from homeassistant.__main__ import main
from homeassistant.components.demo import media_player
from homeassistant.components.marketplace import profiles
from homeassistant.const import RESTART_EXIT_CODE

for player in ("DemoYoutubePlayer", "DemoMusicPlayer", "DemoTVShowPlayer"):
    getattr(media_player, player).media_image_url = None

if url := os.environ.get("GITHUB_STAND_IN"):
    # The profile is frozen, and other modules already hold it.
    vars(profiles.GITHUB).update(
        api=f"{url}/api", github=(f"{url}/web",), raw=(f"{url}/raw",), catalog=(f"{url}/catalog",)
    )

if (code := main()) == RESTART_EXIT_CODE:
    # Home Assistant leaves a restart to whatever has started it.
    os.execv(sys.executable, sys.orig_argv)
sys.exit(code)
