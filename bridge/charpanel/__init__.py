"""Drive an HD44780 character LCD from MQTT."""

__version__ = "1.1.0"
