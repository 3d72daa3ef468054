"""Two threads serve all of a process's sockets, where Engine.IO would use four for each.

One listens to every WebSocket and keeps time. The other runs the connect and disconnect handlers in
turn, so that a crowd which returns at once cannot starve HTTP. Whoever emits writes to the wire.

All that relies on the libraries' insides is here, and tests/api/test_sockets.py tries each part.
"""

import logging
import selectors
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

from engineio import Server, packet
from engineio.exceptions import EngineIOError
from engineio.socket import Socket
from socketio import Manager
from wsproto.frame_protocol import CloseReason

from backend.api.http.wire import Wire, can_take, is_handshake

log = logging.getLogger(__name__)

_TICK_SECONDS = 1.0
# A client has only its greeting and its goodbye to say.
MOST_UNREAD_MESSAGES = 50


def take_over(server: Server) -> None:
    opened = server.handlers["connect"]

    def on_open(sid: str, environ: WSGIEnvironment) -> Any:
        _Session.adopt(server.sockets[sid])
        return opened(sid, environ)

    server.on("connect", on_open)
    server.start_service_task = False


def hang_up_all() -> None:
    """So that the clients come back, to this server or another. A signal handler may call it."""
    _board.soon(_board.hang_up_all)


class Rooms(Manager):  # type: ignore[misc]
    """Knows each socket's rooms. The library looks through all of them for each that leaves."""

    def __init__(self) -> None:
        super().__init__()
        self._entered: dict[str, set[str | None]] = {}

    def basic_enter_room(
        self, sid: str, namespace: str, room: str | None, eio_sid: str | None = None
    ) -> None:
        super().basic_enter_room(sid, namespace, room, eio_sid)
        self._entered.setdefault(sid, set()).add(room)

    def get_rooms(self, sid: str, namespace: str) -> list[str]:
        rooms, entered = self.rooms.get(namespace, {}), list(self._entered.get(sid, ()))
        return [room for room in entered if room is not None and sid in rooms.get(room, ())]

    def basic_disconnect(self, sid: str, namespace: str, **_: object) -> None:
        for room in list(self._entered.pop(sid, ())):
            self.basic_leave_room(sid, namespace, room)
        self.callbacks.pop(sid, None)
        for pending in (self.pending_connect, self.pending_disconnect):
            with suppress(KeyError, ValueError):
                pending[namespace].remove(sid)


