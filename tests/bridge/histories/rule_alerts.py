"""While a sensor's newest reading is an alarm that nobody has dismissed, the lit display shows it.

It takes turns with other notifications as any `high` alarm does.
"""

import math

from tests.bridge.histories.devices import ALERTS, LEAK, SMOKE
from tests.bridge.histories.record import INSTANT, SAVE_TIME
from tests.bridge.histories.rule_alarms import HIGH, LONGEST_COVER, SLACK, may_end
from tests.bridge.histories.rule_keys import RECOVERY

# After this long without a message, a sensor that never says clear has a new alarm.
QUIET = 60
BLIND = ("kill", "reboot", "unplug")


def faults(record):
    for sensor, alarm in record.alerts.items():
        for start, end in owed(record, sensor):
            for at, how in _hidden(record, alarm, start, end):
                yield at, f"{sensor} has been in alarm since {start:.2f}, but {how}"
    yield from _unheard(record)
    yield from _outlasted(record)


def owed(record, sensor):
    """The start and end of each time in which a sensor's alarm must stand."""
    readings, alarming = record.on(sensor), ALERTS[sensor][0]
    for reading in readings:
        saved = (at for at in reading.arrivals if not record.died(at, at + SAVE_TIME))
        start = min(saved, default=math.inf)
        if reading.state == alarming and start < math.inf and _is_news(record, reading):
            ends = [one.at for one in readings if one.at > reading.at and one.state != alarming]
            for act in record.acts:
                ends += _may_silence(record, act, reading)
            if start < (end := min([record.end, *ends])):
                yield start, end


def _is_news(record, reading):
    """Whether the bridge can tell it from the alarm before, which may have been dismissed."""
    heard = [(at, one) for one in record.on(reading.topic) for at in one.arrivals]
    earlier = [(at, one) for at, one in heard if at <= reading.arrived and one.at < reading.at]
    if not earlier:
        return True
    at, last = max(earlier, key=lambda pair: (pair[0], pair[1].at))
    if reading.topic == SMOKE:
        return reading.arrived - at > QUIET + SLACK
    return last.state != reading.state and record.kept(last)


def _may_silence(record, act, reading):
    """When an act may end or mute an alarm. What was sent before the panel had it never does."""
    if act.at < reading.arrived:
        return []
    if act.topic == "clear" or act.payload == "OFF":
        return act.arrivals
    return may_end(record, act, record.alerts[reading.topic])


def _hidden(record, alarm, start, end):
    def absent(screen):
        return screen.is_page or (screen.note is alarm and not screen.lit)

    def covered(screen):
        return not (screen.lit and screen.note and screen.note.priority == HIGH)

    for test, limit in (absent, SLACK), (covered, LONGEST_COVER + SLACK):
        for began, stop in record.spells(test, start, end):
            blind = (ended for at, ended, name in record.troubles if name in BLIND and at <= stop)
            if stop - (since := max([began, *blind])) > limit:
                yield since, f"it is not shown lit for {stop - since:.1f} s"


def _unheard(record):
    """A retained reading reaches the bridge once the link is sound, unless the broker lost it."""
    readings = record.on(LEAK)
    for reading, after in zip(
        readings, [*(one.at for one in readings), record.end][1:], strict=True
    ):
        sound = not record.troubled(after - 2 * RECOVERY, after)
        if (
            sound
            and after - reading.at > RECOVERY
            and not (reading.arrivals or reading.rolled_back)
        ):
            yield reading.at, f"the bridge never heard that {LEAK} is {reading.state}"


def _outlasted(record):
    """An alarm that never ended would pass all the other checks."""
    readings = record.on(LEAK)
    wet = [at for one in readings if one.state == "wet" for at in one.arrivals]
    for dry in readings:
        if dry.state == "dry" and dry.live and record.kept(dry):
            until = min((at for at in wet if at > dry.at), default=math.inf) - INSTANT
            screens = record.between(dry.at + SLACK, until) if dry.at + SLACK < until else []
            if any(screen.note is record.alerts[LEAK] for screen in screens):
                yield dry.at, f"{LEAK} is dry, but its alarm still shows"
