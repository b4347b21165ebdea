"""What happened in a history, as someone at the panel and someone at the broker saw it."""

import json
import math
import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from tests.bridge.histories.devices import ALERTS, DEVICES, KEYS, REMOTE
from tests.bridge.histories.menu import View, read

# The manual's time for a change to reach the disk.
SAVE_TIME = 2
# Things this close happened at the same moment.
INSTANT = 0.01
# Messages of one gesture that arrive further apart than this look like two.
LONGEST_REPEAT = 1
PRIORITIES = ("low", "normal", "high")
BROKER_DOWN = ("broker stop", "broker kill")
# The troubles that end the connection while the bridge lives on.
DISCONNECTS = ("cut", *BROKER_DOWN)


@dataclass(eq=False)
class Act:
    """A command, a device's message or a wired key. `arrivals` are when it reached the panel.

    `rolled_back` is when the broker was killed, if it had not saved the command by then.
    `follows` is the message before it, if both are from one gesture on the remote.
    """

    at: float
    topic: str
    payload: str
    arrivals: list = field(default_factory=list)
    rolled_back: float | None = None
    follows: "Act | None" = None

    def __post_init__(self):
        self.fields = json.loads(self.payload) if self.payload.startswith("{") else {}
        self.id = self.fields.get("id")
        self.key = self.fields.get("key", self.payload) if self.topic in ("press", "wired") else ""
        self.state = self.fields.get("state")
        if self.topic == REMOTE:
            self.key = KEYS[self.state]
        self.is_command = self.topic not in ("wired", *DEVICES)
        # Every screen of a notification has a word that is in no other.
        self.word = self.fields.get("message", "").partition(" ")[0]
        self.standing = self.fields.get("duration") == 0
        self.choices = self.fields.get("choices", [])
        self.priority = PRIORITIES.index(self.fields.get("priority", "normal"))

    @property
    def arrived(self):
        return self.arrivals[0] if self.arrivals else math.inf

    @property
    def live(self):
        return self.arrived - self.at < INSTANT


class Screen(NamedTuple):
    """`note` is the notification in the text, `mark` its marked choice, and `menu` the menu's."""

    start: float
    end: float
    text: str
    lit: bool
    note: Act | None
    mark: str | None
    menu: View | None

    @property
    def is_page(self):
        return self.text.startswith("page")


class Record:
    def __init__(self):
        self.acts = []
        # Each is a time, a text and whether it is lit.
        self.looks = []
        # Each is a time, a topic and a document.
        self.heard = []
        # Each is a time, and a control that the house carried out then.
        self.deeds = []
        # Each is a start, an end and a name.
        self.troubles = []
        # The times at which the broker saved.
        self.saves = []
        # The versions of MQTT in which commands arrived.
        self.versions = set()
        # From `calm` to the `end`, nothing but what stands is left on the panel.
        self.calm = self.end = math.inf
        self.screens = []
        # For each sensor, the notification that the bridge makes of its alarm.
        alarm = {"priority": "high", "duration": 0}
        self.alerts = {
            sensor: Act(0, "alert", json.dumps(alarm | {"message": word, "id": id_}))
            for sensor, (_, word, id_) in ALERTS.items()
        }

    def finish(self, now):
        notes = {act.word: act for act in (*self.on("notify"), *self.alerts.values())}
        for (start, text, lit), (end, *_) in pairwise([*self.looks, (now,)]):
            word, mark = re.search(r"n\d+", text), re.search(r"\[(\w+)]", text)
            note = word and notes.get(word[0])
            self.screens.append(Screen(start, end, text, lit, note, mark and mark[1], read(text)))

    def on(self, *topics):
        return [act for act in self.acts if act.topic in topics]

    def presses(self):
        """Each use of a key, however many messages it made."""
        return [act for act in self.acts if act.key and not self.is_repeat(act)]

    def is_repeat(self, act):
        """Whether it goes on with a gesture, and the bridge can know that."""
        before = act.follows
        close = before and act.arrived - before.arrived <= LONGEST_REPEAT
        return bool(close and before.arrivals and not self.died(before.arrived, act.arrived))

    def said(self, topic):
        return [(at, document) for at, name, document in self.heard if name == topic]

    def between(self, start, end):
        return [screen for screen in self.screens if screen.end > start and screen.start <= end]

    def spells(self, test, start=0, end=math.inf):
        """The start and end of each unbroken time in which the screens pass a test."""
        runs = ([*run] for passes, run in groupby(self.between(start, end), test) if passes)
        return [(max(run[0].start, start), min(run[-1].end, end)) for run in runs]

    def steady(self, moment, seconds):
        """The notification that had been readable for so long at a moment, if any."""
        screens = self.between(moment - seconds + INSTANT, moment)
        notes = {screen.note if screen.lit else None for screen in screens}
        return notes.pop() if len(notes) == 1 else None

    def marks(self, moment, seconds):
        return {screen.mark for screen in self.between(moment - seconds + INSTANT, moment)}

    def troubled(self, start, end, *names):
        """Whether one of these troubles, or else any, lasted into that time."""
        return any(
            began <= end and ended >= start and (name in names or not names)
            for began, ended, name in self.troubles
        )

    def died(self, start, end):
        return any(
            start <= began <= end and name in ("kill", "reboot") for began, _, name in self.troubles
        )

    def kept(self, act):
        """Whether the bridge got it, and lived long enough to save it."""
        return bool(act.arrivals) and not self.died(act.arrived, act.arrived + SAVE_TIME)

    def story(self, start=0, end=math.inf):
        """All that happened in a time, a line each."""
        lines = [(at, f"{'':40}<- {topic} {json.dumps(said)}") for at, topic, said in self.heard]
        lines += [(at, f"** the house acts on {control['id']}") for at, control in self.deeds]
        for act in self.acts:
            lines.append(
                (act.at, f"-> {act.topic} {re.sub(r'( n[0-9]+){3,}', ' ...', act.payload)}")
            )
            late = [at for at in act.arrivals if at > act.at + INSTANT]
            lines += [(at, f"   arrives: the {act.topic} of {act.at:.2f}") for at in late]
        for at, text, lit in self.looks:
            lines.append((at, f"{'':20}|{text[:50]}|{'' if lit else ' dark'}"))
        for began, ended, name in self.troubles:
            lines += (began, f"** {name}"), (ended, f"** end of {name}")
        lines += [(at, "** the broker saves") for at in self.saves]
        lines.sort(key=lambda line: line[0])
        return "\n".join(f"{at:8.2f} {line}" for at, line in lines if start <= at <= end)
