"""A push takes its proxy from the environment. Asking macOS for one crashes a forked worker."""

from dataclasses import replace

import pytest
import requests.utils
from sqlalchemy import select

from backend.database import transaction
from backend.models.accounts import User
from backend.models.base import db
from backend.models.notifications import OutboxMessage
from backend.notifications.courier import Courier
from backend.notifications.outbox import Notice, push_to_users
from scheduler_engine import Message
from tests.support.mail_server import loopback_tls
from tests.support.push_service import PushService

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def service(tmp_path):
    service = PushService()
    tls = loopback_tls(tmp_path / "service.pem")
    service.socket = tls.wrap_socket(service.socket, server_side=True)
    service.origin = service.origin.replace("http:", "https:")
    with service:
        yield service


@pytest.fixture
def config(config, service):
    return replace(config, push_services=(service.origin,))


@pytest.mark.parametrize(
    ("variables", "error"),
    [
        ({}, "SSLError"),
        ({"REQUESTS_CA_BUNDLE": "{pem}"}, None),
        ({"REQUESTS_CA_BUNDLE": "{pem}", "HTTPS_PROXY": "{closed}"}, "ProxyError"),
        ({"CURL_CA_BUNDLE": "{pem}", "HTTPS_PROXY": "{closed}", "NO_PROXY": "a, 127.0.0.1"}, None),
    ],
)
def test_only_the_environment_is_asked(
    firm, service, port, tmp_path, monkeypatch, variables, error
):
    def crash(*_):
        raise AssertionError("The system was asked")

    for lookup in ("getproxies", "proxy_bypass"):
        monkeypatch.setattr(requests.utils, lookup, crash)
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.lower(), raising=False)
    for name, value in variables.items():
        places = {"pem": tmp_path / "service.pem", "closed": f"http://127.0.0.1:{port}"}
        monkeypatch.setenv(name, value.format(**places))
    phone, text = service.new_phone(), Message("{text}", text="Hello")
    firm.client("planner").put("/api/v1/my/push-subscription", json=phone.subscription)
    with transaction():
        push_to_users(User.username == "planner", Notice(text, text, "/", "news"))
    Courier().drain()
    assert db.session.scalar(select(OutboxMessage.error)) == error
    assert phone.titles == ([] if error else ["Hello"])
