"""A dialog's fields for labels, each of which is named after its entity."""

from collections.abc import Container
from itertools import count

from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ..schema import vol

# A phone cuts off a field's name that is longer, so that also stands above its field.
LONGEST_FIELD_NAME = 30


def label_field(name: str, label: str | None, suffix: str = "") -> VolDictType:
    """The field for one label. The frontend shows a field's key where it has no translation."""
    fields: VolDictType = {}
    if len(name) > LONGEST_FIELD_NAME:
        whole = selector.ConstantSelector({"label": name, "value": True})
        fields[vol.Optional(f"{name}\n")] = whole
    field = vol.Optional(name, description={"suggested_value": label})
    fields[field] = selector.TextSelector({"suffix": suffix})
    return fields


def numbered(title: str, taken: Container[str]) -> str:
    """A title, with a number after it if it is taken."""
    candidates = (title if n == 1 else f"{title} ({n})" for n in count(1))
    return next(label for label in candidates if label not in taken)
