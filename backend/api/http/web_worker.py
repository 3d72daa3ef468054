"""gunicorn's threaded worker, in which requests do not queue behind a crowd of new sockets."""

import re
import socket
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

# Only what cannot hold up the lane: the whole of a request, with no body, that is not a long poll.
_OPENING = re.compile(
    rb"GET /socket\.io/\?(EIO=4&transport=websocket|transport=websocket&EIO=4)(&t=[\w.]+)?"
    rb" HTTP/1\.1\r\n((?!(?i:content-length|transfer-encoding))[^\r\n]+\r\n)+\r\n"
)
_CROWD = 20
_LULL_SECONDS = 0.05
_LONGEST_PAUSE_SECONDS = 2


def opens_a_socket(connection: socket.socket) -> bool:
    try:
        return bool(_OPENING.fullmatch(connection.recv(8192, socket.MSG_PEEK)))
    except OSError:
        return False


class _Pool(ThreadPoolExecutor):
    """WebSocket handshakes have one thread of their own, and take turns."""

    def __init__(self, threads: int) -> None:
        super().__init__(threads)
        self._lane = ThreadPoolExecutor(1, "handshakes")
        self._arrivals, self._last_arrival = 0, 0.0

    def submit(self, handle: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        (client,) = arguments
        # Until gunicorn has initialized it, the connection does not block.
        if client.initialized or not opens_a_socket(client.sock):
            return super().submit(handle, client)
        self._arrivals, self._last_arrival = self._arrivals + 1, time.monotonic()
        give_way_until = self._last_arrival + _LONGEST_PAUSE_SECONDS
        number, client.data_ready = self._arrivals, True

        def in_turn() -> Any:
            # Requests are stuck among the crowd until all of it is accepted, so that goes first.
            while self._arrivals - number > _CROWD and time.monotonic() < min(
                give_way_until, self._last_arrival + _LULL_SECONDS
            ):
                time.sleep(_LULL_SECONDS)
            return handle(client)

        return self._lane.submit(in_turn)


class WebWorker(ThreadWorker):  # type: ignore[misc]
    def get_thread_pool(self) -> ThreadPoolExecutor:
        # Linux can keep a connection back until it has spoken, and so can be told apart.
        for listener in self.sockets:
            with suppress(AttributeError, OSError):
                listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_DEFER_ACCEPT, 5)
        return _Pool(self.cfg.threads)
