"""The app on Home Assistant OS: installs it, and puts a board into its options."""

import asyncio
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from aiohasupervisor import SupervisorError
from aiohasupervisor.models import AddonsOptions, AddonState, StoreAddon, StoreAddRepository
from homeassistant.components.hassio import get_supervisor_client
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.loader import async_get_loaded_integration
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.network import is_ip_address

from ..const import DOMAIN, LOGGER
from .found import DEFAULT_PORT, Board, as_id

BROKER_APP = "core_mosquitto"
# The id of an LCD on the machine itself, unless the options give one.
OWN_ID = "panel"
# Options are replaced whole, so two dialogs must not change them at once.
_LOCK: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_app_lock")

type Options = dict[str, Any]


@contextmanager
def _failing_as(reason: str) -> Iterator[None]:
    """End the dialog if the Supervisor fails. Its message may quote the options, keys and all."""
    try:
        yield
    except SupervisorError as error:
        LOGGER.warning("The Supervisor failed with %s: see its log", type(error).__name__)
        raise AbortFlow(reason) from None


def repository(hass: HomeAssistant) -> str | None:
    """The address of the repository that holds the app, unless the manifest has a placeholder."""
    address = async_get_loaded_integration(hass, DOMAIN).documentation
    return address if address and "/OWNER/" not in address else None


async def _store(hass: HomeAssistant) -> list[StoreAddon]:
    with _failing_as("supervisor_failed"):
        return await get_supervisor_client(hass).store.addons_list()


async def async_find_app(hass: HomeAssistant) -> StoreAddon | None:
    """The app in the store. Its slug starts with a hash of its repository's address."""
    apps = [app for app in await _store(hass) if app.slug.partition("_")[2] == DOMAIN]
    return max(apps, key=lambda app: app.installed, default=None)


async def async_install_app(hass: HomeAssistant) -> str:
    """Install the app, and its repository, where they are missing. Return the app's slug."""
    store = get_supervisor_client(hass).store
    if not (app := await async_find_app(hass)) and (address := repository(hass)):
        with _failing_as("no_app"):
            await store.add_repository(StoreAddRepository(repository=address))
        app = await async_find_app(hass)
    if not app:
        raise AbortFlow("no_app")
    if not app.installed:
        with _failing_as("install_failed"):
            await store.install_addon(app.slug)
    return app.slug


@dataclass(frozen=True)
class App:
    """The installed app."""

    hass: HomeAssistant = field(repr=False)
    slug: str

    async def async_add(self, board: Board, taken: Collection[str]) -> str:
        """Have the app drive a board, and return its panel's id, which is none of `taken`."""
        async with self.hass.data.setdefault(_LOCK, asyncio.Lock()):
            options = await self._options()
            if "boards" not in options:
                raise AbortFlow("app_too_old")
            if listed := next((one for one in options["boards"] if _is(one, board)), None):
                if _id_of(listed) in taken:
                    raise AbortFlow("already_configured")
            else:
                own = (options.get("id") or OWN_ID).lower()
                id_ = board.free_id({*taken, own, *map(_id_of, options["boards"])})
                options["boards"].append(listed := {"id": id_, "name": board.title})
            _point_at(listed, board)
            await self._restart_with(options)
            return _id_of(listed)

    async def async_update(self, panel_id: str, board: Board) -> bool:
        """Give the app a board's new address and key. False if it does not drive that panel."""
        async with self.hass.data.setdefault(_LOCK, asyncio.Lock()):
            options = await self._options()
            for listed in options.get("boards", ()):
                if _id_of(listed) == panel_id:
                    _point_at(listed, board)
                    await self._restart_with(options)
                    return True
            return False

    async def async_has_broker(self) -> bool:
        """Whether its options name a broker, or the Supervisor has one to give it."""
        return bool((await self._options()).get("mqtt", {}).get("url")) or any(
            app.slug == BROKER_APP and app.installed for app in await _store(self.hass)
        )

    async def _options(self) -> Options:
        with _failing_as("supervisor_failed"):
            return (await get_supervisor_client(self.hass).addons.addon_info(self.slug)).options

    async def _restart_with(self, options: Options) -> None:
        apps = get_supervisor_client(self.hass).addons
        with _failing_as("options_refused"):
            await apps.set_addon_options(self.slug, AddonsOptions(config=options))
        with _failing_as("start_failed"):
            running = (await apps.addon_info(self.slug)).state is AddonState.STARTED
            await (apps.restart_addon if running else apps.start_addon)(self.slug)


def _id_of(listed: Options) -> str:
    """The id that the app gives a board in its options."""
    host = listed.get("host", "")
    return as_id(listed.get("id") or (host if is_ip_address(host) else host.partition(".")[0]))


def _is(listed: Options, board: Board) -> bool:
    """Whether a board in the options is this one. A key alone does not tell: boards share them."""
    if listed["host"].lower() in (board.host.lower(), board.name, f"{board.name}.local"):
        return bool(listed.get("port", DEFAULT_PORT) == board.port)
    return _id_of(listed) == as_id(board.name) and listed.get("key", "") == board.key != ""


def _point_at(listed: Options, board: Board) -> None:
    """Change how a board in the options is reached. Its id stays, also one made from its host."""
    listed["id"] = _id_of(listed)
    listed.pop("port", None)
    listed.pop("key", None)
    listed.update(board.connection)
