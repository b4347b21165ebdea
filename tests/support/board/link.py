"""The network between a bridge and a board, and the encryption that the host build lacks."""

import base64
import socket
import threading
import time
from contextlib import suppress
from queue import SimpleQueue

from cryptography.exceptions import InvalidTag
from noise.connection import NoiseConnection

from charpanel.mqtt.embedded import LOOPBACK

UP, DOWN = "to the board", "from the board"
# ESPHome's number for the message that calls an action.
CALL = 42


class Link:
    """A proxy that can be slow, stall and be cut. With a `key`, it speaks Noise as a board does.

    `calls` has each call that the bridge has sent, and `called_at` the time of the last.
    `edit` may change what the board says.
    """

    def __init__(self, board_port, delay=0.0, key=None, edit=lambda message: message):
        self.delay, self.key, self.edit = delay, key, edit
        self.calls, self.called_at = [], 0.0
        self._board_port = board_port
        self._open = {UP: threading.Event(), DOWN: threading.Event()}
        self._sockets = []
        self._server = socket.create_server((LOOPBACK, 0))
        self.port = self._server.getsockname()[1]
        self.flow()
        _start(self._accept)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        _hang_up(self._server)
        self.cut()
        self.flow()

    def stall(self, *directions):
        """Hold back what goes this way, or with none given both ways."""
        for direction in directions or self._open:
            self._open[direction].clear()

    def flow(self):
        for gate in self._open.values():
            gate.set()

    def cut(self):
        while self._sockets:
            _hang_up(self._sockets.pop())

    def _accept(self):
        with self._server:
            while True:
                _start(self._serve, self._server.accept()[0])

    def _serve(self, near):
        with near, socket.create_connection((LOOPBACK, self._board_port)) as far:
            self._sockets += near, far
            if not self.key and near.recv(1, socket.MSG_PEEK) == b"\1":
                # Let the board itself say what it makes of Noise.
                far.sendall(near.recv(1024))
                near.sendall(far.recv(1024))
                return
            bridge, board = _Noise(near, self.key) if self.key else _Plain(near), _Plain(far)
            back = _start(self._carry, board, bridge, DOWN)
            self._carry(bridge, board, UP)
            back.join()

    def _carry(self, source, sink, direction):
        queue = SimpleQueue()
        writer = _start(self._deliver, queue, sink, direction)
        with suppress(OSError):
            while True:
                kind, body = source.receive()
                if direction == UP and kind == CALL:
                    self.calls.append(body)
                    self.called_at = time.monotonic()
                body = self.edit(body) if direction == DOWN else body
                queue.put((time.monotonic() + self.delay, kind, body))
        queue.put(None)
        writer.join()

    def _deliver(self, queue, sink, direction):
        with suppress(OSError):
            for due, kind, body in iter(queue.get, None):
                time.sleep(max(due - time.monotonic(), 0))
                self._open[direction].wait()
                sink.send(kind, body)
        _hang_up(sink.socket)


class _Plain:
    """Messages in the clear: a zero, the length and the kind as varints, and the body."""

    def __init__(self, sock):
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = sock

    def receive(self):
        self._read(1)
        length, kind = self._read_varint(), self._read_varint()
        return kind, self._read(length)

    def send(self, kind, body):
        self.socket.sendall(b"\0" + _varint(len(body)) + _varint(kind) + body)

    def _read(self, count):
        data = self.socket.recv(count, socket.MSG_WAITALL) if count else b""
        if len(data) < count:
            raise ConnectionError
        return data

    def _read_varint(self):
        (byte,) = self._read(1)
        return byte if byte < 0x80 else byte & 0x7F | self._read_varint() << 7


class _Noise(_Plain):
    """The board's side of the handshake, with the refusals of api_frame_helper_noise.cpp."""

    def __init__(self, sock, key):
        super().__init__(sock)
        self._noise = noise = NoiseConnection.from_name(b"Noise_NNpsk0_25519_ChaChaPoly_SHA256")
        noise.set_as_responder()
        noise.set_psks(base64.b64decode(key))
        noise.set_prologue(b"NoiseAPIInit\0\0")
        noise.start_handshake()
        self._read_frame()
        self._send_frame(b"\1hall-lcd\0")
        try:
            noise.read_message(self._read_frame()[1:])
        except InvalidTag:
            self._refuse(b"Handshake MAC failure")
        self._send_frame(b"\0" + noise.write_message())

    def receive(self):
        message = self._noise.decrypt(self._read_frame())
        return int.from_bytes(message[:2]), message[4:]

    def send(self, kind, body):
        self._send_frame(self._noise.encrypt(kind.to_bytes(2) + len(body).to_bytes(2) + body))

    def _read_frame(self):
        if self._read(1) != b"\1":
            self._refuse(b"Bad indicator byte")
        return self._read(int.from_bytes(self._read(2)))

    def _send_frame(self, frame):
        self.socket.sendall(b"\1" + len(frame).to_bytes(2) + frame)

    def _refuse(self, reason):
        self._send_frame(b"\1" + reason)
        # Closing with bytes unread would reset the connection, and lose the reason.
        while self.socket.recv(1024):
            pass
        raise ConnectionError


def _varint(number):
    return (
        bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)
    )


def _hang_up(sock):
    with suppress(OSError):
        sock.shutdown(socket.SHUT_RDWR)


def _start(work, *arguments):
    def until_hung_up():
        with suppress(OSError):
            work(*arguments)

    thread = threading.Thread(target=until_hung_up, daemon=True)
    thread.start()
    return thread
