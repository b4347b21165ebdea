"""From a seed to a history: a list of steps, each the name of a World's method and its arguments.

Chance alone seldom presses a key in the wrong tenth of a second. So a history is a shuffle of
scenes that each aim at such a moment, with their details, and a trouble on top, left to chance.
"""

from functools import partial
from itertools import count
from random import Random

from tests.bridge.histories.devices import ALERTS, LEAK, METER, SMOKE
from tests.bridge.histories.proxy import MQTT_3_1_1, MQTT_5
from tests.bridge.histories.record import BROKER_DOWN, PRIORITIES

STALLS = ("stall", "stall up", "stall down")
TROUBLES = (*STALLS, "cut", "kill", "reboot", "unplug", *BROKER_DOWN)
# On both sides of the guards.
MOMENTS = (0.03, 0.1, 0.2, 0.4, 0.6, 1.2, 2.5)


def mqtt_version(seed):
    """The newest version that the broker speaks: 3.1.1 for every third seed."""
    return MQTT_3_1_1 if seed % 3 == 2 else MQTT_5


def history(seed, casts=("commands", "devices")):
    """The size of the display, and the steps. `casts` name the lists of scenes to shuffle."""
    author = _Author(seed)
    return author.pick((16, 2), (20, 4)), [*author.steps(casts)]


