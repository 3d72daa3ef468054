from datetime import date, timedelta
from decimal import Decimal

import pytest
from sqlalchemy import func, select

from backend import clock
from backend.company import audit
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.models.base import db
from backend.models.sales import Customer, Order
from backend.sales.hire_form import HireForm, parts_of
from backend.sales.repeats import _repeated
from backend.sales.settings import SalesSettings
from tests.support.desk import Desk
from tests.support.firm import DAY, at, order_fields
from tests.support.hires import FRI, MON, THU, TUE, WED, Booked, hire_fields, window
from tests.support.selling import rate_card

HIRES = "/api/v1/hires"


def count(model=Order):
    return db.session.scalar(select(func.count(model.id)))


def test_a_hire_is_an_order_for_each_lorry_and_day_priced_by_the_day(firm):
    rate_card(24, hourly_rate=500, minimum_hours=4)
    order = order_fields("08:00", "17:00", ref="JOB", **window("08:00", "09:00"))
    sales, terms = firm.client("sales"), {"lorries": 2, "weekdays": [1, 3, 5]}
    hire = Booked(sales, order, **terms).read()
    assert [(o["ref"], o["day"], o["hire_lorry"]) for o in hire["orders"]] == [
        (f"JOB-{number}", str(day), lorry)
        for number, (day, lorry) in enumerate(((d, n) for d in (MON, WED, FRI) for n in (1, 2)), 1)
    ]
    assert hire["orders"][-1]["latest_start"] == at("09:00", FRI).isoformat()
    asked = order | {"hire": terms | {"last_day": str(FRI)}}
    estimate = sales.post("/api/v1/estimates", json=asked).json["hire"]
    assert hire["price"]["total"] == estimate["price"]["total"] == "27000.00"


def test_a_price_for_the_whole_is_shared_out_to_the_cent(firm):
    parts = parts_of(HireForm(**hire_fields(last_day=WED)), Decimal("1000.01"))
    assert [str(part.form.agreed_price) for part in parts] == ["333.34", "333.34", "333.33"]


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"lorries": 0}, "lorries"),
        ({"lorries": 11}, "lorries"),
        ({"together": True}, "together"),
        ({"last_day": DAY - timedelta(1)}, "last_day"),
        ({"last_day": DAY + timedelta(92)}, "last_day"),
        ({"last_day": DAY + timedelta(60), "lorries": 5}, "last_day"),
        ({"weekdays": [7]}, "weekdays"),
        ({"weekdays": [8]}, "weekdays.0"),
        ({"order": order_fields(pickup="Atlantis")}, "order.pickup"),
        ({"order": order_fields() | {"end": at("10:00", TUE).isoformat()}}, "order.end"),
        ({"order": order_fields(**window("10:00", "11:00"))}, "order.earliest_start"),
        ({"order": order_fields(latest_start=at("01:00", TUE).isoformat())}, "order.latest_start"),
        ({"order": order_fields(ref="A", customer="New")}, "order.ref"),
    ],
)
def test_a_wrong_hire_names_the_field_and_saves_nothing(firm, wrong, field):
    firm.order(ref="A-4")
    answer = firm.client("sales").post(HIRES, json=hire_fields(**wrong))
    assert (answer.status_code, list(answer.json["error"]["fields"])) == (422, [field])
    assert (count(), count(Customer)) == (1, 1)


def test_a_key_books_once_whether_it_is_sent_with_a_hire_or_an_order(firm):
    sales, key = firm.client("sales"), {"Idempotency-Key": "k"}
    first, second = (sales.post(HIRES, json=hire_fields(), headers=key).json for _ in range(2))
    assert first["id"] == second["id"]
    assert sales.post(HIRES, json=hire_fields(lorries=2), headers=key).status_code == 409
    assert sales.post("/api/v1/orders", json=order_fields(), headers=key).status_code == 409
    assert count() == 5


