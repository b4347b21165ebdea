"""Runs `hass` with the internet's addresses taken out. GITHUB_STAND_IN takes GitHub's place."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

from homeassistant.__main__ import main
from homeassistant.components import brands, frontend
from homeassistant.components.demo import media_player
from homeassistant.const import RESTART_EXIT_CODE

# With no host, a request fails before any connection is made.
NOWHERE = "/nowhere"
# The oldest release has no map of its own.
MAPS = "homeassistant.components.map_tiles"

for player in ("DemoYoutubePlayer", "DemoMusicPlayer", "DemoTVShowPlayer"):
    getattr(media_player, player).media_image_url = None

brands.BRANDS_CDN_URL = NOWHERE

# The card picker previews a map.
if find_spec(MAPS):
    maps = import_module(f"{MAPS}.views")
    maps.VECTOR_URL = maps.TILEJSON_URL = NOWHERE
    for view in vars(maps).values():
        if isinstance(view, type) and hasattr(view, "upstream"):
            view.upstream = NOWHERE

serve_page = frontend.IndexView.get


async def serve_page_that_stays_here(view, request):
    """The picker's other previews have the browser fetch pictures from a demo site."""
    page = await serve_page(view, request)
    page.headers["Content-Security-Policy"] = "img-src 'self' data: blob:; connect-src 'self' data:"
    return page


frontend.IndexView.get = serve_page_that_stays_here

if url := os.environ.get("GITHUB_STAND_IN"):
    # The profile is frozen, and other modules already hold it.
    vars(import_module("homeassistant.components.marketplace.profiles").GITHUB).update(
        api=f"{url}/api", github=(f"{url}/web",), raw=(f"{url}/raw",), catalog=(f"{url}/catalog",)
    )

if (code := main()) == RESTART_EXIT_CODE:
    # Home Assistant leaves a restart to whatever has started it.
    os.execv(sys.executable, sys.orig_argv)
sys.exit(code)
