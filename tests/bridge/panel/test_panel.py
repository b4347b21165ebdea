from tests.support.rigs import JAPANESE, SPLIT, TWELVE_BY_TWO


def test_with_no_model_it_shows_its_id_and_keeps_what_it_is_sent(make_bench):
    bench = make_bench(None)
    bench.send("line/4/set", "Early")
    assert bench.latest("info")["model"] is None
    assert bench.rig.controller.cells.rstrip() == b"hall"
    bench.send("model/set", "l020n004btmiet0000")
    assert bench.glass == ["", "", "", "Early"]


def test_info_describes_the_model_and_the_choices(make_bench):
    info = make_bench(TWELVE_BY_TWO).latest("info")
    assert (
        info.items()
        >= {
            "protocol": 1,
            "id": "hall",
            "name": "hall",
            "bus": "pcf8574",
            "dimmable": False,
        }.items()
    )
    assert (
        info["model"].items()
        >= {"part": TWELVE_BY_TWO, "columns": 12, "rows": 2, "rom": "st7066-0b"}.items()
    )
    assert info["model"]["dimensions"]["cell_pitch"] == [3.2, 6.2]
    assert (
        info["models"][1]["description"]
        == "8x2, dark on grey, lit yellow-green, English/Japanese font"
    )


def test_a_smaller_model_leaves_nothing_of_the_larger(make_bench):
    bench = make_bench("20x4")
    bench.send("text/set", {"lines": ["x" * 20] * 4, "overflow": "cut"})
    bench.send("model/set", {"model": "8x2", "rom": "A02"})
    assert bench.rig.controller.cells.count(b"x") == 16
    assert bench.latest("info")["model"]["rom"] == "a02"


def test_the_display_goes_off_and_keeps_its_content(bench):
    bench.send("line/1/set", "Kept")
    bench.send("display/set", "off")
    bench.run(1)
    assert (bench.top, bench.latest("screen")["text"][0].strip()) == ("", "")
    bench.send("display/set", "ON")
    assert bench.top == "Kept"


def test_the_cursor_stays_where_it_was_put(make_bench):
    bench = make_bench(SPLIT, extra="")
    lcd = bench.rig.controller
    bench.send("cursor/set", {"row": 1, "column": 10, "style": "both"})
    bench.send("line/1/set", "Text")
    bench.run(25)
    assert (lcd.address, lcd.underline, lcd.blink) == (0x41, True, True)
    assert bench.latest("screen")["dots"] == [[cell.hex() for cell in bench.rig.dots()[0]]]
    bench.send("cursor/set", "off")
    assert (lcd.underline, lcd.blink) == (False, False)


def test_the_test_card_shows_the_id_the_rows_and_the_rom(bench, make_bench):
    bench.send("backlight/set", "OFF")
    bench.send("identify")
    assert bench.glass == [
        "1 hall",
        "2 [Çá] 8901234567890",
        "3 345678901234567890",
        "4 345678901234567890",
    ]
    assert bench.film(20, lambda b: (b.top, b.lit)) == [
        (0, ("1 hall", True)),
        (15, ("hall", False)),
    ]
    japanese = make_bench(JAPANESE)
    japanese.send("identify")
    assert japanese.glass == ["1 hall", "2 [  ] 8"]


def test_a_marker_shows_after_a_minute_without_the_broker(make_bench):
    bench = make_bench("8x2")
    bench.send("line/1/set", "21.5")
    bench.disconnect()
    assert bench.film(90) == [(0, "21.5"), (60, "21.5   📵")]
    bench.connect()
    assert bench.top == "21.5"
    bench.coordinator.close(bench.now)
    assert bench.top == "21.5   📵"


def test_screen_is_what_the_glass_shows_at_most_once_a_second(bench):
    bench.run(2)
    bench.published["screen"].clear()
    for number in range(20):
        bench.send("line/1/set", f"Łódź :bell: {number}")
        bench.run(0.1)
    bench.run(1)
    assert len(bench.published["screen"]) == 3
    assert [row.rstrip() for row in bench.latest("screen")["text"]] == bench.glass
    assert bench.latest("screen")["dots"] == [
        [cell.hex() for cell in row] for row in bench.rig.dots()
    ]


def test_scrolling_and_clocks_are_not_new_scenes(bench):
    bench.send("text/set", {"lines": ["A line that is long enough to scroll", ":time(%T):"]})
    bench.run(2)
    bench.published["screen"].clear()
    bench.run(20)
    assert len(bench.published["screen"]) > 15
    assert len({screen["scene"] for screen in bench.published["screen"]}) == 1


def test_an_idle_bridge_wakes_only_to_mend(make_bench):
    bench = make_bench(extra="")
    bench.send("line/1/set", "Still")
    bench.run(5)
    assert len(list(bench.moments(97.5))) == 10


def test_a_screen_that_is_followed_is_reported_ten_times_a_second_for_that_long(bench):
    def reports_of_a_stream():
        bench.published["screen"].clear()
        for number in range(100):
            bench.send("line/1/set", str(number))
            bench.run(0.02)
        return len(bench.published["screen"])

    bench.send("screen/follow", "2")
    bench.send("screen/follow", "0")
    assert 19 <= reports_of_a_stream() <= 21
    assert reports_of_a_stream() <= 3
    bench.send("screen/follow", "121")
    assert "from 0 to 120" in bench.errors[-1]
