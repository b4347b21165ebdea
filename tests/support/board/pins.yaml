# The package for a parallel LCD, and for the benchmark ESPHome's own driver. See pins.py.
substitutions:
  charpanel_rs_pin: 1
  charpanel_rw_pin: 2
  charpanel_enable_pin: 3
  charpanel_data_pins: [4, 5, 6, 7]
  charpanel_backlight_pin: 8
packages:
  charpanel: !include ../../../firmware/charpanel-pins.yaml

esphome: { name: hall-lcd }
host:
mdns: { disabled: true }
globals: [{ id: screen, type: std::string }, { id: unprinted, type: std::string }]

# The host's pins only log their changes. Those lines get the time, and are printed later, because
# printing at once would lengthen the waits that are being tested.
logger:
  level: DEBUG
  baud_rate: 0
  on_message:
    level: DEBUG
    then:
      - lambda: |-
          timespec now;
          clock_gettime(CLOCK_MONOTONIC, &now);
          id(unprinted) += to_string(now.tv_sec * 1000000000LL + now.tv_nsec) + " " + message + "\n";
interval:
  - interval: 5ms
    then:
      - lambda: |-
          if (id(unprinted).empty()) return;
          puts(id(unprinted).c_str());
          fflush(stdout);
          id(unprinted).clear();

display:
  - platform: lcd_gpio
    id: own
    rs_pin: 11
    enable_pin: 13
    data_pins: [14, 15, 16, 17]
    dimensions: 20x4
    update_interval: never
    lambda: it.print(id(screen));
api:
  actions:
    - action: show
      variables: { words: string }
      then:
        - lambda: id(screen).assign(words.begin(), words.end());
        - component.update: own
