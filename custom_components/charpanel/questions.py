"""Asking a question on the display, and waiting for its answer."""

import asyncio
from contextlib import ExitStack
from typing import Any

from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import service
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.ulid import ulid_now

from .const import DOMAIN, PAGE_PREFIX
from .entity import CharpanelEntity
from .runtime_data import CharpanelConfigEntry

WAIT_FOR = "wait_for"
QUESTION_PREFIX = f"{PAGE_PREFIX}q-"
# The ids of the questions whose answers are waited for.
_ASKED: HassKey[set[str]] = HassKey(f"{DOMAIN}_asked")


def notification_fields(entity: CharpanelEntity, call: ServiceCall) -> dict[str, Any]:
    """The keys of an action's `notify` command. An earlier bridge would complain of `sound`."""
    fields = service.remove_entity_service_fields(call)
    fields.pop(WAIT_FOR, None)
    if not entity.panel.has_feature("sound"):
        fields.pop("sound", None)
    return fields


@callback
def withdraw_leftover_questions(hass: HomeAssistant, entry: CharpanelConfigEntry) -> None:
    """Dismiss any question that nobody waits for, as after a crash, whenever a panel shows one."""
    panel, withdrawn = entry.runtime_data.panel, None

    @callback
    def on_report() -> None:
        nonlocal withdrawn
        id_ = (panel.state.shown_id or "") if panel.online and panel.state else ""
        before = withdrawn
        leftover = id_.startswith(QUESTION_PREFIX) and id_ not in hass.data.get(_ASKED, ())
        if (withdrawn := id_ if leftover else None) and withdrawn != before:
            entry.runtime_data.sent_content.record("dismiss", {"id": id_})
            sending = panel.send_without_waiting("dismiss", id=id_)
            entry.async_create_background_task(hass, sending, "charpanel question")

    for name in ("state", "availability"):
        entry.async_on_unload(panel.listen(name, on_report))
    on_report()


async def ask(entity: CharpanelEntity, call: ServiceCall) -> ServiceResponse:
    """Show a question, and return the choice: None if there was none or the panel went offline."""
    panel, id_ = entity.panel, QUESTION_PREFIX + ulid_now()
    panel.require_feature("choices")
    sent_content = entity.entry.runtime_data.sent_content
    fields = notification_fields(entity, call)
    ended = asyncio.Event()
    response: dict[str, Any] = {}

    @callback
    def on_answer() -> None:
        if panel.answer and panel.answer.id == id_:
            response.setdefault("choice", panel.answer.choice)
            ended.set()

    @callback
    def on_availability() -> None:
        if not panel.online:
            ended.set()

    with ExitStack() as listeners:
        (asked := call.hass.data.setdefault(_ASKED, set())).add(id_)
        listeners.callback(asked.discard, id_)
        for name, listener in (
            ("answer", on_answer),
            ("availability", on_availability),
            ("stop", ended.set),
        ):
            listeners.callback(panel.listen(name, listener))
        try:
            await entity.send_and_record("notify", id=id_, **fields)
            await ended.wait()
        except HomeAssistantError:
            # The panel may go between the question and its reply.
            if not ended.is_set():
                raise
        finally:
            sent_content.record("dismiss", {"id": id_})
            if not response:
                # Nobody waits for it any more, so nobody must be led to answer it.
                await panel.send_without_waiting("dismiss", id=id_)
    return response or {"choice": None}


async def ask_until_first(entities: list[CharpanelEntity], call: ServiceCall) -> str | None:
    """Ask on every panel, and withdraw the question at the first choice.

    A panel's failure counts only if no other panel brings a choice.
    """
    questions = [asyncio.create_task(ask(entity, call)) for entity in entities]
    failures: list[HomeAssistantError] = []
    try:
        for question in asyncio.as_completed(questions):
            try:
                response = await question
            except HomeAssistantError as error:
                failures.append(error)
            else:
                if response and isinstance(choice := response["choice"], str):
                    return choice
    finally:
        for task in questions:
            task.cancel()
        await asyncio.gather(*questions, return_exceptions=True)
    if failures:
        raise failures[0]
    return None
