"""A bridge's process, a proxy and a broker, and all that a history can do to them."""

import json
import math
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

from tests.bridge.histories import devices
from tests.bridge.histories.backpack import Backpack
from tests.bridge.histories.house import House
from tests.bridge.histories.menu import ORDER, read
from tests.bridge.histories.proxy import Proxy
from tests.bridge.histories.record import BROKER_DOWN, DISCONNECTS, Act, Record
from tests.support.rigs import config_text

ROOT = Path(__file__).parents[3]
BUTTON, NEXT_BUTTON, BACK_BUTTON, KNOB = 5, 6, 13, (20, 21)
HOLD_TIME = 0.6
INPUTS = f"""
inputs.ok = {{type = "button", pin = {BUTTON}, key = "select"}}
inputs.next = {{type = "button", pin = {NEXT_BUTTON}}}
inputs.dial = {{type = "knob", pins = {list(KNOB)}}}
"""
BACK_INPUT = f'inputs.back = {{type = "button", pin = {BACK_BUTTON}, key = "back"}}\n'
HEARD = ("answer", "reply", "control")
BOOT_TIME = 15


class World:
    """Each public method is a kind of step.

    Time passes only in `wait`, and only while no packet is on its way.
    """

    def __init__(self, folder, source, broker, size, version, casts):
        self.record = Record()
        self.now = 0.0
        self._folder, self._source, self._broker, self._size = folder, source, broker, size
        self._proxy = Proxy(broker.port, version, self._note_delivery)
        self._config = folder / "hall.toml"
        extra = f'mqtt.url = "{self._proxy.url}"\n{INPUTS}'
        extra += devices.CONFIG if {"devices", "menu"} & {*casts} else ""
        extra += BACK_INPUT if "menu" in casts else ""
        self._config.write_text(config_text("{}x{}".format(*size), Backpack.SECTION, extra))
        self._process = None
        self._booted = -BOOT_TIME
        self._troubles = {}
        self._delivered = {}
        self._unsaved, self._unsent = [], []
        self._house = House(self)

    def close(self):
        self._end_process()
        self._proxy.close()

    @property
    def log(self):
        return self._config.with_suffix(".log")

    def start(self):
        columns, rows = self._size
        plugged = "unplug" not in self._troubles
        settings = {"path": str(self._config), "now": self.now, "booted": self._booted}
        settings |= {"columns": columns, "rows": rows, "plugged": plugged}
        (runtime := self._folder / "run").mkdir(exist_ok=True)
        places = {"PYTHONPATH": f"{self._source}:{ROOT}", "RUNTIME_DIRECTORY": str(runtime)}
        with self.log.open("a") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "tests.bridge.histories.launcher", json.dumps(settings)],
                env=os.environ | places | {"TMPDIR": str(self._folder)},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        self._order()

    def wait(self, seconds, word=None):
        """Let time pass, but only until any `word` is on the display."""
        end = self.now + seconds
        self._settle()
        while self.now < end and not (word and word in self.record.looks[-1][1].split()):
            agenda = self._house.agenda
            agenda.sort(key=lambda entry: entry[0])
            if agenda and agenda[0][0] <= self.now:
                agenda.pop(0)[1]()
            else:
                self._order(until=min([end, *(at for at, _ in agenda)]))
                self._settle()

    def house(self, method, *arguments):
        """Have the house do something."""
        getattr(self._house, method)(*arguments)

    def reach(self, id_):
        """Try to get to an item of the menu with the wired keys, looking at the display."""
        for _ in range(len(ORDER) + 3):
            _, text, lit = self.record.looks[-1]
            shown = lit and read(text)
            if not shown:
                self.wired("select")
                self.wait(0.7)
            elif shown.mode != "list":
                self.wired("back")
            elif shown.item != id_:
                self.wired("next")
            else:
                return
            self.wait(0.02)

    def send(self, topic, payload=""):
        """Publish a command. While the broker is down, the house keeps it for later."""
        if not self._broker.house:
            self._unsent.append(partial(self.send, topic, payload))
            return
        self._publish(topic, payload)

    def report(self, device, state, follows=None):
        """Publish a device's message. While the broker is down, only a retained one is kept."""
        if self._broker.house:
            return self._publish(device, {"state": state, "n": len(self.record.acts)}, follows)
        if device == devices.LEAK:
            self._unsent.append(partial(self.report, device, state))
        return None

    def remote(self, gesture, messages):
        """Click or hold the remote button once, which makes so many messages."""
        act = self.report(devices.REMOTE, gesture)
        for _ in range(messages - 1):
            self.wait(devices.REPEATS[gesture])
            act = self.report(devices.REMOTE, gesture, act)

    def save(self):
        """Make the broker save, if it is running."""
        if self._broker.house:
            self._broker.save()
            self._note_save()

    def wired(self, key):
        """Push a button for `select` and `back`, and turn the knob for the others."""
        self.record.acts.append(Act(self.now, "wired", key, [self.now] if self._process else []))
        pins = {"select": [BUTTON], "back": [BACK_BUTTON], "next": KNOB, "previous": KNOB[::-1]}
        for closed in (True, False):
            for pin in pins[key]:
                self._order(contact=(pin, closed))
            self.wait(0.03 if key in ("select", "back") else 0)

    def hold(self):
        """Hold the button `next` down until that is `select`."""
        arrivals = [self.now + HOLD_TIME] if self._process else []
        self.record.acts.append(Act(self.now, "wired", "select", arrivals))
        for closed in (True, False):
            self._order(contact=(NEXT_BUTTON, closed))
            self.wait(HOLD_TIME * closed + 0.03)

    def begin(self, trouble):
        """Start a trouble, unless it or its like is going on."""
        dying = trouble in ("kill", "reboot")
        if trouble in self._troubles or (dying and not self._process):
            return
        if trouble in BROKER_DOWN and not self._broker.house:
            return
        self._troubles[trouble] = entry = [self.now, math.inf, trouble]
        self.record.troubles.append(entry)
        if dying:
            self._end_process()
            self._see(self.now, "", False)
        if trouble == "broker stop":
            self._broker.stop()
            self._note_save()
        if trouble == "broker kill":
            self._broker.kill()
            self._roll_back()
        self._proxy.refusing |= trouble in DISCONNECTS
        hung_up = (dying or trouble in DISCONNECTS) and self._proxy.cut()
        self._apply(trouble, news=hung_up)

    def end(self, trouble):
        if trouble not in self._troubles:
            return
        if trouble == "reboot":
            self.wait(BOOT_TIME)
            self._booted = self.now - BOOT_TIME
            shutil.rmtree(self._folder / "run")
        self._troubles.pop(trouble)[1] = self.now
        if trouble in ("kill", "reboot"):
            self.start()
        if trouble in BROKER_DOWN:
            self._broker.start()
            while self._unsent:
                self._unsent.pop(0)()
        self._apply(trouble)

    def mark(self, name):
        setattr(self.record, name, self.now)

    def _publish(self, topic, payload, follows=None):
        payload = json.dumps(payload) if isinstance(payload, dict) else payload
        self.wait(0.001)
        self.record.acts.append(act := Act(self.now, topic, payload, follows=follows))
        self._unsaved.append(act)
        place = topic if act.is_command else f"/{topic}"
        self._broker.house.send(place, payload, retain=topic == devices.LEAK)
        self._settle(news=True)
        return act

    def _note_save(self):
        self.record.saves.append(self.now)
        self._unsaved.clear()

    def _roll_back(self):
        """The broker has forgotten what it had not saved, and will use those packet ids again."""
        while self._unsaved:
            self._unsaved.pop().rolled_back = self.now
        self._delivered = {key: act for key, act in self._delivered.items() if not act.rolled_back}

    def _apply(self, changed, news=False):
        stalls = {"stall": ("up", "down"), "stall up": ("up",), "stall down": ("down",)}
        self._proxy.held = {way for name in self._troubles for way in stalls.get(name, ())}
        self._proxy.refusing = any(name in DISCONNECTS for name in self._troubles)
        if changed == "unplug":
            self._order(plug="unplug" not in self._troubles)
        self._order(news=news)
        self._settle()

    def _settle(self, news=False):
        while True:
            sent, woken = self._proxy.pump(news)
            if any(f"/{topic}".encode() in packet for packet in sent for topic in HEARD):
                self._listen()
            if not woken:
                return
            self._order(news=True)
            news = False

    def _listen(self):
        # Its acknowledgement comes after all that the broker already had for the house.
        (house := self._broker.house).send("/barrier")
        for topic in HEARD:
            for said in house.heard.pop(topic, []):
                self.record.heard.append((self.now, topic, said))
                self._house.hear(topic, said)

    def _order(self, **order):
        if not self._process:
            self.now = max(self.now, order.get("until", 0))
            return
        print(json.dumps(order), file=self._process.stdin, flush=True)
        line = self._process.stdout.readline()
        assert line, f"The bridge died\n{self.log.read_text()}"
        now, screens = json.loads(line)
        self.now = max(self.now, now)
        for screen in screens:
            self._see(*screen)

    def _see(self, at, text, lit):
        if not self.record.looks or self.record.looks[-1][1:] != (text, lit):
            self.record.looks.append((at, text, lit))

    def _note_delivery(self, version, packet_id, topic, payload):
        if topic in devices.DEVICES:
            sent = next(act for act in self.record.on(topic) if act.payload == payload)
            sent.arrivals.append(self.now)
            return
        message = topic.removeprefix(self._broker.house.base), payload
        waiting = (act for act in self.record.acts if not act.arrivals and not act.rolled_back)
        fresh = (act for act in waiting if (act.topic, act.payload) == message)
        if act := self._delivered.get((packet_id, message)) or next(fresh, None):
            self._delivered[packet_id, message] = act
            act.arrivals.append(self.now)
            self.record.versions.add(version)

    def _end_process(self):
        if process := self._process:
            self._process = None
            process.kill()
            process.communicate()
