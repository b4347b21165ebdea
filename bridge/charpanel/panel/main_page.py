"""The page `main`, which can be set as a whole or row by row."""

from charpanel.errors import InputError
from charpanel.panel.pages import MAIN, Pages
from charpanel.panel.stage import Now
from charpanel.panel.typecase import Typecase
from charpanel.text.layout import Content, Line

MOST_ROWS = 4


class MainPage:
    """Text that was wrapped or big counts as the rows that it makes."""

    def __init__(self, pages: Pages, typecase: Typecase) -> None:
        self._pages = pages
        self._type = typecase

    def texts(self, now: Now) -> list[str]:
        """The source of each row."""
        texts, model = [line.text for line in self._rows(now)], self._type.model
        return texts + [""] * (model.rows - len(texts) if model else 0)

    def set(self, content: Content, now: Now) -> None:
        """Replace all of its text, and keep its place in the rotation."""
        page = self._pages.by_name[MAIN]._replace(content=content, lifetime=0)
        self._pages.put(MAIN, page, now.steady)

    def clear(self, now: Now) -> None:
        """Blank it, and take its colour away."""
        self._pages.by_name[MAIN] = self._pages.by_name[MAIN]._replace(color=None)
        self.set((), now)

    def set_row(self, row: int, line: Line, now: Now) -> None:
        """Replace one row, counted from 1."""
        rows = self._type.model.rows if self._type.model else MOST_ROWS
        if row > rows:
            raise InputError(f"there is no row {row}: this panel has {rows}")
        lines = [*self._rows(now), *[Line("")] * rows][:rows]
        lines[row - 1] = line
        self.set(tuple(lines), now)

    def _rows(self, now: Now) -> Content:
        content = self._pages.by_name[MAIN].content
        if self._type.model and any(line.wrap or line.big for line in content):
            return self._type.typesetter.layout(content, now.wall).lines
        return content
