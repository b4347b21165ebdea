"""Today's bridge and package, each with the other's release, and a call from Home Assistant."""

import asyncio
import os
import subprocess
from contextlib import closing

import aioesphomeapi as api
import pytest

from charpanel.esphome import protocol
from charpanel.esphome.config import BoardConfig
from charpanel.esphome.connection import HIGHEST_SESSION, Connection
from charpanel.esphome.errors import BoardError
from charpanel.mqtt.embedded import LOOPBACK
from tests.support.docs import ROOT
from tests.support.running import bridge_process
from tests.support.waiting import until

# 1.2.0, the first that drives a board.
RELEASE = "3d653fd"


def pytest_generate_tests(metafunc):
    """The released package needs a build of its own, so it is only in the long run."""
    if "package" in metafunc.fixturenames:
        long_run = metafunc.config.getoption("--long")
        metafunc.parametrize("package", ["host", "released"] if long_run else ["host"])


def try_action(board, name, **arguments):
    """Call an action of the package as Home Assistant does."""

    async def call():
        client = api.APIClient(LOOPBACK, board.port)
        await client.connect(login=True)
        _, actions = await client.list_entities_services()
        action = next(one for one in actions if one.name == name)
        await client.execute_service(action, arguments, return_response=False)
        await client.disconnect()

    asyncio.run(call())


def try_run(board, session):
    """Call `charpanel_run` with the examples that Home Assistant fills in."""
    text = "Example text"
    try_action(board, protocol.RUN, session=session, steps=text, farewell=text, patience=42)


@pytest.mark.parametrize("greeted", [False, True])
def test_trying_the_actions_does_not_disturb_a_bridge(start_board, package, greeted, caplog):
    site = start_board(package=package)
    for session in 42, 0, -1, 1000, HIGHEST_SESSION:
        if greeted and session == 42:
            try_action(site.board, protocol.HELLO)
        try_run(site.board, session)
        site.show(f"After {session}")
    assert [one.message for one in caplog.records if one.levelname in ("WARNING", "ERROR")] == []
    site.link.cut()
    site.show("Connected again")


def test_after_such_a_try_only_the_newest_connection_draws(make_board, package):
    board = make_board(package=package).board
    try_run(board, 42)
    config = BoardConfig(LOOPBACK, board.port)
    with closing(Connection(config)) as older, closing(Connection(config)) as newer:
        older.open()
        newer.open()
        assert (older.run([""]), newer.run([""])) == ([b""], [b""])
        with pytest.raises(BoardError, match="another bridge"):
            older.run([""])


def test_the_released_bridge_drives_todays_package(make_board, tmp_path):
    site = make_board()
    archive = subprocess.check_output(["git", "archive", RELEASE, "bridge"], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=tmp_path, check=True)
    (config := tmp_path / "released.toml").write_text(site.config_text)
    with bridge_process(config, env=os.environ | {"PYTHONPATH": str(tmp_path / "bridge")}):
        until(site.status, "connected")
        site.show("From 1.2.0")
        try_run(site.board, 42)
        site.show("Not locked out")
    assert "another bridge" not in config.with_suffix(".log").read_text()
