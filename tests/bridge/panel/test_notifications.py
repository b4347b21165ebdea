import pytest

from tests.support.rigs import EIGHT_BY_TWO, SPLIT


@pytest.fixture
def bench(bench):
    bench.send("line/1/set", "Page")
    return bench


def notify(bench, message, **options):
    bench.send("notify", {"message": message, **options})


def test_a_notification_covers_the_page_and_gives_it_back_current(bench):
    notify(bench, "Someone is here", title="Door")
    bench.send("line/1/set", "Newer")
    assert bench.glass[:2] == ["Door", "Someone is here"]
    assert bench.latest("state")["notification"] == {
        "id": None,
        "title": "Door",
        "message": "Someone is here",
        "priority": "normal",
    }
    assert bench.film(11) == [(0, "Door"), (10, "Newer")]
    assert bench.latest("state")["notification"] is None


def test_they_queue_by_priority_and_an_interrupted_one_returns(bench):
    notify(bench, "First")
    notify(bench, "Low", priority="low")
    notify(bench, "Second")
    bench.run(4)
    notify(bench, "High", priority="high", duration=2)
    assert bench.film(30) == [(0, "High"), (2, "First"), (8, "Second"), (18, "Low"), (28, "Page")]


def test_the_same_id_replaces_and_dismisses(bench):
    notify(bench, "10%", id="job")
    notify(bench, "Waiting", id="other")
    notify(bench, "Still waiting", id="other")
    notify(bench, "Never seen", id="third")
    bench.run(5)
    notify(bench, "90%", id="job")
    bench.send("dismiss", "third")
    assert bench.film(11) == [(0, "90%"), (10, "Still waiting")]
    bench.send("dismiss", "")
    assert bench.top == "Page"


@pytest.mark.parametrize("model", [EIGHT_BY_TWO, SPLIT])
def test_a_long_one_stays_until_all_of_it_has_been_shown(make_bench, model):
    bench = make_bench(model)
    message = "The washing machine has done its work and wants to be emptied before tonight"
    notify(bench, message, title="Laundry")
    film = bench.film(60, lambda b: " ".join(b.glass).strip())
    assert {"Laundry", *message.split()} <= {
        word.rstrip(":") for _, text in film for word in text.split()
    }
    assert film[-1][1] == ""
    assert "tonight" in film[-2][1]
    assert film[-1][0] > 10


def test_one_that_waits_for_dismissal_starves_nobody(bench):
    notify(bench, "Door", duration=0, priority="high", id="door")
    assert bench.film(100) == [(0, "Door")]
    notify(bench, "Leak", duration=0, priority="high", id="leak")
    notify(bench, "Post", priority="low")
    assert [text for _, text in bench.film(55)] == ["Leak", "Post", "Door", "Leak", "Door", "Leak"]
    bench.send("dismiss", "leak")
    bench.send("dismiss", "door")
    assert bench.top == "Page"


def test_updates_do_not_let_it_starve_the_others_either(bench):
    notify(bench, "Open", duration=0, id="door")
    notify(bench, "Post")
    for _ in range(11):
        notify(bench, "Open", duration=0, id="door")
        bench.run(1)
    assert bench.top == "Post"


def test_a_full_queue_drops_the_oldest_of_the_lowest_priority(bench):
    notify(bench, "Shown", priority="high")
    notify(bench, "Normal")
    for number in range(32):
        notify(bench, f"Low {number}", priority="low")
    assert bench.errors == ['32 notifications were waiting: dropped "Low 0"']
    assert [text for _, text in bench.film(25)] == ["Shown", "Normal", "Low 1"]


def test_only_one_that_waits_for_dismissal_survives_a_restart(bench):
    notify(bench, "Door", duration=0)
    notify(bench, "Passing")
    bench.restart(after=10)
    assert bench.film(60) == [(0, "Door")]
    bench.restart(after=9999)
    assert bench.top == "Door"


@pytest.mark.parametrize(("outage", "shown"), [(299, "Ring"), (301, "Sent")])
@pytest.mark.parametrize("restart", [False, True])
def test_after_a_long_outage_state_is_applied_but_notifications_are_not(
    bench, outage, shown, restart
):
    if restart:
        bench.restart(after=outage, online=False)
    else:
        bench.disconnect()
        bench.run(outage)
    bench.connect(("line/1/set", "Sent"), ("notify", "Ring"))
    assert bench.top == shown
    notify(bench, "Live", priority="high")
    assert bench.top == "Live"


def test_a_long_one_takes_turns_with_a_more_urgent_one_that_waits_for_dismissal(bench):
    notify(bench, "Leak", duration=0, priority="high")
    bench.run(30)
    notify(bench, "Bins", duration=25, priority="low")
    assert bench.film(100) == [
        (0, "Bins"),
        (10, "Leak"),
        (20, "Bins"),
        (30, "Leak"),
        (40, "Bins"),
        (45, "Leak"),
    ]


def test_one_that_is_made_more_urgent_interrupts_and_wakes(bench):
    bench.send("backlight/set", "OFF")
    notify(bench, "Ajar", duration=0, priority="low", id="door")
    bench.run(30)
    notify(bench, "Open", duration=0, priority="high", id="door")
    assert (bench.top, bench.lit) == ("Open", True)


@pytest.mark.parametrize(("topic", "top"), [("notify", "Now"), ("dismiss", "Page"), ("clear", "")])
def test_the_test_card_gives_way(bench, topic, top):
    bench.send("identify")
    bench.send(topic, "Now")
    assert bench.top == top


def test_a_crash_after_a_quiet_spell_is_a_short_outage(bench):
    notify(bench, "Leak", duration=0)
    bench.run(1000)
    bench.start(online=False)
    assert bench.top == "Leak"
    bench.connect(("notify", {"message": "Ring", "priority": "high"}))
    assert bench.top == "Ring"
