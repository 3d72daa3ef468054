import pytest

from backend import clock
from backend.billing.prices import booked_prices
from backend.sales.orders import cancel_order
from tests.support.bills import MARCH, finished, invoice, rate_card, sign
from tests.support.firm import at

TOLL = [{"kind": "toll", "amount": "45"}]


@pytest.mark.parametrize("price", ["1800.00", "0.00"])
def test_an_agreed_price_is_the_price_from_the_order_to_the_report(firm, clerk, price):
    order = finished(firm, worked=("09:00", "14:30"), extras=TOLL, agreed_price=price)
    with_toll = f"{float(price) + 45:.2f}"
    assert clerk.get(f"/orders/{order.id}/detail")["price"]["total"] == price
    assert str(booked_prices([order])[order.id]) == price
    assert clerk.bill(order) == (with_toll,)
    query = MARCH | {"name": "revenue"}
    report = firm.client("planner").get("/api/v1/reports", query_string=query).json
    assert float(report["total"]["revenue"]) == float(with_toll)
    assert str(invoice().total) == with_toll


def test_a_class_beyond_the_cards_is_taxed_as_the_largest_card_is(firm, clerk):
    rate_card(ton_metres=40, tax_percent=10)
    finished(firm, extras=TOLL, ton_metres=100, agreed_price="9000")
    issued = invoice()
    assert (str(issued.net), str(issued.total)) == ("9045.00", "9949.50")


def test_a_firm_with_no_cards_can_invoice_an_agreed_price(firm):
    finished(firm, agreed_price="9000")
    assert str(invoice().total) == "9000.00"


@pytest.mark.parametrize("signed", [False, True])
def test_a_job_that_ran_far_over_is_marked_until_the_office_adjusts_it(firm, clerk, signed):
    order = finished(firm, worked=("09:00", "17:00"), ton_metres=100, agreed_price="1800")
    if signed:
        sign(order)
    assert clerk.bill(order) == ("1800.00", "long")
    assert ("The agreed price stands" in clerk.doubts(order)[0]) == signed
    times = {"start": at("09:00").isoformat(), "end": at("17:00").isoformat()}
    clerk.adjust(order, **times, extras=[{"note": "Waiting", "amount": "700"}])
    assert clerk.bill(order) == ("2500.00",)


def test_a_short_ticket_raises_no_doubt_at_an_agreed_price(firm, clerk):
    order = finished(firm, "09:00", "17:00", worked=("12:00", "17:00"), agreed_price="1800")
    assert clerk.bill(order) == ("1800.00",)


def test_a_late_cancellation_costs_the_cards_fee_and_not_the_agreed_price(firm, clerk):
    order = firm.order("09:00", "13:00", agreed_price="1800")
    clock.set_to(at("08:00"))
    cancel_order(order, None)
    assert clerk.job_to_bill(order)["net"] == "1000.00"
