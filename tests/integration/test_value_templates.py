"""A template in `[values]` gives what Home Assistant's own engine gives, side by side."""

import re
import time

import pytest
from homeassistant.helpers.template import Template

from charpanel.values.templates import functions
from charpanel.values.templates.renderer import Job, Outcome, Renderer

ZONE = "Europe/Berlin"
FAILED = object()

SCALARS = [
    *("100", "0", "-2.5", "0.5", "2.675", "1e3", " 12 ", "7\r\n", "0x1F", "1,5", "1_0", "12 W"),
    *("on", "OFF", "true", "null", "unknown", "nan", "inf", '"21.5"', "[1, 2]", '{"a": 1}', "é"),
]
NUMBER_FILTERS = """
    float; float(7); float(default=7); float(7, 8); float(7, default=8); float(defualt=7)
    int; int(7); int(7, 16); int(base=16); int(default=7, base=2); int(bas=2, default=7)
    bool; bool(7); bool(default=none); is_number; iif; iif('a', 'b', 'c'); iif(if_false=3)
    round; round(1); round(2); round(-1); round(1, 'ceil'); round(1, 'floor', 7); round(1, 'half')
    round(precision=1, method='floor', default=7); round(digits=1, default=7); round('1', default=7)
    log; log(10); log(10, 7); log(base=10, default=0); log('2'); log(1, 7); log(bse=10, default=0)
    multiply(10); multiply(amount=10, default=0); multiply('2', 7); multiply(default=0)
    add(1); add(1, 7); add(amount=1.5, default=0); sqrt; sqrt(7); sqrt(default=7)
    sin; cos(7); tan(default=7); asin(7); acos(default=7); atan; atan2(2); atan2(2, 7)
    clamp(0, 10); clamp(min_value=1, max_value=5); clamp(10, 0); clamp('1', '5')
    bitwise_and(6); bitwise_or(second_value=6); bitwise_xor(6); average(3); median(3, 4)
    length; first; ord; string; abs; default(7, true); contains('1'); to_json; from_json
    from_json(7); from_json(default=7); regex_match('1'); regex_search(find='O', ignorecase=true)
    regex_replace('[0-9]', 'x'); regex_replace(find='0', replace=''); regex_findall('[0-9]')
    regex_findall_index('[0-9]', 1); regex_findall_index(find='[0-9]', index=-1)
"""
LISTS = [
    *("[3, 1, 2.5]", "[]", "[1, null]", '["1", "2"]', '["b", "A", "C"]', "5", "null", "[4]"),
    *('[{"t": 2, "a": "é"}, {"t": 9, "a": 1}]', '{"b": 1, "a": [1.5, true]}'),
]
LIST_CALLS = """
    average(x); average(x, 7); average(x, default=7); x | average(7); average(1, 2, x, default=7)
    median(x); median(x, 7); x | median(default=7); median(1, 2, 6); average(x, defualt=7)
    max(x); min(x); max(x, attribute='t'); min(x, case_sensitive=true); max(1, x); x | max
    x | min(attribute='t'); atan2(x); atan2(x, 7); atan2(x, default=7); x | sum; zip(x, x) | list
    x | to_json; x | to_json(sort_keys=true); x | to_json(pretty_print=true); x | to_json(true)
    x | to_json(ensure_ascii=true, pretty_print=true); x is list; x is contains(1); x[1]
    x | map('float', 0) | list; x | select('is_number') | list; x.nothing | float(7)
    x.nothing | default(7); x.nothing | int(7); x.nothing | round(1, default=7); x.nothing | bool(7)
    x.nothing | is_defined; x.nothing | as_timestamp(7); pi + e + tau
"""
TIMES = [
    *("2026-12-24 7:05:00", "2026-12-24", "2026-1-2 3:4", "2026-07-01T10:00:00Z", "junk", "null"),
    *("2026-07-01T10:00:00.1234567+0530", "2026-07-01t10:00:00z", "2026-07-01 7:05:00.5-03"),
    *("20261224", "20261224T070500", "2026-12", "2026-358", "2026-W52-4", "2026-12-24T24:00:00"),
    *("2026-12-24_07:05", "2026/12/24 07:05", "2026-13-45", "07:05", "2026-12-24T07", "2026-1-2"),
    *("2026-10-25 02:30:00", "2026-03-29 02:30:00", "2026-12-24 07:05:00 +01:00", "2026"),
    *("1800000000", "1800000000.5", "1800000000000", "-1", "2026-12-24 07:05\n"),
]
TIME_CALLS = """
    as_datetime(x); as_datetime(x, 7); x | as_datetime(default=7); as_datetime(x) is datetime
    as_datetime(as_datetime(x).date()); as_timestamp(x, 7); x | as_timestamp(default=7)
    as_local(as_datetime(x)); as_local(as_datetime(x)) + timedelta(days=180)
    x | timestamp_custom('%H:%M', true, 7); x | timestamp_local(7); x | timestamp_utc(default=7)
    x | float(0) | timestamp_custom; x | int(0) | timestamp_custom(date_format='%H %Z', local=false)
    x | float(0) | timestamp_custom('%H %Z'); x | int(0) | timestamp_local
    x | int(0) | timestamp_utc
    strptime(x, '%Y-%m-%d'); strptime(x, '%H:%M', 7); strptime(string=x, fmt='%Y', default=7)
    now().tzinfo; utcnow().tzinfo
"""
CODE_CALLS = """
    x | from_hex | unpack('>h'); unpack(x | from_hex, 'B', offset=1); x | from_hex | unpack('>q')
    x | base64_decode; x | base64_decode(none) | unpack('B'); x | base64_decode(encoding='ascii')
    x is match('F'); x is search('g', ignorecase=true); x[1:3]; x.split('3') | length
"""
BINARY_CALLS = """
    value | unpack('>h'); unpack(value, '<H', 1); value[1:] | unpack('B'); value | unpack('>f')
    value | unpack(format_string='b', offset=1); (value | unpack('B')) + value[1]
"""


