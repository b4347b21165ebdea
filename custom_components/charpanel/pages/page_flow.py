"""The base of the dialogs that add and edit pages: a form, and then a picture of the result."""

from typing import Any, ClassVar, override

from homeassistant.config_entries import (
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME, UnitOfTime
from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.data_entry_flow import section
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector
from homeassistant.helpers.typing import VolDictType

from ..const import ICONS_URL
from ..entities.renames import on_rename
from ..entities.settings import CONF_WHEN_ENTITY, CONF_WHEN_TEMPLATE, REMEMBERED_KEYS, renamed
from ..schema import vol
from ..subentry_flow import SubentryFlow
from ..words import async_word
from .page_preview import Picture, draw_preview
from .page_source import Source
from .settings import CONF_COLOR, CONF_DURATION, CONF_ORDER
from .titles import in_order, make_room, title_of

MORE = "more"
SAVE, BACK = "save", "back"
# The frontend takes a plain link to its own host for a page of its own.
LINK = {"link_start": f'<a href="{ICONS_URL}" target="_blank">', "link_end": "</a>"}

_BOX = selector.NumberSelectorMode.BOX


def whole_number(least: int, most: int) -> Any:
    """A field for a whole number."""
    box = selector.NumberSelectorConfig(min=least, max=most, mode=_BOX)
    return vol.All(selector.NumberSelector(box), vol.Coerce(int))


TIMING: VolDictType = {
    vol.Required(CONF_DURATION, default=10): selector.NumberSelector(
        selector.NumberSelectorConfig(
            min=1, max=3600, mode=_BOX, unit_of_measurement=UnitOfTime.SECONDS
        )
    ),
    # In the form it is the page's place in the list. One beyond either end means that end.
    vol.Optional(CONF_ORDER): whole_number(-999, 999),
}
COLOR: VolDictType = {vol.Optional(CONF_COLOR): selector.ColorRGBSelector()}
CONDITIONS: VolDictType = {
    vol.Optional(CONF_WHEN_ENTITY): selector.EntitySelector(),
    vol.Optional(CONF_WHEN_TEMPLATE): selector.TemplateSelector(),
}


class PageFlow(SubentryFlow):
    """The base of the dialogs that add or edit a page. The fields in `more` start folded."""

    source_class: ClassVar[type[Source]]
    default_name: str
    placeholders: ClassVar[dict[str, str]] = LINK
    content: ClassVar[VolDictType] = {}
    more: ClassVar[VolDictType] = CONDITIONS
    _subentry_deleted = "page_deleted"

    def __init__(self) -> None:
        self._title = ""
        self._settings: dict[str, Any] = {}
        # The place that the form showed, and another that was asked for.
        self._shown_place = 0
        self._new_place: int | None = None
        # The entities that were renamed since the form was shown, which still has their old ids.
        self._new_ids: dict[str, str] = {}
        self._stop_listening: CALLBACK_TYPE | None = None

    @callback
    @override
    def async_remove(self) -> None:
        if self._stop_listening:
            self._stop_listening()

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add a page."""
        return await self._step(user_input)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Edit a page."""
        if not self._settings and (page := self._edited()):
            self._title, self._settings = title_of(page), dict(page.data)
        return await self._step(user_input)

    async def async_step_preview(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Show the page's screens, or say why not. With a bridge too old for that, save it."""
        self._edited()
        entry, loaded, choices = self._get_entry(), self._loaded(), self._preview_choices()
        if not (loaded and loaded.panel.online):
            return self.async_show_menu(step_id="preview_offline", menu_options=choices)
        try:
            picture = await draw_preview(self.hass, entry, self.source_class, self._settings)
        except HomeAssistantError as error:
            # A template may fail only for now, such as while its sensor is unavailable.
            return self.async_show_menu(
                step_id="preview_failed",
                menu_options=[BACK, SAVE],
                description_placeholders={"error": str(error).replace("`", "'")},
            )
        if not picture:
            return await self.async_step_save()
        if picture.blank:
            return self.async_show_menu(step_id="preview_empty", menu_options=choices)
        return self.async_show_menu(
            step_id="preview",
            menu_options=choices,
            description_placeholders={"picture": picture.url, "note": await self._note(picture)},
        )

    async_step_preview_failed = async_step_preview
    async_step_preview_offline = async_step_preview
    async_step_preview_empty = async_step_preview

    async def async_step_back(self, user_input: None = None) -> SubentryFlowResult:
        """Go back to the page's form."""
        return await self._form()

    async def async_step_save(self, user_input: None = None) -> SubentryFlowResult:
        """Save the page."""
        data = dict(self._settings)
        page = self._edited()
        if page and self._new_place in (None, self._place()):
            data[CONF_ORDER] = page.data[CONF_ORDER]
        else:
            data[CONF_ORDER] = make_room(self.hass, self._get_entry(), page, self._new_place)
        return self._save(self._title, data)

    def _place(self) -> int:
        """The page's place in the list. A new one is last."""
        page = self._edited()
        pages = in_order(self._get_entry())
        return (pages.index(page) if page else len(pages)) + 1

    def _follow_rename(self, old: str, new: str) -> None:
        self._settings = renamed(self._settings, {old: new})
        earlier = {first: new if last == old else last for first, last in self._new_ids.items()}
        self._new_ids = {old: new} | earlier

    def _preview_choices(self) -> list[str]:
        """The steps that the preview leads to."""
        return [SAVE, BACK]

    async def _note(self, picture: Picture) -> str:
        """What the preview says under its picture."""
        key = {None: "more_screens", 1: "one_screen"}.get(picture.screens, "screens")
        notes = [
            (await self._words(key)).format(count=picture.screens),
            await self._words("first_screens") if picture.screens and not picture.complete else "",
            await self._words("skipped") if picture.skipped else "",
        ]
        return " ".join(filter(None, notes))

    async def _step(self, user_input: dict[str, Any] | None) -> SubentryFlowResult:
        self._edited()
        self._stop_listening = self._stop_listening or on_rename(self.hass, self._follow_rename)
        if user_input is None:
            return await self._form()
        data = dict(user_input)
        data |= {key: value for key, value in data.pop(MORE, {}).items() if value}
        data = renamed(data, self._new_ids)
        data |= {key: self._settings[key] for key in REMEMBERED_KEYS if key in self._settings}
        if (place := data.pop(CONF_ORDER, self._shown_place)) != self._shown_place:
            self._new_place = place
        self._title = data.pop(CONF_NAME).strip() or await self._translated_default_name()
        return await self._accept(data)

    async def _accept(self, settings: dict[str, Any]) -> SubentryFlowResult:
        """Take the form's answers, and go on to the next step."""
        self._settings = settings
        if empty := [str(key) for key in self.content if settings.get(str(key)) in ("", [])]:
            return await self._form({empty[0]: "empty"})
        return await self.async_step_preview()

    async def _content_fields(self) -> VolDictType:
        """The fields that say what the page shows."""
        return self.content

    def _suggested(self) -> dict[str, Any]:
        """The settings as the form's fields take them."""
        return self._settings

    async def _form(
        self, errors: dict[str, str] | None = None, **details: str
    ) -> SubentryFlowResult:
        place = self._place()
        self._shown_place = place if self._new_place is None else self._new_place
        self._new_ids = {}
        content = await self._content_fields()
        name: VolDictType = {
            vol.Required(CONF_NAME, default=await self._translated_default_name()): str
        }
        fields = self.more | (COLOR if self._has_color() else {})
        more = {str(key): self._settings[str(key)] for key in fields if key in self._settings}
        folded: VolDictType = {
            vol.Optional(MORE): section(vol.Schema(fields), {"collapsed": not more})
        }
        current = {**self._suggested(), MORE: more, CONF_ORDER: self._shown_place} | (
            {CONF_NAME: self._title} if self._title else {}
        )
        schema = vol.Schema(name | content | TIMING | folded)
        return self.async_show_form(
            step_id=self.source,
            data_schema=self.add_suggested_values_to_schema(schema, current),
            errors=errors,
            description_placeholders=self.placeholders | details,
            last_step=False,
        )

    def _has_color(self) -> bool:
        return CONF_COLOR in self._settings or self._has_feature("color")

    async def _translated_default_name(self) -> str:
        return await self._words(self.handler[1], "name") or self.default_name

    async def _words(self, key: str, group: str = "page_dialog") -> str:
        """Translate what the frontend cannot, into the home's language."""
        return await async_word(self.hass, group, key)