class _Author:
    def __init__(self, seed):
        self.random = Random(seed)
        self.numbers = count(1)
        self.word = self.id = None
        self.standing, self.passing = {}, []

    def pick(self, *options):
        return self.random.choice(options)

    def commands(self):
        scenes = [self.answered, self.hurried, self.stale_press, self.in_the_dark] * 2
        scenes += [self.interrupted, self.covered, self.covered, self.flooded, self.restarted]
        scenes += [self.redelivered, self.redelivered, self.answer_in_trouble, self.anything]
        scenes += [self.broker_stopped, self.broker_killed, self.backlog_rolled_back]
        return scenes

    def devices(self):
        scenes = [self.leak_behind_a_command, self.leak_rolled_back, self.leak_again]
        return [*scenes, self.leak_in_trouble, self.smoke_again, self.held, self.clicked]

    def menu(self):
        scenes = [self.worked, self.snatched, self.spun, self.control_in_trouble] * 3
        scenes += [self.stale_select, self.edit_interrupted, self.claim_in_trouble] * 2
        scenes += [self.unanswered, self.claimed_late, self.changed_under_the_finger]
        scenes += [self.claim_rolled_back, self.stale_turn] * 2
        return [*scenes, self.menu_in_the_dark, self.dimmed]

    def steps(self, casts):
        yield from (("start",), ("wait", 1), ("send", "text/set", "page"), ("wait", 3))
        if "menu" in casts:
            yield from (("house", "send_menu"), ("wait", 3))
        yield ("save",)
        scenes = [scene for cast in casts for scene in getattr(self, cast)()]
        self.random.shuffle(scenes)
        for scene in scenes:
            steps = [*scene()]
            if self.random.random() < 0.2:
                at, trouble = self.random.randrange(len(steps)), self.pick(*TROUBLES)
                steps[at:at] = [("begin", trouble)]
                steps.insert(at + self.pick(1, 2, 3), ("end", trouble))
            yield from steps
            yield "wait", self.pick(0.2, 3, 12)
            if self.random.random() < 0.7:
                yield from self.tidy(keep=self.pick(0, 0, 1, 2))
        yield from (("wait", 15), ("send", "display/set", "ON"), ("send", "backlight/set", "ON"))
        yield from self.tidy(keep=len(self.standing))
        yield from (("mark", "calm"), ("wait", 11 * len(self.standing) + 35), ("mark", "end"))
        yield from self.tidy(keep=0)
        yield "wait", 3

    def tidy(self, keep):
        while self.passing:
            yield "send", "dismiss", {"id": self.passing.pop()}
        while len(self.standing) > keep:
            del self.standing[id_ := self.pick(*self.standing)]
            yield "send", "dismiss", {"id": id_}

    def notify(self, words=1, **fields):
        self.word = f"n{next(self.numbers)}"
        fields = {"id": f"id-{self.word}", "priority": self.pick(*PRIORITIES)} | fields
        self.id = fields["id"]
        if fields.get("duration") == 0:
            self.standing[self.id] = fields
        elif self.id and self.id not in self.passing:
            self.passing.append(self.id)
        fields = {key: value for key, value in fields.items() if value is not None}
        if "choices" in fields:
            fields["choices"] = [self.word[1:] + letter for letter in "abc"[: self.pick(2, 3)]]
        return "send", "notify", {"message": " ".join([self.word] * words), **fields}

    def note(self, **fields):
        return self.notify(**{"duration": self.pick(2, 5, 25)} | fields)

    def alarm(self, **fields):
        return self.notify(**{"duration": 0, "priority": self.pick("normal", "high")} | fields)

    def ask(self, **fields):
        usual = {"duration": self.pick(0, 8, 20, None), "priority": self.pick("normal", "high")}
        return self.notify(**usual | {"choices": True} | fields)

    def shown(self):
        return "wait", 25, self.word

    def moment(self):
        return "wait", self.pick(*MOMENTS)

    def press(self, key="select", wired=0.35):
        if self.random.random() < wired:
            return self.pick(("wired", key), ("wired", key), ("hold",))
        ref = {"key": key, "ref": f"r{next(self.numbers)}"}
        other = self.pick(self.id, self.id, "other", *self.standing) or "other"
        return "send", "press", self.pick(key, ref, ref | {"id": other})

    def trouble(self, name, *meanwhile):
        return ("begin", name), *meanwhile, ("end", name)

    def answered(self):
        yield from (self.ask(), self.shown(), ("wait", 1.2))
        for _ in range(self.pick(0, 1, 2)):
            yield from (self.press(self.pick("next", "previous")), self.moment())
        yield from (self.press(), ("wait", 1.2))

    def hurried(self):
        yield from (first := self.ask(duration=20), self.shown(), self.moment())
        if self.random.random() < 0.3:
            yield self.ask(id=self.id, duration=20, priority=first[2]["priority"])
        else:
            yield self.press(self.pick("next", "previous", "select"))
        yield from (self.moment(), self.press())

    def interrupted(self):
        yield from (self.ask(priority="normal"), self.shown(), ("wait", 1))
        yield from (self.alarm(priority="high"), self.moment(), self.press(), ("wait", 12))

    def stale_press(self):
        yield from (self.ask(duration=3, priority="normal"), self.shown(), ("wait", 1))
        yield self.ask(priority="normal")
        trouble, press = self.pick(*STALLS, "stall", "cut", "kill"), self.press(wired=0)
        if trouble in STALLS:
            yield from self.trouble(trouble, press, ("wait", self.pick(3, 8)))
        else:
            yield from self.trouble(trouble, press, ("begin", "stall up"))
            yield from (("wait", self.pick(1, 7)), ("end", "stall up"))

    def in_the_dark(self):
        switch = self.pick("display/set", "backlight/set", None)
        yield ("send", switch, "OFF") if switch else ("begin", "unplug")
        yield from (self.pick(self.ask, self.ask, self.alarm, self.note)(), ("wait", 3))
        if not switch and self.pick(True, False):
            yield from (("end", "unplug"), self.shown())
        for _ in range(self.pick(0, 1, 2, 2)):
            yield from (self.press(), self.moment())
        yield "wait", self.pick(1, 14)
        yield ("send", switch, "ON") if switch else ("end", "unplug")

    def covered(self):
        yield from (alarm := self.alarm(), ("wait", 1))
        lower = self.pick(*PRIORITIES[: PRIORITIES.index(alarm[2]["priority"])])
        match self.pick("chatty", "chatty", "long", "many", "card"):
            case "chatty":
                id_, duration = f"chat{next(self.numbers)}", self.pick(None, 0, 5)
                for _ in range(10):
                    yield from (self.notify(id=id_, priority=lower, duration=duration), ("wait", 3))
            case "long":
                yield from (self.notify(words=70, priority=lower), ("wait", 35))
            case "card":
                yield from (
                    ("send", "identify"),
                    self.moment(),
                    self.pick(self.press(), self.moment()),
                )
                yield "wait", 17
            case "many":
                yield from (self.note(priority=lower) for _ in range(4))
                yield "wait", 35

    def flooded(self):
        yield from (alarm := self.alarm(), self.shown())
        priority = alarm[2]["priority"]
        yield from (self.note(priority=priority), self.shown())
        yield from (self.note(priority=priority, duration=1) for _ in range(34))
        yield "wait", 25
        yield from self.tidy(keep=len(self.standing))

    def restarted(self):
        if dark := self.pick(True, False):
            yield "send", "backlight/set", "OFF"
        yield from (alarm := self.alarm(), ("wait", 3))
        if self.pick(True, False):
            yield self.alarm(id=self.id, priority=alarm[2]["priority"])
        yield from (self.note(priority="low", duration=25), ("wait", self.pick(0.1, 2.5, 12)))
        yield from self.trouble(self.pick("kill", "reboot"), self.pick(self.ask, self.note)())
        yield from (("wait", 25), ("send", "backlight/set", "ON" if dark else "OFF"), ("wait", 22))
        yield "send", "backlight/set", "ON"

    def redelivered(self):
        """The bridge gets a command, and the broker never hears that it did."""
        if self.pick(True, False):
            yield from (self.alarm(priority="normal"), self.note(priority="high"), self.shown())
            command = "send", "dismiss", ""
        else:
            nameless = partial(self.note, id=None)
            command = self.pick(self.ask, self.note, nameless)(duration=self.pick(2, 8))
        yield from (("begin", "stall up"), command, ("wait", self.pick(0.5, 3, 6)))
        yield from self.trouble(self.pick("cut", "cut", "kill", *BROKER_DOWN), ("end", "stall up"))
        yield "wait", 12

    def answer_in_trouble(self):
        yield from (self.ask(duration=self.pick(0, 4, 4)), self.shown(), ("wait", 2.5))
        yield "begin", (stall := self.pick(*STALLS))
        yield from (self.pick(("wired", "select"), ("wait", 0)), ("wait", self.pick(0.1, 5, 5)))
        outage = "wait", self.pick(1, 1, 70)
        trouble = self.pick("cut", "kill", "reboot", *BROKER_DOWN)
        yield from self.trouble(trouble, ("end", stall), outage)

    def broker_stopped(self):
        """A backlog waits through a clean restart, and the question on show may be answered."""
        yield from (self.ask(duration=self.pick(0, 8)), self.shown(), ("wait", 1.2))
        yield "begin", (away := self.pick("cut", "stall", "stall down"))
        yield self.pick(self.ask, self.note, self.alarm)()
        meanwhile = self.press(wired=0.7), ("wait", self.pick(0.5, 5, 70))
        yield from self.trouble("broker stop", ("end", away), *meanwhile)
        yield "wait", 12

    def broker_killed(self):
        """The broker forgets commands, and gives their packet ids to the next ones."""
        switch = "send", "backlight/set"
        yield from (("save",), (*switch, "ON"), (*switch, "OFF"), self.alarm(), ("wait", 3))
        yield from (("begin", "stall down"), self.note())
        yield from self.trouble("broker kill", ("end", "stall down"), ("wait", self.pick(0.5, 5)))
        yield from (("wait", self.pick(0, 12)), (*switch, "ON"), self.ask(), ("wait", 12))

    def backlog_rolled_back(self):
        """The broker saves a command, delivers it, is killed, and so delivers it again."""
        command = self.pick(self.ask, self.note, self.alarm)()
        away = self.pick("cut", "stall up", "stall down")
        yield from self.trouble(away, command, ("save",))
        yield from (self.shown(), ("wait", self.pick(1.2, 12)))
        yield self.pick(self.press(), ("send", "dismiss", {"id": self.id}), self.moment())
        yield "wait", 3
        yield from self.trouble("broker kill", ("wait", self.pick(0.5, 5)))
        yield "wait", 12

    def anything(self):
        for _ in range(10):
            off = "send", self.pick("display/set", "backlight/set"), self.pick("ON", "OFF")
            make = self.pick(self.ask, self.note, self.alarm, self.press, self.press, None)
            yield from (make() if make else off, self.moment())
        yield from (("send", "display/set", "ON"), ("send", "backlight/set", "ON"))

    def leak(self, state):
        return "report", LEAK, state

    def dismiss_alert(self, sensor):
        by_id = "send", "dismiss", {"id": ALERTS[sensor][2]}
        yield from (("wait", 25, ALERTS[sensor][1]), ("wait", 1.2))
        yield self.pick(by_id, by_id, ("wired", "select"), ("remote", "hold", 3))

    def dry_up(self):
        """Leave the leak for long enough to miss its alarm, and then end it."""
        yield from (("wait", 22), self.leak("dry"), ("wait", 3))

    def leak_behind_a_command(self):
        """An older command waits at the broker, and reaches the bridge together with the leak."""
        topic, payload = self.pick(
            ("display/set", "OFF"), ("backlight/set", "OFF"), ("clear", ""), ("dismiss", "")
        )
        if topic == "clear":
            yield from self.tidy(keep=0)
        away = self.pick("cut", "cut", "kill", "reboot")
        yield from self.trouble(away, ("send", topic, payload), self.moment(), self.leak("wet"))
        yield from self.dry_up()
        yield from (("send", topic, "ON"),) if payload else (("send", "text/set", "page"),)

    def leak_rolled_back(self):
        """The broker saves while the floor is dry, and comes back with that after the leak."""
        yield from (self.leak("dry"), ("wait", 1), ("save",), self.leak("wet"), ("wait", 3))
        with_it = self.pick("reboot", "reboot", "kill", "cut")
        yield from self.trouble(with_it, *self.trouble("broker kill", self.moment()))
        yield from self.dry_up()

    def leak_again(self):
        """The bridge dies soon after a dismissed leak has dried, and the next one is stored."""
        yield from (self.leak("wet"), *self.dismiss_alert(LEAK), ("wait", 3))
        yield from (("report", METER, "1"), ("wait", 3), self.leak("dry"))
        for watts in range(self.pick(2, 4)):
            yield from (("report", METER, str(watts + 2)), ("wait", 2))
        yield from self.trouble(self.pick("kill", "reboot"), self.leak("wet"))
        yield from self.dry_up()

    def leak_in_trouble(self):
        switch = self.pick("display/set", "backlight/set")
        yield from (("send", switch, self.pick("ON", "OFF")), self.moment())
        steps = [*self.trouble(self.pick(*TROUBLES), ("wait", self.pick(0.5, 5)))]
        steps.insert(self.pick(0, 1, 2, 3), self.leak("wet"))
        yield from (*steps, self.pick(self.note, self.ask, self.moment)())
        yield from (*self.dry_up(), ("send", switch, "ON"))

    def smoke_again(self):
        """A sensor that never says clear has two alarms, with a quiet minute before each."""
        for _ in range(2):
            yield "wait", 62
            for _ in range(self.pick(1, 3)):
                yield from (("report", SMOKE, "fire"), ("wait", 0.2))
            yield "wait", 3
            if self.random.random() < 0.3:
                yield from self.trouble(self.pick(*TROUBLES), self.moment())
            yield from (("wait", 12), *self.dismiss_alert(SMOKE))
            yield "send", "dismiss", {"id": ALERTS[SMOKE][2]}

    def held(self):
        """A hold dismisses an alarm, and goes on while the question behind it shows."""
        yield from (self.ask(priority="normal", duration=20), self.shown(), ("wait", 1.2))
        yield from (self.alarm(priority="high"), self.shown(), ("wait", 1.2))
        yield from (("remote", "hold", self.pick(4, 7)), ("wait", 3))

    def clicked(self):
        """Clicks a second apart, of which some arrive twice."""
        yield from self.tidy(keep=0)
        yield from (("wait", 11), self.ask(priority="high", duration=20), self.shown())
        yield "wait", 1.2
        for messages in self.pick((2, 1, 1), (1, 2, 2), (2, 2)):
            yield from (("remote", "single", messages), ("wait", 1))
        yield from (("remote", "hold", self.pick(1, 2)), ("wait", 3))

    def key(self, key="select", wired=0.5):
        if self.random.random() < wired:
            return ("hold",) if key == "select" and self.random.random() < 0.2 else ("wired", key)
        if key == "select" and self.random.random() < 0.3:
            return "remote", "hold", self.pick(1, 3)
        return "send", "press", {"key": key, "ref": f"r{next(self.numbers)}"}

    def prepare(self, *ids, claims=(0,), update=0.3, fails=False):
        """Go to where one more `select` sends a control."""
        yield from self.tidy(keep=0)
        id_ = self.pick(*ids or ("lamp", "lamp", "bell", "heat", "mode", "gate"))
        yield from (("house", "behave", claims, update, fails), ("reach", id_), ("wait", 0.6))
        if id_ not in ("lamp", "bell"):
            yield from (("wired", "select"), ("wait", 0.3), self.key("next"), ("wait", 0.6))

    def worked(self):
        claims, fails = self.pick((0,), (0, 0), (0.5, 2)), self.pick(False, False, True)
        yield from self.prepare(claims=claims, update=self.pick(0.3, 3), fails=fails)
        yield from (self.key(), ("wait", self.pick(1, 4)), ("house", "replay"))

    def snatched(self):
        """`select` follows a move, or itself, sooner than anyone can read."""
        yield from self.prepare("lamp", "bell", "heat", "mode")
        for key in self.pick(("next",), ("previous",), ("next", "previous"), ("select",)):
            yield from (self.key(key), ("wait", self.pick(0.03, 0.08, 0.3)))
        yield from (self.key(), ("wait", 1))

    def spun(self):
        yield from self.prepare("lamp", "heat")
        for wired in 1, 0:
            key, gap = self.pick("next", "previous"), self.pick(0.02, 0.02, 0.1)
            for _ in range(self.pick(4, 9, 17)):
                yield from (self.key(key, wired), ("wait", gap))
            yield "wait", 0.7
        yield self.key(self.pick("select", "back"))

    def dimmed(self):
        yield from self.prepare("dial")
        for _ in range(6):
            yield from (self.key("next", wired=1), self.moment())
        yield from (("wait", 1), self.key())

    def stale_turn(self):
        """A remote key that was to move the mark arrives in an edit that sends as it changes."""
        yield from (*self.tidy(keep=0), ("reach", "dial"), ("wait", 0.6))
        meanwhile = self.key("next", wired=0), ("wait", 0.2), ("wired", "select"), ("wait", 0.6)
        yield from (*self.trouble("stall down", *meanwhile), ("wait", 2))

    def control_in_trouble(self):
        """The control is held up, or its key is pressed during an outage."""
        yield from self.prepare()
        trouble = self.pick("stall", "stall up", "stall up", "stall down", "cut", "broker stop")
        yield from (("begin", trouble), self.key(wired=1), ("wait", self.pick(1, 4, 6.5, 8, 12)))
        if self.pick(True, False, False):
            yield from self.trouble(self.pick("cut", "kill", *BROKER_DOWN), self.moment())
        yield from (("end", trouble), ("wait", 12))

    def stale_select(self):
        """A remote key is held up, while the mark may move on."""
        yield from self.prepare("lamp", "bell")
        yield from (("begin", stall := self.pick("stall", "stall down")), self.key(wired=0))
        yield self.pick(("wired", "next"), ("wait", 0))
        yield from (("wait", self.pick(1, 4, 11)), ("end", stall), ("wait", 3))

    def claim_in_trouble(self):
        """The claim or its reply is held up or lost, so that the broker may send it again."""
        yield from self.prepare(claims=(0.5, self.pick(0.6, 4)))
        yield from (self.key(wired=1), ("wait", 0.2), ("begin", stall := self.pick(*STALLS)))
        yield "wait", self.pick(1, 2.5, 9)
        if trouble := self.pick("cut", "kill", "kill", "reboot", None):
            yield from self.trouble(trouble, ("end", stall))
        yield from (("end", stall), ("wait", 2), ("house", "replay"), ("wait", 10))

    def claim_rolled_back(self):
        """The broker saves a claim, delivers it, is killed, and so delivers it again."""
        yield from (("wait", 10), *self.prepare(claims=(0.5,)), self.key(wired=1), ("wait", 0.2))
        yield from self.trouble("stall down", ("wait", 0.5), ("save",))
        yield from (("wait", 0.5), *self.trouble("broker kill", self.moment()))
        yield from (("wait", 3), ("house", "replay"), ("wait", 10))

    def claimed_late(self):
        yield from self.prepare(claims=(self.pick(7.5, 11),))
        yield from (self.key(), ("wait", 13))

    def unanswered(self):
        yield from self.prepare(update=self.pick(None, 12))
        yield from (self.key(), ("wait", 3), ("house", "send_menu"), ("wait", 11))

    def changed_under_the_finger(self):
        for on in True, False, True:
            yield from (*self.prepare("lamp"), ("house", "change", "lamp", on))
            yield from (("wait", self.pick(0.03, 0.1, 0.3)), self.key(), ("wait", 1))

    def edit_interrupted(self):
        yield from self.prepare("heat", "mode", "gate", "dial")
        yield from (self.alarm(), self.moment(), self.pick(self.key(), self.moment()), ("wait", 2))
        yield from (*self.tidy(keep=0), ("wait", self.pick(0.2, 0.2, 1)), self.key(), ("wait", 1))

    def menu_in_the_dark(self):
        yield from self.prepare()
        yield from self.trouble("unplug", self.moment(), self.key(), self.moment())
        yield from (("wait", 3), *self.prepare(), ("send", "backlight/set", "OFF"), self.moment())
        yield from (self.key(), ("wait", 1), ("send", "backlight/set", "ON"))
