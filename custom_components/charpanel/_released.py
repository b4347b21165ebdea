"""Keeps the public names of releases 1.0.0 and 1.1.0 working where they were.

Nothing else in the integration uses these names. Those that are new after 1.1.0 are internal, so
they are never added here.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import ModuleType, SimpleNamespace
from typing import Any, override

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import HomeAssistant

from .entities.names import names_of
from .locale_formats import Formats, home_settings
from .pages.kinds import SOURCES
from .pages.preview import draw_preview
from .pages.rows import RowSettings, build_rows, lay_out
from .pages.sources import Source
from .panel import Panel
from .reports import Info, Model
from .runtime_data import CharpanelConfigEntry, CharpanelData

PACKAGE = __name__.rpartition(".")[0]

# A key is a module, a `module:name` or a `module:Class.method`, as it was released. A module that
# has moved takes its names with it, so those are listed only if they were renamed or left it.
# The package imports each new place anyway, so no look-up reads a file in the event loop.
MOVED = {
    # Modules.
    "belongings": "sent_content",
    "clock": "clock_sync",
    "entry": "runtime_data",
    "formats": "locale_formats",
    "pages.activity": "entities.active_states",
    "pages.icons": "entities.icons",
    "pages.names": "entities.names",
    "pages.readings": "entities.state_text",
    "pages.renames": "pages.entity_renames",
    "picture": "screen_png",
    # Functions, classes and constants.
    "belongings:Belongings": "sent_content:SentContent",
    "belongings:MOST_KEPT": "sent_content:MAX_ITEMS",
    "entity:remove_others": "entity:remove_stale_entities",
    "entry:RuntimeData": "_released:RuntimeData",
    "pages.activity:AT_REST": "entities.active_states:INACTIVE_STATES",
    "pages.flows:ClockPageFlow": "pages.kinds.clock:ClockPageFlow",
    "pages.flows:EntitiesPageFlow": "pages.kinds.entities:EntitiesPageFlow",
    "pages.flows:TemplatePageFlow": "pages.kinds.template:TemplatePageFlow",
    "pages.sources:ClockSource": "pages.kinds.clock:ClockSource",
    "pages.sources:EntitiesSource": "pages.kinds.entities_source:EntitiesSource",
    "pages.sources:TemplateSource": "pages.kinds.template:TemplateSource",
    "pages.flows:PAGE_FLOWS": "pages.kinds:PAGE_FLOWS",
    "pages.sources:SOURCES": "pages.kinds:SOURCES",
    "pages.preview:preview": "_released:preview",
    "pages.names:Words": "_released:Words",
    "pages.names:name_choices": "_released:name_choices",
    "pages.publisher:REPAIR_WIDTH": "pages.repairs:REPAIR_WIDTH",
    "pages.readings:LARGEST": "entities.state_formatter:LARGEST",
    "pages.readings:Reading": "entities.state_text:StateText",
    "pages.readings:Subject": "entities.state_formatter:StateFormatter",
    "pages.readings:read": "entities.state_text:format_state",
    "pages.rows:NO_VALUE": "entities.state_text:NO_VALUE",
    "pages.rows:ROOMY": "pages.row_layout:WIDE_COLUMNS",
    "pages.rows:SCROLLING_ROOM_OF_ONE_ROW": "pages.row_layout:SCROLLING_ROOM_OF_ONE_ROW",
    "pages.rows:Wanted": "pages.rows:RowSettings",
    "pages.rows:describe": "pages.rows:build_rows",
    "pages.rows:entity_rows": "_released:entity_rows",
    "pages.sources:CONF_DURATION": "pages.settings:CONF_DURATION",
    "pages.sources:CONF_ORDER": "pages.settings:CONF_ORDER",
    "pages.sources:CONF_TEMPLATE": "pages.settings:CONF_TEMPLATE",
    "pages.sources:FENCE": "pages.templates:FENCE",
    "pages.templates:Rendering": "pages.templates:TrackedTemplate",
    "panel:visit": "panel:temporary_panel",
    "reports:Offer": "reports:ModelOption",
    "select:LONGEST_TITLE": "pages.titles:LONGEST_TITLE",
    # Methods.
    "belongings:Belongings.note": "sent_content:SentContent.record",
    "belongings:Belongings.take_back": "sent_content:SentContent.remove_from",
    "entity:CharpanelEntity.put": "entity:CharpanelEntity.send_and_record",
    "formats:Formats.names": "locale_formats:Formats.clock_names",
    "pages.readings:Subject.when": "entities.state_formatter:StateFormatter.date_or_time",
    "pages.readings:Subject.words": "entities.state_formatter:StateFormatter.translated",
    "panel:Panel.forget": "panel:Panel.clear_retained",
    "panel:Panel.has": "panel:Panel.has_feature",
    "panel:Panel.need": "panel:Panel.require_feature",
    "panel:Panel.post": "panel:Panel.send_without_waiting",
    "panel:Panel.tell": "panel:Panel.send_or_queue",
}

type Words = list[str]


class RuntimeData(CharpanelData):
    """`CharpanelData`, with the parameters that it had. Release 1.0.0 had only the first three."""

    def __init__(
        self, panel: Panel, info: Info, model: Model, belongings: Any = None, formats: Any = None
    ) -> None:
        super().__init__(panel, info, model, belongings, formats)


def entity_rows(hass: HomeAssistant, entity_ids: Sequence[str], columns: int) -> list[str]:
    """One line of markup for each entity."""
    rows = build_rows(hass, Formats(home_settings(hass)), [*map(RowSettings, entity_ids)])
    return lay_out(rows, columns, 1)


async def preview(
    hass: HomeAssistant, entry: CharpanelConfigEntry, kind: str, settings: Mapping[str, Any]
) -> str | None:
    """A page's picture, as a `data:` URL."""
    picture = await draw_preview(hass, entry, SOURCES[kind], settings)
    return picture.url if picture else None


