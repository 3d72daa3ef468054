"""The routes that other people's programs call, over HTTP and just as they are published."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import requests

from tests.support.firm import DAY, PASSWORD, order_fields
from tests.support.live import serving
from tests.support.offers import add_pool, answer, excess_order


@pytest.fixture
def site(app):
    with serving(app) as address:
        yield address


@pytest.fixture
def call(firm, site):
    def call(role, method, path, acts_for=None, **body):
        login = {"username": firm.user(role, acts_for).username, "password": PASSWORD}
        token = requests.post(f"{site}/api/v1/tokens", json=login).json()["token"]
        headers = {"Authorization": f"Bearer {token}"}
        return requests.request(method, f"{site}/api/v1{path}", json=body or None, headers=headers)

    return call


@pytest.mark.parametrize("role", ["sales", "planner"])
def test_the_office_can_send_every_field_that_the_engine_asks_of_an_order(call, role):
    sent = order_fields(ref="PO-1", notes="Gate 4", lift_t=3, radius_m=8, payload_t=9)
    sent |= {"length_m": 6, "width_m": 2.4, "min_gvw_t": 16, "max_gvw_t": 30, "mounting": "rear"}
    sent |= {"crane_type": "knuckle", "features": ["grab"], "priority": 2, "subcontract_cost": 900}
    sent |= {"allowed_lorries": ["L1"], "preferred_lorries": ["L1"], "barred_drivers": ["D2"]}
    taken = call(role, "POST", "/orders", **sent)
    assert (taken.status_code, taken.json()["status"]) == (201, "received")
    assert {name: taken.json()[name] for name in sent} == sent


def test_a_days_list_names_each_holder_and_each_link_opens(firm, call, site):
    firm.lorry("L1", ton_metres=24)
    firm.customer("Acme")
    own = call("customer", "POST", "/orders", "Acme", **order_fields()).json()
    firm.plan()
    add_pool(firm)
    hired = excess_order(firm, customer="Rival")
    answer(hired, True, plate="HH 1", driver="Wong")
    firm.order(day=DAY + timedelta(days=1))

    day = call("sales", "GET", f"/orders?date={DAY}").json()
    names = ("ref", "status", "lorry", "driver", "subcontractor")
    assert [[order[name] for name in names] for order in day["items"]] == [
        [own["ref"], "planned", "L1", "D1", None],
        [hired.ref, "accepted", "HH 1", "Wong", "Sub A"],
    ]
    assert day["next"] is None
    for order in day["items"]:
        tracked = requests.get(f"{site}/api/v1/track/{order['tracking_token']}").json()
        assert (tracked["status"], tracked["plate"]) == (order["status"], order["lorry"])
    (seen,) = call("customer", "GET", f"/orders?date={DAY}", "Acme").json()["items"]
    assert (seen["id"], seen["driver_name"]) == (own["id"], None)


def test_one_key_sent_eight_times_at_once_makes_one_order(firm, site):
    headers = {"Authorization": f"Bearer {firm.token('sales')}", "Idempotency-Key": "k"}
    body = order_fields()

    def send(_):
        taken = requests.post(f"{site}/api/v1/orders", json=body, headers=headers)
        return taken.status_code, taken.json()["id"]

    with ThreadPoolExecutor(8) as pool:
        answers = set(pool.map(send, range(8)))
    (order,) = firm.client("sales").get("/api/v1/orders").json["items"]
    assert answers == {(201, order["id"])}


def test_a_busy_day_comes_a_hundred_to_a_page(firm):
    refs = [firm.order().ref for _ in range(101)]
    sales = firm.client("sales")
    first = sales.get(f"/api/v1/orders?date={DAY}").json
    last = sales.get(f"/api/v1/orders?date={DAY}&cursor={first['next']}").json
    assert [order["ref"] for order in first["items"] + last["items"]] == refs
    assert (len(first["items"]), last["next"]) == (100, None)


@pytest.mark.parametrize(
    "path",
    [
        "/orders?date=tomorrow",
        "/orders?date=9999-12-31",
        "/orders?q=a%00",
        "/orders?q=a&cursor=99999999999999999999",
        "/orders?customer_id=99999999999",
        "/customers?cursor=-1",
        "/availability?date=0001-01-01",
        "/availability?zone=Atlantis",
        "/orders/download?format=pdf",
    ],
)
def test_a_wrong_query_is_named(firm, path):
    refused = firm.client("sales").get(f"/api/v1{path}")
    field = path.rpartition("=")[0].replace("&", "?").rpartition("?")[2]
    assert (refused.status_code, list(refused.json["error"]["fields"])) == (422, [field])
