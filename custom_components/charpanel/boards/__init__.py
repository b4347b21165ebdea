"""ESPHome boards: finding them, handing one to a bridge, and noticing that one has changed."""
