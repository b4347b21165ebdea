"""Commands as shells, templates, phones and flows leave them."""

import html
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from charpanel.protocol.topics import parse_command, read_message


def command(topic, text):
    return parse_command(topic, read_message(topic, text.encode()))


@pytest.mark.parametrize(
    "payload",
    [
        "{text:Oven on}",
        "'{text:Oven on}'",
        "{ text : Oven on , align : left }",
        "{'text': 'Oven on', 'markup': False}",
        "{“text”: “Oven on”}",
        "{„text“: „Oven on“, ‘align’: ‘left’}",
        '{"text”: “Oven on"}',
        '{text: "Oven on", align: "left",}',
        '{\n  // the oven\n  text: `Oven on`, /* or right */ align: "left"\n};',
        '{"text": Oven on}',
        '{"text": "Oven on",}',
        r"{\"text\": \"Oven on\"}",
        r'"{\"text\": \"Oven on\"}"',
        json.dumps(json.dumps(json.dumps({"text": "Oven on"}, indent=2))),
        """'{"text": "Oven on"}'""",
        """b'{"text": "Oven on"}'""",
        '"{""text"": ""Oven on""}"',
        '[{"text": "Oven on"}]',
        "{&quot;text&quot;: &quot;Oven on&quot;}",
        '```json\n{"text": "Oven on"}\n```',
        '// exported\n{"text": "Oven on"}',
        "@{text=Oven on; align=left}",
        '{"text" => "Oven on"}',
        '{"message": "Oven on"}',
        "{Message: Oven on}",
    ],
)
@pytest.mark.parametrize("topic", ["line/1/set", "text/set", "page/a/set"])
def test_a_bent_command_is_carried_out(bench, topic, payload):
    bench.send(topic, payload)
    assert (bench.top, bench.errors) == ("Oven on", [])


@pytest.mark.parametrize(
    ("payload", "shown"),
    [
        ("{text:In: 21, Out: 15}", "In: 21, Out: 15"),
        ("{text:Washer, state: done}", "Washer, state: done"),
        ("{text:21.50}", "21.50"),
        ("{text:[ok] (a) {b}}", "[ok] (a) {b}"),
        ("{text:{door}}", "{door}"),
        ("{text:(none)}", "(none)"),
        ("{text:http://a/b}", "http://a/b"),
        ("{text:It's 5 o'clock}", "It's 5 o'clock"),
        ("{'text': 'It's on'}", "It's on"),
        ("{“text”: “Say “hi” now”}", 'Say "hi" now'),
        ("{text: '{text: a}'}", "{text: a}"),
        ('{"text": "{text:a}"}', "{text:a}"),
    ],
)
def test_the_text_in_a_bent_command_is_whole(bench, payload, shown):
    bench.send("line/1/set", payload)
    assert (bench.top, bench.errors) == (shown, [])


@pytest.mark.parametrize(
    "text",
    ["{door}", "{a: 1}", "{'a': 1}", "[1, 2]", "{text}", "{text: a", "a {text: b}", "{id: 5}"],
)
def test_what_uses_no_key_of_the_topic_stays_text(bench, text):
    bench.send("line/1/set", text)
    assert (bench.top, bench.errors) == (text, [])


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        ("{text: a, text: b}", "a repeated key"),
        ("{'text': 'a}", "a string that does not end"),
        ("{“text”: “a” “align”: “left”}", "a string that does not end"),
        ('{"text": 5 "align": "left"}', "no comma before a key"),
        ("{text: a} and more", "no closing brace"),
        ("{text: 'a'} and more", "text after the closing brace"),
        ("{align: left}", "needs text"),
        (r"{\text\: \a\}", "no key and colon"),
    ],
)
def test_a_command_that_cannot_be_read_is_refused_and_never_shown(bench, payload, cause):
    bench.send("line/1/set", payload)
    assert (bench.top, cause in bench.errors[0]) == ("hall", True)


def test_other_topics_read_alike(bench):
    bench.send("notify", "{text:Leak,id:leak,duration:0,ref:7}")
    assert (bench.top, bench.latest("reply")) == ("Leak", {"ref": "7", "error": None})
    bench.send("dismiss", "{id:leak}")
    bench.send("text/set", "{lines:[One,Two words]}")
    bench.send("backlight/set", "{state:OFF,timeout:2,5}")
    assert (bench.glass[:2], bench.lit, bench.errors) == (["One", "Two words"], False, [])
    assert bench.latest("state")["backlight"]["timeout"] == 2.5


def _javascript(fields):
    members = (f"{key}: {json.dumps(value, ensure_ascii=False)}," for key, value in fields.items())
    return "{" + " ".join(members) + "}"


def _curled(fields):
    return re.sub(r'"([^"]*)"', r"“\1”", json.dumps(fields, ensure_ascii=False))


LOSSLESS = [
    repr,
    _javascript,
    lambda fields: json.dumps(json.dumps(fields)),
    lambda fields: json.dumps(json.dumps(fields))[1:-1],
    lambda fields: html.escape(json.dumps(fields)),
    lambda fields: repr(json.dumps(fields, ensure_ascii=False).encode()),
    lambda fields: f"'{json.dumps(fields)}'",
]
# These cannot mark where every string ends, so they get text as people write it.
LOSSY = [_curled, lambda fields: json.dumps(fields, ensure_ascii=False).replace('"', "")]
PROSE = st.from_regex(
    r"[A-Zé0-9][a-z°%.!&]{0,6}((, |: | )[A-Z0-9][A-Z°]{0,2}[1-9]){0,3}", fullmatch=True
)


def commands(texts):
    flag, number = st.booleans(), st.integers(0, 255)
    shapes = {
        "line/1/set": ({"text": texts}, {"align": st.just("right"), "markup": flag}),
        "page/a/set": ({"text": texts}, {"big": flag, "duration": st.just(2.5), "order": number}),
        "text/set": ({"lines": st.lists(texts.filter(lambda t: "," not in t), max_size=3)}, {}),
        "notify": ({"message": texts.map("!".__add__)}, {"title": texts, "wake": flag | st.none()}),
        "dismiss": ({"id": st.just("leak")}, {}),
        "show": ({"page": st.just("next")}, {"hold": number}),
        "backlight/set": ({"state": flag}, {"brightness": number, "timeout": number}),
        "glyph/a/set": ({"rows": st.lists(st.integers(0, 31), min_size=1, max_size=8)}, {}),
        "cursor/set": ({"row": st.just(2)}, {"style": st.just("blink")}),
        "model/set": ({"model": st.just("16x2")}, {"rom": st.just("a02")}),
        "display/set": ({"state": flag}, {}),
    }
    return st.one_of(
        st.tuples(st.just(topic), st.fixed_dictionaries(needed, optional=optional))
        for topic, (needed, optional) in shapes.items()
    )


@settings(max_examples=200)
@given(
    commands(st.text(max_size=20) | st.text("{}[]\"'\\:,n text“&;", max_size=12)), commands(PROSE)
)
def test_a_command_in_any_style_equals_its_strict_form(any_text, prose):
    for (topic, fields), styles in ((any_text, LOSSLESS), (prose, LOSSY)):
        for style in styles:
            assert command(topic, style(fields)) == command(topic, json.dumps(fields)), style(
                fields
            )
