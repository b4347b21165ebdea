"""The rule for names, over the installed integrations and two whole homes.

Each word of a name is on its row, or went for a listed reason. The reasons are spelt out here
afresh, so that a word which the code drops by mistake is not excused by the code's own lists.
"""

import re

import pytest
from homeassistant.helpers import entity_registry as er

from charpanel.display.models import parse_model
from custom_components.charpanel.entities.registries import area_name, device_of
from custom_components.charpanel.locale_formats import async_formats
from custom_components.charpanel.pages.rows import RowSettings, build_rows
from custom_components.charpanel.pages.screens import lay_out
from tests.integration import homes
from tests.integration.households import DEVICES, Household

pytestmark = pytest.mark.freeze_time(homes.NOW)

MODELS = [*map(parse_model, ("8x2", "12x2", "16x1", "16x2", "20x4"))]
# For each kind: how its word starts in our languages, and the icon or the unit that says it.
KINDS = {
    "temperature": ("temp|isttemp", r"\d ?°"),
    "humidity": ("humid|humedad|luftfeucht|luchtvocht", ":humidity:"),
    "battery": ("bat|akku", r":battery\b"),
    "power": ("power|leistung|puissance|potencia|vermogen", r"\d ?k?W"),
    "energy": ("[eé]nerg", r"\d ?[kM]Wh"),
    "voltage": ("volt|spann|tensi", r"\d ?V"),
    "pressure": ("pres|dru", r"\d ?(hPa|psi|bar)"),
    "duration": ("time|zeit|rest.*zeit|temps|tiempo|tijd", ":clock:"),
    "door": ("door|tür", ":door:"),
    "window": ("window|fenster", ":window:"),
    "lock": ("lock|schloss", ":(un)?lock:"),
}
PLAIN = "current|actual|actuel|aktuell|huidig|ist$|level|nive|percentage|relati|de$|la$"
REMAINING = "remaining|left|verbleibend|restant|resterend"


def words(text):
    return re.findall(r"\w+", re.sub(r":[a-z]+(\(.*?\))?:", " ", text).lower())


def rows_on(lines, height):
    """The text of each row, with the heading above it on its screen."""
    for top in range(0, len(lines), height):
        heading = text = ""
        for line in lines[top : top + height]:
            if line.endswith(":\u2060"):
                heading = line
                continue
            if not text and not line.startswith(" "):
                heading = ""
            text += f" {line}" * bool(line)
            if "\t" in line or height == 1:
                yield heading + text
                text = ""
        assert not text, "a row goes on to the next screen"


def lost_words(hass, entity_id, row):
    state, entry = hass.states.get(entity_id), er.async_get(hass).async_get(entity_id)
    device = device_of(hass, entry)
    missing = {*words(state.name)} - {*words(row)}
    if entry.name:
        return {*words(entry.name)} - {*words(row)}
    kind = state.attributes.get("device_class", state.domain)
    device_name = words(device.name_by_user or device.name) if device else []
    own = words(state.name)[len(device_name) :]
    start, sign = KINDS.get(kind, ("$", "$^"))
    if own and re.search(sign, row):
        extra = REMAINING if kind == "duration" else PLAIN
        if all(re.match(f"{start}|{extra}", word) for word in own):
            missing -= {*own} - {*device_name}
        elif re.match(start, own[-1]):
            missing -= {own[-1]}
    if device and not device.name_by_user and kind not in ("battery", "lock"):
        product = words(f"{device.manufacturer} {device.model} sensor capteur")
        spare = {w for w in device_name if w in product or (re.search(r"\d", w) and len(w) > 5)}
        area = words(area_name(hass, entry))
        if {*device_name} - spare <= {*words(row)} and {*device_name} & {*words(row)}:
            missing -= spare
        elif kind in ("temperature", "humidity") and area and {*area} <= {*words(row)}:
            real = [w for w in device_name if w not in spare and w.isalpha() and len(w) > 3]
            missing -= set() if real else {*device_name}
    return missing


async def check(hass, pages):
    formats = await async_formats(hass)
    for page in pages:
        built = build_rows(hass, formats, [*map(RowSettings, page)])
        for model in MODELS:
            rows = [*rows_on(lay_out(built, model.columns, model.rows), model.rows)]
            assert len({*rows}) == len(page), (model.part, rows)
            for entity_id, row in zip(page, rows, strict=True):
                name = hass.states.get(entity_id).name
                assert not lost_words(hass, entity_id, row), (model.part, name, row)


@pytest.mark.parametrize("language", DEVICES)
async def test_no_name_of_an_installed_integration_loses_a_word(hass, language, long_run):
    await (house := Household(hass)).speak(language)
    pages = house.pages(language, 1 if long_run else 0.1)
    assert len(pages) > 50
    await check(hass, [[entity_id for entity_id, _ in page] for page in pages])


@pytest.mark.parametrize("language", homes.PLACES)
async def test_no_name_in_a_whole_home_loses_a_word(hass, language):
    pages = await homes.build(hass, language)
    # What a player plays takes the place of a value, and has a test of its own.
    await check(hass, [[one for one in page if "media_player" not in one] for page in pages])
