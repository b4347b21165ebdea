import subprocess
import sys

import pytest

import charpanel
from charpanel._released.table import MOVED
from tests.support.released import RELEASES, broken_names


def run(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).split()


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_is_where_it_was_with_the_same_parameters(make_rig, release):
    make_rig("rpi-4")
    assert broken_names(release, "charpanel") == []


def test_a_name_that_is_gone_or_has_other_parameters_is_noticed(tmp_path):
    (release := tmp_path / "release.txt").write_text(
        "charpanel.errors\n quote(value)\n quote(text)\n quote(value=...)\n quote()\n nothing\n"
    )
    assert len(broken_names(release, "charpanel")) == 4


def test_the_table_holds_only_what_was_released():
    names = {
        line.split("(")[0].strip() for path in RELEASES for line in path.read_text().split("\n")
    }
    # `Entry` is a subclass of the class that the queue now holds.
    names.add("Queued.sticky")
    assert [
        old for old in MOVED if (old.partition(":")[2] or f"charpanel.{old}") not in names
    ] == []


def test_an_old_name_is_the_same_object_in_every_form_of_import():
    assert (
        run(
            "import charpanel.station.keeper\n"
            "from charpanel import errors, reports\n"
            "from charpanel.station import Station\n"
            "from charpanel.runtime.coordinator import Coordinator\n"
            "from charpanel.storage.persistence import Persistence\n"
            "print(issubclass(Station, Coordinator),"
            " charpanel.station.keeper.Keeper is Persistence,"
            " errors.InputError is charpanel.InputError, reports.info is reports.documents.info)"
        )
        == ["True"] * 4
    )


def test_importing_the_package_loads_none_of_its_parts():
    loaded = run("import sys, charpanel; print(*sys.modules)")
    assert [name for name in loaded if name.startswith("charpanel.") and "._" not in name] == []


def test_the_supported_api_is_all_there():
    assert [getattr(charpanel, name).__name__ for name in charpanel.__all__] == charpanel.__all__
