"""RPLCD and Adafruit's CharLCD, unmodified, on a rig. Each gives a function that writes rows."""

from unittest.mock import patch

from smbus2 import SMBus, i2c_msg

from tests.support.kernel_gpio import RPI_GPIO

# Linux wakes a sleeper about this much late, and the libraries lean on that.
TIMER_SLACK = 55e-6


def rplcd(rig, columns, rows):
    bus = rig.config.bus
    if bus.type == "gpio":
        from RPLCD.gpio import CharLCD

        lcd = CharLCD(
            RPI_GPIO.BCM,
            25,
            None,
            24,
            list(bus.wiring.data),
            cols=columns,
            rows=rows,
            charmap="A00",
        )
    else:
        from RPLCD.i2c import CharLCD

        lcd = CharLCD(bus.type.upper(), bus.address, cols=columns, rows=rows, charmap="A00")

    def write(lines):
        for row, line in enumerate(lines):
            lcd.cursor_pos = (row, 0)
            lcd.write_string(line)

    write.lcd = lcd
    return write


class _BusioI2c:
    """What Blinka's busio.I2C is on a Pi: transfers on /dev/i2c-1."""

    def __init__(self):
        self._adapter = SMBus(1)

    def try_lock(self):
        return True

    def unlock(self):
        pass

    def writeto(self, address, buffer, start=0, end=None):
        self._adapter.i2c_rdwr(i2c_msg.write(address, buffer[start:end]))

    def writeto_then_readfrom(self, address, out, into, out_start, out_end, in_start, in_end):
        read = i2c_msg.read(address, in_end - in_start)
        self._adapter.i2c_rdwr(i2c_msg.write(address, out[out_start:out_end]), read)
        into[in_start:in_end] = bytes(read)


class _DigitalInOut:
    """What Blinka's digitalio.DigitalInOut is on a Pi: calls of RPi.GPIO."""

    def __init__(self, pin):
        self._pin = pin
        RPI_GPIO.setup(pin, RPI_GPIO.OUT)

    value = property(fset=lambda self, level: RPI_GPIO.output(self._pin, level))


def adafruit(rig, columns, rows):
    # Blinka would take a faked RPi.GPIO, or the Pi that runs this, for a board to drive.
    with patch.dict(
        "os.environ", BLINKA_FORCEBOARD="GENERIC_LINUX_PC", BLINKA_FORCECHIP="GENERIC_X86"
    ):
        from adafruit_character_lcd import character_lcd, character_lcd_i2c, character_lcd_rgb_i2c

    bus = rig.config.bus
    if bus.type == "gpio":
        pins = map(_DigitalInOut, (25, 24, *bus.wiring.data))
        lcd = character_lcd.Character_LCD_Mono(*pins, columns, rows)
    elif bus.type == "mcp23008":
        lcd = character_lcd_i2c.Character_LCD_I2C(_BusioI2c(), columns, rows)
    else:
        lcd = character_lcd_rgb_i2c.Character_LCD_RGB_I2C(_BusioI2c(), columns, rows)

    def write(lines):
        lcd.cursor_position(0, 0)
        lcd.message = "\n".join(lines)

    write.lcd = lcd
    return write
