"""Socket.IO. The server chooses each socket's rooms; a client can send nothing."""

import logging
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, current_app, request
from flask_socketio import SocketIO, join_room
from socketio.exceptions import ConnectionRefusedError as Refused

from backend.accounts.logins import find_login
from backend.api.http import switchboard
from backend.api.http.caller import presented_token
from backend.api.http.shared_hints import SharedHints, redis_prefix
from backend.company.hints import room, room_of
from backend.errors import NotFound
from backend.sales.tracking import tracked_order
from backend.subcontracting.lookup import linked_offer

log = logging.getLogger(__name__)


def attach(app: Flask) -> None:
    config = app.config["CLOE"]
    url = config.redis_url
    socketio = SocketIO(
        app,
        # Left to itself, Socket.IO picks gevent if that is merely installed.
        async_mode="threading",
        client_manager=SharedHints(url, f"{redis_prefix(app)}:hints")
        if url
        else switchboard.Rooms(),
        manage_session=False,
        max_http_buffer_size=10_000,
        # Or each event from a client, which nothing here hears, would start a thread.
        async_handlers=False,
    )
    switchboard.take_over(socketio.server.eio)
    app.extensions["socket_logins"] = {}
    socketio.on_event("connect", _connect)
    socketio.on_event("disconnect", _disconnect)
    uncapped = app.wsgi_app

    def capped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Each takes a file, and a thread if it long-polls. Past the cap, the app fetches by timer.
        is_socket = environ["PATH_INFO"].startswith("/socket.io")
        is_new = is_socket and "sid=" not in environ.get("QUERY_STRING", "")
        if is_new and len(socketio.server.eio.sockets) >= config.max_sockets:
            start_response("503 Service Unavailable", [("Retry-After", "60")])
            return [b"Too many sockets"]
        return uncapped(environ, start_response)

    app.wsgi_app = capped  # type: ignore[method-assign]


def socket_logins() -> dict[str, int]:
    """This process's signed-in sockets, and the login of each."""
    logins: dict[str, int] = current_app.extensions["socket_logins"]
    return logins


def _connect(auth: Any = None) -> bool:
    try:
        return _admit(auth)
    except Exception as error:
        # Any other exception leaves the client with no answer, and it would wait for ever.
        log.exception("A socket could not be opened")
        raise Refused("try-again") from error


def _admit(auth: Any) -> bool:
    """`auth` may hold a `token`, or the `track` token of a tracking link or an offer's link."""
    offered = auth if isinstance(auth, dict) else {}
    if isinstance(link := offered.get("track"), str):
        try:
            join_room(_room_of_link(link))
        except NotFound:
            return False
        return True
    token = offered.get("token") or presented_token()
    login = find_login(token) if isinstance(token, str) else None
    if login is None:
        return False
    join_room(room_of(login.user))
    join_room(room("login", login.id))
    socket_logins()[_sid()] = login.id
    return True


def _room_of_link(token: str) -> str:
    try:
        return room("order", tracked_order(token).id)
    except NotFound:
        return room("subcontractor", linked_offer(token).subcontractor_id)


def _disconnect(_reason: object = None) -> None:
    socket_logins().pop(_sid(), None)


def _sid() -> str:
    return str(request.sid)  # type: ignore[attr-defined]
