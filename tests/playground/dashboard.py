"""A dashboard with the card, for the browser tests and the benchmark."""

import asyncio

from tests.playground.api import logged_in

PATH = "/wall-panels/0"
CARD = {"type": "custom:charpanel-card", "entity": "image.hall_screen"}


def add_panel_and_dashboard(home, cards):
    """Add the panel that has been discovered as a 20x4, and put cards on a dashboard at PATH."""

    async def add():
        async with logged_in(home.url) as api:
            await api.started()
            (flow,) = await api.discovered(1)
            await api.post(f"/api/config/config_entries/flow/{flow['flow_id']}", model="20x4")
            where = {"url_path": PATH.split("/")[1]}
            await api.ask("lovelace/dashboards/create", title="Panels", **where)
            await api.ask("lovelace/config/save", config={"views": [{"cards": cards}]}, **where)

    asyncio.run(add())
