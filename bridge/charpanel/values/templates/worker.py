"""The program that renders templates, within limits of time and memory.

Each line in is a request, in JSON: a time zone, payloads, and jobs. A job is the index of a
payload, and a template. A payload has one character for each byte.
Each line out is one job's outcome, text and seconds. A slow job is the last of its request.
"""

import json
import os
import resource
import signal
import sys
import time
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from charpanel.values.field_paths import as_text, load_json
from charpanel.values.matching import is_no_value
from charpanel.values.templates.defaults import NotDefinedError, NoValueError
from charpanel.values.templates.renderer import KILL_LIMIT, SLOW, TIME_LIMIT, Outcome
from charpanel.values.templates.sandbox import ENVIRONMENT, reads_bytes

MOST_MEMORY = 64 * 2**20
LONGEST_RESULT = 4096

_JSON = json.JSONDecoder(strict=False)
_compiled = cache(ENVIRONMENT.from_string)
_reads_bytes = cache(reads_bytes)


class _OutOfTime(BaseException):
    """Not an Exception, which Jinja would catch in places."""


def main() -> None:
    """Answer requests until the bridge closes the pipe."""
    _limit_memory()
    signal.signal(signal.SIGPROF, _interrupt)
    # If the bridge has gone, end without a traceback.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    host_zone = os.environ.get("TZ")
    print(flush=True)
    for line in sys.stdin:
        zone, payloads, jobs = json.loads(line)
        _use_zone(zone or host_zone)
        for index, source in jobs:
            _compile(source)
            began = time.thread_time()
            outcome, text = _render(source, payloads[index])
            seconds = TIME_LIMIT if outcome is Outcome.TOO_SLOW else time.thread_time() - began
            # One write for each, so that the bridge can tell which one never ends.
            os.write(1, json.dumps([outcome, text, seconds]).encode() + b"\n")
            if seconds > SLOW:
                break


def _compile(source: str) -> None:
    """Compile ahead, as that is not counted in a template's time. `_render` reports a failure."""
    with suppress(Exception):
        _compiled(source)


@lru_cache(maxsize=1)
def _variables(payload: str, binary: bool) -> dict[str, Any]:
    """`value` keeps its spaces and line ends, as in Home Assistant, or a slice would differ."""
    data = payload.encode("latin-1")
    text = as_text(data)
    try:
        variables: dict[str, Any] = {
            "value": data if binary else data.decode("utf-8-sig").strip("\0")
        }
    except UnicodeDecodeError:
        variables = {"value": text}
    with suppress(ValueError, RecursionError):
        variables["value_json"] = load_json(text, _JSON)
    return variables


def _render(source: str, payload: str) -> tuple[Outcome, str]:
    try:
        template, variables = _compiled(source), _variables(payload, _reads_bytes(source))
        try:
            # Nothing handles this timer's signal, so it ends the process.
            signal.setitimer(signal.ITIMER_VIRTUAL, KILL_LIMIT)
            signal.setitimer(signal.ITIMER_PROF, TIME_LIMIT)
            text = template.render(variables).strip()
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except NotDefinedError:
        return Outcome.RENDERED, ""
    except _OutOfTime:
        return Outcome.TOO_SLOW, "it took too long"
    except MemoryError:
        return Outcome.FAILED, "it needed too much memory"
    except Exception as error:  # A template can raise whatever Python can.
        lacking = (
            isinstance(error, NoValueError)
            or (isinstance(error, TypeError) and "NoneType" in str(error))
            or is_no_value(as_text(payload.encode("latin-1")))
        )
        return Outcome.NO_VALUE if lacking else Outcome.FAILED, str(error)[:200]
    if len(text) > LONGEST_RESULT:
        return Outcome.FAILED, f"its result is longer than {LONGEST_RESULT} characters"
    return Outcome.RENDERED, text


def _interrupt(*_: object) -> None:
    raise _OutOfTime


def _limit_memory() -> None:
    # Only Linux has this file, and only Linux keeps to the limit.
    with suppress(OSError, ValueError):
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        most = pages * resource.getpagesize() + MOST_MEMORY
        resource.setrlimit(resource.RLIMIT_AS, (most, most))


def _use_zone(zone: str | None) -> None:
    if zone != os.environ.get("TZ"):
        if zone is None:
            del os.environ["TZ"]
        else:
            os.environ["TZ"] = zone
        time.tzset()


if __name__ == "__main__":
    main()
