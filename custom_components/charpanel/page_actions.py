"""The actions that set, show and remove a page, by its title or its name."""

import re
from unicodedata import normalize
from zlib import crc32

from homeassistant.const import CONF_NAME
from homeassistant.core import ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import service
from homeassistant.util import slugify

from .const import PAGE_PREFIX
from .entity import CharpanelEntity
from .errors import invalid
from .pages.of_entry import pages_of
from .pages.titles import LONGEST_TITLE, page_labels, title_of

NAME = re.compile(r"[\w-]{1,32}")
# Every bridge knows these, even while they are not in its list of pages.
ALWAYS_THERE = ("main", "next", "previous")


async def set_page(entity: CharpanelEntity, call: ServiceCall) -> None:
    """Add a page, or change one that an action has added."""
    fields = service.remove_entity_service_fields(call)
    title = fields.pop(CONF_NAME).strip()
    name = _own_name(title)
    # A plain name always makes a page of its own, whatever a dialog's page is called.
    is_plain = name == title.lower()
    if not is_plain and name not in entity.reported.pages and _in_a_dialog(entity, title):
        raise invalid("dialog_page", title=title)
    sent_content = entity.entry.runtime_data.sent_content
    await sent_content.send(entity.panel, f"page/{name}/set", fields, None if is_plain else title)
    entity.panel.refresh_state()


async def show_page(entity: CharpanelEntity, call: ServiceCall) -> None:
    """Turn to a page, and hold it."""
    title = call.data["page"].strip()
    name = _listed(entity, title) or _name_for(title)
    try:
        # The bridge may have a page that it has not reported yet.
        await entity.panel.show(name, call.data["hold"])
    except ServiceValidationError:
        if name in (*entity.reported.pages, *ALWAYS_THERE):
            raise
        if _in_a_dialog(entity, title):
            raise invalid("hidden_page", title=title, panel=entity.entry.title) from None
        raise _no_such_page(entity, title) from None
    entity.entry.runtime_data.sent_content.record("show", {"hold": call.data["hold"]})


async def remove_page(entity: CharpanelEntity, call: ServiceCall) -> None:
    """Remove a page that was sent to the panel. It is no mistake if its lifetime has passed."""
    title = call.data[CONF_NAME].strip()
    name = _name_for(title)
    sent = entity.entry.runtime_data.sent_content.page_titles()
    if name not in (*entity.reported.pages, *sent, "main"):
        listed = _listed(entity, title) or ""
        if listed.startswith(PAGE_PREFIX) or _in_a_dialog(entity, title):
            raise invalid("dialog_page", title=title)
        if not listed:
            _own_name(title)
            raise _no_such_page(entity, title)
        name = listed
    await entity.send_and_record(f"page/{_own_name(name)}/set", text="")


def _name_for(title: str) -> str:
    """The bridge's name for a title. Titles that differ in more than case and spaces differ."""
    words = "_".join(normalize("NFC", title).lower().split())
    if NAME.fullmatch(words):
        return words
    return f"{slugify(words)[:23]}_{crc32(words.encode(errors='replace')):08x}"


def _own_name(title: str) -> str:
    """The name for a page that an action may change."""
    name = _name_for(title)
    if not re.fullmatch(rf"[^/+#\n]{{1,{LONGEST_TITLE}}}", title) or name.startswith(PAGE_PREFIX):
        raise invalid("invalid_name", name=title, prefix=PAGE_PREFIX)
    return name


def _listed(entity: CharpanelEntity, title: str) -> str | None:
    """The name of the page that the select lists with this title, in this case if there is one."""
    labels = page_labels(entity.entry)
    alike = [name for name, label in labels.items() if label.casefold() == title.casefold()]
    return min(alike, key=lambda name: labels[name] != title, default=None)


def _in_a_dialog(entity: CharpanelEntity, title: str) -> bool:
    pages = pages_of(entity.entry)
    return any(title_of(page).strip().casefold() == title.casefold() for page in pages)


def _no_such_page(entity: CharpanelEntity, title: str) -> ServiceValidationError:
    pages = ", ".join(page_labels(entity.entry).values())
    return invalid("no_such_page", title=title, panel=entity.entry.title, pages=pages)
