"""A page's own stored keys. Those that name entities are in `entities/settings`."""

from ..entities import settings as _shared

CONF_DURATION = "duration"
CONF_ORDER = "order"
CONF_COLOR = "color"
CONF_ONLY_ACTIVE = "only_active"
CONF_HOURS = "hours"
CONF_DATE = "date"

# As releases up to 1.1.0 named them.
CONF_REGISTRY_IDS = _shared.CONF_REGISTRY_IDS
CONF_ROWS = _shared.CONF_ROWS
CONF_TEMPLATE = _shared.CONF_TEMPLATE
CONF_WHEN_ENTITY = _shared.CONF_WHEN_ENTITY
CONF_WHEN_TEMPLATE = _shared.CONF_WHEN_TEMPLATE
entities_of = _shared.entities_of
renamed = _shared.renamed
