"""Jobs reach the bills by way of the planner, the offers, the phones and the customers."""

from datetime import timedelta

import pytest

from backend import clock
from backend.billing.due import TICKET_CHANGED, run_due
from backend.billing.invoices import CreditForm, issue_credit_note
from backend.company.alerts import clear_alert
from backend.database import transaction
from backend.desk.late_reports import LateAnswer, answer_reports
from backend.dispatching.assignments import InHouse, reassign
from backend.sales.late_requests import RequestAnswer, RequestForm, answer_request, ask_planner
from backend.sales.orders import cancel_order
from tests.support.bills import MARCH, finished, held, invoice, rate_card, report
from tests.support.firm import DAY, at
from tests.support.offers import add_pool, alerts, answer, excess_order

TOLL = [{"kind": "toll", "amount": "45"}]


@pytest.fixture
def read(firm):
    rate_card()
    planner = firm.client("planner")
    return lambda path, **query: planner.get(f"/api/v1/{path}", query_string=MARCH | query).json


def waiting(read):
    return [(j["basis"], j["net"], j["needs_checking"]) for j in read("unbilled-jobs")["items"]]


def test_a_planned_job_is_billed_for_its_class_from_the_drivers_ticket(firm, read):
    rate_card(ton_metres=50, hourly_rate="900")
    firm.lorry(ton_metres=50)
    order = firm.order("09:00", "13:00")
    firm.plan()
    firm.dispatch()
    report(order, "on_site", at("09:05"))
    report(order, "done", at("14:00"))
    report(order, "ticket", at("14:01"), signer="Mr Ho", extras=TOLL)
    assert waiting(read) == [("ticket", "2545.00", False)]  # 4 h 55 min is 5 × 500, and the toll


def test_a_subcontractor_is_owed_the_price_that_it_accepted(firm, read):
    pool = add_pool(firm)
    order = excess_order(firm, "09:00", "16:00")
    answer(order, False)
    answer(order, True)  # Sub B, at 2,600
    with transaction():
        for listed in pool["Sub B"].prices:
            listed.price += 1000
    report(order, "on_site", at("09:00"))
    assert read("statements")["items"] == []
    report(order, "done", at("16:00"))

    (statement,) = read("statements")["items"]
    assert (statement["subcontractor"], statement["owed"]) == ("Sub B", "2600.00")
    earned = read("reports", name="revenue")["total"]
    assert (earned["revenue"], earned["cost"], earned["margin"]) == (3500, 2600, 900)  # 7 × 500


def test_a_cancelled_hire_earns_the_fee_and_owes_nothing(firm, read):
    add_pool(firm)
    order = excess_order(firm)
    answer(order, True)
    clock.set_to(at("07:00"))
    cancel_order(order, by=None)
    assert read("statements")["items"] == []
    assert waiting(read) == [("cancelled", "1000.00", True)]
    firm.client("sales").put(f"/api/v1/unbilled-jobs/{order.id}", json={"extras": []})
    assert waiting(read) == [("cancelled", "1000.00", False)]


@pytest.mark.parametrize(("asked", "fees"), [("21:00", []), ("21:01", ["1000.00"])])
def test_notice_counts_from_the_customers_request_not_from_the_answer(firm, read, asked, fees):
    order = firm.order("09:00", "13:00")
    clock.set_to(at(asked, DAY - timedelta(days=1)))
    warned = firm.client("customer", "Acme").get(f"/api/v1/orders/{order.id}/detail").json
    request = ask_planner(order, RequestForm(cancel=True), firm.user("customer", "Acme"))
    clock.set_to(at("08:00"))
    to_answer = read(f"orders/{order.id}/detail")
    answer_request(request, RequestAnswer(approve=True), firm.user("planner"))
    assert [net for _, net, _ in waiting(read)] == fees
    for shown in (warned, to_answer, read(f"orders/{order.id}/detail")):
        assert [shown["cancellation_fee"]] == (fees or [None])


@pytest.mark.parametrize(
    ("first_got_there", "bill", "minutes_late"),
    [(True, ("relieved", "4000.00", True), None), (False, ("ticket", "2500.00", False), 180)],
)
def test_a_relief_lorrys_ticket_is_the_whole_job_only_if_it_was_the_first_on_site(
    firm, read, first_got_there, bill, minutes_late
):
    order, relief = held(firm, "09:00", "17:00"), firm.lorry("L2")
    report(order, "on_site" if first_got_there else "en_route", at("09:00"))
    report(order, "breakdown", at("11:00"))
    reassign([(order, InHouse(relief, relief.driver, relief_from=at("11:00")))], by=None)
    report(order, "on_site", at("12:00"))
    report(order, "done", at("17:00"))
    assert waiting(read) == [bill]  # 8 × 500 as booked, or the relief's 5 × 500
    arrivals = read("reports", name="punctuality")["total"]
    assert (arrivals["jobs"], arrivals["minutes_late"]) == (1, minutes_late)


def test_a_late_ticket_that_the_office_applies_after_its_invoice_alerts_once(firm, read):
    def report_late(when, **ticket):
        sent = report(order, "ticket", when, **ticket)
        answer_reports(order, LateAnswer(ids=[sent.id], apply=True), firm.user("planner"))

    order, _ = finished(firm), finished(firm, by="L2", extras=TOLL)
    issued = invoice()
    run_due()
    assert alerts(TICKET_CHANGED) == []

    report_late(at("18:00"), extras=TOLL)
    run_due()
    news = f"The ticket for {order.ref} changed after invoice INV-00001 was issued."
    assert (alerts(TICKET_CHANGED), issued.total) == ([news], 4045)
    clear_alert(TICKET_CHANGED, order.id)
    run_due()
    assert alerts(TICKET_CHANGED) == []

    report_late(at("19:00"), revision=2, extras=TOLL * 2)
    run_due()
    assert alerts(TICKET_CHANGED) == [news]
    issue_credit_note(issued, CreditForm(reason="Tolls", order_ids=[order.id]), by=None)
    assert (alerts(TICKET_CHANGED), waiting(read)) == ([], [("ticket", "2090.00", False)])
    named = [row["number"] for row in read("invoices", order_id=order.id)["items"]]
    assert named == ["CN-00001", "INV-00001"]
    assert read("invoices", order_id=firm.order().id)["items"] == []


def test_a_job_finished_since_the_statement_was_read_is_not_marked_paid_unseen(firm, read):
    finished(firm, by="Sub A", price=2400)
    (seen,) = read("statements")["items"]
    finished(firm, by="Sub A", price=3900)
    payment = f"/api/v1/statements/{seen['subcontractor_id']}/payment"
    planner = firm.client("planner")
    assert planner.put(payment, json=MARCH | {"expected_owed": seen["owed"]}).status_code == 409
    assert planner.put(payment, json=MARCH | {"expected_owed": "6300"}).json["owed"] == "0.00"
