"""What a module looks like, from the three option letters in its part number."""

from typing import NamedTuple

Rgb = tuple[int, int, int]

BLACK = (0, 0, 0)
# An RGB backlight with all three LEDs lit.
FULL = (255, 255, 255)
WHITE = (236, 243, 255)
INK = (20, 28, 30)

BACKLIGHTS: dict[str, tuple[str, Rgb | None]] = {
    "N": ("no", None),
    "Y": ("yellow-green", (176, 222, 40)),
    "T": ("white", WHITE),
    "A": ("amber", (255, 184, 40)),
    "R": ("red", (255, 64, 48)),
    "O": ("orange", (255, 140, 32)),
    "G": ("green", (72, 226, 96)),
    "B": ("blue-green", (84, 214, 206)),
    "D": ("green", (104, 218, 132)),
    "W": ("white", WHITE),
    "F": ("white", WHITE),
    "C": ("RGB", WHITE),
}


class LightKind(NamedTuple):
    """What a backlight can do."""

    dimmable: bool
    switchable: bool
    coloured: bool


class Mode(NamedTuple):
    """A kind of liquid crystal. On a negative one the dots are light."""

    name: str
    tint: Rgb
    negative: bool = False


MODES = {
    "B": Mode("grey", (178, 186, 178)),
    "N": Mode("black", (16, 18, 22), negative=True),
    "G": Mode("grey", (170, 182, 176)),
    "Y": Mode("yellow-green", (156, 184, 62)),
    "M": Mode("blue", (28, 62, 226), negative=True),
    "F": Mode("white", (204, 210, 206)),
    "T": Mode("black", (16, 18, 22), negative=True),
}

# How much of the room's light the glass gives back: reflective, transflective, transmissive.
POLARISERS = {
    **dict.fromkeys("ADGJ", 0.9),
    **dict.fromkeys("BEHK", 0.7),
    **dict.fromkeys("CFIL", 0.2),
}


class Dimensions(NamedTuple):
    """Width and height in millimetres."""

    dot: tuple[float, float]
    dot_pitch: tuple[float, float]
    cell_pitch: tuple[float, float]


class Colours(NamedTuple):
    """The glass between the dots, a dot that is on, and one that is off; as #rrggbb."""

    background: str
    on: str
    off: str


class Glass(NamedTuple):
    """A module's backlight, liquid crystal and polariser, as keys of the tables above."""

    backlight: str
    mode: str
    polariser: str

    @property
    def description(self) -> str:
        """The colours in words."""
        light, mode = BACKLIGHTS[self.backlight][0], MODES[self.mode]
        if mode.negative and self.backlight != "N":
            return f"{light} on {mode.name}"
        glass = f"{'clear' if mode.negative else 'dark'} on {mode.name}"
        if self.backlight == "N":
            return f"{glass}, no backlight"
        return glass if light == mode.name else f"{glass}, lit {light}"

    def colours(self, lit: bool, colour: Rgb | None = None) -> Colours:
        """An impression of the glass with its backlight on or off, and perhaps in a colour."""
        light, mode = colour or BACKLIGHTS[self.backlight][1], MODES[self.mode]
        if mode.negative:
            background, dot = mode.tint, light or WHITE
        else:
            background, dot = _mix(mode.tint, light, 0.7) if lit and light else mode.tint, INK
        if not (lit and light):
            background, dot = (
                _mix(BLACK, c, POLARISERS[self.polariser]) for c in (background, dot)
            )
        unlit_dot = _mix(background, dot, 0.08)
        return Colours(*(f"#{bytes(rgb).hex()}" for rgb in (background, dot, unlit_dot)))


# A plain size says nothing of its colours.
ORDINARY = Glass("Y", "Y", "H")
ORDINARY_RGB = Glass("C", "F", "H")


def switched(colour: Rgb) -> Rgb:
    """The nearest colour for LEDs that only switch: each is lit from half the brightest."""
    red, green, blue = (255 * (2 * share >= max(colour)) for share in colour)
    return red, green, blue


def _mix(base: Rgb, other: Rgb, share: float) -> Rgb:
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(base, other, strict=True))
    return red, green, blue
