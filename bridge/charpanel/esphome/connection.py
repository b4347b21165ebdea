"""One connection to a board, through ESPHome's native API."""

import asyncio
import logging
import math
import threading
import time
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import aioesphomeapi as api

from charpanel.esphome import errors, protocol
from charpanel.esphome.config import BoardConfig
from charpanel.esphome.errors import BoardError

T = TypeVar("T")

# aioesphomeapi by itself would look for a name for 30 s.
RESOLVE_TIME = 8.0
CONNECT_TIME = 10.0
ANSWER_TIME = 5.0
# After this many seconds with no call, the board plays its farewell.
PATIENCE = 60
# The most that the board's `int` holds.
HIGHEST_SESSION = 2**31 - 1

# Its lines repeat ours, and at the debug level hold all that is sent.
logging.getLogger("aioesphomeapi").setLevel(logging.CRITICAL)
_LOOP = asyncio.new_event_loop()
threading.Thread(target=_LOOP.run_forever, name="esphome", daemon=True).start()


class Connection:
    """A connection whose methods wait, and raise BoardError. One that has failed stays so.

    The network is served by one thread for all boards. `on_end` and `listen` call back on that.
    Only a `run` or a `ping` takes the board over from whoever had it.
    """

    def __init__(self, board: BoardConfig, on_end: Callable[[], None] = lambda: None) -> None:
        self.failure: BoardError | None = None
        # The board has played its farewell, so the LCD no longer holds what was drawn.
        self.said_farewell = False
        # When the last answered call was sent. What the board reports from now on happened later.
        self.confirmed = -math.inf
        self._board = board
        self._on_end = on_end
        self._client: api.APIClient | None = None
        self._tasks: set[asyncio.Task[None]] = set()
        # The ticket as the board gave it. That in `hello` is the session, which may be higher.
        self._ticket = 0
        self._farewell = ""
        self._greeting = asyncio.Lock()

    def open(self) -> None:
        """Connect, and fill in `hello`, `name`, `version` and `entities`."""
        self._wait(self._resolve(), None)
        self._wait(self._open(), CONNECT_TIME)

    def run(self, calls: Sequence[str], farewell: str = "") -> list[bytes]:
        """Make calls, and return the results of each.

        Each waits for the one before, as ESPHome would do up to ten in one turn of its loop, and
        hold up all else on the board. A `farewell` takes the place of the one that the board has.
        """
        last = len(calls) - 1
        return [
            self._wait(self._run(steps, farewell * (n == last)), ANSWER_TIME)
            for n, steps in enumerate(calls)
        ]

    def ping(self, after: float = 0, then: Callable[[], None] = lambda: None) -> None:
        """Have an empty call made in so many seconds, and `then` called once it is answered."""

        async def ping() -> None:
            await asyncio.sleep(after)
            with suppress(BoardError):
                await self._guard(self._run("", ""), ANSWER_TIME)
                then()

        asyncio.run_coroutine_threadsafe(ping(), _LOOP)

    def press(self, button: api.ButtonInfo) -> None:
        """Have a button entity pressed, unless the connection has ended."""

        def press() -> None:
            assert self._client
            with suppress(api.APIConnectionError):
                self._client.button_command(button.key, button.device_id)

        _LOOP.call_soon_threadsafe(press)

    def listen(self, on_state: Callable[[api.EntityState], None]) -> None:
        """Hear the state of each entity now, and then its changes."""

        async def subscribe() -> None:
            assert self._client
            self._client.subscribe_states(on_state)

        self._wait(subscribe(), ANSWER_TIME)

    def close(self) -> None:
        """Hang up, which ends any wait."""
        asyncio.run_coroutine_threadsafe(self._end(errors.away(self._board)), _LOOP).result()

    def _wait(self, work: Coroutine[Any, Any, T], seconds: float | None) -> T:
        return asyncio.run_coroutine_threadsafe(self._guard(work, seconds), _LOOP).result()

    async def _guard(self, work: Coroutine[Any, Any, T], seconds: float | None) -> T:
        """Do some work, unless the connection fails first."""
        if self.failure:
            work.close()
            raise self.failure
        task: asyncio.Task[Any] = asyncio.ensure_future(work)
        self._tasks.add(task)
        try:
            result: T = await asyncio.wait_for(task, seconds)
            return result
        except BoardError as error:
            await self._end(error)
        except (api.APIConnectionError, OSError, asyncio.CancelledError) as error:
            await self._end(errors.explain(error, self._board))
        finally:
            self._tasks.discard(task)
        assert self.failure
        raise self.failure

    async def _end(self, failure: BoardError) -> None:
        if self.failure:
            return
        self.failure = failure
        for task in self._tasks:
            task.cancel()
        if self._client:
            await self._client.disconnect(force=True)
        self._on_end()

    async def _resolve(self) -> None:
        """Make the client, and look up the board's name."""
        board = self._board
        self._client = client = api.APIClient(
            board.host, board.port, client_info="charpanel", noise_psk=board.key, provide_time=False
        )
        try:
            async with asyncio.timeout(RESOLVE_TIME):
                await client.start_resolve_host(self._on_stop, log_errors=False)
        except TimeoutError:
            raise errors.not_found(board) from None

    async def _open(self) -> None:
        board, client = self._board, self._client
        assert client
        await client.start_connection()
        await client.finish_connection(login=True)
        info, self.entities, actions = await client.device_info_and_list_entities()
        self.name, self.version = info.name, info.esphome_version
        self._actions = {action.name: action for action in actions}
        try:
            self._begin_session(await self._greet())
        except (KeyError, ValueError):
            cure = "add charpanel.yaml to its YAML, and install that"
            raise BoardError(board, "no_package", f"does not have the package: {cure}") from None
        if self.hello.version != protocol.VERSION:
            text = f"has version {self.hello.version} of the package: update the bridge"
            raise BoardError(board, "newer_package", text)

    async def _on_stop(self, _expected: bool) -> None:
        # While it connects, the error that `open` meets says more.
        if hasattr(self, "name"):
            await self._end(errors.away(self._board))

    async def _run(self, steps: str, farewell: str) -> bytes:
        """Make one call, and return its results. A refused call has done nothing."""
        sent, session = time.monotonic(), self.hello.ticket
        self._farewell = farewell or self._farewell
        try:
            reply = await self._call_run(steps, farewell)
            if not reply:
                async with self._greeting:
                    if session == self.hello.ticket:
                        await self._recover_from_stray_call()
                if session != self.hello.ticket:
                    reply = await self._call_run(steps, self._farewell)
        except (KeyError, ValueError):
            text = "has a damaged package: copy charpanel.yaml again, and install that"
            raise BoardError(self._board, "no_package", text) from None
        if not reply:
            raise BoardError(self._board, "taken", "is used by another bridge too: stop one")
        self.confirmed = max(self.confirmed, sent)
        self.said_farewell |= bool(reply[0])
        return reply[1:]

    async def _recover_from_stray_call(self) -> None:
        """Take a new session, unless it is another bridge that has the board.

        The package of 1.2.0 takes any higher session, such as the 42 of Home Assistant's example
        for the action. A bridge would have greeted the board, and would use its ticket.
        """
        hello = await self._greet()
        nobody_greeted = hello.ticket == self._ticket + 1
        never_a_ticket = self.hello.ticket < hello.ticket <= hello.session
        if nobody_greeted or never_a_ticket:
            self._begin_session(hello)
            # That call may have drawn, too.
            self.said_farewell = True

    async def _greet(self) -> protocol.Hello:
        """Ask the board for its session and a new ticket."""
        return protocol.Hello.parse(await self._call(protocol.HELLO))

    def _begin_session(self, hello: protocol.Hello) -> None:
        """Use the ticket as the session, unless a stray call has put the board past it."""
        self.hello, self._ticket = hello, hello.ticket
        if hello.session >= hello.ticket:
            # With the ticket in the sum, a later connection still has a higher session.
            self.hello = hello._replace(ticket=min(hello.session + hello.ticket, HIGHEST_SESSION))

    async def _call_run(self, steps: str, farewell: str) -> bytes:
        """The board's whole reply to a call, which is empty if it refuses the session."""
        arguments = {"steps": steps, "farewell": farewell, "patience": PATIENCE}
        return bytes.fromhex(await self._call(protocol.RUN, session=self.hello.ticket, **arguments))

    async def _call(self, action: str, **arguments: Any) -> str:
        assert self._client
        reply = await self._client.execute_service(
            self._actions[action], arguments, return_response=False
        )
        # A reply with data needs a JSON library on the board, so the package uses this text.
        return reply.error_message if reply else ""
