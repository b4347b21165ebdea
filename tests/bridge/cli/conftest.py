import pytest


@pytest.fixture
def path(tmp_path):
    return tmp_path / "panels/hall.toml"


@pytest.fixture
def setup(charpanel, path, mosquitto):
    return lambda *flags: charpanel(
        "setup", "--yes", "--config", path, "--id", "hall", "--url", mosquitto.url, *flags
    )
