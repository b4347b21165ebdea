"""The code blocks of the manual."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def _block(language):
    return rf"```{language}\n([^`]*)```\n"


def _find(pattern):
    found = [match for page in PAGES for match in re.findall(pattern, page.read_text())]
    assert found, f"the manual has nothing like {pattern}"
    return found


def blocks(language):
    return _find(_block(language))


def examples(language):
    """Each block, with the glass that follows it."""
    found = _find(_block(language) + "\n" + _block("glass"))
    assert len(found) == len(blocks(language)), f"a {language} block has no glass after it"
    return found
