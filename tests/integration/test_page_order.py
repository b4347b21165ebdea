"""The order of a panel's pages, and copies of them."""

import random

from tests.integration.home import suggested
from tests.integration.test_page_options import edit_form_of, form_of
from tests.support.waiting import eventually


def titles(site):
    return sorted(page.title for page in site.entry.subentries.values())


async def add(home, site, name, **more):
    return await home.add_page(site, "template", name=name, template=name, duration=600, **more)


async def test_the_list_shows_the_order_and_the_names_stay(home, hall):
    zoo = await add(home, hall, "Zoo")
    assert titles(hall) == ["Zoo"]
    await add(home, hall, "2. Floor")
    first = await add(home, hall, "Bins", order=-1)
    await eventually(lambda: titles(hall), ["1 · Bins", "2 · Zoo", "3 · 2. Floor"])
    await eventually(
        lambda: home.attribute("select.hall_page", "options"),
        ["Bins", "Zoo", "2. Floor", "rotating"],
    )
    await home.call("charpanel.show_page", "notify.hall", page="Bins")
    assert hall.top() == "Bins"
    await home.edit_page(hall, zoo, name="Zoo", template="Zoo", order=5)
    home.hass.config_entries.async_remove_subentry(hall.entry, first.subentry_id)
    await eventually(lambda: titles(hall), ["1 · 2. Floor", "2 · Zoo"])


async def test_order_is_the_place_in_the_list(home, hall):
    pages = {name: await add(home, hall, name) for name in "ABCD"}
    names, dice = [*pages], random.Random(1)
    for name in dice.choices(names, k=10):
        form = await edit_form_of(home, hall, pages[name])
        assert suggested(form)["order"] == names.index(name) + 1
        place = dice.randint(1, 5)
        await home.fill_in(form, {"name": name, "template": name, "order": place})
        names.remove(name)
        names.insert(place - 1, name)
        await eventually(lambda: titles(hall), [f"{n} · {one}" for n, one in enumerate(names, 1)])
    form = await form_of(home, hall, "template")
    assert suggested(form)["order"] == 5
    await home.fill_in(form, {"name": "New", "template": "New", "order": 2})
    names.insert(1, "New")
    await eventually(lambda: home.attribute("select.hall_page", "options"), [*names, "rotating"])


async def test_stored_orders_stay_and_a_programs_page_keeps_its_place_among_them(home, hall):
    late, early = await add(home, hall, "Late", order=20), await add(home, hall, "Early", order=-5)
    await home.call("charpanel.set_page", "notify.hall", name="Tea", text="Ready", order=10)
    await home.edit_page(hall, late, name="Late", template="Changed", order=2)
    await add(home, hall, "New")
    assert (early.data["order"], late.data["order"]) == (-5, 20)
    await eventually(
        lambda: home.attribute("select.hall_page", "options"),
        ["Early", "tea", "Late", "New", "rotating"],
    )


async def test_pages_are_copied_in_their_order_and_are_then_their_own(home, hall):
    async def open_dialog(site):
        return await home.page_flows.async_init(
            (site.entry.entry_id, "copy"), context={"source": "user"}
        )

    pages = [await add(home, hall, name) for name in "FEDCBA"]
    assert (await open_dialog(hall))["reason"] == "nothing_to_copy"
    desk = await home.install("8x2", "rpi-4", "desk")
    form = await open_dialog(desk)
    assert (await home.fill_in(form, {}))["errors"] == {"pages": "empty"}
    chosen = [page.subentry_id for page in reversed(pages[1:])]
    assert (await home.fill_in(form, {"pages": chosen}))["reason"] == "copied"
    await home.edit_page(hall, pages[1], name="E", template="Changed")
    await eventually(lambda: home.attribute("select.desk_page", "options"), [*"EDCBA", "rotating"])
    await eventually(desk.top, "E")
