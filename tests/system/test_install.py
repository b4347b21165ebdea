import pytest

from tests.support.mosquitto import password_file
from tests.system import readme
from tests.system.machine import USER, soon
from tests.system.panels import (
    RUNNING,
    is_left_behind,
    service,
    setup_command,
    shows,
    start_panel,
    url,
)
from tests.system.wires import MODEL

DESK = "--service --id desk --config ~/.config/charpanel/desk.toml"


@pytest.mark.parametrize(("user", "runs_as"), [(USER, USER), ("root", "charpanel")])
def test_the_readme_ends_with_text_on_the_glass(guest, install, mosquitto, user, runs_as):
    install(user)
    _, using = readme.steps()
    answers = {"Size or part number": MODEL, "broker's address": url(mosquitto)}
    assert RUNNING in guest.run(using, user, answers)
    soon(guest.top, "Hello ♥")
    assert guest.run(f"ps -o user:32= {service(guest, 'MainPID')}").strip() == runs_as


def test_roots_private_password_file_serves_the_service(
    guest, install, start_mosquitto, connect, tmp_path
):
    install("root")
    passwords = password_file(tmp_path / "passwords", hall="hunter2")
    broker = start_mosquitto("allow_anonymous false", passwords)
    guest.run("umask 077; echo hunter2 >secret", "root")
    start_panel(guest, broker, "--username hall --password-file secret", "root")
    shows(guest, connect(broker.port, login=("hall", "hunter2")), "Let in")
    assert guest.run("stat -c '%U %a' secret", "root") == "root 600\n"
    assert guest.attempt("grep -rs hunter2 /etc/charpanel /etc/systemd/system").output == ""
    guest.run("charpanel doctor", "root")

    guest.run(
        "sed -i 's|^password_file.*|password_file = \"/root/secret\"|' /etc/charpanel/panel.toml",
        "root",
    )
    status, output = guest.attempt("charpanel doctor", "root")
    assert status == 1
    assert "/root/secret" in output


def test_a_start_that_fails_is_explained_and_leaves_nothing(guest, mosquitto):
    # setup itself does not need the script that the unit names.
    folder = "~/.local/share/pipx/venvs/charpanel/bin"
    guest.run(f"chmod -x {folder}/charpanel")
    try:
        command = setup_command(mosquitto, "--service")
        status, output = guest.attempt(f"{folder}/python -m {command}")
    finally:
        guest.run(f"chmod +x {folder}/charpanel")
    assert status == 1
    assert "Permission denied" in output
    assert RUNNING not in output
    assert not is_left_behind(guest)


def test_a_wrong_address_is_explained_and_leaves_nothing(guest, mosquitto):
    flags = "--service --bus pcf8574 --address 0x26"
    status, output = guest.attempt(setup_command(mosquitto, flags))
    assert status == 1
    assert "No answer at 0x26" in output
    assert RUNNING not in output
    assert not is_left_behind(guest)
    assert not guest.wires.written_to()


def test_with_the_broker_away_the_service_is_kept_and_waits(guest, mosquitto, connect):
    mosquitto.stop()
    assert RUNNING not in guest.run(setup_command(mosquitto, "--service"))
    assert service(guest, "UnitFileState") == "enabled"
    mosquitto.start()
    shows(guest, connect(mosquitto.port), "At last")


def test_a_second_panel_gets_a_backpack_of_its_own(guest, mosquitto, connect):
    start_panel(guest, mosquitto)
    status, output = guest.attempt(setup_command(mosquitto, DESK))
    assert status != 0
    assert RUNNING not in output
    assert "0x27" not in guest.attempt("cat ~/.config/charpanel/desk.toml").output
    assert not is_left_behind(guest, "desk")

    guest.fit(0x27, 0x3F)
    assert RUNNING in guest.run(setup_command(mosquitto, f"{DESK} --force"))
    shows(guest, connect(mosquitto.port, "desk"), "Desk", 0x3F)
    shows(guest, connect(mosquitto.port, "hall"), "Hall", 0x27)
    assert guest.top(0x3F) == "Desk"
