"""What a menu controls: it claims each control as the manual says, acts, and reports back."""

from functools import partial
from itertools import count

from tests.bridge.histories.menu import ITEMS, WORDS

# A reply that takes longer than this is too late to act on.
PROMPT = 2.5


class House:
    """`agenda` has the time and the work of all that it has yet to do."""

    def __init__(self, world):
        self.agenda = []
        self._world = world
        self._items = {id_: {"id": id_} | item for id_, item in ITEMS.items()}
        self._claims = {}
        self._refs = count(1)
        self.behave()

    def behave(self, claims=(0,), update=0.3, fails=False):
        """Claim a control after each of these delays, and report so long after acting, or never."""
        self._delays, self._update, self._fails = claims, update, fails

    def send_menu(self):
        self._world.send("menu/set", {"items": [*self._items.values()], "words": WORDS})

    def change(self, id_, value):
        """Someone else works the device."""
        self._items[id_]["value"] = value
        self._world.send("menu/update", {"id": id_, "value": value, "ref": f"u{next(self._refs)}"})

    def replay(self):
        """Take the last few controls for new ones."""
        for _, control in self._world.record.said("control")[-3:]:
            self._claim(control)

    def hear(self, topic, said):
        now = self._world.now
        if topic == "control":
            self.agenda += [(now + delay, partial(self._claim, said)) for delay in self._delays]
        elif topic == "reply" and said["ref"] in self._claims:
            asked, control = self._claims.pop(said["ref"])
            if not said["error"] and now - asked <= PROMPT:
                self._world.record.deeds.append((now, control))
                if self._update is not None:
                    self.agenda.append((now + self._update, partial(self._report, control)))

    def _claim(self, control):
        self._claims[ref := f"c{next(self._refs)}"] = self._world.now, control
        self._world.send("menu/claim", control | {"ref": ref})

    def _report(self, control):
        if self._fails or control["value"] is None:
            error = {"error": "Jammed"} if self._fails else {}
            self._world.send("menu/update", {"id": control["id"]} | error)
        else:
            self.change(control["id"], control["value"])
