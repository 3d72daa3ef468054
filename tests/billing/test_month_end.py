from datetime import date

import pytest

from backend import clock
from backend.billing import month_end
from backend.database import transaction
from backend.models.sales import Status
from tests.support.bills import MARCH, finished, rate_card
from tests.support.firm import at

MONTH_END = "/api/v1/invoices/month-end"
APRIL = {"first_day": "2027-04-01", "last_day": "2027-04-30"}


def preview(office, **query):
    return office.get(MONTH_END, query_string=MARCH | query).json["customers"]


def run(office, **fields):
    result = office.post(MONTH_END, json=MARCH | fields).json
    issued = [(row["number"], row["total"]) for row in result["invoices"]]
    return issued, [(fault["customer"], fault["why"]) for fault in result["faults"]]


def test_month_end_bills_what_is_ready_says_what_is_not_and_is_safe_to_repeat(firm):
    rate_card(tax_percent=5)
    cancelled = firm.order("15:00", "18:00")
    with transaction():
        cancelled.status, cancelled.cancelled_at = Status.CANCELLED, at("14:00")
    finished(firm)
    long = finished(firm, "09:00", "11:30", worked=("09:00", "16:30"), by="L2")
    large = finished(firm, customer="Crane Co", ton_metres=80, by="L3")
    finished(firm, customer="Brick", by="L4")
    finished(firm, day=date(2027, 4, 1))
    office = firm.client("sales")

    def left_out():
        return [(job["ref"], job["kind"]) for row in preview(office) for job in row["left_out"]]

    waiting = [
        (cancelled.ref, "unconfirmed-fee"),
        (long.ref, "doubts"),
        (large.ref, "no-rate-card"),
    ]
    assert left_out() == waiting
    totals = [[draft["total"] for draft in row["invoices"]] for row in preview(office)]
    assert totals == [["2100.00"], ["2100.00"], []]
    assert office.post(MONTH_END, json=MARCH | {"issued_on": "2027-04-02"}).status_code == 422
    issued = [("INV-00001", "2100.00"), ("INV-00002", "2100.00")]
    assert run(office, issued_on="2027-03-31") == (issued, [])
    assert (run(office), left_out()) == (([], []), waiting)

    office.put(f"/api/v1/unbilled-jobs/{cancelled.id}", json={"extras": []})
    assert run(office) == ([("INV-00003", "1050.00")], [])


def test_what_an_earlier_month_left_is_billed_or_at_least_counted(firm):
    rate_card()
    finished(firm)
    finished(firm, day=date(2027, 4, 5))
    office = firm.client("planner")
    (without,) = preview(office, **APRIL, with_earlier=False)
    assert (without["earlier"], without["invoices"][0]["jobs"]) == (1, 1)
    assert run(office, **APRIL) == ([("INV-00001", "4000.00")], [])
    (listed,) = office.get("/api/v1/invoices").json["items"]
    assert (listed["first_day"], listed["last_day"]) == ("2027-03-08", "2027-04-30")


def test_one_customers_fault_stops_no_other_and_uses_no_number(firm, monkeypatch):
    rate_card()
    finished(firm)
    finished(firm, customer="Brick", day=date(2027, 3, 20))
    finished(firm, customer="Crane Co", by="L2")
    clock.set_to(at("09:00", date(2027, 4, 1)))
    office = firm.client("planner")

    def break_once(invoice):
        monkeypatch.undo()
        raise OSError

    monkeypatch.setattr("backend.billing.invoices.use_credit", break_once)
    issued, faults = run(office, issued_on="2027-03-15")
    assert issued == [("INV-00001", "2000.00")]
    assert [(who, why[:18]) for who, why in faults] == [
        ("Acme", "Something went wro"),
        ("Brick", "Must not be before"),
    ]
    assert [number for number, _ in run(office)[0]] == ["INV-00002", "INV-00003"]


@pytest.mark.parametrize(("expected", "count"), [(["2000"], 1), (["1900"], 0)])
def test_a_customer_is_invoiced_only_at_the_total_that_was_shown(firm, expected, count):
    rate_card()
    order, _ = finished(firm), finished(firm, customer="Brick", by="L2")
    office = firm.client("planner")
    assert office.post(MONTH_END, json=MARCH | {"expected_totals": expected}).status_code == 422
    issued, faults = run(office, customer_id=order.customer_id, expected_totals=expected)
    assert (len(issued), len(faults)) == (count, 1 - count)


def test_more_jobs_than_an_invoice_holds_go_on_several(firm, monkeypatch):
    monkeypatch.setattr(month_end, "MOST_JOBS", 2)
    rate_card()
    for lorry in ("L1", "L2", "L3"):
        finished(firm, by=lorry)
    assert [total for _, total in run(firm.client("sales"))[0]] == ["4000.00", "2000.00"]
