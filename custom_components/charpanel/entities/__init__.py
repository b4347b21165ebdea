"""What pages, alarms and menus share: choosing entities, and their names, values and icons."""
