esp8266: { board: d1_mini }
substitutions:
  charpanel_rs_pin: D0
  charpanel_enable_pin: D1
  charpanel_data_pins: [D2, D5, D6, D7]

packages:
  common: !include common.yaml
  charpanel: !include ../../firmware/charpanel-pins.yaml
