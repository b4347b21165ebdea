"""The menu does what was read and chosen, once and soon or not at all, and tells the truth."""

import math
from collections import Counter
from itertools import pairwise

from tests.bridge.histories.menu import ITEMS, ORDER
from tests.bridge.histories.record import INSTANT, SAVE_TIME
from tests.bridge.histories.rule_alarms import SLACK, standing
from tests.bridge.histories.rule_keys import AMPLE, GUARD, MARK_GUARD, RECOVERY

# From a key to its control, to the granting of its claim, and to its action.
OLDEST_KEY, LATEST_CLAIM, LATEST_ACTION = 3, 7, 10
PENDING_TIME = 10
# To spare the SD card, what changes often is saved once a minute. A kill loses the rest.
LATEST_SAVE = 60 + SAVE_TIME
# The display is right this soon after a click.
CATCH_UP = 0.1
MOVES = {"next": 1, "previous": -1}


def faults(record):
    yield from _twice(record)
    for at, control, press in controls(record):
        if press:
            yield from _pending(record, control["id"], press.arrived)
        else:
            yield at, f"nobody who had read it chose {control}, or it came or acted late"
    yield from _ignored(record)
    yield from _lost_clicks(record)
    yield from _in_an_alarms_way(record)
    yield from _unconfirmed(record)


def view(record, moment, seconds=2 * INSTANT):
    """What the lit menu had shown for so long at a moment, if it had not changed."""
    screens = record.between(moment - seconds + INSTANT, moment - 1e-4)
    views = {screen.menu if screen.lit else None for screen in screens}
    return views.pop() if len(views) == 1 else None


def _is_up(record, start, end):
    return all(screen.menu and screen.lit for screen in record.between(start, end))


def _orders(shown):
    """The id and value that `select` sends from a view, if any."""
    item = ITEMS.get(shown.item)
    if not item:
        return None
    if shown.mode == "confirm":
        return (shown.item, None) if shown.value == "Yes" else None
    if shown.mode == "edit":
        return shown.item, shown.value
    if item["type"] == "switch":
        return shown.item, not shown.value
    return (shown.item, None) if item["type"] == "action" and not item.get("confirm") else None


def _may_send(record, press, control):
    wanted = control["id"], control["value"]
    if press.key in MOVES:
        shown = view(record, press.arrived + CATCH_UP)
        live = shown and shown.mode == "edit" and ITEMS[shown.item].get("live")
        read = view(record, press.at, INSTANT + 2e-4)
        return live and _orders(shown) == wanted and read and read[:2] == shown[:2]
    if press.key != "select" or not _is_up(record, press.at - GUARD + INSTANT, press.at):
        return False
    screens = record.between(press.at - MARK_GUARD + INSTANT, press.at)
    return {_orders(screen.menu) for screen in screens} == {wanted}


def _grants(record):
    """The claims whose reply had no error."""
    refs = {reply["ref"] for _, reply in record.said("reply") if not reply["error"]}
    return [claim for claim in record.on("menu/claim") if claim.fields["ref"] in refs]


def controls(record):
    """Each control with its time, and with a key of its own that accounts for it, or None."""
    unused = [press for press in record.presses() if press.arrived - press.at <= OLDEST_KEY]
    grants = _grants(record)
    for at, control in record.said("control"):
        claimed = [one.arrived for one in grants if one.fields["serial"] == control["serial"]]
        acted = [when for when, deed in record.deeds if deed == control]
        limits = [when - LATEST_CLAIM for when in claimed] + [one - LATEST_ACTION for one in acted]
        # Bytes in a socket cannot be taken back, which is why a control must be claimed.
        stalls = [
            began
            for began, ended, name in record.troubles
            if name in ("stall", "stall up") and began <= at <= ended + INSTANT
        ]
        keys = [
            press
            for press in unused
            if press.at >= max(limits, default=0) - INSTANT
            and min([at, *stalls]) - SLACK <= press.arrived <= at + INSTANT
            and _may_send(record, press, control)
        ]
        if press := keys[-1] if keys and not stalls else next(iter(keys), None):
            unused.remove(press)
        yield at, control, press


def _twice(record):
    for verb, events in (
        ("published", record.said("control")),
        ("granted", [(claim.arrived, claim.fields) for claim in _grants(record)]),
        ("carried out", record.deeds),
    ):
        times = Counter()
        for at, control in events:
            times[control["serial"]] += 1
            if times[control["serial"]] > 1:
                yield at, f"a control of {control['id']} was {verb} twice"


