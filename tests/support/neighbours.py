"""Other things that people have on the same I2C bus."""

from itertools import cycle


class Neighbour:
    """Notes what is done to it. A read gets the next of its `replies`."""

    def __init__(self, *replies):
        self.written = bytearray()
        self.reads = 0
        self._replies = cycle(replies)

    def start(self):
        pass

    def write(self, _now, byte):
        self.written.append(byte)

    def read(self, _now):
        self.reads += 1
        return next(self._replies)


def neighbours():
    """An AHT20 gives a status and then data, and an SSD1306 its status. 3E is write-only."""
    return {0x38: Neighbour(0x1C, 0x6B, 0x12), 0x3C: Neighbour(0x43), 0x3E: Neighbour(0xFF)}
