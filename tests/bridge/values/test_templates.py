"""Templates as Home Assistant's users write them."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from charpanel.common.errors import InputError
from charpanel.config.file import parse_config
from charpanel.values.config import Value
from charpanel.values.extractor import Extractor
from tests.bridge.values.test_readings import RTL_433, SHELLY, TASMOTA, ZIGBEE
from tests.support.rigs import config_text

DOMOTICZ = '{\n "Battery" : 100,\n "idx" : 5,\n "nvalue" : 0,\n "svalue1" : "24.6"\n}\n'


def key(template):
    return f"template = {json.dumps(template)}"


@pytest.mark.parametrize(
    ("template", "payload", "shown"),
    [
        ("{{ value_json.temperature_C if value_json.id == 9 }}", RTL_433, "4.3"),
        ("{% if value_json.idx == 5 %}\n {{ value_json.svalue1 }}\n{% endif %}", DOMOTICZ, "24.6"),
        ("{{ value_json.svalue1 | round }} {{ '2.19' | round(1, 'floor') }}", DOMOTICZ, "25 2.1"),
        ("{{ value.split(';')[1] }}", "18.2;51;0", "51"),
        ("{{ value | multiply(0.01) | round(2) }}", "2203", "22.03"),
        ("{{ value | float(7) }} {{ int(value, default=8) }}", "error", "7 8"),
        ("{{ value | int(base=16) | bitwise_and(15) }} {{ '2.9' | int }}", "E5", "5 2"),
        ("{{ value_json + 1 }}", "41", "42"),
        ("{{ value_json.params['switch:0'].apower | is_defined }}", SHELLY, "8.9"),
        ("{{ value_json.ENERGY.Power | sum }} {{ max(1, 2) }}", TASMOTA, "352 2"),
        ("{{ iif(value_json.contact, 'shut', 'open') }} {{ 'on' | bool }}", ZIGBEE, "open True"),
        ("{{ value_json.update.state }}", '{"other": 1}', "--"),
        ("{{ (value_json.a | from_json).b }}", r'{"a": "{\"b\": 3}"}', "3"),
        ("{{ value | regex_findall_index('T: ([0-9.]+)') }}", "H: 40 T: 21.5", "21.5"),
        ("{{ value | regex_replace('[^0-9]') if value is search('W') }}", "340 W", "340"),
        ("{{ as_timestamp(value_json.Time) | timestamp_custom('%d %H:%M') }}", TASMOTA, "22 10:00"),
        ("{{ strptime(value, '%d.%m.%Y').strftime('%m/%d') }}", "24.12.2026", "12/24"),
        ("{{ value | from_hex | unpack('>h') }}", "FF38", "-200"),
        ("{{ value }} :bell:", "<&> {{ 1 }}", "<&> {{ 1 }} :bell:"),
    ],
)
def test_a_template_gives_the_reading(panel, template, payload, shown):
    bench = panel(key(template))
    bench.hear(payload)
    assert bench.top == shown


@pytest.mark.parametrize(
    "template",
    [
        "{{ value_json.t if value_json.id == 12 }}",
        "{{ value_json.t | is_defined | float * 1 }}",
        "{{ value_json.t }}",
    ],
)
def test_an_empty_or_undefined_result_passes_the_message_over(panel, template):
    bench = panel(f"{key(template)}, scale = 2, decimals = 1")
    bench.hear('{"id": 12, "t": 6.5}')
    bench.hear('{"id": 80}')
    assert (bench.top, bench.errors) == ("13.0", [])


def test_a_templates_local_time_is_in_the_clocks_zone(panel):
    bench = panel(key("{{ value | int | timestamp_custom('%H:%M') }}"))
    bench.send("clock/set", {"timezone": "Asia/Kolkata"})
    bench.hear("1800000000")
    assert bench.top == "13:30"


@pytest.mark.parametrize(
    "trouble",
    [
        "{{ 1 / 0 }}",
        "{{ value | float }}",
        "{{ value.__class__.__mro__ }}",
        "{% include 'other' %}",
        "{{ 'x' * 10**9 }}",
        "{{ 'x' * 10**5 }}",
        "{{ 'x' | center(2000000000) }}",
        "{{ 9**(9**9) }}",
        "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}",
        "{% macro again() %}{{ again() }}{% endmacro %}{{ again() }}",
        "{{ (value * 40 ~ '!') is match('([a-z]+)+$') }}",
    ],
)
def test_a_failure_is_reported_once_and_stops_nothing(make_bench, trouble):
    template = "{% if value.isalpha() %}" + trouble + "{% else %}{{ value }}{% endif %}"
    bench = make_bench(
        extra=f'values.a = {{topic = "t", {key(template)}}}\n'
        f'values.b = {{topic = "t", {key("{{ value }}")}}}\n'
        'pages.p.text = ":value(a): :value(b):"'
    )
    extractor, seen = Extractor(bench.rig.config.values), []
    for payload in (b"1", b"bad", b"worse", b"2"):
        extractor.add("t", payload, False)
        bench.deliver(extractor.take())
        seen.append(bench.top)
    assert seen == ["1 1", "1 bad", "1 worse", "2 2"]
    (error,) = bench.errors
    assert error.startswith('values.a.template failed on "bad": ')


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (key("{{ value_json.a }"), "template has a mistake: unexpected '}'"),
        (key("{% if value %}\n{{ 1 + }}"), "template has a mistake in its line 2"),
        (key("{{ value | rond if value }}"), 'template has the unknown filter "rond".*round'),
        (key("{{ states('sensor.loft') }}"), 'template has the unknown function "states"'),
        (key("{{ " + "(" * 999 + " }}"), "template is nested too deeply"),
        (key("value_json.a"), "template must be a template such as"),
        (key("{{ value }}") + ', field = "a"', "template replaces field"),
        ('as = "date"', "as must be duration, time or ago"),
        ('alert = {true = " "}', 'alert has no message for "true"'),
    ],
)
def test_a_mistake_names_its_key(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"values.a.{message}"):
        parse_config(config_text("16x2", extra=f'values.a = {{topic = "t", {keys}}}'), tmp_path)


def test_values_without_a_template_import_no_jinja():
    code = (
        "import sys, charpanel.values.readings\n"
        "from charpanel.values import config, extractor\n"
        "values = config.read_values({'a': {'topic': 't'}}, 'charpanel')\n"
        "extractor.Extractor(values).add('t', b'1', False)\n"
        "print([name for name in sys.modules if 'jinja' in name or 'templates' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_the_manuals_templates_show_what_it_says(panel):
    manual = (Path(__file__).parents[3] / "docs/reference/values.md").read_text()
    rows = re.findall(r'^\| `(".*")` \| `(.*)` \| `(.*)` \|$', manual, re.MULTILINE)
    assert len(rows) > 3
    for template, payload, shown in rows:
        bench = panel("template = " + template.replace("\\|", "|"))
        bench.hear(payload)
        assert bench.top == shown


def test_templates_go_on_after_their_process_was_killed(panel):
    bench = panel(key("{{ value }}"))
    bench.hear("1")
    (worker,) = [
        int(pid)
        for children in Path("/proc/self/task").glob("*/children")
        for pid in children.read_text().split()
        if "templates.worker" in Path(f"/proc/{pid}/cmdline").read_text()
    ]
    os.kill(worker, signal.SIGKILL)
    os.waitid(os.P_PID, worker, os.WEXITED | os.WNOWAIT)
    bench.hear("2")
    assert (bench.top, bench.errors) == ("2", [])


@pytest.mark.parametrize(
    ("payload", "shown"), [(b"\xff\x38", "-200"), (b"\0\0", "0"), (b"\r\n", "3338"), (b"", "--")]
)
def test_unpack_reads_a_binary_payload(panel, payload, shown):
    bench = panel(key("{{ value | unpack('>h') }}"))
    bench.hear(b"\0\1")
    bench.hear(payload)
    assert (bench.top, bench.errors) == (shown, [])


@pytest.mark.parametrize(
    "call",
    ["timestamp_utc", "timestamp_custom('%FT%T+00:00', false)", "as_timestamp | timestamp_utc"],
)
def test_seconds_as_text_are_a_time_where_home_assistant_has_only_an_error(panel, call):
    bench = panel(key("{{ (value | " + call + ")[:16] }}"))
    bench.hear("1800000000")
    assert bench.top == "2027-01-15T08:00"


def test_a_line_end_costs_no_alarm():
    extractor = Extractor(
        [Value("leak", "t", template="{{ value == 'ON' }}", alert={"true": "Wet"})]
    )
    extractor.add("t", b"ON\n", False)
    assert extractor.take().readings["leak"].text == "True"
