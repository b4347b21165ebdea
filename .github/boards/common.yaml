# What every owner's board has. The workflow compiles the other files here, and flashes none.
esphome: { name: hall-lcd }
logger:
wifi: { ssid: example, password: an example password }
api:
  encryption: { key: AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8= }
