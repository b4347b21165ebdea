# Lets a charpanel bridge drive a parallel LCD on this board's own pins.
# See docs/reference/esphome-pins.md.
# It needs charpanel.yaml in the same folder. The pins act as the usual backpack does, so the
# bridge sends the same bytes: RS is bit 0, R/W 1, E 2, the backlight 3, and DB4-DB7 are 4-7.

substitutions:
  # Your YAML gives charpanel_rs_pin, charpanel_enable_pin and charpanel_data_pins. These are optional.
  charpanel_rw_pin: null
  charpanel_backlight_pin: null
  # Waits in microseconds, for the slowest controller that has been reported. At its 140 kHz, a
  # character takes 83 and Home takes 2,951.
  charpanel_write_time: 90
  charpanel_home_time: 3200

  charpanel_addresses: "0x27"
  charpanel_hello_words: "${ ' pins' if charpanel_backlight_pin is none else ' pins backlight' }"
  charpanel_transfer: |-
    [](uint8_t, const uint8_t *states, size_t count, uint8_t *sample, size_t reads) {
      uint8_t &port = id(charpanel_port);
      output::BinaryOutput *data[] = {id(charpanel_d4), id(charpanel_d5), id(charpanel_d6), id(charpanel_d7)};
      for (size_t at = 0; at < count; at++) {
        // A read gets no pulse, because the LCD would put 5 V on the pins.
        const bool was_high = (port & 0x06) == 0x04, high = (states[at] & 0x06) == 0x04;
        // The pins change one by one, so E falls before the others and rises after them.
        if (was_high && !high) {
          id(charpanel_e)->turn_off();
          // Home is 0 and then 2, with RS low. A match across two instructions only costs time.
          const uint8_t half = port & 0xF1;
          const bool home = id(charpanel_last_half) == 0x00 && half == 0x20;
          id(charpanel_last_half) = half;
          delay_microseconds_safe(home ? ${charpanel_home_time} : ${charpanel_write_time});
        }
        port = states[at];
        id(charpanel_rs)->set_state(port & 0x01);
        for (int line = 0; line < 4; line++) data[line]->set_state(port & (0x10 << line));
        if (high && !was_high) {
          delay_microseconds_safe(2);
          id(charpanel_e)->turn_on();
          delay_microseconds_safe(2);
        }
      }
      ${ '' if charpanel_backlight_pin is none else 'if (count) id(charpanel_light)->set_state(port & 0x08);' }
      // A bridge that tries to read takes this for a backpack whose R/W is grounded.
      std::fill_n(sample, reads, port);
      return 0;
    }

packages:
  charpanel_base: !include charpanel.yaml
  # An output is low from the start, which is all that R/W needs.
  charpanel_rw: "${ dict() if charpanel_rw_pin is none else dict(output=[dict(platform='gpio', id='charpanel_rw', pin=charpanel_rw_pin)]) }"
  charpanel_light: "${ dict() if charpanel_backlight_pin is none else dict(output=[dict(platform='gpio', id='charpanel_light', pin=charpanel_backlight_pin)]) }"

# charpanel.yaml asks for a bus, and this LCD needs none.
i2c: !remove

globals:
  # The last byte from the bridge, and RS and DB4-DB7 as they were at the last pulse.
  - { id: charpanel_port, type: uint8_t }
  - { id: charpanel_last_half, type: uint8_t }

output:
  - { platform: gpio, id: charpanel_e, pin: "${charpanel_enable_pin}" }
  - { platform: gpio, id: charpanel_rs, pin: "${charpanel_rs_pin}" }
  # Of eight data pins, the last four are DB4-DB7.
  - { platform: gpio, id: charpanel_d4, pin: "${charpanel_data_pins[-4]}" }
  - { platform: gpio, id: charpanel_d5, pin: "${charpanel_data_pins[-3]}" }
  - { platform: gpio, id: charpanel_d6, pin: "${charpanel_data_pins[-2]}" }
  - { platform: gpio, id: charpanel_d7, pin: "${charpanel_data_pins[-1]}" }
