from functools import cache
from pathlib import Path

import pytest

from tests.system import readme
from tests.system.machine import BACKPACK, USER, Guest
from tests.system.panels import FORGET


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker has the guest, and the other has the rest."""
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            group = "guest" if "_booted" in item.fixturenames else "host"
            item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def _booted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guest")
    try:
        with Guest(folder) as guest:
            yield guest
    finally:
        # pytest keeps the folders of its last runs, and this is most of a gigabyte.
        (folder / "root").unlink(missing_ok=True)


@pytest.fixture(scope="session")
def install(_booted):
    """Follows the README, once for each user. Root takes the plain form, and pi that for GPIO."""
    return cache(lambda user: readme.install(_booted, user, gpio=user == USER))


@pytest.fixture
def guest(_booted, install):
    """The one guest, with charpanel installed for pi, no panel, a backpack and blank glass."""
    install(USER)
    _booted.fit(BACKPACK)
    _booted.wires.replace_modules()
    yield _booted
    # pytest shows it if the test has failed.
    _booted.attempt("journalctl --no-pager -n 20 -u 'charpanel@*'", "root")
    _booted.run(FORGET, "root")
