"""Alarms: a notification that stands for as long as its entity is active."""
