"""The manual's payloads and config files, as they are printed."""

import re
import shutil
import subprocess
import sys

import pytest

from charpanel.config.file import parse_config
from charpanel.mqtt.embedded import LOOPBACK
from charpanel.protocol.topics import TOPICS
from charpanel.runtime.bridge import bridge_thread
from tests.support.bench import Bench
from tests.support.docs import PAGES, ROOT, blocks, examples
from tests.support.mosquitto import program
from tests.support.rigs import rig_for
from tests.support.waiting import until


def run(script, broker):
    publish = f'{program("mosquitto_pub")} -h {LOOPBACK} -p {broker.port} -q 1 "$@"'
    subprocess.run(["bash", "-ec", f"mosquitto_pub() {{ {publish}; }}\n{script}"], check=True)


def test_the_panel_without_home_assistant_shows_what_the_manual_says(mosquitto, connect, tmp_path):
    (text,) = [block for block in blocks("toml") if "[values]" in block]
    ((script, glass),) = examples("devices")
    config = parse_config('id = "hall"\n' + text.replace("broker.local", mosquitto.url), tmp_path)
    with rig_for(config, config.bus.wiring) as rig, bridge_thread(config, rig.bus()):
        connect(mosquitto.port).sync()
        run(script.replace(" -m ", " -r -m "), mosquitto)
        until(lambda: [row.rstrip() for row in rig.glass()], glass.splitlines())


@pytest.mark.parametrize(
    ("recipe", "example"),
    [*zip(blocks("recipe"), examples("messages"), strict=True)],
    ids=[glass.split()[0] for _, glass in examples("messages")],
)
def test_a_devices_recipe_shows_what_the_manual_says(mosquitto, start_site, recipe, example):
    script, glass = example
    site = start_site(mosquitto.url, recipe)

    def shown():
        # Nothing is retained, so the messages are sent until the bridge is listening.
        run(script, mosquitto)
        return site.top()

    until(shown, glass.rstrip())


@pytest.mark.parametrize(("script", "glass"), examples("sh"), ids=lambda text: text[:60])
def test_a_payload_shows_what_the_manual_says(mosquitto, start_site, connect, script, glass):
    site, sender = start_site(mosquitto.url), connect(mosquitto.port)
    sender.sync()
    run(script, mosquitto)
    sender.sync()
    assert "\n".join(site.rows()).rstrip() == glass.rstrip()
    assert not sender.heard["error"]


@pytest.mark.parametrize("text", blocks("toml"), ids=lambda text: text[:60])
def test_a_config_file_drives_its_lcd(tmp_path, keys, text):
    shutil.copy(keys / "ca.pem", tmp_path)
    for suffix in ("pem", "key"):
        shutil.copy(keys / f"client.{suffix}", tmp_path / f"hall.{suffix}")
    (tmp_path / "password.txt").write_text("secret\n")
    config = parse_config(text.replace('"simulator"', '"pcf8574"'), tmp_path)
    with rig_for(config, config.bus.wiring) as rig:
        bench = Bench(rig)
        bench.send("notify", "Hello")
        assert bench.top == "Hello"


def test_the_python_example_runs_a_panel(mosquitto, connect, tmp_path):
    (code,) = blocks("python")
    (tmp_path / "panel.toml").write_text(
        f'id = "hall"\nmodel = "16x2"\nmqtt.url = "{mosquitto.url}"\nbus.type = "simulator"'
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, stdin=subprocess.PIPE) as own:
        connect(mosquitto.port).sync()
        own.communicate(b"\n")
    assert own.returncode == 0


def test_every_command_and_key_is_in_the_manual():
    rows = (ROOT / "docs/reference/mqtt.md").read_text().splitlines()
    for pattern, topic in TOPICS.items():
        start = "| `" + re.escape(pattern).replace(r"\+", r"<\w+>") + "` |"
        (row,) = [row for row in rows if re.match(start.replace("|", r"\|"), row)]
        inherited = TOPICS["text/set"].table.keys if "As `text/set`" in row else ()
        assert [key for key in topic.table.keys if f"`{key}`" not in row] == [*inherited]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [title.lower().replace(",", "").replace(" ", "-") for title in titles]


def test_the_readmes_menu_is_one_that_a_panel_shows():
    (menu,) = blocks("glass menu")
    assert menu in [glass for _, glass in examples("sh")]


def test_the_guide_has_the_readmes_steps_for_a_pi():
    (steps,) = blocks("bash pi")
    assert steps in blocks("bash")


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text()
    paths = [str(page.relative_to(ROOT)) for page in PAGES[1:]]
    assert [path for path in paths if f"]({path}" not in readme] == []
