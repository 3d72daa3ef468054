"""Revoking, seen from real sockets and a push service."""

from contextlib import ExitStack
from datetime import timedelta

import pytest
import socketio
from sqlalchemy import true

from backend import clock
from backend.accounts.logins import find_login
from backend.accounts.tokens import TokenForm, add_token
from backend.database import transaction
from backend.notifications.courier import Courier
from backend.notifications.outbox import Notice, push_to_users
from scheduler_engine import Message
from tests.support.live import PATIENCE_SECONDS, eventually, serving


@pytest.fixture
def connect(app):
    with serving(app) as address, ExitStack() as sockets:

        def open_socket(token):
            socket = socketio.Client(reconnection=False)
            sockets.callback(socket.disconnect)
            socket.heard = []
            socket.on("changed", lambda hint: socket.heard.append(hint["topic"]))
            socket.connect(
                address,
                auth={"token": token},
                transports="websocket",
                wait_timeout=PATIENCE_SECONDS,
            )
            return socket

        yield open_socket


@transaction()
def push_to_everyone():
    push_to_users(true(), Notice(Message("Done"), Message("Done"), "/", "news"))


def test_revoking_one_token_closes_its_socket_and_no_other(office, firm, connect):
    token = firm.token("planner")
    revoked, other = connect(token), connect(firm.token("planner"))
    office.do("DELETE", f"/logins/{find_login(token).id}")
    eventually(lambda: not revoked.connected)

    office.do("POST", "/drivers", code="D1")
    eventually(lambda: "fleet" in other.heard)
    assert "fleet" not in revoked.heard
    with pytest.raises(socketio.exceptions.ConnectionError):
        connect(token)


def test_a_tokens_socket_closes_when_it_expires(firm, connect):
    ends = clock.now() + timedelta(minutes=1)
    token = add_token(firm.user("planner"), TokenForm(name="Wall", expires_at=ends), None)
    expiring, other = connect(token), connect(firm.token("planner"))
    clock.set_to(ends)
    eventually(lambda: not expiring.connected)
    assert other.connected


def test_revoking_a_user_closes_all_their_sockets(office, firm, connect):
    sockets = [connect(firm.token("planner")) for _ in range(2)]
    office.do("POST", f"/users/{firm.user('planner').id}/revoke")
    eventually(lambda: not any(socket.connected for socket in sockets))


@pytest.mark.parametrize("what", ["user", "sign-in"])
def test_revoking_stops_pushes_even_those_already_queued(office, firm, what):
    revoked, other = firm.phone("planner"), firm.phone("sales")
    push_to_everyone()
    path = f"/users/{firm.user('planner').id}"
    if what == "user":
        office.do("POST", f"{path}/revoke")
    else:
        office.do("DELETE", f"/logins/{office.items(f'{path}/logins')[0]['id']}")
    Courier().drain()
    push_to_everyone()
    Courier().drain()
    assert (len(revoked.texts), len(other.texts)) == (0, 2)
