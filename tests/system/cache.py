"""What scripts/system.sh has made."""

from tests.support.docs import ROOT


def cached(name):
    folder = ROOT / "build/system" / name
    assert (folder / "key").exists(), f"{folder} is not made: scripts/test --system makes it"
    return folder
