"""From edges to gestures. Nothing here knows a page or a notification."""
