"""The options of a socket to a broker."""

import socket
from contextlib import suppress

# A broker whose host was reset sends no goodbye. The kernel's probes find that out in seconds,
# and wake nobody. Nagle's delay would add 44 ms to every exchange.
_TCP_OPTIONS = {
    "TCP_NODELAY": 1,
    "TCP_KEEPIDLE": 5,
    "TCP_KEEPINTVL": 2,
    "TCP_KEEPCNT": 6,
    "TCP_USER_TIMEOUT": 15_000,
}


def tune(descriptor: int) -> None:
    """The descriptor is all that a TLS socket and a WebSocket have in common."""
    with socket.fromfd(descriptor, socket.AF_INET, socket.SOCK_STREAM) as raw:
        raw.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _TCP_OPTIONS.items():
            with suppress(AttributeError, OSError):  # only Linux has them all
                raw.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
