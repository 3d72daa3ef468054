from datetime import date, timedelta

import pytest

from backend.company.settings import CompanySettings
from tests.support.firm import DAY, order_fields

ORDERS = "/api/v1/orders"


def test_an_idempotency_key_makes_one_order_and_belongs_to_its_user(firm):
    sales, planner, key = firm.client("sales"), firm.client("planner"), {"Idempotency-Key": "k"}
    first, again = (sales.post(ORDERS, json=order_fields(), headers=key) for _ in range(2))
    assert (again.status_code, again.json["id"]) == (201, first.json["id"])
    assert sales.post(ORDERS, json=order_fields(ton_metres=32), headers=key).status_code == 409
    assert planner.post(ORDERS, json=order_fields(), headers=key).json["id"] != first.json["id"]


def test_fields_take_everyday_spellings(firm):
    firm.lorry("AB 1234", "D7")
    firm.customer("Acme Steel")
    typed = order_fields(
        customer=" ＡＣＭＥ  steel",
        pickup="葵青區",
        dropoff="shatin",
        ton_metres=None,
        lift_t="３，５００ kg",
        radius_m="8 m",
        mounting=" Center",
        priority="２",
        preferred_lorries=["ab1234"],
        barred_drivers=["ｄ７"],
    )
    expected = {"customer": "Acme Steel", "pickup": "Kwai Tsing", "dropoff": "Sha Tin"}
    expected |= {"lift_t": 3.5, "radius_m": 8, "mounting": "centre", "priority": 2}
    expected |= {"preferred_lorries": ["AB 1234"], "barred_drivers": ["D7"]}
    order = firm.client("sales").post(ORDERS, json=typed).json
    assert {name: order.get(name) for name in expected} == expected


def test_a_weight_with_no_reach_is_taken_and_flagged(firm):
    sent = order_fields(ton_metres=None, lift_t=3)
    assert firm.client("sales").post(ORDERS, json=sent).json["reach_unconfirmed"] is True


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"ton_metres": None}, "lift_t"),
        ({"ton_metres": -1}, "ton_metres"),
        ({"pickup": "Atlantis"}, "pickup"),
        ({"mounting": "roof"}, "mounting"),
        ({"min_gvw_t": 30, "max_gvw_t": 24}, "max_gvw_t"),
        ({"max_gvw": 24}, "max_gvw"),
    ],
)
def test_a_wrong_field_is_named_and_nothing_is_saved(firm, wrong, field):
    sales = firm.client("sales")
    answer = sales.post(ORDERS, json=order_fields(**wrong))
    assert (answer.status_code, list(answer.json["error"]["fields"])) == (422, [field])
    assert sales.get(ORDERS).json["items"] == sales.get("/api/v1/customers").json["items"] == []


def test_a_customer_orders_only_for_itself_and_sees_only_its_own(firm):
    theirs = firm.order(customer="Rival")
    firm.order(priority=5, subcontract_cost=3900)
    acme = firm.client("customer", "Acme")
    assert acme.post(ORDERS, json=order_fields(customer="Rival")).status_code == 403
    assert acme.post(ORDERS, json=order_fields(priority=9)).status_code == 422
    for query in ("", f"?date={DAY}", "?q=270308", f"?customer_id={theirs.customer_id}"):
        (own,) = acme.get(ORDERS + query).json["items"]
        assert (own["customer"], own["priority"], own["subcontract_cost"]) == ("Acme", None, None)
    assert acme.get(f"{ORDERS}?q={theirs.ref}").json["items"] == []
    assert acme.get(f"{ORDERS}/{theirs.id}/detail").status_code == 404
    assert (
        "Rival" not in acme.get(f"{ORDERS}/download").text + acme.get("/api/v1/order-choices").text
    )


def test_a_repeat_keeps_the_time_on_the_clock_and_is_made_once(firm):
    CompanySettings.change(time_zone="Europe/London")
    sales = firm.client("sales")
    times = {"start": "2027-03-26T22:00Z", "end": "2027-03-27T03:00Z"}
    order = sales.post(ORDERS, json=order_fields() | times).json
    days = {"first_day": "2027-03-26", "last_day": "2027-03-29", "weekdays": [1, 5, 6]}
    for _ in range(2):
        made = sales.post(
            f"{ORDERS}/{order['id']}/repeat", json=days, headers={"Idempotency-Key": "k"}
        )
        assert [(copy["start"], copy["end"]) for copy in made.json["items"]] == [
            ("2027-03-27T22:00:00Z", "2027-03-28T03:00:00+01:00"),
            ("2027-03-29T22:00:00+01:00", "2027-03-30T03:00:00+01:00"),
        ]
    assert len(sales.get(ORDERS).json["items"]) == 3
    history = sales.get(f"{ORDERS}/{order['id']}/history").json["items"]
    assert [entry["message"] for entry in history] == [
        "Repeated from Sat 27 Mar to Mon 29 Mar.",
        "Order taken.",
    ]


@pytest.mark.parametrize(
    ("first", "last"),
    [(DAY, DAY), (DAY, DAY - timedelta(1)), (DAY, DAY + timedelta(92)), (date(2027, 1, 1), DAY)],
)
def test_a_repeat_over_no_days_too_many_or_past_ones_is_refused(firm, first, last):
    days = {"first_day": str(first), "last_day": str(last)}
    answer = firm.client("sales").post(f"{ORDERS}/{firm.order().id}/repeat", json=days)
    assert answer.status_code == 422


def test_equipment_is_kept_in_the_fleets_own_words_so_that_a_lorry_matches(firm):
    firm.lorry(crane_type="knuckle", features=["fly-jib"])
    order = firm.order(crane_type="摺臂", features=["Fly Jib"])
    firm.plan()
    assert (order.crane_type, order.features, order.status) == ("knuckle", ["fly-jib"], "planned")
