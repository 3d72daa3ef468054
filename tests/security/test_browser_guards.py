from dataclasses import replace

import pytest

from backend.company import audit
from backend.database import transaction
from scheduler_engine import Message
from tests.support.firm import PASSWORD, order_fields

pytestmark = pytest.mark.sqlite_only

FROM_APP = {"X-Requested-With": "cloe"}


@pytest.fixture
def config(config):
    return replace(config, proxies=1)


def sign_in(firm, browser, **headers):
    firm.user("planner")
    credentials = {"username": "planner", "password": PASSWORD}
    return browser.post("/api/v1/session", json=credentials, headers=headers)


def test_another_site_cannot_use_the_cookie_or_sign_a_visitor_in(firm):
    browser = firm.client()
    assert sign_in(firm, browser, Origin="https://other.test").status_code == 403
    assert sign_in(firm, browser, **FROM_APP).status_code == 200
    forged = browser.post("/api/v1/orders", json=order_fields())
    assert (forged.status_code, forged.json["error"]["code"]) == (403, "cross-site")
    assert browser.post("/api/v1/orders", json=order_fields(), headers=FROM_APP).status_code == 201
    assert "Access-Control-Allow-Origin" not in browser.options("/api/v1/orders").headers


def test_behind_an_https_proxy_the_cookie_is_secure(firm):
    answer = sign_in(firm, firm.client(), **FROM_APP, **{"X-Forwarded-Proto": "https"})
    assert {"Secure", "HttpOnly", "SameSite=Lax"} <= set(answer.headers["Set-Cookie"].split("; "))
    assert answer.headers["Strict-Transport-Security"].startswith("max-age=")
    assert answer.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("path", ["/", "/track/abc", "/api/v1/session", "/api/v1/nothing"])
def test_every_answer_forbids_foreign_and_inline_script(firm, path):
    policy = firm.client().get(path).headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';") and "unsafe" not in policy


def test_a_real_server_has_no_one_tap_sign_in(firm):
    firm.user("admin")
    assert firm.client().post("/api/v1/demo/session", json={"role": "admin"}).status_code == 404


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("POST", "/api/v1/orders", "{", 400),
        ("POST", "/api/v1/orders", "[" * 20_000, 400),
        ("POST", "/api/v1/orders", "[" * 100_000, 413),
        ("POST", "/api/v1/orders", "[]", 422),
        ("POST", "/api/v1/orders", " " * 2_000_000, 413),
        ("GET", "/api/v1/orders?date=soon", None, 422),
        ("GET", "/api/v1/orders/99999999999999999999", None, 404),
        ("GET", "/api/v1/track/%00", None, 404),
        ("PATCH", "/api/v1/tokens", None, 405),
    ],
    ids=lambda value: str(value)[:30],
)
def test_every_failure_has_the_same_shape(firm, method, path, body, status):
    answer = firm.client("planner").open(path, method=method, data=body)
    assert answer.status_code == status
    assert answer.json["error"].keys() == {"code", "message", "fields"}


def test_a_stored_half_of_a_surrogate_pair_is_still_answered(firm):
    planner = firm.client("planner")
    with transaction():
        audit.record(Message("{text}", text="file \ud83d"), None)
    assert planner.get("/api/v1/audit").json["items"][0]["message"] == "file \ud83d"
