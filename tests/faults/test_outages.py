"""A part that the server needs goes away and comes back. The server is never restarted."""

import queue
import resource
import sys
from contextlib import suppress
from dataclasses import replace

import psutil
import pytest
import requests
import socketio
from flask_socketio import SocketIO

from backend.api.http.shared_hints import redis_prefix
from backend.app import create_app
from backend.models.base import db
from tests.support.firm import PASSWORD, SOON, order_fields
from tests.support.live import PATIENCE_SECONDS, eventually
from tests.support.processes import QuickServer, Screen, own_postgresql, own_redis


def take_order(server, token, ref):
    return server.call(token, "POST", "/orders", json=order_fields(day=SOON, ref=ref))


def refs(server, token):
    return [
        order["ref"] for order in server.call(token, "GET", f"/orders?date={SOON}").json()["items"]
    ]


def socket_refusal(url, **auth):
    socket, refusals = socketio.Client(reconnection=False, handle_sigint=False), queue.Queue()
    socket.on("connect_error", refusals.put)
    socket.connect(url, auth=auth, transports=["websocket"], wait=False)
    try:
        return refusals.get(timeout=PATIENCE_SECONDS)["message"]
    finally:
        socket.eio.ws.abort()


@pytest.fixture
def token(firm, real_time):
    return firm.token("planner")


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can limit another process's files")
@pytest.mark.sqlite_only
class TestOnSqlite:
    @pytest.fixture
    def database_url(self):
        return None

    def test_a_disk_that_takes_no_more_refuses_writes_clearly_then_recovers(self, config, token):
        with QuickServer(config) as server:
            assert take_order(server, token, "before").status_code == 201
            (serving,) = psutil.Process(server.process.pid).children()
            serving.rlimit(resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
            refused = take_order(server, token, "during")
            assert (refused.status_code, refused.json()["error"]["code"]) == (507, "disk-full")
            assert refs(server, token) == ["before"]

            serving.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
            with Screen(server.url, token=token) as screen:
                assert take_order(server, token, "after").status_code == 201
                assert screen.next_hint("orders")
            assert refs(server, token) == ["before", "after"]


@pytest.mark.cluster
class TestOnPostgresql:
    @pytest.fixture
    def postgresql(self):
        with own_postgresql() as server:
            yield server

    @pytest.fixture
    def database_url(self, postgresql):
        return postgresql.url

    def test_it_says_that_the_database_is_away_then_recovers(self, postgresql, config, token, firm):
        firm.lorry("L1")
        phone = firm.phone("driver", "D1")
        db.session.remove()
        with QuickServer(config) as server:
            assert take_order(server, token, "before").status_code == 201
            postgresql.stop()
            refused = take_order(server, token, "during")
            assert (refused.status_code, refused.json()["error"]["code"]) == (503, "no-database")
            assert requests.get(f"{server.url}/healthz").status_code == 503
            for auth in ({"token": token}, {"track": "any"}):
                assert socket_refusal(server.url, **auth) == "try-again"

            postgresql.start()
            assert refs(server, token) == ["before"]
            assert socket_refusal(server.url, track="any") != "try-again"
            with Screen(server.url, token=token) as screen:
                for step in ("plan", "dispatch"):
                    assert server.call(token, "POST", f"/days/{SOON}/{step}").ok
                assert screen.next_hint("orders")
            assert eventually(lambda: phone.titles)


@pytest.mark.cluster
def test_work_goes_on_without_redis_and_sockets_catch_up_when_it_returns(config, token):
    with own_redis() as redis:
        shared = replace(config, redis_url=redis.url)
        with QuickServer(shared) as server, Screen(server.url, token=token) as screen:
            redis.stop()
            assert requests.get(f"{server.url}/healthz").json()["status"] == "degraded"
            assert take_order(server, token, "during").status_code == 201
            credentials = {"username": "planner", "password": PASSWORD}
            assert server.call(None, "POST", "/tokens", json=credentials).ok

            redis.start()
            assert requests.get(f"{server.url}/healthz").json()["status"] == "ok"
            channel = f"{redis_prefix(create_app(shared))}:hints"
            elsewhere = SocketIO(message_queue=redis.url, channel=channel, async_mode="threading")

            def heard_through_redis():
                elsewhere.emit("changed", {"topic": "probe"}, to="staff")
                with suppress(queue.Empty):
                    return screen.hints.get(timeout=0.5)["topic"] == "probe"

            assert eventually(heard_through_redis)
