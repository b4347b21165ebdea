"""A standing alarm is never long out of sight, is never dropped, and comes back as it was."""

import math
from itertools import pairwise

from tests.bridge.histories.record import INSTANT
from tests.bridge.histories.rule_keys import target

LONGEST_COVER = 10
# For a frame to be drawn, or an LCD to be set up.
SLACK = 0.5
HIGH = 2


def standing(record):
    """Each standing notification, and until when nobody can have ended it."""
    for note in record.on("notify"):
        if note.standing and record.kept(note):
            ends = (at for act in record.acts for at in may_end(record, act, note))
            yield note, min((at for at in ends if at >= note.arrived), default=record.end)


def covers(record, note, end):
    """The times in which something of lower priority was in its place."""

    def covered(screen):
        return screen.note.priority < note.priority if screen.note else bool(screen.text)

    return record.spells(covered, note.arrived, end)


def faults(record):
    for note, end in standing(record):
        for start, stop in covers(record, note, end):
            if stop - start > LONGEST_COVER + SLACK:
                yield stop, f"{note.word} was hidden for {stop - start:.1f} s by lower priorities"
        calm = record.between(record.calm, record.end)
        if end >= record.end and not any(screen.note is note for screen in calm):
            seen = record.spells(lambda screen, note=note: screen.note is note)
            yield seen[-1][1] if seen else note.at, f"{note.word} was lost"
        if note.priority == HIGH:
            yield from _dark(record, note, end)
    yield from _outdated(record)
    yield from _lit_again(record)


def may_end(record, act, note):
    """The times at which an act may end a notification."""
    # What a bridge that died had no time to save may act when it comes again.
    times = act.arrivals[:1] if record.kept(act) else act.arrivals
    if act.topic in ("notify", "dismiss") and act.id:
        return times if act.id == note.id and act.at > note.at else []
    if act.topic == "clear":
        return times
    if act.topic == "dismiss":
        return [at for at in times if _may_be_on_top(record, act, note, at)]
    if record.is_repeat(act):
        return []
    if act.key and (act.key == "select" or not (note.choices or act.topic == "wired")):
        return times if (read := target(record, act)) and read.id == note.id else []
    return []


def _may_be_on_top(record, dismissal, note, at):
    others = (act for act in record.acts if act is not dismissal)
    if any(abs(other - at) < INSTANT for act in others for other in act.arrivals):
        return True
    return any(s.note in (note, None) and not s.is_page for s in record.between(at - INSTANT, at))


def _dark(record, note, end):
    first = next(act for act in record.on("notify") if act.id == note.id)
    switches = record.on("display/set", "backlight/set")
    offs = [act.arrived for act in switches if act.payload == "OFF" and act.at > first.at]

    def dark(screen):
        return not screen.text or (screen.note is note and not screen.lit)

    for start, stop in record.spells(dark, note.arrived, min([end, *offs])):
        # A lower one may have its turn on a display that is off.
        limit = SLACK if record.between(start, start)[0].text else LONGEST_COVER + SLACK
        if stop - start > limit and not record.troubled(start, stop, "kill", "reboot", "unplug"):
            yield stop, f"{note.word} was in the dark for {stop - start:.1f} s"


def _outdated(record):
    for screen in record.screens:
        if (note := screen.note) and note.topic == "notify":
            for act in record.on("notify", "dismiss"):
                later = note.id and act.id == note.id and act.at > note.at
                over = later and record.kept(act) and screen.end > act.arrived + SLACK
                if over and not _brought_back(record, note, act.arrived, screen):
                    yield screen.start, f"{note.word} shows after the {act.topic} of {act.at:.2f}"


def _brought_back(record, note, ended, screen):
    """Whether a killed broker has sent an alarm again since it ended, while none had its id.

    It cannot be told from a new one, so the bridge keeps the alarm. That is a stated limit.
    """
    heirs = [(one.arrived, end) for one, end in standing(record) if one.id == note.id]
    return (note.standing and not note.choices) and any(
        ended <= again <= screen.start
        and record.troubled(before, again, "broker kill")
        and not any(start < again < end for start, end in heirs)
        for before, again in pairwise(note.arrivals)
    )


def _lit_again(record):
    def woken(screen):
        note = screen.note
        return bool(screen.lit and note and note.standing and note.topic == "notify")

    for off in record.on("backlight/set"):
        if off.payload == "OFF" and record.kept(off):
            others = (act for act in record.acts if act is not off and act.topic != "dismiss")
            later = (at for act in others for at in (act.at, *act.arrivals) if at >= off.arrived)
            for start, stop in record.spells(woken, off.arrived, min(later, default=math.inf)):
                if stop - start > SLACK:
                    yield start, "the backlight was switched off, and an alarm lit it again"
