"""Home Assistant's REST and WebSocket API, as the playground's user."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from aiohttp import ClientSession

from tests.playground.home import PASSWORD, USER

DISCOVERY_TIME = 120


class Api:
    def __init__(self, session: ClientSession) -> None:
        self._session = session
        self._token = ""

    async def log_in(self, url: str) -> None:
        client = {"client_id": f"{url}/"}
        flow = await self.post(
            "/auth/login_flow", **client, handler=["homeassistant", None], redirect_uri=f"{url}/"
        )
        login = await self.post(
            f"/auth/login_flow/{flow['flow_id']}", **client, username=USER, password=PASSWORD
        )
        grant = {**client, "grant_type": "authorization_code", "code": login["result"]}
        async with self._session.post("/auth/token", data=grant) as response:
            self._token = (await response.json())["access_token"]
        self._session.headers["Authorization"] = f"Bearer {self._token}"

    async def get(self, path: str) -> dict:
        async with self._session.get(path) as response:
            return await response.json()

    async def post(self, path: str, **body: object) -> dict:
        async with self._session.post(path, json=body) as response:
            return await response.json()

    async def ask(self, kind: str, **fields: object) -> Any:
        async with self._session.ws_connect("/api/websocket", max_msg_size=0) as socket:
            command = {"id": 1, "type": kind, **fields}
            for message in ({"type": "auth", "access_token": self._token}, command):
                await socket.receive_json()
                await socket.send_json(message)
            answer = await socket.receive_json()
            assert answer["success"], answer
            return answer["result"]

    async def started(self) -> None:
        async with asyncio.timeout(DISCOVERY_TIME):
            while (await self.ask("get_config"))["state"] != "RUNNING":  # noqa: ASYNC110
                await asyncio.sleep(0.2)

    async def discovered(self, count: int) -> list[dict]:
        """The flows that are under way, once there are so many."""
        async with asyncio.timeout(DISCOVERY_TIME):
            while len(flows := await self.ask("config_entries/flow/progress")) < count:  # noqa: ASYNC110
                await asyncio.sleep(0.5)
        return flows


@asynccontextmanager
async def logged_in(url: str) -> AsyncIterator[Api]:
    async with ClientSession(url, raise_for_status=True) as session:
        api = Api(session)
        await api.log_in(url)
        yield api