class _Session(Socket):  # type: ignore[misc]
    """Engine.IO's record of one client, who may poll, or upgrade, or begin with a WebSocket."""

    wire: Wire | None
    ping_at: float | None
    _unread: deque[packet.Packet]
    _sending: threading.Lock
    upgraded: bool
    last_ping: float | None

    @classmethod
    def adopt(cls, session: Any) -> None:
        # The library has no setting for the class that it makes.
        session.__class__ = cls
        session.wire = session.ping_at = None
        session._unread, session._sending = deque(), threading.Lock()
        _board.add(session)

    def send(self, pkt: packet.Packet) -> None:
        with self._sending:
            if self.wire and self.upgraded:
                self.wire.send(pkt.encode())
            elif not self.closed:
                self.queue.put(pkt)

    def close(self, wait: bool = True, abort: bool = False, reason: str | None = None) -> None:
        self._give_up_place()
        super().close(wait=False, abort=abort, reason=reason)
        if self.wire:
            self.wire.hang_up()

    def schedule_ping(self) -> None:
        if self.last_ping:
            self.last_ping, self.ping_at = None, time.monotonic() + self.server.ping_interval

    def keep_time(self) -> None:
        if self.ping_at and time.monotonic() >= self.ping_at:
            self.last_ping, self.ping_at = time.time(), None
            self.send(packet.Packet(packet.PING))
        elif (pinged := self.last_ping) and time.time() - pinged > self.server.ping_timeout:
            self._close_soon(self.server.reason.PING_TIMEOUT)

    def _upgrade_websocket(self, environ: WSGIEnvironment, respond: StartResponse) -> Any:
        """It answers with a tuple, because the library takes a list for packets."""
        if not can_take(environ):
            return super()._upgrade_websocket(environ, respond)
        with self._sending:
            wire = None
            if is_handshake(environ) and not self.wire:
                wire = self.wire = Wire(environ, self.server.max_http_buffer_size)
        if wire is None:
            if not self.connected:
                self.close(abort=True)
            respond("400 Bad Request", [("Sec-WebSocket-Version", "13")])
            return (b"Not a WebSocket handshake",)
        if self.connected:
            self.upgrading = True
        else:
            self._move_to(wire)
        _board.listen(wire, self)
        # Only the web server's log hears this.
        respond("101 Switching Protocols", [])
        return ()

    def _move_to(self, wire: Wire) -> None:
        with self._sending:
            self.connected, self.upgraded, self.upgrading = True, True, False
            with suppress(Empty):
                while waiting := self.queue.get_nowait():
                    if waiting.packet_type != packet.NOOP:
                        wire.send(waiting.encode())
            # It ends a poll that is still waiting.
            self.queue.put(packet.Packet(packet.NOOP))

    def hear(self, wire: Wire, message: str | bytes) -> None:
        """On the listening thread, so it runs no handler."""
        heard = packet.Packet(encoded_packet=message)
        if not self.upgraded:
            self._hear_upgrade(wire, heard)
        elif heard.packet_type == packet.PONG:
            self.schedule_ping()
        elif len(self._unread) < MOST_UNREAD_MESSAGES:
            self._unread.append(heard)
            _board.soon(partial(self._handle_next, wire))
        else:
            wire.hang_up(CloseReason.POLICY_VIOLATION)

    def _hear_upgrade(self, wire: Wire, heard: packet.Packet) -> None:
        if (heard.packet_type, heard.data) == (packet.PING, "probe"):
            wire.send(packet.Packet(packet.PONG, "probe").encode())
            if self.queue.empty():
                self.queue.put(packet.Packet(packet.NOOP))
        elif heard.packet_type == packet.UPGRADE:
            self._move_to(wire)
        else:
            wire.hang_up(CloseReason.PROTOCOL_ERROR)

    def _handle_next(self, wire: Wire) -> None:
        heard = self._unread.popleft()
        if wire.is_open:
            with suppress(EngineIOError):
                self.receive(heard)

    def lose_wire(self) -> None:
        if self.upgraded:
            self._close_soon(self.server.reason.TRANSPORT_CLOSE)
        else:
            # It goes on polling.
            self.wire, self.upgrading = None, False

    def _close_soon(self, reason: str) -> None:
        self._give_up_place()
        _board.soon(partial(self.close, abort=True, reason=reason))

    def _give_up_place(self) -> None:
        """At once, or a crowd that drops and returns would be counted twice against the cap."""
        self.server.sockets.pop(self.sid, None)
        _board.sessions.discard(self)


class _Switchboard:
    def __init__(self) -> None:
        self.sessions: set[_Session] = set()
        self._work = SimpleQueue[Callable[[], None]]()
        self._starting = threading.Lock()
        self._selector: selectors.BaseSelector | None = None

    def add(self, session: _Session) -> None:
        # Not before the first socket, since the application may be made before a fork.
        with self._starting:
            if self._selector is None:
                self._selector = selectors.DefaultSelector()
                for name, run in (("sockets", self._listen), ("socket handlers", self._handle)):
                    threading.Thread(target=run, name=name, daemon=True).start()
        self.sessions.add(session)

    def listen(self, wire: Wire, session: _Session) -> None:
        assert self._selector is not None
        self._selector.register(wire, selectors.EVENT_READ, (wire, session))

    def soon(self, work: Callable[[], None]) -> None:
        self._work.put(work)

    def hang_up_all(self) -> None:
        sessions = self.sessions.copy()
        for session in sessions:
            if wire := session.wire:
                wire.hang_up(CloseReason.GOING_AWAY)
        for session in sessions:
            # Engine.IO's own goodbye would tell a client not to come back.
            session.close(abort=True)

    def _listen(self) -> None:
        assert self._selector is not None
        tick_at = 0.0
        while True:
            for key, _ in self._selector.select(tick_at - time.monotonic()):
                _guarded(partial(self._read, self._selector, *key.data))
            if time.monotonic() >= tick_at:
                tick_at = time.monotonic() + _TICK_SECONDS
                for session in self.sessions.copy():
                    _guarded(session.keep_time)

    def _read(self, selector: selectors.BaseSelector, wire: Wire, session: _Session) -> None:
        try:
            for message in wire.receive():
                session.hear(wire, message)
        except Exception as error:
            log.debug("A socket said what cannot be read: %r", error)
            wire.hang_up(CloseReason.PROTOCOL_ERROR)
        if not wire.is_open:
            selector.unregister(wire)
            wire.release()
            session.lose_wire()

    def _handle(self) -> None:
        while True:
            _guarded(self._work.get())


def _guarded(work: Callable[[], None]) -> None:
    try:
        work()
    except Exception:
        log.exception("A socket could not be served")


_board = _Switchboard()
