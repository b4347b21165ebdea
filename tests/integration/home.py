"""What a user does in Home Assistant."""

import asyncio
from datetime import timedelta

from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import ServiceValidationError
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from charpanel.display.models import parse_model
from charpanel.panel.keys import NOT_READ
from tests.support.rigs import TWENTY_BY_FOUR
from tests.support.waiting import PATIENCE, eventually


class PageFlows:
    """The dialogs of pages, for a user who leaves the labels as they are."""

    def __init__(self, flows):
        self.async_init = flows.async_init
        self._flows = flows

    async def async_configure(self, flow_id, answers=None):
        step = await self._flows.async_configure(flow_id, answers)
        if step.get("step_id") != "labels":
            return step
        labels = {name: label for name, label in suggested(step).items() if label}
        return await self._flows.async_configure(flow_id, labels)


class Home:
    def __init__(self, hass, mosquitto, start_site):
        self.hass = hass
        self.flows = hass.config_entries.flow
        self.page_flows = PageFlows(hass.config_entries.subentries)
        self._mosquitto = mosquitto
        self._start_site = start_site

    def start_bridge(self, bus="pcf8574", panel="hall", model=None, extra=""):
        return self._start_site(self._mosquitto.url, extra, name=bus, model=model, panel=panel)

    async def discovered(self):
        await eventually(lambda: self.flows.async_progress_by_handler("charpanel"))
        (flow,) = self.flows.async_progress_by_handler("charpanel")
        return await self.flows.async_configure(flow["flow_id"])

    async def submit(self, form, **answers):
        return await self.flows.async_configure(form["flow_id"], answers)

    async def install(self, model=TWENTY_BY_FOUR, bus="pcf8574", panel="hall", extra=""):
        """Start a bridge that has no model, and take it through its discovery."""
        site = self.start_bridge(bus, panel, extra=extra)
        site.model = parse_model(model)
        site.entry = (await self.submit(await self.discovered(), model=model))["result"]
        assert site.entry.state is ConfigEntryState.LOADED
        await eventually(lambda: self.state(f"binary_sensor.{panel}_lcd"), "off")
        # Screens are reported once a second, so that of the panel with no model may still stand.
        await eventually(lambda: reported_dots(site) == site.rig.dots(site.model))
        return site

    async def stop_bridge(self, site):
        site.stop()
        await eventually(lambda: self.state(f"notify.{site.rig.config.id}"), "unavailable")

    async def restart_bridge(self, site):
        site.start()
        await eventually(lambda: self.state(f"notify.{site.rig.config.id}") != "unavailable")

    async def add_page(self, site, kind, order=None, **answers):
        """Add a page. An `order` is stored as it is, as earlier releases did."""
        form = await self.page_flows.async_init(
            (site.entry.entry_id, kind), context={"source": "user"}
        )
        result = await self.fill_in(form, answers)
        assert result["type"] == "create_entry"
        page = [*site.entry.subentries.values()][-1]
        if order is not None:
            data = {**page.data, "order": order}
            self.hass.config_entries.async_update_subentry(site.entry, page, data=data)
        return page

    async def edit_page(self, site, page, **answers):
        context = {"source": "reconfigure", "subentry_id": page.subentry_id}
        handler = site.entry.entry_id, page.subentry_type
        form = await self.page_flows.async_init(handler, context=context)
        return await self.fill_in(form, answers)

    async def fill_in(self, form, answers):
        """Answer a page's form, and accept whatever its preview shows."""
        result = await self.page_flows.async_configure(form["flow_id"], answers)
        if result.get("step_id", "").startswith("preview"):
            return await self.page_flows.async_configure(form["flow_id"], {"next_step_id": "save"})
        return result

    async def call(self, action, entity_id, context=None, /, **data):
        domain, name = action.split(".")
        await self.hass.services.async_call(
            domain, name, {"entity_id": entity_id, **data}, blocking=True, context=context
        )

    async def press(self, entity_id, key, **data):
        """Press a key, and again for as long as the panel says that it is too early."""
        async with asyncio.timeout(PATIENCE):
            while True:
                try:
                    return await self.call("charpanel.press", entity_id, key=key, **data)
                except ServiceValidationError as error:
                    if NOT_READ not in str(error):
                        raise
                await asyncio.sleep(0.05)

    def state(self, entity_id):
        return (state := self.hass.states.get(entity_id)) and state.state

    def attribute(self, entity_id, name):
        return (state := self.hass.states.get(entity_id)) and state.attributes.get(name)

    def pass_time(self, seconds):
        """Fire Home Assistant's timers. The bridge's clock is not touched."""
        async_fire_time_changed(self.hass, dt_util.utcnow() + timedelta(seconds=seconds))


def reported_dots(site):
    screen = site.entry.runtime_data.panel.screen
    return screen and [[bytes.fromhex(cell) for cell in row] for row in screen.dots]


def suggested(form, section=None):
    fields = form["data_schema"].schema
    return {
        str(key): (key.description or {}).get("suggested_value")
        for key in (fields[section].schema.schema if section else fields)
    }
