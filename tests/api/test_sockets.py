"""Sockets without threads of their own. These also fail if Engine.IO's insides change."""

import json
import queue
import signal
import socket
import sqlite3
import ssl
import subprocess
import sys
import threading
from contextlib import ExitStack, closing
from dataclasses import replace
from types import SimpleNamespace

import psutil
import pytest
import requests
import socketio
import websocket
from sqlalchemy import select
from websocket import ABNF

from backend import write_lock
from backend.accounts.logins import digest
from backend.api.http import relay, sockets, switchboard, web_worker
from backend.company.hints import hint
from backend.database import transaction
from backend.models.base import db
from backend.models.notifications import Hint
from tests.support.firm import SOON, order_fields
from tests.support.live import PATIENCE_SECONDS, eventually, serving
from tests.support.processes import QuickServer, Screen, Server

pytestmark = pytest.mark.sqlite_only
POLLING = "/socket.io/?EIO=4&transport=polling"


@pytest.fixture
def database_url():
    return None


@pytest.fixture
def site(app):
    with serving(app) as address:
        yield address


@pytest.fixture
def token(firm):
    return firm.token("planner")


@pytest.fixture
def engine(app, site):
    return app.extensions["socketio"].server.eio


@pytest.fixture
def dial():
    """Opens a bare WebSocket, which says and reads only what the test tells it to."""
    with ExitStack() as stack:

        def dial(url, token=None, query="", **options):
            address = f"ws{url.removeprefix('http')}/socket.io/?EIO=4&transport=websocket{query}"
            line = websocket.create_connection(address, timeout=PATIENCE_SECONDS, **options)
            stack.callback(line.shutdown)
            if token:
                assert line.recv().startswith("0{")
                line.send("40" + json.dumps({"token": token}))
                assert line.recv().startswith("40{")
            return line

        yield dial


def say(topic):
    with transaction():
        hint("staff", topic)


def topic_of(message):
    return json.loads(message.removeprefix("42"))[1]["topic"]


def closing_code(line):
    while (frame := line.recv_frame()).opcode != ABNF.OPCODE_CLOSE:
        pass
    return int.from_bytes(frame.data[:2])


def start_polling(url, token):
    sid = json.loads(requests.get(url + POLLING).text[1:])["sid"]
    own = f"{url}{POLLING}&sid={sid}"
    requests.post(own, data="40" + json.dumps({"token": token}))
    assert requests.get(own).text.startswith("40{")
    return sid, own


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux holds back a silent connection")
def test_under_gunicorn_sockets_hold_no_threads_and_a_stop_ends_them(
    config, real_time, token, dial
):
    with QuickServer(config) as server:
        (serving,) = psutil.Process(server.process.pid).children()
        dial(server.url, token)
        threads, files = serving.num_threads(), serving.num_fds()
        # All connect before any speaks, which in gunicorn's own pool takes a thread each.
        crowd = [socket.create_connection(("127.0.0.1", server.port), 30) for _ in range(40)]
        assert server.call(token, "GET", "/orders").ok
        lines = [dial(server.url, token, socket=each) for each in crowd]
        assert serving.num_threads() < threads + 10
        assert server.call(token, "POST", "/orders", json=order_fields(day=SOON)).ok
        assert all(line.recv().startswith('42["changed"') for line in lines)
        for line in lines[1:]:
            line.shutdown()
        eventually(lambda: serving.num_fds() < files + 10)

        _, own = start_polling(server.url, token)
        with socket.create_connection(("127.0.0.1", server.port), PATIENCE_SECONDS) as poll:
            poll.sendall(f"GET {own.removeprefix(server.url)} HTTP/1.0\r\n\r\n".encode())
            assert server.call(token, "GET", "/orders").ok
            server.stop(signal.SIGTERM)
            assert poll.recv(100).startswith(b"HTTP/1.0 ")
        assert closing_code(lines[0]) == 1001
        assert "Traceback" not in server.output and "SIGKILL" not in server.output


