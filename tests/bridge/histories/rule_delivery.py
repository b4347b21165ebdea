"""What was accepted is not lost, and does not act twice or late."""

import math
from itertools import pairwise

from tests.bridge.histories.record import DISCONNECTS, SAVE_TIME
from tests.bridge.histories.rule_alarms import SLACK
from tests.bridge.histories.rule_keys import presses_for

LATEST_CHOICE = 60
BREAKS = (*DISCONNECTS, "kill", "reboot")


def faults(record):
    for act in record.acts:
        if act.is_command and not act.arrivals and not _lost_by_the_broker(record, act):
            yield act.at, f"the {act.topic} never reached the bridge"
    questions = [note for note in record.on("notify") if note.choices]
    for id_ in dict.fromkeys(question.id for question in questions):
        yield from _answers(record, [question for question in questions if question.id == id_])
    for question in questions:
        yield from _choices(record, question)
    for note in record.on("notify"):
        if not note.standing:
            yield from _showings(record, note)


def _lost_by_the_broker(record, act):
    """Whether it was still waiting, unsaved, at a kill. A broker delivers in order."""
    later = (other for other in record.acts if other.is_command and other.at > act.at)
    return act.rolled_back and not any(other.arrived < act.rolled_back for other in later)


def _answers(record, asked):
    """`asked` are the questions with one id."""
    first = asked[0]
    times = [at for at, answer in record.said("answer") if answer["id"] == first.id]
    if len(times) < sum(map(record.kept, asked)):
        yield first.at, f"{first.id} was asked {len(asked)} times, and got {len(times)} answers"
    if len(times) > len(asked) and not record.troubled(first.at, times[-1], *BREAKS):
        yield times[-1], f"{first.id} got an answer too many, on an unbroken link"
    if times and len(asked) == 1 and record.kept(first):
        ended = times[0]
        shown = record.spells(lambda screen: screen.note is first, ended + SLACK)
        if shown and not record.died(ended, ended + SAVE_TIME):
            yield shown[0][0], f"{first.word} is asked after its answer"


def _choices(record, question):
    for choice in question.choices:
        times = [at for at, answer in record.said("answer") if answer["choice"] == choice]
        presses = presses_for(record, choice)
        for earlier, later in pairwise(times):
            # Until its acknowledgement comes, the same bridge cannot know that it arrived.
            cut = record.troubled(earlier, later, *DISCONNECTS)
            resent = cut and not record.died(earlier, later)
            if not resent and not any(earlier < press.at <= later for press in presses):
                yield later, f"{choice} was published twice"
        for at in times:
            pressed = max((press.arrived for press in presses if press.at <= at), default=math.inf)
            # Bytes in a socket cannot be taken back.
            held = record.troubled(at - SLACK, at, "stall", "stall up")
            if at - pressed > LATEST_CHOICE + SLACK and not held:
                yield at, f"{choice} was published {at - pressed:.0f} s late"


def _showings(record, note):
    spells = record.spells(lambda screen: screen.note is note and screen.lit)
    for _, booted, name in record.troubles:
        if name == "reboot" and note.at < booted and (late := [s for s, _ in spells if s > booted]):
            # A killed broker may bring back one whose receipt was lost with the power.
            again = [at for at in note.arrivals[1:] if booted < at <= late[0]]
            if not any(record.troubled(booted, at, "broker kill") for at in again):
                yield late[0], f"{note.word} is from before the reboot"
    # To spare the SD card, a passing note is not saved. So it may come again after a kill.
    forgotten = note.arrivals and record.died(note.arrived, note.arrivals[-1]) and not note.choices
    if (duration := note.fields.get("duration")) and record.kept(note) and not forgotten:
        for (start, end), (again, _) in pairwise([*spells, (None, None)]):
            if end - start > duration + SLACK:
                yield end, f"{note.word} lasted {end - start:.1f} s, and not {duration}"
            elif again and end - start >= duration:
                yield again, f"{note.word} had run out, and shows again"
