"""The files in deploy/, run with only their ports and paths changed."""

import configparser
import json
import shutil
import ssl
import subprocess

import pytest
import requests
import websocket

from tests.support.firm import PASSWORD, SOON, order_fields
from tests.support.live import PATIENCE_SECONDS, ROOT, free_port
from tests.support.processes import Process, Server

pytestmark = pytest.mark.cluster
FROM_APP = {"X-Requested-With": "cloe"}


def proxy_to(server, folder):
    certificate = (
        "-x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem -subj /CN=test"
    )
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(["openssl", "req", *certificate.split(), *names], cwd=folder, check=True)
    site, port = (ROOT / "deploy/nginx.conf").read_text(), free_port()
    for theirs, ours in {
        "127.0.0.1:8000": f"127.0.0.1:{server.port}",
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/letsencrypt/live/dispatch.example.com": str(folder),
        "/var/log/nginx": str(folder),
    }.items():
        site = site.replace(theirs, ours)
    scratch = "".join(
        f"{kind}_temp_path {folder}/{kind};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    whole = f"daemon off; pid {folder}/pid; events {{}} http {{ {scratch}\n{site} }}"
    (folder / "nginx.conf").write_text(whole)
    nginx = shutil.which("nginx") or "/usr/sbin/nginx"
    return Process([nginx, "-e", "stderr", "-c", folder / "nginx.conf"], port)


def test_the_unit_behind_the_proxy_serves_https_and_websockets(firm, config, real_time, tmp_path):
    unit = configparser.ConfigParser()
    unit.read(ROOT / "deploy/cloe.service")
    arguments = unit["Service"]["ExecStart"].replace("8000", "{port}").split()[1:]
    firm.user("planner")
    with (
        Server(config, ["backend", *arguments], CLOE_PROXIES="1") as server,
        proxy_to(server, tmp_path) as proxy,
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
