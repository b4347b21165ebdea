"""A stand-in Supervisor with an app store. It runs the real app, as a process."""

import asyncio
import json
import os
import sys

import yaml
from aiohttp import web
from aiohttp.test_utils import TestServer

from charpanel.mqtt.embedded import LOOPBACK
from tests.support.docs import ROOT

SLUG = "1a2b3c4d_charpanel"
APP = yaml.safe_load((ROOT / "bridge/config.yaml").read_text())
# What the client insists on, and nothing here reads.
FILLER = {
    **dict.fromkeys(("description", "name", "repository", "version_latest", "hostname"), ""),
    **dict.fromkeys(("arch", "dns", "machine", "privileged", "services", "discovery"), ()),
    **dict.fromkeys(
        """advanced available build icon logo update_available documentation auth_api docker_api
        full_access homeassistant_api host_network host_pid ingress signed hassio_api detached
        protected host_ipc host_uts host_dbus changelog stdin gpio usb uart kernel_modules
        devicetree udev video audio auto_update watchdog system_managed""".split(),  # noqa: SIM905
        False,
    ),
    **dict.fromkeys(
        """homeassistant url version long_description schema network network_description webui
        ingress_entry ingress_url ingress_port ingress_panel audio_input audio_output
        system_managed_config_entry""".split()  # noqa: SIM905
    ),
    "stage": "stable",
    "apparmor": "default",
    "rating": 5,
    "hassio_role": "default",
    "boot": "auto",
    "boot_config": "auto",
    "startup": "application",
    "translations": {},
    "ip_address": LOOPBACK,
    "devices": (),
}


class Supervisor:
    """`refuses` is the last word of a path that fails, with an error that quotes the request."""

    def __init__(self, folder, broker_port):
        self.in_store = self.installed = self.has_broker = True
        self.options = json.loads(json.dumps(APP["options"]))
        self.repositories = []
        self.refuses = None
        self.log = folder / "app.log"
        self._folder = folder
        self._broker = {"host": LOOPBACK, "port": broker_port, "ssl": False}
        self._process = None
        application = web.Application()
        application.router.add_route("*", "/{path:.*}", self._handle)
        self._server = TestServer(application, host=LOOPBACK)

    async def __aenter__(self):
        await self._server.start_server(access_log=None)
        self.host = f"{LOOPBACK}:{self._server.port}"
        return self

    async def __aexit__(self, *_):
        await self._stop()
        await self._server.close()

    async def _handle(self, request):
        body = await request.json() if await request.read() else None
        path = request.path.replace(SLUG, "app")
        data = None if path.endswith(f"/{self.refuses}") else await self._answer(path, body)
        if data is None:
            return web.json_response({"result": "error", "message": f"Got {body}"}, status=400)
        return web.json_response({"result": "ok", "data": data})

    async def _answer(self, path, body):
        match path:
            case "/services/mqtt" if self.has_broker:
                return self._broker
            case "/store/addons":
                apps = {"core_mosquitto": self.has_broker}
                apps |= {SLUG: self.installed} if self.in_store else {}
                return {"addons": [FILLER | {"slug": s, "installed": i} for s, i in apps.items()]}
            case "/addons/app/info" if self.installed:
                state = "started" if self._process else "stopped"
                return FILLER | {"slug": SLUG, "state": state, "options": self.options}
            case "/store/repositories":
                self.repositories.append(body["repository"])
                self.in_store = True
            case "/store/addons/app/install" if self.in_store:
                self.installed = True
            case "/addons/app/options" if self.installed:
                assert body.keys() == {"options"}
                for board in body["options"]["boards"]:
                    assert board.keys() <= APP["schema"]["boards"][0].keys()
                self.options = body["options"]
            case "/addons/app/start" if self.installed:
                await self.start()
            case "/addons/app/restart" if self.installed:
                await self._stop()
                await self.start()
            case _:
                return None
        return {}

    async def start(self):
        """Start the app, unless it runs."""
        if self._process:
            return
        (self._folder / "options.json").write_text(json.dumps(self.options))
        with self.log.open("a") as log:
            self._process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-m", "charpanel.app", "--supervisor", self.host),
                *("--data", self._folder, "--config", self._folder),
                env=os.environ | {"PYTHONPATH": str(ROOT / "bridge"), "SUPERVISOR_SOCKET": ""},
                stdout=log,
                stderr=log,
            )

    async def _stop(self):
        if self._process and self._process.returncode is None:
            self._process.terminate()
            await self._process.wait()
        self._process = None
