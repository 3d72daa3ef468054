"""Passes hints to the sockets, and keeps each socket to what its login may hear."""

import time
from collections import deque
from contextlib import suppress
from typing import Any

from flask import Flask, current_app
from sqlalchemy import delete, or_, select

from backend.accounts.logins import SIGNED_OUT_EVENT
from backend.api.http.sockets import socket_logins
from backend.company import hints
from backend.database import transaction
from backend.models.accounts import Login, User
from backend.models.base import db
from backend.models.notifications import Hint
from backend.runtime.loops import Loop

_POLL_SECONDS = 0.25
_CHECK_LOGINS_SECONDS = 2

Sayings = dict[tuple[Any, ...], set[str]]
"""An event with its fields, and the rooms that are to hear it."""


def relay(app: Flask) -> Loop:
    own = app.extensions[hints.IN_MEMORY] = deque[Sayings]()
    polled_at = checked_at = 0.0

    def step() -> None:
        nonlocal polled_at, checked_at
        events = _emit([own.popleft() for _ in range(len(own))])
        if time.monotonic() >= polled_at + _POLL_SECONDS:
            polled_at = time.monotonic()
            events |= _emit(_take_stored())
        # Another process may have taken the hint of a sign-out, so look now and then anyway.
        if SIGNED_OUT_EVENT in events or time.monotonic() > checked_at + _CHECK_LOGINS_SECONDS:
            checked_at = time.monotonic()
            _close_ended()
            _follow_merges()

    return Loop("relay", app, step, hints.written, _POLL_SECONDS)


def _take_stored() -> list[Sayings]:
    if db.session.scalar(select(Hint.id).limit(1)) is None:
        return []
    taking = delete(Hint).returning(Hint.id, Hint.rooms, Hint.event, Hint.data)
    with transaction():
        taken = sorted(db.session.execute(taking))
    return [{(event, *data.items()): set(rooms)} for _, rooms, event, data in taken]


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
        over = or_(Login.ended_at.is_not(None), ~User.active)
        query = select(Login.id).join(User).where(over, Login.id.in_(set(connected.values())))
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
