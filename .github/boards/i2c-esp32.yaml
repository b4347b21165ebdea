esp32: { variant: esp32 }
i2c: { id: lcd_bus, sda: GPIO21, scl: GPIO22, frequency: 100kHz }

packages:
  common: !include common.yaml
  charpanel: !include ../../firmware/charpanel.yaml
