import io

import pytest

from charpanel.cli.main import main


@pytest.fixture
def charpanel(capsys, monkeypatch):
    """Run a command in this process, and give its exit status and all that it printed."""

    def run(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(typed.encode())))
        status = main([str(argument) for argument in arguments])
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def path(tmp_path):
    return tmp_path / "panels/hall.toml"


@pytest.fixture
def setup(charpanel, path, mosquitto):
    return lambda *flags: charpanel(
        "setup", "--yes", "--config", path, "--id", "hall", "--url", mosquitto.url, *flags
    )
