"""The four kinds of control: what each shows, which values it takes, and when it has worked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, override

from homeassistant.core import State

# An action of the entity's own domain, and its data.
type Call = tuple[str, dict[str, Any]]
# Tells from the states before and after an action whether it has worked.
type Effect = Callable[[State, State], bool]


@dataclass(frozen=True, kw_only=True)
class Control:
    """One thing that can be done with an entity, as it is in one `state`."""

    # The key of its name among the menu's words.
    key: str
    state: State
    call: Callable[[Any], Call]
    value: Any = None
    available: bool = True
    confirm: bool = False

    def fields(self) -> dict[str, Any]:
        """Its type and its limits, as `menu/set` takes them."""
        raise NotImplementedError

    def accepts(self, value: object) -> bool:
        """Whether it may be called with a value."""
        raise NotImplementedError

    def has_worked(self, value: Any, now: Control) -> bool:
        """Whether the same control, as it is `now`, shows that a call with a value has worked."""
        return bool(now.value == value)


@dataclass(frozen=True, kw_only=True)
class Switch(Control):
    """On or off."""

    @override
    def fields(self) -> dict[str, Any]:
        return {"type": "switch"}

    @override
    def accepts(self, value: object) -> bool:
        return isinstance(value, bool)


@dataclass(frozen=True, kw_only=True)
class Choice(Control):
    """One of some options, in the home's words."""

    options: list[str]

    @override
    def fields(self) -> dict[str, Any]:
        return {"type": "choice", "options": self.options}

    @override
    def accepts(self, value: object) -> bool:
        return value in self.options


@dataclass(frozen=True, kw_only=True)
class Number(Control):
    """A number between two limits. A `live` one is sent while it is turned."""

    least: float
    most: float
    step: float
    unit: str = ""
    live: bool = False

    @override
    def fields(self) -> dict[str, Any]:
        limits = {"type": "number", "min": self.least, "max": self.most, "step": self.step}
        extras = {"unit": self.unit, "live": self.live}
        return limits | {key: extra for key, extra in extras.items() if extra}

    @override
    def accepts(self, value: object) -> bool:
        if isinstance(value, bool) or not isinstance(value, int | float):
            return False
        return self.least <= value <= self.most

    @override
    def has_worked(self, value: Any, now: Control) -> bool:
        """Nearer is enough, as a device may round, and a blind may take a minute."""
        if now.value is None:
            return False
        if abs(now.value - value) < self.step / 2:
            return True
        if self.value is None:
            return False
        on_its_way = now.state.state == ("opening" if value > self.value else "closing")
        return on_its_way or bool(abs(now.value - value) < abs(self.value - value))


@dataclass(frozen=True, kw_only=True)
class Action(Control):
    """Something that is run, and takes no value."""

    effect: Effect

    @override
    def fields(self) -> dict[str, Any]:
        return {"type": "action"}

    @override
    def accepts(self, value: object) -> bool:
        return value is None

    @override
    def has_worked(self, value: Any, now: Control) -> bool:
        return self.effect(self.state, now.state)
