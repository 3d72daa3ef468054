from dataclasses import replace

import pytest

from tests.support.firm import PASSWORD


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
