from tests.system.machine import soon
from tests.system.panels import BACKLIGHT_PIN, ON_GPIO, service, shows, start_panel
from tests.system.wires import GPIO

OFFLINE_MARK = "📵"


def test_text_and_the_backlight_go_through_gpiod(guest, mosquitto, connect):
    start_panel(guest, mosquitto, ON_GPIO)
    sender = connect(mosquitto.port)
    shows(guest, sender, "Łódź", GPIO)
    assert guest.pin(BACKLIGHT_PIN) == 1
    sender.send("backlight/set", "OFF")
    soon(lambda: guest.pin(BACKLIGHT_PIN), 0)


def test_after_kill_9_it_comes_back_with_what_it_showed(guest, mosquitto, connect):
    start_panel(guest, mosquitto)
    sender = connect(mosquitto.port)
    shows(guest, sender, "Before")
    soon(lambda: guest.attempt("grep -q Before /var/lib/charpanel/hall/hall.json").status, 0)
    # Stopped first, so that only the next process can write to the new glass.
    process = service(guest, "MainPID")
    guest.run(f"kill -STOP {process}")
    guest.wires.replace_modules()
    guest.run(f"kill -9 {process}")
    soon(lambda: sender.heard["availability"][-2:], ["offline", "online"])
    soon(guest.top, "Before")
    shows(guest, sender, "After")
    assert service(guest, "NRestarts") == "1"


def test_after_a_reboot_it_shows_its_text_and_waits_for_a_late_broker(guest, mosquitto, connect):
    start_panel(guest, mosquitto)
    assert "network.target" in service(guest, "After").split()
    sender = connect(mosquitto.port)
    shows(guest, sender, "Kept")
    guest.shut_down()
    marked = f"{'Kept':19}{OFFLINE_MARK}"
    assert guest.top() == marked
    soon(lambda: sender.latest("availability"), "offline")
    # A will, which is what a broker sends when the network goes first, is a different line.
    assert "Client charpanel-hall disconnected." in (mosquitto.folder / "log").read_text()
    mosquitto.stop()

    guest.power_on()
    soon(guest.top, "Kept")
    soon(guest.top, marked)
    uptime = float(guest.run("cat /proc/uptime").split()[0])
    assert uptime - int(service(guest, "ExecMainStartTimestampMonotonic")) / 1e6 >= 60

    mosquitto.start()
    shows(guest, connect(mosquitto.port), "Late")
    assert service(guest, "NRestarts") == "0"
