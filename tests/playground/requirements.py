"""Prints the packages that the installed Home Assistant needs here, from the manifests."""

import json
from pathlib import Path

from homeassistant import bootstrap, components
from homeassistant.const import Platform

BUILT_IN = Path(components.__file__).parent
OURS = Path(__file__).parents[2] / "custom_components/charpanel"
USED = {"charpanel", "config", "demo", "diagnostics", "local_calendar", "repairs", "template"}


def requirements():
    demo_platforms = {path.stem for path in (BUILT_IN / "demo").glob("*.py")} & {*Platform}
    waiting, seen, found = {*bootstrap.DEFAULT_INTEGRATIONS, *USED, *demo_platforms}, set(), set()
    while waiting:
        seen.add(domain := waiting.pop())
        folder = OURS if domain == OURS.name else BUILT_IN / domain
        manifest = json.loads((folder / "manifest.json").read_text())
        found.update(manifest.get("requirements", ()))
        waiting |= {
            *manifest.get("dependencies", ()),
            *manifest.get("after_dependencies", ()),
        } - seen
    return sorted(found)


if __name__ == "__main__":
    print(*requirements(), sep="\n")
