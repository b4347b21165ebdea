"""The demo's tour: for each stop a caption, its seconds, and the commands by topic."""

from charpanel.cli.demo_home import ITEMS

STATUS = [
    ":temperature: Outside\t21.5°C",
    ":humidity: Humidity\t48%",
    ":door: Front door\tShut",
    ":time:\t:battery(80)::signal(60):",
]

# What two devices publish, and the part of the config file that takes their readings.
READINGS = [
    ("zigbee2mqtt/Kitchen", '{"temperature": 21.46, "battery": 80, "linkquality": 120}'),
    ("tele/kettle/SENSOR", '{"ENERGY": {"Power": 1840, "Voltage": 231}}'),
]
VALUES = """
values.kitchen = {topic = "zigbee2mqtt/Kitchen", field = "temperature", decimals = 1}
values.cell = {topic = "zigbee2mqtt/Kitchen", field = "battery"}
values.kettle = {topic = "tele/kettle/SENSOR", field = "ENERGY.Power"}
"""
EVERY_READING = ":value(cell)::value(kettle):"
DEVICES = ["Kitchen :battery(cell):\t:value(kitchen):°C", "Kettle\t:value(kettle):W"]

TOUR: list[tuple[str, float, dict[str, dict[str, object]]]] = [
    ("Text wraps to fit", 3, {"text/set": {"text": "Hello from charpanel", "align": "center"}}),
    (
        "Languages and emoji, on any LCD",
        4,
        {"text/set": {"lines": ["Außen 21.5°C 💧", "Déjà vu, señor", "Łódź", "Καλημέρα"]}},
    ),
    (
        "Bars and sparklines",
        3,
        {"text/set": {"lines": ["CPU :bar(62): 62%", "Wind :spark(1,3,2,6,8,6):"]}},
    ),
    ("Big digits", 3, {"text/set": {"text": ":time:", "big": True, "align": "center"}}),
    (
        "Long lines scroll",
        7,
        {"text/set": {"lines": [":music: Now playing: a rather long title"]}},
    ),
    ("Readings straight from Zigbee2MQTT and Tasmota", 4, {"text/set": {"lines": DEVICES}}),
    ("Icons and columns", 3, {"text/set": {"lines": STATUS, "overflow": "cut"}}),
    (
        "A notification covers the page",
        4,
        {"notify": {"title": ":bell: Doorbell", "message": "Someone is here", "flash": True}},
    ),
    (
        "A question: the arrow keys move the mark, and Enter answers",
        8,
        {"dismiss": {}, "notify": {"message": "Close the garage?", "choices": ["Yes", "No"]}},
    ),
    ("The page comes back", 2, {"dismiss": {}}),
]

# What follows the tour, from whichever stop it was left at.
MENU_CAPTION = "A menu for a pretend home. The blind is slow, and the pump fails."
OPEN_MENU: dict[str, dict[str, object]] = {
    "dismiss": {},
    "text/set": {"lines": STATUS, "overflow": "cut"},
    "menu/set": {"items": ITEMS},
    "press": {"key": "select"},
}
