"""What a panel shows until it first has content: who it is, and what it waits for."""

from charpanel.text.lines import Content, Line

# Each from the fullest to the shortest.
NO_BROKER = ("Waiting for the MQTT broker", "No MQTT broker", "No broker", "No MQTT")
NO_CONTENT = ("Ready, and waiting for a page", "Waiting for page", "No page yet", "No page")


def welcome(panel_id: str, online: bool, columns: int, rows: int) -> Content:
    """The lines for a display. Nothing scrolls but a long id."""
    texts = NO_CONTENT if online else NO_BROKER
    room = columns - len(panel_id) - 1 if rows == 1 else columns * (1 + (rows > 2))
    text = next((text for text in texts if len(text) <= room), texts[-1])
    if rows == 1:
        return (Line(f"{panel_id}\t{text}"),)
    return Line(panel_id), Line(text, wrap=True)
