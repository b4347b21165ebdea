import time

from tests.system.machine import soon
from tests.system.panels import BACKLIGHT_PIN, ON_GPIO, setup_command, start_panel
from tests.system.wires import GPIO

CARD_TIME = 15


def test_on_gpio_the_card_stays_lit_while_it_is_read(guest, mosquitto):
    guest.run(setup_command(mosquitto, f"--no-service {ON_GPIO}"))
    doctor = guest.start("charpanel doctor")
    soon(lambda: guest.top(GPIO), "1 hall")
    drawn = time.monotonic()
    assert guest.pin(BACKLIGHT_PIN) == 1
    # gpio-sim, like a mainline kernel on a Pi, lets a released line fall to its pull.
    soon(lambda: guest.pin(BACKLIGHT_PIN), 0)
    assert time.monotonic() - drawn > CARD_TIME - 2
    assert doctor.result().status == 0


def test_a_gpio_error_names_its_own_cause(guest, mosquitto):
    guest.run(setup_command(mosquitto, f"--no-service {ON_GPIO}"))
    guest.run("sudo chmod g-rw /dev/gpiochip0")
    try:
        status, output = guest.attempt("charpanel doctor")
    finally:
        guest.run("sudo chmod g+rw /dev/gpiochip0")
    assert status == 1
    assert output.count("No permission to use the GPIO chip") == 1
    assert "RPi.GPIO" not in output


def test_beside_the_service_it_blames_the_broker_that_is_down(guest, mosquitto):
    start_panel(guest, mosquitto)
    guest.run("charpanel doctor")
    soon(guest.top, "1 hall")
    mosquitto.stop()
    status, output = guest.attempt("charpanel doctor")
    assert status == 1
    [failure] = (line for line in output.splitlines() if line.startswith("FAIL"))
    assert "Broker" in failure
    assert "stop" not in output
