"""One WebSocket, taken from the web server so that it holds no thread. Nothing here waits."""

import os
import socket
import ssl
import threading
from contextlib import suppress
from typing import Any
from wsgiref.types import WSGIEnvironment

from wsproto.connection import Connection, ConnectionType
from wsproto.events import BytesMessage, CloseConnection, Event, Message, Ping, TextMessage
from wsproto.frame_protocol import CloseReason
from wsproto.utilities import generate_accept_token

# The kernel's buffer is the only one. A phone that lets it fill is dropped, and then fetches anew.
MOST_UNSENT_BYTES = 200_000
_ACCEPTED = (
    b"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Accept: %s\r\n\r\n"
)


def _connection(environ: WSGIEnvironment) -> socket.socket | None:
    return environ.get("gunicorn.socket") or environ.get("werkzeug.socket")


def can_take(environ: WSGIEnvironment) -> bool:
    """Not where the web server speaks TLS itself, since that state cannot be handed on."""
    connection = _connection(environ)
    return connection is not None and not isinstance(connection, ssl.SSLSocket)


def is_handshake(environ: WSGIEnvironment) -> bool:
    version, key = (environ.get(f"HTTP_SEC_WEBSOCKET_{name}") for name in ("VERSION", "KEY"))
    return version == "13" and bool(key)


def _take(environ: WSGIEnvironment) -> socket.socket:
    """The web server is left a connection that has hung up, to answer and close as it likes."""
    theirs = _connection(environ)
    assert theirs is not None
    hung_up, far_end = socket.socketpair()
    far_end.close()
    with hung_up:
        ours = theirs.dup()
        os.dup2(hung_up.fileno(), theirs.fileno(), inheritable=False)
    return ours


class Wire:
    """Any thread may send and hang up. One thread receives, and calls `release` at the end."""

    def __init__(self, environ: WSGIEnvironment, longest_message: int) -> None:
        self.is_open = True
        self._longest_message = longest_message
        self._frames = Connection(ConnectionType.SERVER)
        self._unfinished: Any = None
        self._lock = threading.Lock()
        self._socket = _take(environ)
        self._socket.setblocking(False)
        with suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, MOST_UNSENT_BYTES)
        key = environ["HTTP_SEC_WEBSOCKET_KEY"].encode("latin-1")
        self._write(_ACCEPTED % generate_accept_token(key))

    def fileno(self) -> int:
        return self._socket.fileno()

    def send(self, message: str | bytes) -> None:
        with self._lock:
            self._say(TextMessage(message) if isinstance(message, str) else BytesMessage(message))

    def hang_up(self, why: int = CloseReason.NORMAL_CLOSURE) -> None:
        with self._lock:
            self._hang_up(why)

    def receive(self) -> list[str | bytes]:
        """The whole messages that have come. Look at `is_open` afterwards."""
        try:
            data = self._socket.recv(4096)
        except BlockingIOError:
            return []
        except OSError:
            data = b""
        with self._lock:
            if not (data and self.is_open):
                self.is_open = False
                return []
            self._frames.receive_data(data)
            heard = [self._hear(event) for event in self._frames.events()]
        return [message for message in heard if message]

    def release(self) -> None:
        with self._lock:
            self.is_open = False
            self._socket.close()

    def _hear(self, event: Event) -> Any:
        if isinstance(event, Message):
            so_far = self._unfinished + event.data if self._unfinished else event.data
            self._unfinished = None if event.message_finished else so_far
            if len(so_far) > self._longest_message:
                self._hang_up(CloseReason.MESSAGE_TOO_BIG)
            elif event.message_finished:
                return so_far
        elif isinstance(event, Ping):
            self._say(event.response())
        elif isinstance(event, CloseConnection):
            self._hang_up(event.code)
        return None

    def _say(self, event: Event) -> None:
        if self.is_open:
            self._write(self._frames.send(event))

    def _write(self, data: bytes) -> None:
        with suppress(OSError):
            if self._socket.send(data) == len(data):
                return
        self._cut()

    def _hang_up(self, why: int) -> None:
        self._say(CloseConnection(why))
        self._cut()

    def _cut(self) -> None:
        """This also wakes the thread that receives."""
        self.is_open = False
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