def name_choices(hass: HomeAssistant, entity_ids: Sequence[str]) -> list[list[str]]:
    """For each entity, what it may be called, the best first."""
    return [[*map(str, names_of(hass, entity_id))] for entity_id in entity_ids]


def _also_taking_a_model(init: Callable[..., None]) -> Callable[..., None]:
    """Wrap the constructor of `Source`, which in release 1.0.0 took `model` in place of `data`."""

    @wraps(init)
    def accept(
        self: Source,
        hass: HomeAssistant,
        page: ConfigSubentry,
        data: Any = None,
        *args: Any,
        **kwargs: Any,
    ) -> None:
        if isinstance(data := kwargs.pop("model", data), Model):
            data = SimpleNamespace(model=data, formats=Formats(home_settings(hass)))
        init(self, hass, page, data, *args, **kwargs)

    return accept


def install() -> None:
    """Make the old modules, names and methods work."""
    for old, new in MOVED.items():
        if ":" not in old:
            sys.modules[f"{PACKAGE}.{old}"] = module = _load(new)
            parent, _, name = f"{PACKAGE}.{old}".rpartition(".")
            setattr(sys.modules[parent], name, module)
        elif "." in old.partition(":")[2]:
            setattr(_load(new.rpartition(".")[0]), old.rpartition(".")[2], _load(new))
    CharpanelData.belongings = property(attrgetter("sent_content"))  # type: ignore[attr-defined]
    Source.__init__ = _also_taking_a_model(Source.__init__)  # type: ignore[method-assign]
    for name in _OLD_NAMES.keys() & sys.modules.keys():
        _add_old_names(sys.modules[name])
    # If the package is imported afresh, its finder replaces the earlier one.
    others = [finder for finder in sys.meta_path if type(finder).__module__ != __name__]
    sys.meta_path[:] = [_Finder(), *others]


def _load(place: str) -> Any:
    module, _, name = place.partition(":")
    found = import_module(f"{PACKAGE}.{module}")
    return attrgetter(name)(found) if name else found


def _old_names() -> dict[str, dict[str, str]]:
    """For each of today's modules, the old names that it answers to, and their new places."""
    modules: dict[str, dict[str, str]] = {}
    for old, new in MOVED.items():
        module, _, name = old.partition(":")
        if name.isidentifier():
            modules.setdefault(f"{PACKAGE}.{MOVED.get(module, module)}", {})[name] = new
    return modules


_OLD_NAMES = _old_names()


def _add_old_names(module: ModuleType) -> None:
    places = _OLD_NAMES[module.__name__]

    def old_name(name: str) -> Any:
        if name not in places:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return _load(places[name])

    vars(module)["__getattr__"] = old_name


class _Loader(SourceFileLoader):
    """Loads a module as usual, and then adds its old names."""

    @override
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)


class _Finder:
    """Gives `_Loader` the modules with old names that are imported later, such as a platform."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name in _OLD_NAMES else None
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin)
        return spec
