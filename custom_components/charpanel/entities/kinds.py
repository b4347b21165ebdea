"""The closed lists behind names: what each kind of entity is called, and what else says it."""

import re

from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import State

# In English, German, French, Spanish and Dutch. Any other word for a kind is never left out.
_WORDS = {
    "battery": "battery batterie akku batteriestand akkustand batería batterij batterijniveau",
    "current": "current strom stromstärke courant corriente stroom",
    "door": "door tür porte puerta deur",
    "duration": "time zeit restzeit restlaufzeit temps tiempo tijd",
    "energy": "energy energie énergie energía",
    "fan": "fan ventilator ventilateur ventilador",
    "humidity": "humidity luftfeuchtigkeit luftfeuchte humidité humedad luchtvochtigheid",
    "illuminance": "illuminance beleuchtungsstärke éclairement iluminancia",
    "light": "light licht lumière luz",
    "lock": "lock schloss serrure cerradura slot",
    "power": "power leistung puissance potencia vermogen",
    "pressure": "pressure druck pression presión druk",
    "temperature": "temperature temperatur isttemperatur température temperatura temperatuur",
    "voltage": "voltage spannung tension tensión spanning",
    "window": "window fenster fenêtre ventana raam",
}
KIND_WORDS = {kind: set(text.split()) for kind, text in _WORDS.items()}
# Beside a kind's word, these add nothing to it.
_PLAIN = (
    "current actual level relative percentage aktuelle aktueller ist "
    "actuelle actuel niveau de la nivel relativa huidig huidige relatieve"
)
_REMAINING = "remaining left verbleibende restant restante resterende"
# Only an icon says these: "42m" could be metres. All others above have a unit that says them.
SAID_BY_ICON = {"battery", "door", "duration", "fan", "humidity", "light", "lock", "window"}
# "Cook time" and "Child lock" are phrases, but "Nozzle temperature" is the nozzle's.
_MAY_END = KIND_WORDS.keys() - {"duration", "door", "fan", "light", "lock", "window"}
# A word this short and in small letters, such as "of" or "de", needs the next one.
_LONGEST_LINK_WORD = 3


def words(text: str) -> list[str]:
    """A text's words as they are compared: without case and punctuation."""
    return re.findall(r"\w+", text.lower())


def kind_of(state: State, attribute: str | None = None) -> str:
    """What an entity or its attribute is, such as `temperature` or `lock`."""
    if attribute:
        return attribute.removeprefix("current_")
    return str(state.attributes.get(ATTR_DEVICE_CLASS) or state.domain)


def unit_says(state: State, attribute: str | None = None) -> bool:
    """Whether a value's unit says its kind. A percentage could be anything."""
    kind = kind_of(state, attribute)
    if attribute:
        return kind == "temperature"
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
    return kind in KIND_WORDS.keys() - SAID_BY_ICON and unit not in (None, "", "%")


def says(name: str, kind: str) -> bool:
    """Whether a name has a word for the kind."""
    return not KIND_WORDS.get(kind, set()).isdisjoint(words(name))


def is_only(name: str, kind: str) -> bool:
    """Whether a name says nothing but the kind, as "Battery level" does."""
    plain = _REMAINING if kind == "duration" else _PLAIN
    return says(name, kind) and {*words(name)} <= KIND_WORDS[kind].union(plain.split())


def repeats(device: str, own: str, kind: str) -> bool:
    """Whether an own name only repeats the device's. A window's contact is often called "Door"."""
    window = kind == "door" and says(device, "window")
    return is_only(own, kind) and (window or says(device, kind))


def without(name: str, kind: str) -> str:
    """A name without the kind's word at its end. Of one that is only its kind, nothing is left."""
    if is_only(name, kind):
        return ""
    *rest, last = name.split() or [""]
    if not (rest and kind in _MAY_END and last.lower() in KIND_WORDS[kind]):
        return name
    dangles = len(rest[-1]) <= _LONGEST_LINK_WORD and not re.search(r"[A-Z\d]", rest[-1])
    return name if dangles else " ".join(rest)
