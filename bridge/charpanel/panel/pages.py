"""The pages, and which one is shown now."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping

from charpanel.common.errors import InputError, either, quote
from charpanel.panel.commands import DIRECTIONS, SHORTEST_RETURN, Page

MAIN = "main"
MAX_PAGES = 64
SHORTEST_TURN = 1.0


class Pages:
    """All pages, and their rotation.

    `main` always exists, and takes no turn while it is empty. `fixed` are the config file's.
    """

    def __init__(self, now: float, fixed: Mapping[str, Page] | None = None) -> None:
        self.by_name = {MAIN: Page(), **(fixed or {})}
        self.fixed = set(fixed or ())
        self.expiries: dict[str, float] = {}
        self.current = MAIN
        self.held_until: float | None = None
        self._since = now
        self._seen_for = 0.0
        self._only: str | None = None
        self._skipped: set[str] = set()
        self._rotation: list[str] | None = None

    @property
    def turn(self) -> float:
        """The current page's duration, less what it had before it was covered."""
        duration = self.by_name[self.current].duration
        if not self._seen_for or self.held_until is not None or self._neighbour() == self.current:
            return duration
        return max(duration - self._seen_for, min(duration, SHORTEST_RETURN))

    @property
    def only(self) -> str | None:
        """The page that is shown in place of the rotation, if there is one."""
        return self._only if self._only and self._only in self.rotation else None

    @property
    def refusal(self) -> str | None:
        """Why no other page can be shown now, if that is so."""
        return self.only and f"night mode shows only the page {quote(self.only)} now"

    @property
    def visible(self) -> str:
        """The page that is shown."""
        return self.only or self.current

    @property
    def sent(self) -> dict[str, Page]:
        """Those that came as commands."""
        return {name: page for name, page in self.by_name.items() if name not in self.fixed}

    @property
    def rotation(self) -> list[str]:
        """The names, in the order that they are shown."""
        if self._rotation is None:
            self._rotation = sorted(filter(self._takes_turns, self.by_name), key=self._place)
        return self._rotation

    def put(self, name: str, page: Page, now: float) -> None:
        """Add, update or, with an empty page, delete."""
        if name in self.fixed:
            raise InputError(f"the page {quote(name)} is in the config file: change it there")
        if page.empty and name != MAIN:
            self._remove(name, now)
            return
        if name not in self.by_name and len(self.by_name) - len(self.fixed) > MAX_PAGES:
            raise InputError(f"there are {MAX_PAGES} pages already: delete one first")
        self.by_name[name], self._rotation = page, None
        self.expiries.pop(name, None)
        if page.lifetime:
            self.expiries[name] = now + page.lifetime

    def show(self, target: str | None, hold: float | None, now: float) -> None:
        """Go to a page, `next` or `previous`, or with no target stay."""
        if self.refusal and target != self.only:
            raise InputError(self.refusal)
        if target in DIRECTIONS:
            target = self._neighbour(backwards=target == "previous")
        elif target and target not in self.by_name:
            known = either([*self.rotation[:8], *DIRECTIONS])
            raise InputError(f"there is no page {quote(target)}: use {known}")
        self._turn_to(target or self.current, now)
        if hold is not None:
            self.held_until = now + hold if hold else math.inf

    def keep_to(self, name: str | None, now: float) -> None:
        """Show only this page whenever it is there, or with None all of them again."""
        if name != self._only:
            self._only, self._since = name, now

    def skip(self, names: set[str]) -> None:
        """Leave these pages out of the rotation, and no others."""
        if names != self._skipped:
            self._skipped, self._rotation = names, None

    def pause(self, now: float) -> None:
        """Something covers the current page from now on."""
        self._seen_for += now - self._since

    def resume(self, now: float) -> None:
        """The current page can be seen again."""
        self._since = now

    def expire(self, now: float) -> float:
        """Remove the pages whose lifetime has passed, and return when the next will have."""
        for name in [name for name, expiry in self.expiries.items() if expiry <= now]:
            self._remove(name, now)
        return min(self.expiries.values(), default=math.inf)

    def rotate(self, now: float, turn_of: Callable[[Page], float]) -> float:
        """Move on if it is time, and return when it next will be."""
        if self.only:
            return math.inf
        if (ends := self._turn_ends(turn_of)) > now:
            return ends
        self._turn_to(self._neighbour(), now)
        return self._turn_ends(turn_of)

    def _turn_ends(self, turn_of: Callable[[Page], float]) -> float:
        if self.held_until is not None:
            return self.held_until
        if self._neighbour() == self.current:
            return math.inf
        if not self._takes_turns(self.current):
            return -math.inf
        return self._since + max(turn_of(self.by_name[self.current]), SHORTEST_TURN)

    def _takes_turns(self, name: str) -> bool:
        return not self.by_name[name].empty and name not in self._skipped

    def _remove(self, name: str, now: float) -> None:
        if name not in self.by_name:
            return
        self.by_name[name] = self.by_name[name]._replace(content=(), lifetime=0)
        self._rotation = None
        self.expiries.pop(name, None)
        if name == self.current:
            self._turn_to(self._neighbour(), now)
        if name != MAIN:
            del self.by_name[name]

    def _neighbour(self, backwards: bool = False) -> str:
        if len(self.by_name) == 1:
            return MAIN
        names, here = self.rotation or [MAIN], self._place(self.current)
        if backwards:
            return names[bisect_left(names, here, key=self._place) - 1]
        return names[bisect_right(names, here, key=self._place) % len(names)]

    def _place(self, name: str) -> tuple[int, str]:
        return self.by_name[name].order, name

    def _turn_to(self, name: str, now: float) -> None:
        self.current, self._since, self._seen_for, self.held_until = name, now, 0, None
