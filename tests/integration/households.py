"""Devices as people name them, with the entities of the installed Home Assistant's integrations."""

import json
import random
from functools import cache
from itertools import count
from pathlib import Path

import homeassistant.components
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations
from pytest_homeassistant_custom_component.common import MockConfigEntry

COMPONENTS = Path(homeassistant.components.__file__).parent
# A device and its area. One with a bar has only a make and a model for a name.
DEVICES = {
    "en": """Washing machine, Utility room; Greenhouse, Garden; Dishwasher, Kitchen; Car, Garage;
        Phone, Hall; Heat pump, Basement; Front Door, Porch; Anna's iPhone, Office; Solar, Roof;
        Living room lamp, Living room; Living room TV, Living room; 3D printer, Workshop;
        Bedroom 1, Upstairs; Bedroom 2, Upstairs; Tumble dryer, Utility room; Pond pump, Garden;
        Shelly|Plus 1PM, Loft; Aqara|Temperature Sensor, Master bedroom; IKEA|VINDSTYRKA, Nursery;
        Electricity meter, Hall; Robot vacuum, Kitchen; NAS, Office; Weather station, Garden""",
    "de": """Waschmaschine, Keller; Gewächshaus, Garten; Geschirrspüler, Küche; Auto, Garage;
        Handy, Flur; Wärmepumpe, Keller; Haustür, Flur; Annas iPhone, Büro; Wechselrichter, Dach;
        Heizung Wohnzimmer, Wohnzimmer; Heizung Bad, Bad; Kühlschrank, Küche; Trockner, Keller;
        Kinderzimmer 1, Oben; Kinderzimmer 2, Oben; Stromzähler, Keller; Saugroboter, Flur;
        Shelly|Plus 1PM, Dachboden; AVM|FRITZ!DECT 301, Schlafzimmer; Wetterstation, Garten""",
    "fr": """Lave-linge, Buanderie; Pompe à chaleur, Cave; Porte d'entrée, Entrée; Voiture, Garage;
        Téléphone de Zoé, Bureau; Chambre 1, Étage; Chambre 2, Étage; Capteur salon, Salon;
        Shelly|Plus 1PM, Grenier; Netatmo|NAMain, Salon; Compteur Linky, Entrée""",
    "es": """Lavadora, Lavadero; Bomba de calor, Sótano; Puerta principal, Entrada; Coche, Garaje;
        Móvil de Ana, Oficina; Dormitorio 1, Arriba; Dormitorio 2, Arriba; Sensor del salón, Salón;
        Shelly|Plus 1PM, Ático; Tuya|TS0201, Cocina; Placas solares, Tejado""",
    "nl": """Wasmachine, Bijkeuken; Warmtepomp, Kelder; Voordeur, Hal; Auto, Garage; P1 meter, Hal;
        Telefoon van Anna, Kantoor; Slaapkamer 1, Boven; Slaapkamer 2, Boven; Vaatwasser, Keuken;
        Shelly|Plus 1PM, Zolder; Tado|VA02, Woonkamer; Zonnepanelen, Dak""",
}
# The translations do not say what an entity measures, but its key often does.
KINDS = {
    "temp": ("temperature", "°C", "21.5"),
    "humid": ("humidity", "%", "48"),
    "battery": ("battery", "%", "64"),
    "energy": ("energy", "kWh", "1234.5"),
    "power": ("power", "W", "850"),
    "volt": ("voltage", "V", "231"),
    "pressure": ("pressure", "hPa", "1013"),
    "duration": ("duration", "min", "42"),
    "remaining": ("duration", "min", "42"),
    "distance": ("distance", "km", "320"),
    "range": ("distance", "km", "320"),
    "last": ("timestamp", None, "2026-12-22T10:48:00+00:00"),
    "level": (None, "%", "40"),
    "usage": (None, "%", "12"),
}


@cache
def corpus(language):
    """For each integration, the key, the name and the states of each of its entities."""
    found = []
    for path in sorted(COMPONENTS.glob(f"*/translations/{language}.json")):
        domains = json.loads(path.read_text()).get("entity", {}).values()
        named = [
            (key, words["name"], [*words.get("state", {}).values()])
            for entities in domains
            for key, words in entities.items()
            if "{" not in words.get("name", "{")
        ]
        found += [named] * bool(named)
    return found


class Household:
    def __init__(self, hass):
        self.hass = hass
        self._numbers = count()
        self.entry = MockConfigEntry(domain="acme")
        self.entry.add_to_hass(hass)

    async def speak(self, language):
        await self.hass.config.async_update(
            language=language, country={"en": "GB"}.get(language, "DE"), time_zone="Europe/Berlin"
        )
        domains = ["sensor", "binary_sensor", "lock", "climate", "switch", "light"]
        for domain in domains:
            self.hass.config.components.add(domain)
        await async_get_translations(self.hass, language, "entity_component", domains)

    def device(self, name, area=None, **facts):
        if "|" in name:
            facts["manufacturer"], facts["model"] = name.split("|")
        devices = dr.async_get(self.hass)
        device = devices.async_get_or_create(
            config_entry_id=self.entry.entry_id,
            identifiers={("acme", str(next(self._numbers)))},
            name=name.replace("|", " "),
            **facts,
        )
        area_id = area and ar.async_get(self.hass).async_get_or_create(area).id
        return devices.async_update_device(device.id, area_id=area_id)

    def entity(self, device, name, kind=None, unit=None, state="1", domain="sensor", **more):
        entry = er.async_get(self.hass).async_get_or_create(
            domain,
            "acme",
            str(next(self._numbers)),
            device_id=device and device.id,
            has_entity_name=True,
            original_name=name,
        )
        full = " ".join(filter(None, (device and device.name, name)))
        attributes = {"friendly_name": full, "device_class": kind, "unit_of_measurement": unit}
        attributes = {key: value for key, value in (attributes | more).items() if value}
        self.hass.states.async_set(entry.entity_id, state, attributes)
        return entry.entity_id

    def pages(self, language, share):
        """A share of the corpus, in pages of six rows, each an entity and its device."""
        dice = random.Random(1)
        places = [place.strip().split(", ") for place in DEVICES[language].split(";")]
        rows = []
        for sensors in corpus(language):
            # Rows of one device are the hardest to tell apart, so they stay together in threes.
            for start in range(0, len(sensors), 3):
                if dice.random() < share:
                    device = self.device(*dice.choice(places))
                    rows.append([(self._sensor(device, *s), device) for s in sensors[start:][:3]])
        dice.shuffle(rows)
        flat = [row for three in rows for row in three]
        return [flat[start : start + 6] for start in range(0, len(flat), 6)]

    def _sensor(self, device, key, name, states):
        if states:
            return self.entity(device, name, "enum", None, states[0], options=states)
        kind = next((KINDS[word] for word in KINDS if word in key), (None, None, "12"))
        return self.entity(
            device, name, *kind, state_class=kind[0] != "timestamp" and "measurement"
        )
