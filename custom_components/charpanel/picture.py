"""Names of releases up to 1.1.0, where they were. The integration does not import this."""

from .screen_png import DOT_COLUMNS, DOT_ROWS, MARGIN, PIXELS_A_MILLIMETRE, draw

__all__ = ["DOT_COLUMNS", "DOT_ROWS", "MARGIN", "PIXELS_A_MILLIMETRE", "draw"]
