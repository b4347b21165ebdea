# A board that was flashed with the package of 1.2.0, and never again.
esphome: { name: hall-lcd }
host:
mdns: { disabled: true }
logger: { level: INFO }
i2c: { id: lcd_bus, device: /dev/null, scan: false }
packages:
  charpanel: !include releases/1.2.0.yaml
