# The Home Assistant OS app. It is built from this folder alone, so it lives beside the source.
name: charpanel
version: "1.1.0"
slug: charpanel
description: Drive a character LCD that is wired to this machine
arch:
  - aarch64
  - amd64
services:
  - mqtt:want
# The broker is asked for at http://supervisor, which will not stay open by default.
supervisor_api_tcp: true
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
  mqtt: {}
schema:
  id: match(^[A-Za-z0-9_-]{1,32}$)?
  name: str?
  model: str?
  bus:
    type: list(pcf8574|mcp23008|mcp23017|aip31068|gpio|simulator)?
    # YAML turns an unquoted 0x27 into 39, which is the same address.
    address: match(^(0[xX][0-9A-Fa-f]{2}|[0-9]{2})$)?
    i2c: device?
    pinout: list(common|lcm1602|mjkdz|lcdxio|adafruit|adafruit-plate)?
    rs: int(0,511)?
    e: int(0,511)?
    e2: int(0,511)?
    data: match(^[0-9]+([ ,]+[0-9]+)*$)?
    backlight: int(0,511)?
  mqtt:
    url: str?
    username: str?
    password: password?
  verbose: bool?
