"""A key acts on a notification only if it was pressed after that had been readable for a moment."""

from itertools import pairwise

from tests.bridge.histories.record import INSTANT

GUARD, MARK_GUARD = 0.5, 0.15
# After this long, a key has no excuse.
AMPLE = 1.0
# After this long, a trouble is none.
RECOVERY = 10


def target(record, press):
    """The notification on which a press may act, if any."""
    note = record.steady(press.at, GUARD)
    return note if note and press.id in (None, note.id) else None


def presses_for(record, choice):
    """The presses that may have given an answer."""
    return [
        press
        for press in record.presses()
        if press.key == "select"
        and target(record, press)
        and record.marks(press.at, MARK_GUARD) == {choice}
    ]


def faults(record):
    presses = record.presses()
    for at, answer in record.said("answer"):
        choice = answer["choice"]
        if choice and not any(press.at <= at for press in presses_for(record, choice)):
            yield at, f"{choice} was answered, but nobody who had read it chose it"
    for before, after in pairwise(record.screens):
        moved = before.note and before.note is after.note and before.mark != after.mark
        came = [press for press in presses if abs(press.arrived - after.start) < INSTANT]
        if moved and came and not any(target(record, press) is after.note for press in came):
            yield after.start, f"the mark of {after.note.word} was moved before it was read"
    yield from _dismissed_unread(record, presses)
    yield from _ignored(record, presses)
    yield from _false_replies(record)


def _dismissed_unread(record, presses):
    for note in record.on("notify"):
        spells = record.spells(lambda screen, note=note: screen.note is note)
        if not (note.standing and spells):
            continue
        gone = spells[-1][1]
        came = [act for act in record.acts if abs(act.arrived - gone) < INSTANT]
        by_keys = came and all(act in presses for act in came) and not record.died(gone, gone + 1)
        # Its turn may have ended just then, unless the page came back while it was still owed.
        named = (act.arrived for act in record.on("notify", "dismiss") if act.id == note.id)
        owed = min((at for at in named if at > gone), default=record.end)
        missed = owed >= record.end or any(s.is_page for s in record.between(gone, owed - INSTANT))
        if by_keys and missed and not any(target(record, press) is note for press in came):
            yield gone, f"{note.word} was ended by a key that was not meant for it"


def _ignored(record, presses):
    for press in presses:
        note, marks = record.steady(press.at, AMPLE), record.marks(press.at, AMPLE)
        if press.key != "select" or not (note and note.choices and target(record, press)):
            continue
        if (
            press.follows
            or len(marks) > 1
            or record.troubled(press.at - RECOVERY, press.at + AMPLE)
        ):
            continue
        # It may run out under the finger.
        if record.steady(press.arrived - INSTANT, AMPLE) is not note:
            continue
        if {"id": note.id, "choice": marks.pop()} not in [
            answer for at, answer in record.said("answer") if 0 <= at - press.at <= AMPLE
        ]:
            yield press.at, f"{note.word} was read and chosen, but not answered"


def _false_replies(record):
    presses = {press.fields.get("ref"): press for press in record.on("press")}
    for at, reply in record.said("reply"):
        if not (press := presses.get(reply["ref"])):
            continue
        # In the dark it wakes the panel, and on a page it turns that.
        screens = record.between(press.at, at)
        on_notes = all(screen.lit and screen.note for screen in screens)
        if on_notes and not reply["error"] and not target(record, press):
            yield at, f"the press {reply['ref']} may do nothing, but its reply has no error"
