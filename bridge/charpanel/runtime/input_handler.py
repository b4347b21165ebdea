"""A panel's inputs: which key each gesture is, and what is wrong with any of them."""

import logging
from collections.abc import Sequence

from charpanel.config.file import Config
from charpanel.inputs.config import automatic_inputs
from charpanel.inputs.events import DOWN, Gesture, InputEvent, InputProblem
from charpanel.panel.commands import DIRECTIONS, Command, Press, Sense

_LOGGER = logging.getLogger(__name__)


class InputHandler:
    """Turns gestures into commands for the panel.

    `problems` has a reason for each input that does not work.
    """

    def __init__(self, config: Config) -> None:
        self.problems: dict[str, str] = {}
        automatic = automatic_inputs(config.inputs) if config.bus.board else ()
        self._inputs = {one.name: one for one in (*automatic, *config.inputs)}
        self._configured = [one.name for one in config.inputs]
        self._remote_keys = {key for button in config.buttons for key in button.keys.values()}

    def command(self, event: InputEvent, found: Sequence[str] = ()) -> Command | None:
        """What an event tells the panel. `found` names the automatic inputs that its board has."""
        if isinstance(event, InputProblem):
            self._note(event)
        if not isinstance(event, Gesture):
            return None
        if event.event in ("motion", "clear"):
            return Sense(event.name, event.event == "motion")
        if event.event.endswith("clockwise"):
            if (key := self._inputs[event.name].key) != "next":
                return Press(key, event.at, after=event.after) if key != "none" else None
            key = "next" if event.event == "clockwise" else "previous"
            return Press(key, event.at, turn=True, after=event.after)
        if (key := self._key_of(event)) == "none":
            return None
        return Press(
            key, event.at, after=event.after, one_way=key == "next" and self.is_one_way(found)
        )

    def is_one_way(self, found: Sequence[str]) -> bool:
        """Whether no input has the key `previous`."""
        inputs = filter(None, map(self._inputs.get, (*self._configured, *found)))
        turns = (one.key == ("next" if one.type == "knob" else "previous") for one in inputs)
        return not any(turns) and "previous" not in self._remote_keys

    def _key_of(self, gesture: Gesture) -> str:
        key = self._inputs[gesture.name].key
        if key not in DIRECTIONS:
            return key if gesture.event == DOWN else "none"
        # Only its release tells a press from a hold.
        return {DOWN: "wake", "press": key, "long_press": "select"}[gesture.event]

    def _note(self, report: InputProblem) -> None:
        if report.problem is None:
            self.problems.pop(report.name, None)
        elif self.problems.get(report.name) != report.problem:
            self.problems[report.name] = report.problem
            _LOGGER.warning("The input %s does not work: %s", report.name, report.problem)
