"""The LCD's chip on a board's I2C bus."""

import time
from collections.abc import Callable
from typing import cast

from smbus2 import SMBus

from charpanel.esphome import pins, protocol
from charpanel.esphome.adapter import BoardAdapter
from charpanel.esphome.config import BoardConfig
from charpanel.lcd.bus import BusError
from charpanel.lcd.i2c import I2cDevice
from charpanel.lcd.i2c_scan import USUAL_ADDRESSES, answers, backpacks


class BoardDevice(I2cDevice):
    """An `I2cDevice` whose adapter is a board's. Give it one before it is opened.

    With `find`, it moves to the other usual address of a backpack if its own has never answered.
    """

    adapter: BoardAdapter
    # Whether there is no chip, but only the board's own pins.
    on_pins = False

    def __init__(self, board: BoardConfig, address: int, hz: int, find: bool) -> None:
        super().__init__(0, address, hz, lambda _: cast(SMBus, self.adapter))
        self.board = board
        self._place = f"the board {board}"
        self._longest = protocol.LONGEST_WRITE
        self._find = find

    def open(self) -> None:
        super().open()
        if self.on_pins:
            self.readable = False
            if self._address not in self.adapter.addresses:
                self.close()
                raise BusError(pins.no_backpack(self.board, "bus.address"))
        if self._find:
            self._look_for_backpack()
        if self._address not in self.adapter.addresses:
            self.close()
            raise BusError(
                f"The board {self.board} does not let the bridge reach {self._address:#04x}: "
                "add it to the substitution charpanel_addresses in its YAML, or check bus.address"
            )

    def exchange_later(
        self, data: bytes, register: int | None = None, count: int = 1
    ) -> Callable[[], bytes]:
        data = data if register is None else bytes([register]) + data
        wait = self.adapter.queue(protocol.Transfer(self._address, data, count))

        def explained() -> bytes:
            try:
                return wait()
            except OSError as error:
                raise self._failure(error) from error

        return explained

    def write_to_neighbour(self, address: int, register: int, value: int) -> None:
        """Only a device that failed last time is waited for, so an error is never an old one."""
        wait = self.adapter.queue(protocol.Transfer(address, bytes([register, value])))
        if address in self.adapter.silent:
            wait()

    def flush(self, even_if_empty: bool = False) -> None:
        """Wait until the board has done everything, and raise BusError if the chip missed any."""
        self.adapter.flush(even_if_empty)
        try:
            self.adapter.check(self._address)
        except OSError as error:
            raise self._failure(error) from error

    def _look_for_backpack(self) -> None:
        if answers(self._adapter, self._address):
            self._find = False
        elif found := [
            one for one in backpacks(self._adapter, "pcf8574") if one in USUAL_ADDRESSES
        ]:
            self._address, self._find = found[0], False


class BoardClock:
    """The clock of a bus on a board, which has to make each pause itself."""

    def __init__(self, device: BoardDevice) -> None:
        self._device = device
        self._now = 0.0

    def now(self) -> float:
        """The time from which `wait_until` counts."""
        self._now = time.monotonic()
        return self._now

    def wait_until(self, moment: float) -> None:
        """Have the board pause for as long as there was from the last `now` until then."""
        self._device.adapter.pause(moment - self._now)
