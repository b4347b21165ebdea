"""Choosing entities by rule, and an entity's name, value and icon. Pages build on this."""
