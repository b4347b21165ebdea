"""A board's buzzer."""

import time

from charpanel.lcd.buzzer import LATEST_BEEP
from tests.support.waiting import until


def beep(site, text):
    site.sender.send("notify", {"id": "bell", "message": text, "sound": "once"})
    site.sender.sync()


def test_the_board_ends_a_beep_by_itself_and_keeps_its_sound_while_it_is_away(start_board):
    site = start_board()
    site.sender.send("notify", {"message": "Leak", "sound": "repeat"})
    until(lambda: site.board.buzzer.beeps)
    site.link.stall()
    site.link.cut()
    until(lambda: site.board.buzzer.sounding, False)
    site.stop()
    site.sender.heard["info"].clear()
    site.start()
    until(lambda: site.sender.heard["info"])
    info = site.sender.latest("info")
    assert "sound" in info["features"]
    assert [one["name"] for one in info["inputs"]] == ["next", "select", "knob", "motion"]


def test_a_beep_that_a_stall_holds_back_is_dropped(start_board, monkeypatch):
    monkeypatch.setattr("charpanel.esphome.connection.ANSWER_TIME", 60)
    site = start_board()
    site.link.stall()
    beep(site, "Late")
    site.sender.sync()
    time.sleep(LATEST_BEEP)
    site.link.flow()
    until(site.top, "Late")
    site.sender.send("notify", {"id": "bell", "message": "Silent"})
    until(site.top, "Silent")
    assert site.board.buzzer.beeps == 0
    monkeypatch.setattr("charpanel.esphome.buzzer.LATEST_BEEP", 60)
    beep(site, "In time")
    until(site.board.buzzer.heard, (1, False))
