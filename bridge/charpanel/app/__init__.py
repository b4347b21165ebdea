"""The Home Assistant OS app: it gathers a config, and runs the same bridge."""
