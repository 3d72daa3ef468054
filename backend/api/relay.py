"""Passes stored hints to the sockets, and closes the sockets of ended logins."""

import time
from collections import defaultdict
from typing import Any

from flask import Flask, current_app
from sqlalchemy import delete, or_, select

from backend.accounts.logins import SIGNED_OUT_EVENT
from backend.api.sockets import socket_logins
from backend.company import hints
from backend.database import transaction
from backend.loops import Loop
from backend.models.accounts import Login, User
from backend.models.base import db
from backend.models.notifications import Hint

_POLL_SECONDS = 0.25
_CHECK_LOGINS_SECONDS = 2


def relay(app: Flask) -> Loop:
    checked_at = 0.0

    def step() -> None:
        nonlocal checked_at
        events = _pass_on_hints()
        # Another process may have taken the hint of a sign-out, so look now and then anyway.
        if SIGNED_OUT_EVENT in events or time.monotonic() > checked_at + _CHECK_LOGINS_SECONDS:
            checked_at = time.monotonic()
            _close_ended()

    return Loop("relay", app, step, hints.written, _POLL_SECONDS)


def _pass_on_hints() -> set[str]:
    if db.session.scalar(select(Hint.id).limit(1)) is None:
        return set()
    with transaction():
        taken = db.session.execute(delete(Hint).returning(Hint.rooms, Hint.event, Hint.data)).all()
    audiences: dict[tuple[str, tuple[Any, ...]], set[str]] = defaultdict(set)
    for rooms, event, data in taken:
        audiences[event, tuple(data.items())].update(rooms)
    for (event, fields), audience in audiences.items():
        current_app.extensions["socketio"].emit(event, dict(fields), to=list(audience))
    return {event for _, event, _ in taken}


def _close_ended() -> None:
    if connected := socket_logins().copy():
        over = or_(Login.ended_at.is_not(None), ~User.active)
        query = select(Login.id).join(User).where(over, Login.id.in_(set(connected.values())))
        ended = set(db.session.scalars(query))
        for sid, login_id in connected.items():
            if login_id in ended:
                current_app.extensions["socketio"].server.disconnect(sid, ignore_queue=True)