def _ignored(record):
    """A menu that never sent anything would pass all the other checks."""
    for press in record.presses():
        shown = press.key == "select" and view(record, press.at, MARK_GUARD + CATCH_UP)
        if not (shown and _orders(shown) and not (shown.note or press.follows or press.id)):
            continue
        calm = not record.troubled(press.at - RECOVERY, press.arrived + AMPLE)
        if not (calm and _is_up(record, press.at - AMPLE, press.arrived + CATCH_UP)):
            continue
        alone = not any(0 < press.arrived - one.arrived < AMPLE / 4 for one in record.presses())
        if alone and view(record, press.arrived) == shown and not ITEMS[shown.item].get("live"):
            sent = [one for at, one in record.said("control") if 0 <= at - press.at <= AMPLE]
            if _orders(shown) not in [(one["id"], one["value"]) for one in sent]:
                yield press.at, f"{shown.item} was read and chosen, but nothing was sent"
    for at, control in record.said("control"):
        claims = [
            one for one in record.on("menu/claim") if one.fields["serial"] == control["serial"]
        ]
        prompt = claims and claims[0].at - at < AMPLE
        calm = not record.troubled(at - RECOVERY, at + AMPLE)
        if prompt and calm and control not in [deed for _, deed in record.deeds]:
            yield at, f"a prompt claim of {control['id']} was refused"


def spins(record):
    """Each run of moves in the open menu: its clicks, and the views before and after."""
    runs = [[]]
    for before, press in pairwise([None, *record.presses()]):
        if press.key not in MOVES or (before and press.at - before.at > SLACK):
            runs.append([])
        if press.key in MOVES:
            runs[-1].append(press)
    for run in filter(None, runs):
        start, end = run[0].at, run[-1].at + CATCH_UP
        others = [one for one in record.presses() if one not in run and start <= one.arrived <= end]
        remote = any(one.topic != "wired" for one in run)
        troubled = remote and record.troubled(start - RECOVERY, end)
        before, after = view(record, start, INSTANT + 2e-4), view(record, end)
        named = any(one.id or one.follows for one in run)
        views = [screen.lit and screen.menu for screen in record.between(start - INSTANT, end)]
        usable = before and after and all(one and one.item for one in views)
        if usable and not (others or troubled or named):
            yield run, before, after


def _lost_clicks(record):
    for run, before, after in spins(record):
        clicks = sum(MOVES[press.key] for press in run)
        if before.mode == "list":
            due = ORDER[(ORDER.index(before.item) + clicks) % len(ORDER)]
            if after.item != due:
                yield run[-1].at, f"{clicks} clicks from {before.item} reached {after.item}"
        elif (item := ITEMS[before.item])["type"] == "number" and abs(clicks) == len(run):
            # A fast turn takes larger steps.
            short = (after.value - before.value) / clicks < item["step"]
            if short and after.value not in (item["min"], item["max"]):
                yield run[-1].at, f"{clicks} clicks took {before.value} only to {after.value}"


def interruptions(record):
    """The menu's last view before each notification that covered it, and its first after."""
    menus = [screen for screen in record.screens if screen.menu]
    for before, after in pairwise(menus):
        if any(screen.note for screen in record.between(before.end, after.start)):
            yield before, after


def _in_an_alarms_way(record):
    for note, end in standing(record):
        for start, stop in record.spells(lambda screen: bool(screen.menu), note.arrived, end):
            if stop - start > SLACK:
                yield start, f"the menu hid {note.word} for {stop - start:.1f} s"
    for _, after in interruptions(record):
        if after.menu.mode in ("edit", "confirm"):
            yield after.start, f"an edit of {after.menu.item} outlived a notification"


def _pending(record, id_, sent):
    """From a control on, its item is marked until an update comes, or else it says so."""
    updates = [at for act in record.on("menu/update") if act.id == id_ for at in act.arrivals]
    keys = [one.arrived for one in record.presses() if one.arrived > sent + INSTANT]
    deaths = [began for began, _, name in record.troubles if name in ("kill", "reboot")]
    end = min((at for at in (*updates, *deaths) if at >= sent), default=math.inf)
    again = min([end, *keys])
    for start, stop, due in (
        (sent + CATCH_UP, min(end, sent + PENDING_TIME - CATCH_UP), "pending"),
        (sent + PENDING_TIME + SLACK, min(again, sent + PENDING_TIME + 2 * SLACK), "no answer"),
    ):
        for screen in record.between(start, stop - INSTANT) if start < stop - INSTANT else []:
            shown = screen.menu
            if shown and (shown.item, shown.mode) == (id_, "list") and shown.note != due:
                yield max(start, screen.start), f"{id_} does not show that it is {due}"


def _unconfirmed(record):
    """A value with no mark is the last that came from the house."""
    told = [
        (at, item["id"], item["value"])
        for act in record.on("menu/set", "menu/update")
        for item in act.fields.get("items", [act.fields])
        for at in act.arrivals
        if "value" in item
    ]
    firsts = {act.arrived for act in record.acts}
    for screen in record.screens:
        shown = screen.menu
        if not shown or shown.mode != "list" or shown.value is None or shown.note == "pending":
            continue
        values = [(at, value) for at, id_, value in told if id_ == shown.item]
        moment = max(screen.start, screen.end - CATCH_UP)
        # What came again may be known for a repeat, and what came before a kill may be unsaved.
        sure = (at for at, _ in values if at in firsts and at < moment - INSTANT)
        since = max(
            (at for at in sure if not record.died(at, min(at + LATEST_SAVE, moment))), default=0
        )
        if shown.value not in [value for at, value in values if since <= at <= screen.end]:
            yield moment, f"{shown.item} shows {shown.value}, which the house has not confirmed"
