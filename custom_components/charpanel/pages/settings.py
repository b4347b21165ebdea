"""The keys of a page's subentry: its own, and those that any subentry with entities has."""

from ..entities.settings import CONF_LAST_NAMES as CONF_LAST_NAMES
from ..entities.settings import CONF_REGISTRY_IDS as CONF_REGISTRY_IDS
from ..entities.settings import CONF_ROWS as CONF_ROWS
from ..entities.settings import CONF_TEMPLATE as CONF_TEMPLATE
from ..entities.settings import CONF_WHEN_ENTITY as CONF_WHEN_ENTITY
from ..entities.settings import CONF_WHEN_TEMPLATE as CONF_WHEN_TEMPLATE
from ..entities.settings import REMEMBERED_KEYS as REMEMBERED_KEYS
from ..entities.settings import TEMPLATE_KEYS as TEMPLATE_KEYS
from ..entities.settings import entities_of as entities_of
from ..entities.settings import ids_in_templates as ids_in_templates
from ..entities.settings import renamed as renamed
from ..entities.settings import rows_of as rows_of
from ..entities.settings import with_rows as with_rows

CONF_DURATION = "duration"
CONF_ORDER = "order"
CONF_COLOR = "color"
CONF_ONLY_ACTIVE = "only_active"
CONF_HOURS = "hours"
CONF_DATE = "date"
