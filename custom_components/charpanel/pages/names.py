"""Shorter names for the rows of a page, each of which still says what differs."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from homeassistant.core import HomeAssistant, split_entity_id
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_cached_translations

from .icons import icon_for

type Words = list[str]


class _Parts(NamedTuple):
    """`said` holds the words, in small letters, that the icon and the unit make needless."""

    full: Words
    said: set[str]
    area: Words
    device: Words
    maker: set[str]
    kind: object


def name_choices(hass: HomeAssistant, entity_ids: Sequence[str]) -> list[list[str]]:
    """For each entity, what it may be called, the best first."""
    parts = [_parts(hass, entity_id) for entity_id in entity_ids]
    choices = [_choices(one, [other.full for other in parts]) for one in parts]
    result = []
    for entity_id, one, own in zip(entity_ids, parts, choices, strict=True):
        # Only rows that look alike have to be told apart by their names.
        rivals = {
            name
            for other_id, other, theirs in zip(entity_ids, parts, choices, strict=True)
            if other_id != entity_id and other.kind == one.kind
            for name in theirs
        }
        result.append([name for name in own if name not in rivals] or own[:1])
    return result


def _choices(it: _Parts, names: list[Words]) -> list[str]:
    alike = [name for name in names if name != it.full and name[:1] == it.full[:1]]
    differing = _without_shared(it.full, alike)
    core = _without_shared(differing[::-1], [_without_shared(n, [it.full])[::-1] for n in alike])[
        ::-1
    ]
    own = it.full[len(it.device) :] if it.full[: len(it.device)] == it.device else it.full
    extra = _less(own, it.said | {word.lower() for word in it.area})
    device = _less(it.device, it.said | it.maker)
    forms = (
        _less(differing, it.said),
        _less(it.full, it.said),
        differing,
        it.area + extra,
        device + extra,
        core,
        extra,
    )
    texts = (" ".join(words).strip(" -:,") for words in forms if words != it.full)
    return [*dict.fromkeys([" ".join(it.full), *(t[0].upper() + t[1:] for t in texts if t)])]


def _without_shared(words: Words, others: list[Words]) -> Words:
    """Less the first words that all the others start with too, but never the last."""
    columns = zip(words[:-1], *others, strict=False) if others else ()
    return words[len([*takewhile(lambda column: len({*column}) == 1, columns)]) :]


def _less(words: Words, needless: set[str]) -> Words:
    return [word for word in words if word.lower().strip("()") not in needless]


def _parts(hass: HomeAssistant, entity_id: str) -> _Parts:
    domain, object_id = split_entity_id(entity_id)
    state, entry = hass.states.get(entity_id), er.async_get(hass).async_get(entity_id)
    device = dr.async_get(hass).async_get(entry.device_id) if entry and entry.device_id else None
    area_id = (entry and entry.area_id) or (device and device.area_id)
    area = ar.async_get(hass).async_get_area(area_id) if area_id else None
    device_class = state.attributes.get("device_class") if state else None
    kind = str(device_class or domain)
    translated = async_get_cached_translations(
        hass, hass.config.language, "entity_component", domain
    )
    called = translated.get(f"component.{domain}.entity_component.{device_class or '_'}.name", "")
    icon = icon_for(state) if state else None
    told = icon or (state and state.attributes.get("unit_of_measurement"))
    said = f"{kind.replace('_', ' ')} {called} {icon} sensor".lower().split() if told else []
    maker = (getattr(device, key, None) or "" for key in ("manufacturer", "model"))
    return _Parts(
        full=(state.name if state else object_id.replace("_", " ")).split(),
        # A garage door's icon is only a door.
        said={word for word in said if not word.startswith("garage")},
        area=area.name.split() if area else [],
        device=(device.name_by_user or device.name or "").split() if device else [],
        maker={*" ".join(maker).lower().split()},
        kind=kind,
    )
