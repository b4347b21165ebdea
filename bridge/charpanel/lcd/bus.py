"""The base class of every bus, which is all that the driver knows of one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from charpanel.display.colours import FULL, LightKind, Rgb, switched
from charpanel.lcd.timing import Clock
from charpanel.lcd.wiring import Wiring

NO_E2 = (
    "a 40x4 has a second controller, and nothing is wired to its E2: "
    "set bus.e2, or e2 in bus.pinout"
)


class BusError(OSError):
    """The LCD cannot be reached. The text names the cause and the cure."""


class Bus(ABC):
    """Carries words to the controller, no faster than it takes them. Failures raise OSError."""

    # What reading a byte costs, in writes of one.
    read_cost = 1.0
    # Whether the user has said that R/W is wired, so that silence means a missing LCD.
    must_answer = False
    # Whether the wiring's backlight bit turns out to lead nowhere.
    light_is_fixed = False
    # The chip that it talks to, if it is on I2C.
    device: object = None

    def __init__(self, wiring: Wiring, clock: Clock) -> None:
        self.wiring = wiring
        self.clock = clock
        # What `open` and `set_backlight` give a backlight that is `coloured`.
        self.colour = FULL
        self._enable = wiring.e
        self._shining: tuple[int, Rgb] | None = None

    @property
    def switchable(self) -> bool:
        """Whether the backlight can be dark."""
        return bool(self.wiring.backlight) and not self.light_is_fixed

    @property
    def coloured(self) -> bool:
        """Whether the backlight has red, green and blue."""
        return len(self.wiring.backlight) == 3 and not self.wiring.one_colour

    @property
    def light(self) -> LightKind | None:
        """What the backlight can do, or None until that is known."""
        return LightKind(self.dimmable, self.switchable, self.coloured)

    @property
    def possible_light(self) -> LightKind:
        """All that a backlight which is not known yet may turn out to do."""
        return LightKind(True, True, self.coloured)

    def shade(self, colour: Rgb) -> Rgb:
        """The nearest that it can give."""
        return colour if self.dimmable else switched(colour)

    @property
    def dimmable(self) -> bool:
        """Whether the backlight has levels between off and on."""
        return False

    @property
    def may_read(self) -> bool:
        """Whether it is safe to try a read."""
        return self.wiring.rw is not None

    def expect(self, controllers: int) -> None:
        """Before `open`, say how many controllers the module has."""
        if controllers > len(self.wiring.enables):
            raise BusError(NO_E2)

    def select(self, controller: int) -> None:
        """Talk to this one from now on, counting from 0."""
        self._enable = self.wiring.enables[controller]

    def reset(self, level: int, colour: Rgb) -> None:
        """Open it, with this backlight."""
        self.colour = colour
        self.open(level)
        self._shining = level, colour

    def shine(self, level: int, colour: Rgb) -> None:
        """Set the backlight, unless it is so already."""
        if (level, colour) != self._shining:
            self.colour = colour
            self.set_backlight(level)
            self._shining = level, colour

    def pause(self, duration: float) -> None:
        """Leave the controller alone for a while."""
        self.clock.wait_until(self.clock.now() + duration)

    def read_later(self, rs: int, count: int) -> Callable[[], bytes]:
        """As `read`, but return a function for the bytes. A network can then batch many reads."""
        found = self.read(rs, count)
        return lambda: found

    @abstractmethod
    def open(self, backlight: int) -> None:
        """Put the pins at rest, from any state. It may be called again at any time."""

    @abstractmethod
    def close(self) -> None:
        """Let go of the device, and leave the display as it is."""

    @abstractmethod
    def set_backlight(self, level: int) -> None:
        """Set the backlight, from 0 to 255."""

    @abstractmethod
    def strobe(self, instruction: int) -> None:
        """Pulse E once, with as much of the instruction's top as the bus is wide."""

    @abstractmethod
    def write(self, words: Sequence[int]) -> None:
        """Send a batch."""

    @abstractmethod
    def read(self, rs: int, count: int) -> bytes:
        """Read the status (RS 0) or RAM (RS 1)."""
