from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from threading import Event

import pytest
from limits import parse

from backend import write_lock
from backend.api.http import throttle
from backend.database import transaction
from tests.support.firm import PASSWORD
from tests.support.live import cloe


@pytest.fixture
def config(config):
    return replace(config, proxies=1)


def sign_in(firm, name, password, address="192.0.2.1"):
    return firm.client().post(
        "/api/v1/tokens",
        json={"username": name, "password": password},
        headers={"X-Forwarded-For": address},
    )


def test_guessing_stops_one_name_at_one_address_and_nobody_else(firm):
    firm.user("planner")
    firm.user("sales")
    tries = [sign_in(firm, name, "guess").status_code for name in ["planner", "PLANNER "] * 6]
    assert tries == [401] * 10 + [429] * 2
    stopped = sign_in(firm, "planner", PASSWORD)
    assert (stopped.json["error"]["code"], stopped.headers["Retry-After"]) == ("too-many", "300")
    assert sign_in(firm, "sales", PASSWORD).status_code == 200
    assert sign_in(firm, "planner", PASSWORD, address="192.0.2.2").status_code == 200


def test_right_passwords_are_never_limited(firm):
    firm.user("planner")
    assert {sign_in(firm, "planner", PASSWORD).status_code for _ in range(12)} == {200}


def test_only_the_address_that_our_own_proxy_adds_is_believed(firm):
    tries = [sign_in(firm, "x", "guess", f"198.51.100.{n}, 192.0.2.1") for n in range(11)]
    assert tries[-1].status_code == 429


def test_a_right_link_works_however_many_wrong_ones_came_from_its_address(firm):
    order, anyone = firm.order(), firm.client()
    tries = [anyone.get(f"/api/v1/track/wrong{n}").status_code for n in range(31)]
    assert tries == [404] * 30 + [429]
    assert anyone.get(f"/api/v1/track/{order.tracking_token}").status_code == 200


def lock_out(firm, name):
    assert [sign_in(firm, name, "guess").status_code for _ in range(11)] == [401] * 10 + [429]


def test_the_command_lifts_a_lock_out_from_another_process(firm, config):
    firm.user("planner"), firm.user("sales")
    lock_out(firm, "planner"), lock_out(firm, "sales"), lock_out(firm, "nobody")
    done = cloe(config, "user", "password", "planner", "--password-stdin", stdin=f"{PASSWORD}\n")
    assert done.returncode == 0, done.stderr
    after = [sign_in(firm, name, PASSWORD).status_code for name in ("planner", "sales", "nobody")]
    assert after == [200, 429, 429]


def test_an_admin_lifts_a_lock_out_that_came_from_many_addresses(firm):
    path = f"/api/v1/users/{firm.user('planner').id}/password"
    for n in range(100):
        sign_in(firm, "planner", "guess", f"198.51.100.{n}")
    assert sign_in(firm, "planner", PASSWORD).status_code == 429
    assert firm.client("admin").put(path, json={"password": "a new one"}).status_code == 204
    assert sign_in(firm, "planner", "a new one").status_code == 200


@contextmanager
def another_writer(app, monkeypatch):
    monkeypatch.setattr(write_lock, "LONGEST_WAIT_SECONDS", 0)
    holding, done = Event(), Event()

    def hold():
        with app.app_context(), transaction(5):
            holding.set()
            done.wait(30)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(hold)
        assert holding.wait(30)
        try:
            yield
        finally:
            done.set()
    monkeypatch.setattr(write_lock, "LONGEST_WAIT_SECONDS", 15)


def test_a_busy_server_neither_counts_a_guess_nor_forgets_one(firm, app, monkeypatch):
    planner, anyone = firm.client("planner"), firm.client()
    planner.environ_base["HTTP_X_FORWARDED_FOR"] = "192.0.2.1"
    anyone.environ_base["HTTP_X_FORWARDED_FOR"] = "192.0.2.1"
    monkeypatch.setattr(throttle, "WRONG_SECRETS_PER_ADDRESS", parse("12 per 5 minutes"))
    assert {sign_in(firm, "planner", "guess").status_code for _ in range(8)} == {401}
    change = {"current_password": PASSWORD, "password": "a new one"}
    with another_writer(app, monkeypatch):
        answers = [planner.put("/api/v1/my/password", json=change) for _ in range(5)]
        answers += [anyone.post("/api/v1/pairing", json={"code": "ABC"}) for _ in range(5)]
        answers += [anyone.post("/api/v1/password-resets", json={"username": "a"}) for _ in "12345"]
    told = {(a.status_code, a.json["error"]["code"], a.headers.get("Retry-After")) for a in answers}
    assert told == {(503, "busy", "5")}
    assert [sign_in(firm, "planner", "guess").status_code for _ in range(3)] == [401, 401, 429]
