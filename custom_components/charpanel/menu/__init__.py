"""The menu: entities that are switched, set and run at the panel."""
