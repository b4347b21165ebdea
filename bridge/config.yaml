# The Home Assistant OS app. It is built from this folder alone, so it lives beside the source.
name: charpanel
version: "1.3.0"
slug: charpanel
description: Drive a character LCD on an ESPHome board, or wired to this machine
arch:
  - aarch64
  - amd64
services:
  - mqtt:want
# The Supervisor passes over a device that the machine lacks, and GPIO too.
# Choosing another adapter in bus.i2c grants that one too.
devices:
  - /dev/i2c-1
gpio: true
map:
  - type: app_config
    read_only: true
# An option wins over panel.toml, so none may have a default.
options:
  bus: {}
  buzzer: {}
  mqtt: {}
  boards: []
# Each pattern takes the empty text too, which is what a cleared field holds.
schema:
  id: match(^[A-Za-z0-9_-]{0,32}$)?
  name: str?
  model: str?
  bus:
    type: list(pcf8574|mcp23008|mcp23017|aip31068|gpio|simulator)?
    # YAML turns an unquoted 0x27 into 39, which is the same address.
    address: match(^(0[xX][0-9A-Fa-f]{2}|[0-9]{2})?$)?
    # This offers every device, disks too: a filter can have only letters, so not i2c-dev.
    i2c: device?
    pinout: list(common|lcm1602|mjkdz|lcdxio|adafruit|adafruit-plate)?
    rgb: list(auto|none|pca9633|sgm31323|dfrobot-v2|sn3193|pca9633-mono|sn3193-rgb|sn3193-waveshare)?
    rs: int(0,511)?
    e: int(0,511)?
    e2: int(0,511)?
    # The Supervisor matches a list as text, and so passes on [23, 17, 18, 22] as that text.
    data: match(^\[?([0-9]+([ ,]+[0-9]+)*)?\]?$)?
    backlight: match(^\[?([0-9]+([ ,]+[0-9]+)*)?\]?$)?
  buzzer:
    pin: int(0,511)?
    active_low: bool?
  mqtt:
    url: str?
    username: str?
    password: password?
  boards:
    - host: str
      key: password?
      id: match(^[A-Za-z0-9_-]{0,32}$)?
      name: str?
      model: str?
      port: port?
  verbose: bool?