def listed(text):
    return re.split(r"; |\n +", text.strip())


def on_both_variables(calls):
    return [re.sub(r"\bx\b(?!')", name, c) for c in calls for name in ("value", "value_json")]


CASES = {
    "numbers": (on_both_variables(f"x | {call}" for call in listed(NUMBER_FILTERS)), SCALARS),
    "lists": (on_both_variables(listed(LIST_CALLS)), LISTS),
    "times": (on_both_variables(listed(TIME_CALLS)), TIMES),
    "codes": (on_both_variables(listed(CODE_CALLS)), ["FF38", "SGk=", " 0a 0b", "g"]),
    "bytes": (listed(BINARY_CALLS), [b"\xff\x38", b"\0\0\0\0", b" \r\n\t", b"A\xac\0\0", b"1"]),
}


def theirs(template, payload):
    try:
        return template.async_render_with_possible_json_value(payload, FAILED)
    except Exception:  # It lets most of a template's errors through.
        return FAILED


def ours(sources, payload):
    data = payload if isinstance(payload, bytes) else payload.encode()
    jobs = [Job("a", source, False, data, False) for source in sources]
    for _, outcome, text in Renderer(lambda: ZONE).render(jobs):
        yield text if outcome is Outcome.RENDERED else FAILED


@pytest.fixture
async def _in_berlin(hass):
    """Home Assistant reads a time with no zone in that of its process."""
    await hass.config.async_set_time_zone(ZONE)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", ZONE)
        time.tzset()
        yield
    time.tzset()


@pytest.mark.usefixtures("_in_berlin")
@pytest.mark.parametrize("kind", CASES)
async def test_a_template_gives_home_assistants_result(hass, caplog, kind):
    caplog.set_level("CRITICAL", "homeassistant.helpers.template")
    expressions, payloads = CASES[kind]
    templates = [Template("{{ " + expression + " }}", hass) for expression in expressions]
    different, results = [], 0
    for payload in payloads:
        found = ours([template.template for template in templates], payload)
        for template, our in zip(templates, found, strict=True):
            their = theirs(template, payload)
            results += their is not FAILED
            # We also read a bare nan as JSON, and pass over what is undefined with no error.
            lenient = payload in ("nan", "inf") and "value_json" in template.template
            if our != their and not lenient and (our, their) != ("", FAILED):
                different.append((template.template, payload, our, their))
    assert not different, "\n".join(map(repr, different))
    assert results > len(templates)


def test_every_function_is_compared():
    used = {w for expressions, _ in CASES.values() for w in re.findall(r"\w+", str(expressions))}
    assert {*functions.FILTERS, *functions.GLOBALS, *functions.TESTS} <= used
