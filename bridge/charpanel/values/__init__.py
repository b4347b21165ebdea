"""Readings from other devices' own topics. All but `events` is imported only if there are any."""
