from tests.system.machine import soon
from tests.system.panels import setup_command, shows

INPUTS = """
[inputs.ok]
pin = 5
key = "select"
[inputs.dial]
type = "knob"
pins = [20, 21]
[inputs.hall]
type = "motion"
pin = 4
"""
TURN = "; ".join(
    f"echo pull-{pull} >/run/header/sim_gpio{pin}/pull"
    for pull in ("down", "up")
    for pin in (20, 21)
)


def test_real_edges_answer_a_question_beside_an_lcd_on_i2c(guest, mosquitto, connect):
    sender = connect(mosquitto.port)
    guest.run(setup_command(mosquitto, "--service"))
    guest.run(
        f"echo '{INPUTS}' >>~/.config/charpanel/panel.toml; sudo systemctl restart charpanel@hall"
    )
    soon(lambda: sender.latest("info")["inputs"])
    shows(guest, sender, "Ready")
    soon(lambda: guest.pin(4) == 0 and guest.pin(5) == guest.pin(21) == 1)
    sender.send("notify", {"message": "Close?", "choices": ["No", "Yes"], "duration": 0, "id": "q"})
    soon(guest.top, "Close?")
    guest.pull(4, "up")
    soon(lambda: sender.latest("state")["motion"], ["hall"])
    # Its event follows the state, and must not be counted as a turn.
    soon(lambda: {"name": "hall", "event": "motion"} in sender.heard["input"])
    # A turn in the question's first moment is passed over.
    while "[Yes]" not in guest.glass()[3]:
        heard = len(sender.heard["input"])
        guest.run(TURN, "root")
        soon(lambda: len(sender.heard["input"]), heard + 1)
        guest.run("true")  # all that was drawn has then been played
    guest.pull(5, "down")
    soon(lambda: sender.heard["answer"], [{"id": "q", "choice": "Yes"}])
    guest.pull(5, "up")
    assert {"name": "dial", "event": "clockwise"} in sender.heard["input"]
