"""Where `glyph_rows` was first released."""

from charpanel.reading.glyphs import glyph_rows as glyph_rows
