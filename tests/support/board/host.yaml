# A board for the tests: the real package on ESPHome's host platform. See __init__.py.
substitutions:
  charpanel_addresses: "0x27, 0x3f, 0x20, 0x3e, 0x62, 0x60, 0x30, 0x2d, 0x6b"
esphome: { name: hall-lcd }
host:
mdns: { disabled: true }
logger: { level: INFO }
api:
i2c: { id: lcd_bus, device: /dev/null, scan: false }
packages:
  charpanel: !include ../../../firmware/charpanel.yaml

pcf8574: [{ id: keys, address: 0x10 }, { id: outputs, address: 0x12 }]
output: [{ platform: gpio, id: buzzer, pin: { pcf8574: outputs, number: 0 } }]
button: [{ platform: output, name: Panel beep, output: buzzer, duration: 200ms }]
binary_sensor:
  - { platform: gpio, name: Panel next, pin: { pcf8574: keys, number: 0 } }
  - { platform: gpio, name: Panel select, pin: { pcf8574: keys, number: 1 } }
  - { platform: gpio, name: Panel motion, pin: { pcf8574: keys, number: 2 } }
  - { platform: gpio, name: Doorbell, pin: { pcf8574: keys, number: 3 } }
sensor:
  # The host has no interrupts for a rotary_encoder, which is a sensor with a count like this.
  - platform: template
    name: Panel knob
    update_interval: 20ms
    filters: [{ delta: 0.5 }]
    lambda: |-
      uint8_t count = 0;
      id(lcd_bus)->read(0x11, &count, 1);
      return (int8_t) count;
