"""Setting a panel up in the guest, and asking systemd about it."""

from tests.system.machine import USER, soon
from tests.system.qemu import HOST
from tests.system.wires import MODEL

RUNNING = "The panel is running"
ON_GPIO = "--bus gpio --rs 25 --e 24 --data 23,17,18,22 --backlight 12"
BACKLIGHT_PIN = 12

# There is no daemon-reload, which takes seconds: systemd forgets a stopped unit by itself.
FORGET = """
systemctl stop 'charpanel@*'
rm -rf /etc/systemd/system/{,*.wants/}charpanel@* /{etc,run,var/lib}/charpanel
rm -rf {/root,/home/*}/{.config,.local/state}/charpanel
systemctl reset-failed
"""


def url(broker):
    """The guest's way to a broker on the host."""
    return f"mqtt://{HOST}:{broker.port}"


def setup_command(broker, flags=""):
    return f"charpanel setup --yes --model {MODEL} --url {url(broker)} {flags}"


def start_panel(guest, broker, flags="", user=USER):
    assert RUNNING in guest.run(setup_command(broker, f"--service {flags}"), user)


def service(guest, name, panel="hall"):
    """A property of a panel's unit."""
    return guest.run(f"systemctl show --value -p {name} charpanel@{panel}", "root").strip()


def is_left_behind(guest, panel="hall"):
    """Whether a panel's service runs, keeps trying to, or would at the next boot."""
    enabled = service(guest, "UnitFileState", panel) == "enabled"
    return enabled or service(guest, "ActiveState", panel) not in ("inactive", "failed")


def shows(guest, sender, text, *lcd):
    """Prove that a panel is alive, with text that is neither retained nor saved."""
    soon(lambda: sender.latest("availability"), "online")
    sender.send("line/1/set", text)
    soon(lambda: guest.top(*lcd), text)
