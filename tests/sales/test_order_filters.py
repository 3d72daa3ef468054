"""The list of orders by status and period, and the night jobs that belong to two days."""

from datetime import timedelta

import pytest

from backend import clock
from tests.support.desk import job_on
from tests.support.firm import DAY, at
from tests.support.running_late import tap_at

NEXT_DAY = DAY + timedelta(days=1)


def refs(client, **query):
    listed = client.get("/api/v1/orders", query_string=query)
    assert listed.status_code == 200, listed.text
    return sorted(order["ref"] for order in listed.json["items"])


def test_orders_are_filtered_by_status_and_period(firm):
    for n in range(3):
        firm.order(day=DAY + timedelta(days=n), ref=f"R{n}")
    job_on(firm, firm.lorry(), day=NEXT_DAY, ref="P")
    sales = firm.client("sales")
    assert refs(sales, status="planned") == ["P"]
    assert refs(sales, first_day=NEXT_DAY) == ["P", "R1", "R2"]
    assert refs(sales, last_day=NEXT_DAY) == ["P", "R0", "R1"]
    assert refs(sales, status="received", first_day=NEXT_DAY, last_day=NEXT_DAY) == ["R1"]
    assert refs(sales, first_day=NEXT_DAY, last_day=DAY) == []
    assert refs(sales, q="acme", status="received", last_day=NEXT_DAY) == ["R0", "R1"]
    for field, value in (("status", "lost"), ("first_day", "soon")):
        refused = sales.get("/api/v1/orders", query_string={field: value})
        assert field in refused.json["error"]["fields"]


@pytest.fixture
def night(firm):
    """Booked past midnight, running over into the next day, and never begun."""
    firm.order("22:00", "03:00", ref="booked")
    firm.order("22:00", "03:00", ref="rival", customer="Rival")
    firm.order("20:00", "23:00", ref="missed")
    tap_at(firm, "20:00", job_on(firm, firm.lorry(), "20:00", "23:00", ref="over"), "on_site")
    clock.set_to(at("01:00", NEXT_DAY))


def test_a_night_job_is_among_its_customers_coming_jobs_until_its_done_is_forgotten(firm, night):
    customer = firm.client("customer", "Acme")
    assert refs(customer, upcoming="true") == ["booked", "over"]
    clock.set_to(at("11:00", NEXT_DAY))
    assert refs(customer, upcoming="true") == ["booked"]


def test_a_days_list_has_the_night_before_only_when_asked(firm, night):
    sales = firm.client("sales")
    assert refs(sales, date=NEXT_DAY) == []
    assert refs(sales, date=NEXT_DAY, overnight="true") == ["booked", "over", "rival"]


def test_a_lorry_still_on_last_nights_job_is_not_free_this_morning(firm, night):
    def free_slots():
        (crane,) = firm.client("sales").get("/api/v1/availability").json["classes"]
        return [bool(plates) for plates in crane["free"]]

    # Its driver then needs ten hours' rest.
    assert free_slots() == [False, True, False, True]
