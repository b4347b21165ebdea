"""Runs in the guest. Each line from the host is a command, and each line back is its result."""

import json
import subprocess
import threading
from pathlib import Path

PORT = Path("/dev/virtio-ports/agent")
TRACE = Path("/sys/kernel/tracing/trace_marker")


def converse(process, answers):
    """Its output. A question gets the answer whose key is in it, or else its default."""
    output = b""
    while chunk := process.stdout.read(65536):
        output += chunk
        line = output.rpartition(b"\n")[2].decode(errors="replace")
        if answers is not None and line.endswith(": "):
            answer = next((answers[key] for key in answers if key in line), "")
            typed = f"{answer}\n".encode()
            process.stdin.write(typed)
            output += typed
    return output.decode(errors="replace")


def serve(reply, number, script, user, answers, timeout):
    with subprocess.Popen(
        ["timeout", str(timeout), "runuser", "--login", user, "--command", f"set -e\n{script}"],
        bufsize=0,
        stdin=subprocess.DEVNULL if answers is None else subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        output = converse(process, answers)
    TRACE.write_text(f"done {number}\n")
    reply(number=number, status=process.returncode, output=output)


def main():
    subprocess.run(["udevadm", "wait", PORT], check=True)
    # It can be opened only once.
    with PORT.open("r+b", buffering=0) as port:
        lock = threading.Lock()

        def reply(**fields):
            rest = json.dumps(fields).encode() + b"\n"
            with lock:
                while rest:
                    rest = rest[port.write(rest) :]

        for line in port:
            threading.Thread(target=serve, args=[reply], kwargs=json.loads(line)).start()


if __name__ == "__main__":
    main()
