"""Decides what to show: pages, notifications, the menu, keys and the backlight. It does no I/O."""
