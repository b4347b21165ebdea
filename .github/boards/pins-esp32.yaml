esp32: { variant: esp32 }
substitutions:
  charpanel_rs_pin: GPIO19
  charpanel_enable_pin: GPIO23
  charpanel_data_pins: [GPIO18, GPIO17, GPIO16, GPIO4]
  charpanel_backlight_pin: GPIO13

packages:
  common: !include common.yaml
  charpanel: !include ../../firmware/charpanel-pins.yaml
