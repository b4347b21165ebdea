esp8266: { board: d1_mini }
i2c: { id: lcd_bus, sda: GPIO4, scl: GPIO5, frequency: 100kHz }

packages:
  common: !include common.yaml
  charpanel: !include ../../firmware/charpanel.yaml
