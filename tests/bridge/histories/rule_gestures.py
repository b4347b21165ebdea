"""A hold or a click of a remote button acts once, however many messages it makes."""

from tests.bridge.histories.devices import REMOTE
from tests.bridge.histories.rule_alarms import SLACK
from tests.bridge.histories.rule_keys import AMPLE, RECOVERY, presses_for


def faults(record):
    yield from _answered_by_a_repeat(record)
    for click, before, after in clicks(record):
        choices = before.note.choices
        if after.mark != (due := choices[(choices.index(before.mark) + 1) % len(choices)]):
            yield click.at, f"one click took the mark from {before.mark} to {after.mark}, not {due}"


def clicks(record):
    """Each click that alone can have moved a question's mark, and the screens around it."""
    for click in record.on(REMOTE):
        start, end = click.at - SLACK, click.at + SLACK
        if click.key != "next" or click.follows or record.troubled(start - RECOVERY, end):
            continue
        note = record.steady(end, AMPLE + SLACK)
        others = (press for press in record.presses() if press is not click)
        if note and note.choices and not any(start <= press.arrived <= end for press in others):
            before, after = record.between(start, start)[0], record.between(end, end)[0]
            if before.mark and after.mark:
                yield click, before, after


def _answered_by_a_repeat(record):
    repeats = [act for act in record.on(REMOTE) if record.is_repeat(act)]
    for at, answer in record.said("answer"):
        held = any(0 <= at - repeat.arrived <= SLACK for repeat in repeats)
        choice = answer["choice"]
        chosen = any(0 <= at - press.arrived <= SLACK for press in presses_for(record, choice))
        if held and choice and not chosen:
            yield at, f"a hold went on, and answered {choice}"
