"""The config file. `mqtt`, `esphome`, `inputs` and `values` each check their own sections."""