@pytest.mark.parametrize(
    ("query", "rest", "in_the_lane"),
    [
        ("EIO=4&transport=websocket", "\r\n", True),
        ("transport=websocket&EIO=4&t=17.5", "\r\n", True),
        ("EIO=4&transport=websocket", "", False),
        ("EIO=4&transport=websocket", "Content-Length: 5\r\n\r\n", False),
        ("EIO=4&transport=websocket&sid=a", "\r\n", False),
        ("EIO=4&transport=polling", "\r\n", False),
    ],
)
def test_only_what_cannot_block_takes_the_handshakes_lane(query, rest, in_the_lane):
    ours, theirs = socket.socketpair()
    pool = web_worker._Pool(1)
    with ours, theirs:
        theirs.sendall(f"GET /socket.io/?{query} HTTP/1.1\r\nHost: a\r\n{rest}".encode())
        client = SimpleNamespace(sock=ours, initialized=False)
        thread = pool.submit(lambda _: threading.current_thread().name, client).result()
        assert thread.startswith("handshakes") is in_the_lane
        assert ours.recv(3) == b"GET"


def test_gunicorn_can_speak_tls_itself(config, real_time, token, dial, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    files = ["-keyout", key, "-out", certificate, "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(["openssl", *request.split(), *files], check=True, capture_output=True)
    command = f"gunicorn wsgi:app -b 127.0.0.1:{{port}} --keyfile {key} --certfile {certificate}"
    server = Server(config, command.split(), CLOE_SCHEDULER="off")
    server.url = server.url.replace("http", "https")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        with server:
            trust = {"context": ssl.create_default_context(cafile=certificate)}
            line = dial(server.url, token, sslopt=trust)
            assert server.call(token, "POST", "/orders", json=order_fields(day=SOON)).ok
            assert line.recv().startswith('42["changed"')


@pytest.mark.parametrize("transports", [None, ["polling"]])
def test_a_client_that_starts_by_polling_hears_hints(site, engine, token, transports):
    client, heard = socketio.Client(reconnection=False, handle_sigint=False), queue.Queue()
    client.on("changed", heard.put)
    client.connect(site, auth={"token": token}, transports=transports, wait_timeout=30)
    assert client.transport() == ("polling" if transports else "websocket")
    say("orders")
    assert heard.get(timeout=PATIENCE_SECONDS)["topic"] == "orders"
    client.disconnect()
    eventually(lambda: not engine.sockets and not sockets.socket_logins())


def test_no_hint_is_lost_in_an_upgrade_or_in_one_that_fails(site, engine, token, dial):
    sid, own = start_polling(site, token)
    failing = dial(site, query=f"&sid={sid}")
    say("first")
    failing.send("4too soon")
    assert closing_code(failing) == 1002
    assert topic_of(eventually(lambda: requests.get(own).text.strip("6\x1e"))) == "first"

    line = dial(site, query=f"&sid={sid}")
    line.send("2probe")
    assert line.recv() == "3probe"
    with pytest.raises(websocket.WebSocketBadStatusException, match="400"):
        dial(site, query=f"&sid={sid}")
    say("second")
    line.send("5")
    say("third")
    assert [topic_of(line.recv()), topic_of(line.recv())] == ["second", "third"]


def test_a_socket_is_pinged_and_dropped_once_it_is_silent(site, engine, token, dial, monkeypatch):
    monkeypatch.setattr(switchboard, "_TICK_SECONDS", 0.01)
    line = dial(site, token)
    (session,) = engine.sockets.values()
    engine.ping_interval, session.ping_at = 0.01, 1
    for _ in range(3):
        assert line.recv() == "2"
        line.send("3")
    assert line.recv() == "2"
    engine.ping_timeout = 0.01
    assert closing_code(line) == 1000
    assert not engine.sockets and not sockets.socket_logins()


def test_a_phone_that_reads_nothing_is_dropped_and_holds_up_nobody(app, site, engine, token, dial):
    dial(site, token, sockopt=[(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)])
    reading = dial(site, token)
    for _ in range(100):
        app.extensions["socketio"].emit("changed", {"topic": "x" * 10_000}, to="staff")
        assert reading.recv()
    eventually(lambda: len(engine.sockets) == len(sockets.socket_logins()) == 1)


def test_it_speaks_the_whole_protocol_and_leaves_nothing_behind(app, site, engine, token, dial):
    line, greeting = dial(site), "40" + json.dumps({"token": token})
    line.recv()
    line.send_frame(ABNF.create_frame(greeting[:9], ABNF.OPCODE_TEXT, fin=0))
    line.ping("there?")
    assert line.recv_frame().data == b"there?"
    line.send_frame(ABNF.create_frame(greeting[9:], ABNF.OPCODE_CONT))
    assert line.recv().startswith("40{")
    line.send_close()
    assert closing_code(line) == 1000
    server = app.extensions["socketio"].server
    eventually(lambda: not server.environ)
    assert not engine.sockets and not sockets.socket_logins()
    # Whatever the library may come to keep about a socket.
    kept = [each for each in vars(server.manager).values() if isinstance(each, dict)]
    assert not any(value for each in kept for value in each.values())


@pytest.mark.parametrize(
    ("said", "code"), [("4" + "x" * 10_000, 1009), ("?", 1002)], ids=["long", "odd"]
)
def test_nonsense_ends_only_its_own_socket(site, token, dial, said, code):
    line, other = dial(site, token), dial(site, token)
    line.send(said)
    assert closing_code(line) == code
    say("orders")
    assert topic_of(other.recv()) == "orders"


def test_half_a_handshake_is_refused_and_takes_no_place(site, engine):
    headers = {"Connection": "Upgrade", "Upgrade": "websocket"}
    answer = requests.get(f"{site}/socket.io/?EIO=4&transport=websocket", headers=headers)
    assert (answer.status_code, answer.text) == (400, "Not a WebSocket handshake")
    assert not engine.sockets


def test_a_websocket_from_another_site_is_refused(site, dial):
    with pytest.raises(websocket.WebSocketBadStatusException, match="400"):
        dial(site, origin="https://other.test")


class TestWhileAHandlerIsSlow:
    @pytest.fixture
    def config(self, config):
        return replace(config, max_sockets=2)

    def test_hints_go_out_and_places_come_free(self, site, engine, token, dial, monkeypatch):
        line, freed = dial(site, token), threading.Event()
        monkeypatch.setattr(sockets, "find_login", lambda _: freed.wait() and None)
        try:
            chatty = dial(site)
            for _ in range(switchboard.MOST_UNREAD_MESSAGES + 2):
                chatty.send('40{"token": "any"}')
            assert closing_code(chatty) == 1008
            eventually(lambda: len(engine.sockets) == 1)
            assert dial(site).recv().startswith("0{")
            say("orders")
            assert topic_of(line.recv()) == "orders"
        finally:
            freed.set()


def test_the_relay_waits_for_no_writer_and_notices_one_that_stalls(
    config, site, firm, token, dial, monkeypatch
):
    monkeypatch.setattr(relay, "_CHECK_SECONDS", 0.05)
    other = firm.token("sales")
    with (
        Screen(site, token=other) as ended,
        closing(sqlite3.connect(config.data_dir / "cloe.db", timeout=PATIENCE_SECONDS)) as writer,
    ):
        line = dial(site, token)
        # In one script, so that it has the lock again before the relay can look.
        writer.executescript(f"""
            BEGIN IMMEDIATE;
            INSERT INTO hints (at, rooms, event, data)
            VALUES (datetime(), '["staff"]', 'changed', '{{"topic": "stored"}}');
            UPDATE logins SET ended_at = seen_at WHERE token_hash = '{digest(other)}';
            COMMIT; BEGIN IMMEDIATE;
        """)
        assert topic_of(line.recv()) == "stored"
        eventually(lambda: not ended.socket.connected)
        dial(site, token)
        monkeypatch.setattr(write_lock, "LONGEST_WAIT_SECONDS", 0.3)
        eventually(write_lock.held_since)

        writer.rollback()
        eventually(lambda: write_lock.held_since() is None)
        eventually(lambda: db.session.scalar(select(Hint.id)) is None)
        monkeypatch.undo()
        say("next")
        assert topic_of(line.recv()) == "next"
