"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from collections.abc import Sequence

from homeassistant.core import HomeAssistant

from ..entities.names import names_of

__all__ = ["Words", "name_choices"]

type Words = list[str]


def name_choices(hass: HomeAssistant, entity_ids: Sequence[str]) -> list[list[str]]:
    """For each entity, what it may be called, the best first."""
    return [[*map(str, names_of(hass, entity_id))] for entity_id in entity_ids]
