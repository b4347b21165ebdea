"""The retired predicates of `panel/commands.py`, read from the table of origins."""

from charpanel.panel.commands import Command, Dismiss, Notify
from charpanel.runtime.origins import ACT, Kind, Origin, judge, kind_of


def is_event(command: Command) -> bool:
    """Whether it says what to do, and not how things should be."""
    return kind_of(command) is not Kind.SETTING


def is_momentary(command: Command) -> bool:
    """Whether it only makes sense at about the time it was sent."""
    return kind_of(command) not in (Kind.SETTING, Kind.ENDING, Kind.END_SHOWN)


def what_lasts(command: Command) -> Command | None:
    """What is left of a command that has waited through a long outage."""
    if judge(command, (Origin.OLD,)) is ACT:
        return command
    replaced = command.notification.id if isinstance(command, Notify) else None
    return None if replaced is None else Dismiss(replaced)
