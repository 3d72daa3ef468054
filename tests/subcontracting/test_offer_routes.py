"""The routes that programs rely on, on the synthetic sample company."""

import csv
from decimal import Decimal

import pytest

from tests.spreadsheets.sheets import SAMPLES, load_samples
from tests.support.firm import DAY, event_fields
from tests.support.offers import PRICES, add_pool, excess_order


def cheapest_first(ref):
    """From the sheets alone."""
    with (SAMPLES / "orders.csv").open() as sheet:
        row = next(row for row in csv.DictReader(sheet) if row["ref"] == ref)
    lifted = Decimal(row["lift_t"] or 0) * Decimal(row["radius_m"] or 0)
    needed = max(Decimal(row["ton_metres"] or 0), lifted)
    enough = {name: [p for size, p in prices if size >= needed] for name, prices in PRICES.items()}
    return sorted((prices[0], name) for name, prices in enough.items() if prices)


def test_the_sample_days_excess_is_offered_declined_accepted_and_done(firm):
    load_samples()
    firm.plan()
    planner = firm.client("planner")
    subs = {name: firm.client("subcontractor", name) for name in PRICES}

    def orders():
        return {o["ref"]: o for o in planner.get(f"/api/v1/orders?date={DAY}").json["items"]}

    def open_offers():
        lists = {name: sub.get("/api/v1/my/offers").json["items"] for name, sub in subs.items()}
        return {(o["ref"], o["price"], name): o for name, items in lists.items() for o in items}

    def answer(name, offer, accept):
        return subs[name].post(f"/api/v1/offers/{offer['id']}/answer", json={"accept": accept})

    turns = {ref: cheapest_first(ref) for ref, o in orders().items() if o["status"] != "planned"}
    assert set(open_offers()) == {(ref, *turn[0]) for ref, turn in turns.items() if turn}

    ref, (first, second, *_) = next(item for item in turns.items() if len(item[1]) > 1)
    offer = open_offers()[ref, *first]
    assert offer["expires_at"] == "2027-03-07T12:30:00+08:00"
    assert [answer(first[1], offer, accept).status_code for accept in (False, True)] == [200, 409]
    holder = second[1]
    assert answer(holder, open_offers()[ref, *second], True).status_code == 200
    order = orders()[ref]
    assert (order["status"], order["subcontractor"], order["lorry"]) == ("accepted", holder, None)

    assert subs[first[1]].get(f"/api/v1/my/jobs?date={DAY}").json["items"] == []
    (job,) = subs[holder].get(f"/api/v1/my/jobs?date={DAY}").json["items"]
    for step in ("en_route", "on_site", "done"):
        subs[holder].post(f"/api/v1/jobs/{job['id']}/events", json=event_fields(step))
        assert firm.client().get(f"/api/v1/track/{order['tracking_token']}").json["status"] == step


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("POST", "/offers/1/answer", {}, 422),
        ("POST", "/offers/1/answer", {"accept": "no"}, 422),
        ("POST", "/offers/1/answer", {"accept": True, "plate": "A\x00B"}, 422),
        ("POST", f"/offers/{10**30}/answer", {"accept": True}, 404),
        ("POST", "/orders/1/offers", {"subcontractor_id": 10**30}, 422),
        ("POST", "/orders/1/offers", {"subcontractor_id": 2, "price": "NaN"}, 422),
        ("POST", "/excess/approve", {"date": "0001-01-01"}, 422),
        ("GET", "/excess?date=9999-12-31", None, 422),
        ("GET", "/offer/a%00b", None, 404),
        ("PUT", f"/subcontractors/{10**30}", {"name": "X"}, 404),
        ("PATCH", "/settings/subcontracting", {"answer_minutes": 0}, 422),
    ],
)
def test_bad_input_is_refused_and_leaves_the_offer_open(firm, method, path, body, status):
    add_pool(firm)
    order, planner = excess_order(firm), firm.client("planner")
    refused = planner.open(f"/api/v1{path}", method=method, json=body)
    assert refused.status_code == status
    assert refused.json["error"]["message"]
    (offer,) = planner.get(f"/api/v1/orders/{order.id}/offers").json["offers"]
    assert offer["state"] == "open"