def test_a_customer_may_place_so_many_orders_an_hour_and_the_office_any_number(firm):
    SalesSettings.change(orders_an_hour=6)
    firm.order()
    customer = firm.client("customer", "Acme")
    Booked(customer)
    refused = customer.post(HIRES, json=hire_fields(last_day=TUE))
    assert (refused.status_code, refused.json["error"]["code"]) == (429, "order-limit")
    placed = [customer.post("/api/v1/orders", json=order_fields()).status_code for _ in range(2)]
    assert placed == [201, 429]
    Booked(firm.client("sales"))
    clock.set_to(clock.now() + timedelta(hours=1))
    Booked(customer)


def repeat(firm, order_id, first, last):
    days = {"first_day": str(first), "last_day": str(last)}
    answer = firm.client("sales").post(f"/api/v1/orders/{order_id}/repeat", json=days)
    assert answer.status_code == 201, answer.text
    return answer.json["items"]


def test_a_repeat_makes_a_hire_and_a_longer_one_books_no_day_twice(firm):
    order = firm.order()
    first, second = repeat(firm, order.id, TUE, WED), repeat(firm, order.id, MON, FRI)
    assert [copy["day"] for copy in second] == [str(day) for day in (TUE, WED, THU, FRI)]
    assert [copy["id"] for copy in second[:2]] == [copy["id"] for copy in first]
    assert {copy["hire_id"] for copy in second} == {order.hire_id}
    assert count() == 5


@pytest.mark.parametrize(("was_repeated", "orders"), [(True, 3), (False, 4)])
def test_a_repeat_takes_in_the_unlinked_copies_of_an_older_release(firm, was_repeated, orders):
    order, _twin = firm.order(), firm.order(day=TUE)
    if was_repeated:
        with transaction():
            audit.record(_repeated(TUE, TUE), None, order)
    repeat(firm, order.id, TUE, WED)
    assert count() == orders


def test_a_night_in_the_hour_that_the_clocks_skip_keeps_its_length(firm):
    CompanySettings.change(time_zone="Europe/London")
    order = firm.client("sales").post(
        "/api/v1/orders",
        json=order_fields() | {"start": "2027-03-27T01:00Z", "end": "2027-03-27T02:00Z"},
    )
    copies = repeat(firm, order.json["id"], date(2027, 3, 28), date(2027, 3, 29))
    assert [(copy["start"], copy["end"]) for copy in copies] == [
        ("2027-03-28T02:00:00+01:00", "2027-03-28T03:00:00+01:00"),
        ("2027-03-29T01:00:00+01:00", "2027-03-29T02:00:00+01:00"),
    ]


def test_a_week_sent_as_one_job_is_queried_on_the_board(firm):
    week = order_fields("08:00") | {"end": at("17:00", FRI).isoformat()}
    order = firm.client("sales").post("/api/v1/orders", json=week).json
    assert "one job of 105 hours" in order["doubts"][0]["message"]
    assert [kind for kind, _ in Desk(firm).needs()] == ["doubt"]


def test_a_program_that_knows_no_newer_field_wipes_none(firm):
    newer = {"customer_ref": "PO 7", "agreed_price": 900, "waypoints": [{"zone": "Tai Po"}]}
    order = firm.order(**newer, **window("08:00", "11:00"))
    desk = Desk(firm)
    desk.edit(order, notes="Gate 2")
    assert (order.customer_ref, order.agreed_price, len(order.waypoints)) == ("PO 7", 900, 1)
    assert order.latest_start == at("11:00")
    desk.edit(order, "14:00", "17:00")
    assert (order.start, order.latest_start, order.customer_ref) == (at("14:00"), None, "PO 7")


def test_a_customer_must_ask_to_change_a_job_whose_price_was_agreed(firm):
    path = f"/api/v1/orders/{firm.order(agreed_price=900).id}"
    customer = firm.client("customer", "Acme")
    assert customer.put(path, json=order_fields(notes="Gate 2")).json["agreed_price"] == "900.00"
    assert (
        customer.put(path, json=order_fields(end="20:00")).json["error"]["code"] == "after-cutoff"
    )
    assert customer.put(path, json=order_fields(agreed_price=1)).status_code == 422
