"""Follows the entities of all of an entry's alarms, or of all its menus."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant

from .. import problems
from .choosing import CONF_INCLUDE, Chosen, Rule
from .last_names import watch_for_removals


class Following:
    """Keeps what each subentry's rule has `chosen`, and calls `changed` as `Chosen` does.

    `narrowed` may put another rule in the place of each stored one.
    """

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        changed: CALLBACK_TYPE,
        narrowed: Callable[[Rule], Rule] = lambda rule: rule,
    ) -> None:
        self.chosen: dict[str, Chosen] = {}
        self._hass = hass
        self._entry = entry
        self._changed = changed
        self._narrowed = narrowed
        self._settings: dict[str, object] = {}
        self._stops = ExitStack()

    def follow(self, subentries: Mapping[str, ConfigSubentry]) -> bool:
        """Start again if the subentries have changed, and return whether they have.

        One that has gone loses its repairs.
        """
        settings: dict[str, object] = {id_: one.data for id_, one in subentries.items()}
        if settings == self._settings:
            return False
        for id_ in self._settings.keys() - settings.keys():
            problems.clear(self._hass, id_)
        self._settings = settings
        self.stop()
        for id_, one in subentries.items():
            rule = self._narrowed(one.data.get(CONF_INCLUDE, {}))
            self.chosen[id_] = Chosen(self._hass, rule, self._changed)
            self.on_stop(self.chosen[id_].stop)
            self.on_stop(watch_for_removals(self._hass, self._entry, one))
        return True

    def on_stop(self, stop: CALLBACK_TYPE) -> None:
        """Call a function once, when this stops or starts again."""
        self._stops.callback(stop)

    def stop(self) -> None:
        """Stop following."""
        self.chosen = {}
        self._stops.close()
