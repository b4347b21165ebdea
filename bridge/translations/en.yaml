configuration:
  id:
    name: Panel id
    description: The panel's name in MQTT topics. The default is "panel".
  name:
    name: Name
    description: The panel's name in Home Assistant. The default is the id.
  model:
    name: Model
    description: >-
      A size such as 16x2, or a Vishay part number. You can also choose it when you add the
      discovered panel.
  bus:
    name: Wiring
    description: For an LCD on this machine. Leave it empty for a common I2C backpack, or if you have only ESPHome boards.
    fields:
      type:
        name: Bus
        description: >-
          How the LCD is connected. For a backpack, choose its chip. Choose aip31068 for a Grove,
          DFRobot or Waveshare module, gpio for the GPIO pins, or simulator for no hardware. The default is pcf8574.
      address:
        name: I2C address
        description: For example, 0x27. Leave it empty for a PCF8574 at 0x27 or 0x3f, which is detected.
      i2c:
        name: I2C adapter
        description: >-
          Only for an adapter other than /dev/i2c-1. The list has all of this machine's devices,
          disks too. Choose one whose name starts with /dev/i2c-.
      pinout:
        name: Backpack wiring
        description: Change this only if the backpack is found, but the display shows no text.
      rgb:
        name: Backlight chip
        description: Only for the type aip31068. Choose one if the log says that the light cannot be identified.
      rs:
        name: RS pin
        description: For gpio, the BCM number of the pin that is connected to RS.
      e:
        name: E pin
        description: For gpio, the BCM number of the pin that is connected to E.
      e2:
        name: E2 pin
        description: For a 40x4 on gpio, the BCM number of the pin that is connected to E2.
      data:
        name: Data pins
        description: For gpio, the BCM numbers for DB4 to DB7, such as 23, 17, 18, 22.
      backlight:
        name: Backlight pin
        description: For gpio, the BCM number of the pin that switches the backlight, or three for red, green and blue, such as 12, 13, 19.
  buzzer:
    name: Buzzer
    description: For an active buzzer beside an LCD on this machine. A buzzer on an ESPHome board needs no option.
    fields:
      pin:
        name: Pin
        description: The BCM number of the pin that switches the buzzer, such as 26.
      active_low:
        name: Sounds when low
        description: Turn this on for a module that sounds while its pin is low.
  mqtt:
    name: MQTT broker
    description: Leave this empty to use the Mosquitto broker app.
    fields:
      url:
        name: Address
        description: Another broker's host name, or a URL such as mqtts://broker.example:8883.
      username:
        name: User name
        description: The user name for the broker.
      password:
        name: Password
        description: The password of that user.
  boards:
    name: ESPHome boards
    description: >-
      The charpanel integration fills this in when you pick a board there. By hand, add one entry for
      each board with an LCD. The board's YAML must include charpanel's package.
    fields:
      host:
        name: Host
        description: The board's name, such as hall-lcd.local, or its IP address.
      key:
        name: Encryption key
        description: The key under api in the board's YAML. Leave it empty if there is none.
      id:
        name: Panel id
        description: The panel's name in MQTT topics. By default, it is made from the host.
      name:
        name: Name
        description: The panel's name in Home Assistant. The default is the id.
      model:
        name: Model
        description: A size such as 16x2. You can also choose it when you add the discovered panel.
      port:
        name: Port
        description: Only if the board's API is not on port 6053.
  verbose:
    name: Verbose log
    description: Also log each time that the app repairs the display.
