"""The files in deploy/, run with only their ports and paths changed."""

import configparser
import json
import os
import re
import resource
import runpy
import shutil
import socket as sockets
import ssl
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
import requests
import websocket

from backend.config import Config
from tests.support.firm import PASSWORD, SOON, order_fields
from tests.support.live import PATIENCE_SECONDS, ROOT, free_port
from tests.support.processes import Process, Server

pytestmark = pytest.mark.cluster
FROM_APP = {"X-Requested-With": "cloe"}
BARE_MAIN = "pid /run/nginx.pid; events {} http { include /etc/nginx/conf.d/*.conf; }"
TOGETHER = 20
DEBIANS_MAIN = Path("/etc/nginx/nginx.conf")


def proxy_to(upstream, folder, main=BARE_MAIN, plain_port=None, tls=True):
    certificate = (
        "-x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
        " -keyout privkey.pem -out fullchain.pem"
    )
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(["openssl", "req", *certificate.split(), *names], cwd=folder, check=True)
    site, port = (ROOT / "deploy/nginx.conf").read_text(), free_port()
    for theirs, ours in {
        "127.0.0.1:8000": f"127.0.0.1:{upstream}",
        "listen 80": f"listen 127.0.0.1:{plain_port or free_port()}",
        "listen 443 ssl": f"listen 127.0.0.1:{port} {'ssl' if tls else ''}",
        "/etc/letsencrypt/live/dispatch.example.com": str(folder),
        "/var/log/nginx": str(folder),
        "/var/www/html": str(folder),
    }.items():
        site = site.replace(theirs, ours)
    scratch = "".join(
        f"{kind}_temp_path {folder}/{kind};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    main = main.replace("include /etc/nginx/conf.d/*.conf;", f"{scratch}\n{site}")
    main = re.sub(r"include /etc/nginx/\w+-enabled/.*;|user www-data;", "", main)
    main = re.sub("/run(?=/)|/var/log/nginx", str(folder), main)
    # Root's workers would become nobody, who cannot enter the folder.
    user = "user root;" if os.geteuid() == 0 else ""
    (folder / "nginx.conf").write_text(f"daemon off; {user}\n{main}")
    nginx = shutil.which("nginx") or "/usr/sbin/nginx"
    as_under_systemd = ["sh", "-c", 'ulimit -Sn 1024 && exec "$@"', "sh"]
    return Process([*as_under_systemd, nginx, "-e", "stderr", "-c", folder / "nginx.conf"], port)


def test_the_unit_behind_the_proxy_serves_https_and_websockets(firm, config, real_time, tmp_path):
    unit = configparser.ConfigParser()
    unit.read(ROOT / "deploy/cloe.service")
    arguments = unit["Service"]["ExecStart"].replace("8000", "{port}").split()[1:]
    firm.user("planner")
    with (
        Server(config, ["backend", *arguments], CLOE_PROXIES="1") as server,
        proxy_to(server.port, tmp_path) as proxy,
    ):
        site, trusted = f"https://127.0.0.1:{proxy.port}", str(tmp_path / "fullchain.pem")
        browser = requests.Session()
        browser.trust_env, browser.verify = False, trusted
        credentials = {"username": "planner", "password": PASSWORD}
        browser.post(f"{site}/api/v1/session", json=credentials, headers=FROM_APP)
        (cookie,) = browser.cookies
        assert cookie.secure

        socket = websocket.create_connection(
            f"{site.replace('https', 'wss')}/socket.io/?EIO=4&transport=websocket",
            cookie=f"{cookie.name}={cookie.value}",
            origin=site,
            sslopt={"context": ssl.create_default_context(cafile=trusted)},
            timeout=PATIENCE_SECONDS,
        )
        socket.recv()
        socket.send("40")
        assert socket.recv().startswith("40{")
        order = browser.post(f"{site}/api/v1/orders", json=order_fields(day=SOON), headers=FROM_APP)
        assert json.loads(socket.recv().removeprefix("42"))[0] == "changed"
        socket.abort()

        link = order.json()["tracking_token"]
        assert browser.get(f"{site}/api/v1/track/{link}").ok
        logged = (tmp_path / "cloe.log").read_text()
        assert "POST 201" in logged and link not in logged


def test_certbots_challenge_is_served_and_all_else_goes_to_https(tmp_path, port):
    challenge = ".well-known/acme-challenge/token"
    (tmp_path / challenge).parent.mkdir(parents=True)
    (tmp_path / challenge).write_text("proof")
    with proxy_to(free_port(), tmp_path, plain_port=port), requests.Session() as visitor:
        visitor.trust_env = False
        proof, page = (
            visitor.get(f"http://127.0.0.1:{port}/{path}", allow_redirects=False)
            for path in (challenge, "nginx.conf")
        )
    assert (proof.text, page.status_code) == ("proof", 301)


def sockets_held(main, folder, wanted):
    """How many WebSockets nginx passes to an upstream that takes any number."""
    upgrade = b"Upgrade: websocket\r\nConnection: Upgrade\r\n\r\n"

    def take_all():
        with suppress(OSError):
            while connection := held.enter_context(upstream.accept()[0]):
                connection.recv(4096)
                connection.sendall(b"HTTP/1.1 101 Switching Protocols\r\n" + upgrade)

    with ExitStack() as held:
        limits = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 3 * wanted), limits[1]))
        held.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        upstream = held.enter_context(sockets.create_server(("127.0.0.1", 0)))
        held.callback(upstream.shutdown, sockets.SHUT_RDWR)
        threading.Thread(target=take_all, daemon=True).start()
        proxy = held.enter_context(proxy_to(upstream.getsockname()[1], folder, main, tls=False))
        address = ("127.0.0.1", proxy.port)
        for count in range(0, wanted, TOGETHER):
            try:
                apps = [
                    held.enter_context(sockets.create_connection(address, PATIENCE_SECONDS))
                    for _ in range(TOGETHER)
                ]
                for app in apps:
                    app.sendall(b"GET /socket.io/ HTTP/1.1\r\nHost: test\r\n" + upgrade)
                if not all(app.recv(4096).startswith(b"HTTP/1.1 101") for app in apps):
                    return count
            except OSError:
                return count
    return wanted


def test_the_manuals_step_lets_one_nginx_worker_hold_every_socket(tmp_path):
    if not DEBIANS_MAIN.exists() or "worker_connections 768;" not in DEBIANS_MAIN.read_text():
        pytest.skip("It needs Debian's own nginx.conf")
    main = tmp_path / "main.conf"
    main.write_text(DEBIANS_MAIN.read_text().replace("worker_processes auto", "worker_processes 1"))
    assert 300 < sockets_held(main.read_text(), tmp_path, Config.max_sockets) < 768 / 2

    manual = (ROOT / "docs/deployment.md").read_text()
    step = re.search(f"(sed -i .*?){DEBIANS_MAIN}", manual, re.DOTALL)[1] + str(main)
    subprocess.run(f"{step} && {step}", shell=True, check=True)
    assert sockets_held(main.read_text(), tmp_path, Config.max_sockets) == Config.max_sockets


def test_a_command_gets_the_settings_as_systemd_reads_them(tmp_path, monkeypatch):
    lines = [
        "# A=comment",
        'CLOE_MAIL_FROM=Kai\'s "Cranes" <a@example.com>  ',
        "CLOE_SMTP_URL = smtp://kai:$HOME`id` #1@mail",
        r"SINGLE='a\b $c'",
        r'DOUBLE="a\"b\$c\d"',
        "LONG=one \\",
        "two",
    ]
    (tmp_path / "cloe.env").write_text("\n".join(lines))
    main, started = runpy.run_path(ROOT / "deploy/cloe")["main"], []
    monkeypatch.setitem(main.__globals__, "SETTINGS", tmp_path / "cloe.env")
    monkeypatch.setattr(sys, "argv", ["cloe", "backup", "a file.zip"])
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", {"CLOE_DATA": "/of/the/callers/own"})
        patch.setattr(os, "geteuid", lambda: 0)
        patch.setattr(os, "umask", lambda _: None)
        patch.setattr(os, "execve", lambda _, *given: started.extend(given))
        main()
    assert started[0][1:] == ["-u", "cloe", "--", "/opt/cloe/bin/cloe", "backup", "a file.zip"]
    assert started[1] == {
        "CLOE_MAIL_FROM": 'Kai\'s "Cranes" <a@example.com>',
        "CLOE_SMTP_URL": "smtp://kai:$HOME`id` #1@mail",
        "SINGLE": r"a\b $c",
        "DOUBLE": r'a"b$c\d',
        "LONG": "one two",
    }
