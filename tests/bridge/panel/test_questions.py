import pytest

from tests.support.rigs import EIGHT_BY_TWO, JAPANESE, SPLIT, TWELVE_BY_TWO, TWENTY_BY_FOUR

GARAGE = {"id": "g", "message": "The garage is still open: close it?", "choices": ["Yes", "No"]}
UNANSWERED = [{"id": "g", "choice": None}]


def ask(bench, **more):
    bench.send("notify", GARAGE | more)
    bench.run(0.5)


def answers(bench):
    return [*bench.published["answer"]]


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        (
            TWENTY_BY_FOUR,
            ["The garage is still", "open: close it?", "", "     [Yes] No"],
            "      Yes [No]",
        ),
        (TWELVE_BY_TWO, ["The garage i", " [Yes] No"], "  Yes [No]"),
        (EIGHT_BY_TWO, ["The gara", "[Yes] No"], "Yes [No]"),
        (JAPANESE, ["The gara", "[Yes] No"], "Yes [No]"),
        (SPLIT, ["The garage [Yes]"], "The garage  [No]"),
    ],
)
def test_all_of_a_question_is_read_with_its_choice_in_sight(make_bench, model, first, second):
    bench = make_bench(model)
    ask(bench)
    assert bench.glass == first
    bench.send("press", "next")
    assert bench.glass[-1] == second
    seen = [text for _, text in bench.film(30, lambda bench: " ".join(bench.glass))]
    assert all("[No]" in text for text in seen)
    assert any("it?" in text for text in seen)
    bench.send("press", "select")
    assert (answers(bench), bench.top) == ([{"id": "g", "choice": "No"}], "")


def test_the_mark_goes_round_choices_that_do_not_fit_together(make_bench):
    bench = make_bench(TWELVE_BY_TWO)
    ask(bench, choices=["Close", "Leave open", "Ask tomorrow"])
    rows = []
    for _ in range(4):
        rows.append(bench.glass[1].strip())
        bench.send("press", "previous")
    assert rows == ["[Close] 1/3", ">Ask tomorro", "[Leave open]", "[Close] 1/3"]


@pytest.mark.parametrize(
    "end",
    [
        lambda bench: bench.run(61),
        lambda bench: bench.send("dismiss", "g"),
        lambda bench: bench.send("clear"),
        lambda bench: bench.send("notify", {"message": "Never mind", "id": "g"}),
        lambda bench: bench.restart(),
        lambda bench: bench.start(),
        lambda bench: [
            bench.send("notify", {"message": "x", "priority": "high"}) for _ in range(40)
        ],
    ],
    ids=["runs out", "dismissed", "cleared", "replaced", "restart", "crash", "crowded out"],
)
def test_however_a_question_ends_it_has_one_answer(bench, end):
    ask(bench)
    end(bench)
    bench.run(2)
    assert answers(bench) == UNANSWERED
    bench.start()
    bench.run(500)
    assert answers(bench) == UNANSWERED


def test_a_question_that_stays_is_answered_once_after_a_restart(bench):
    ask(bench, duration=0)
    bench.restart(after=999)
    bench.run(1)
    bench.send("press", "select")
    bench.start()
    assert (answers(bench), bench.top) == ([{"id": "g", "choice": "Yes"}], "")


def test_a_question_that_waited_too_long_at_the_broker_is_answered_unseen(bench):
    bench.restart(after=999, online=False)
    bench.connect(("notify", GARAGE))
    assert (answers(bench), bench.top) == (UNANSWERED, "hall")


@pytest.mark.parametrize(
    "flags", [{"retained": True}, {"retained": True, "replay": True}, {"backlog": True}]
)
def test_a_press_that_was_retained_or_queued_never_answers(bench, flags):
    ask(bench)
    bench.send("press", "select", **flags)
    assert answers(bench) == []


@pytest.mark.parametrize(
    "appear",
    [
        lambda bench: bench.send("notify", GARAGE | {"duration": 0, "message": "Open it?"}),
        lambda bench: [
            bench.send("notify", {"message": "x", "priority": "high"}),
            bench.send("dismiss"),
        ],
        lambda bench: [bench.send("identify"), bench.run(10)],
    ],
    ids=["replacing another", "after an alarm", "after the card"],
)
def test_a_press_in_a_questions_first_half_second_does_nothing(bench, appear):
    ask(bench, duration=0)
    appear(bench)
    bench.run(0.49)
    bench.send("press", "select")
    assert [answer for answer in answers(bench) if answer["choice"]] == []
    bench.run(0.02)
    bench.send("press", "select")
    assert answers(bench)[-1]["choice"] == "Yes"


@pytest.mark.parametrize("choices", [["One"], [*"123456789"], ["a", "a"], ["a", " "], "a,b"])
def test_bad_choices_are_refused(bench, choices):
    ask(bench, choices=choices)
    assert (bench.top, bench.errors[0][:12]) == ("hall", "choices must")
