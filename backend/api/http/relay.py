"""Passes hints to the sockets, and keeps each socket to what its login may hear."""

import logging
import threading
import time
from contextlib import suppress
from typing import Any

from flask import Flask, current_app
from sqlalchemy import Row, delete, select

from backend.accounts.logins import SIGNED_OUT_EVENT, is_over
from backend.api.http.sockets import socket_logins
from backend.company import hints
from backend.database import after_commit, if_free, on_sqlite
from backend.models.accounts import Login, User
from backend.models.base import db
from backend.models.notifications import Hint
from backend.runtime.loops import Loop

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.25
_CHECK_SECONDS = 2
_COLUMNS = Hint.id, Hint.at, Hint.rooms, Hint.event, Hint.data
_STORED = select(*_COLUMNS)

Sayings = dict[tuple[Any, ...], set[str]]
"""An event with its fields, and the rooms that are to hear it."""


class _OwnHints:
    """This process's hints go out from the thread that saved the change, since no emit waits."""

    def __init__(self) -> None:
        self.signed_out = False
        self.wake = threading.Event()

    def append(self, sayings: Sayings) -> None:
        try:
            if SIGNED_OUT_EVENT in _emit([sayings]):
                self.signed_out = True
                self.wake.set()
        except Exception:
            # The change is saved, and its caller must be told so.
            log.exception("A hint could not be sent")


class _StoredHints:
    """The rows that commands and workers leave. It never waits for a writer."""

    def __init__(self) -> None:
        self._said: dict[int, Row[Any]] = {}

    def take(self) -> list[Sayings]:
        rows = db.session.connection().execute(_STORED).all()
        said, self._said = self._said, {row.id: row for row in rows}

        def remove() -> None:
            nonlocal rows
            rows = db.session.execute(delete(Hint).returning(*_COLUMNS)).all()
            after_commit(self._said.clear)

        # While another is writing, they are said all the same, and removed at a later look.
        if rows:
            if_free(remove)
        unsaid = sorted(row for row in rows if said.get(row.id) != row)
        return [{(event, *data.items()): set(rooms)} for *_, rooms, event, data in unsaid]


def relay(app: Flask) -> Loop:
    own = app.extensions[hints.IN_MEMORY] = _OwnHints()
    stored = _StoredHints()
    checked_at = 0.0

    def step() -> None:
        nonlocal checked_at
        signed_out = SIGNED_OUT_EVENT in _emit(stored.take())
        # Another process may have taken the hint of a sign-out, so look now and then anyway.
        if signed_out or own.signed_out or time.monotonic() > checked_at + _CHECK_SECONDS:
            checked_at, own.signed_out = time.monotonic(), False
            _close_ended()
            _follow_merges()
            if on_sqlite():
                # Only by trying does `write_lock.held_since` learn of a stall, and of its end.
                if_free(lambda: None)

    return Loop("relay", app, step, own.wake, _POLL_SECONDS)


def _emit(batches: list[Sayings]) -> set[str]:
    audiences: Sayings = {}
    for batch in batches:
        for saying, rooms in batch.items():
            # Said once, and in the place of its last saying.
            audiences[saying] = audiences.pop(saying, set()) | rooms
    for (event, *fields), audience in audiences.items():
        current_app.extensions["socketio"].emit(event, dict(fields), to=list(audience))
    return {event for event, *_ in audiences}


def _close_ended() -> None:
    if connected := socket_logins().copy():
        query = select(Login.id).join(User).where(is_over(), Login.id.in_(set(connected.values())))
        ended = set(db.session.scalars(query))
        for sid, login_id in connected.items():
            if login_id in ended:
                current_app.extensions["socketio"].server.disconnect(sid, ignore_queue=True)


def _follow_merges() -> None:
    """A socket joined its customer's room when it opened, and that customer may be gone."""
    if connected := socket_logins().copy():
        server = current_app.extensions["socketio"].server
        theirs = User.customer_id.is_not(None), Login.id.in_(set(connected.values()))
        query = select(Login.id, User.customer_id).join(User).where(*theirs)
        rooms = {login: hints.room("customer", n) for login, n in db.session.execute(query)}
        for sid, login_id in connected.items():
            joined = server.rooms(sid) if login_id in rooms else None
            if joined and rooms[login_id] not in joined:
                # It may close at any moment, and then has no rooms to enter.
                with suppress(KeyError, ValueError):
                    server.enter_room(sid, rooms[login_id])
                    anything = {"topic": None, "date": None}
                    server.emit("changed", anything, to=sid, ignore_queue=True)
