"""An order keeps the terms that it was booked on, until someone reprices it."""

from datetime import timedelta

import pytest
from sqlalchemy import select

from backend import clock
from backend.billing.rates import (
    HolidayForm,
    RateCardForm,
    change_terms,
    remove_rate_card,
    save_holiday,
    save_rate_card,
)
from backend.billing.settings import BillingSettings
from backend.models.base import db
from backend.models.rates import RateCard
from backend.models.sales import Order
from backend.notifications.courier import Courier
from backend.sales.merging import merge_customers
from backend.sales.order_form import form_of
from backend.sales.orders import cancel_order, change_order
from backend.sales.quote_answers import AcceptanceForm, accept_quote
from tests.spreadsheets.sheets import load
from tests.spreadsheets.sheets import orders as sheet_of
from tests.support.bills import CARD, finished, invoice, rate_card
from tests.support.desk import refusal
from tests.support.firm import DAY, EVE, at, order_fields
from tests.support.quoting import quote

NEXT_WEEK = DAY + timedelta(days=7)


def change_card(card_id=1, **changes):
    save_rate_card(RateCardForm(**CARD | changes), None, card_id)


def change(order, **changes):
    change_order(order, form_of(order, **changes), None)


def put_off(order):
    change(order, start=at("09:00", NEXT_WEEK), end=at("13:00", NEXT_WEEK))


@pytest.fixture
def booked(clerk, firm):
    """One to come, one cancelled late, and one done and adjusted to 1,800."""
    adjusted = finished(firm)
    clerk.adjust(adjusted, extras=[{"amount": "-200"}])
    coming, cancelled = firm.order("09:00", "13:00", NEXT_WEEK), firm.order("15:00", "19:00")
    clerk.adjust(cancel_order(cancelled, None), extras=[])
    return lambda: (clerk.price(coming), *clerk.bill(cancelled), *clerk.bill(adjusted))


@pytest.mark.parametrize(
    "meddle",
    [
        lambda: change_card(hourly_rate="600", cancellation_fee="1500", tax_percent=20),
        lambda: change_card(cancellation_hours=1),
        lambda: (rate_card(ton_metres=50, hourly_rate="900"), remove_rate_card(1, None)),
        lambda: rate_card(customer_id=1, hourly_rate="100"),
        lambda: [save_holiday(HolidayForm(day=d, name="Feast"), None) for d in (DAY, NEXT_WEEK)],
        lambda: change_terms(BillingSettings(night_from="08:00", night_until="12:00"), None),
    ],
)
def test_no_change_of_rates_moves_a_booked_price_a_fee_or_an_adjusted_bill(booked, meddle):
    assert booked() == ("2000.00", "1000.00", "1800.00")
    meddle()
    assert booked() == ("2000.00", "1000.00", "1800.00")


def test_repricing_shows_both_prices_moves_only_what_is_ticked_and_tells_the_customer(
    booked, clerk, firm
):
    invoiced = finished(firm, customer="Other", by="L2")
    invoice("Other")
    phone = firm.phone("customer", "Acme")
    assert clerk.get("/repricing")["orders"] == []
    change_card(hourly_rate="600", cancellation_fee="1500")
    preview = clerk.get("/repricing")
    assert [(row["before"], row["after"], row["adjusted"]) for row in preview["orders"]] == [
        ("1800.00", "2200.00", True),
        ("1000.00", "1500.00", True),
        ("2000.00", "2400.00", False),
    ]
    assert booked() == ("2000.00", "1000.00", "1800.00")

    ids = [invoiced.id, *(row["order_id"] for row in preview["orders"][1:])]
    body = {"order_ids": ids, "seen": preview["rates"]}
    counts = [len(clerk.client.post("/api/v1/repricing", json=body).json["orders"]) for _ in "12"]
    assert counts == [2, 0]
    assert booked() == ("2400.00", "1500.00", "1800.00")
    said = clerk.get(f"/orders/{ids[-1]}/history")["items"][0]["message"]
    assert said == "Moved to today's rates: HKD 2,000 became HKD 2,400, before tax."
    Courier().drain()
    assert phone.titles == ["The price of your booking has changed"]


def test_repricing_is_refused_if_the_rates_have_changed_since_its_preview(booked, clerk):
    change_card(hourly_rate="600")
    preview = clerk.get("/repricing")
    change_card(hourly_rate="6000")
    body = {"order_ids": [row["order_id"] for row in preview["orders"]], "seen": preview["rates"]}
    assert refusal(clerk.client.post("/api/v1/repricing", json=body))[:2] == (409, "stale")
    assert booked() == ("2000.00", "1000.00", "1800.00")


def test_a_new_holiday_offers_to_reprice_only_its_own_day(booked, clerk):
    save_holiday(HolidayForm(day=NEXT_WEEK, name="Feast"), None)
    assert [row["after"] for row in clerk.get("/repricing")["orders"]] == ["3000.00"]


def test_a_card_that_starts_later_prices_the_jobs_from_that_day_whenever_they_are_booked(
    clerk, firm
):
    clock.set_to(EVE)
    later = rate_card(hourly_rate="600", starts_on=NEXT_WEEK)
    days = (NEXT_WEEK - timedelta(days=1), NEXT_WEEK)
    assert [clerk.price(firm.order(day=day)) for day in days] == ["2000.00", "2400.00"]
    # A program that knows nothing of the start leaves it as it is.
    saved = clerk.client.put(f"/api/v1/rate-cards/{later.id}", json=CARD).json
    assert saved["starts_on"] == str(NEXT_WEEK)
    twin = clerk.client.post("/api/v1/rate-cards", json=CARD | {"starts_on": str(NEXT_WEEK)})
    assert twin.json["error"]["fields"] == {"ton_metres": "This class already has a rate card."}


def test_an_edit_keeps_the_rates_but_another_class_or_customer_takes_todays(clerk, firm):
    clock.set_to(EVE)
    rate_card(ton_metres=16, hourly_rate="300"), rate_card(ton_metres=50, hourly_rate="900")
    orders = longer, lighter, smaller, larger, moved, feast = [firm.order() for _ in range(6)]
    change_card(hourly_rate="600")
    save_holiday(HolidayForm(day=NEXT_WEEK, name="Feast"), None)
    change(longer, end=at("14:00")), change(lighter, ton_metres=20)
    change(smaller, ton_metres=16), change(larger, ton_metres=30)
    change(moved, customer="Other"), put_off(feast)
    prices = ["2500.00", "2000.00", "1200.00", "3600.00", "2400.00", "3000.00"]
    assert [clerk.price(order) for order in orders] == prices
    asked = {name: order_fields("09:00", "14:00")[name] for name in ("start", "end", "customer")}
    asked |= {"ton_metres": 24, "order_id": longer.id}
    assert clerk.client.post("/api/v1/estimates", json=asked).json["price"]["total"] == "2500.00"


def test_an_order_booked_before_any_card_follows_the_cards_until_one_is_changed(clerk, firm):
    order = firm.order(ton_metres=30)
    rate_card(ton_metres=110, hourly_rate="2000")
    card = rate_card(ton_metres=50, hourly_rate="900")
    assert clerk.price(order) == "3600.00"
    remove_rate_card(card.id, None)
    assert clerk.price(order) == "3600.00"


def test_imported_and_quoted_orders_keep_their_terms_too(clerk, firm):
    clock.set_to(EVE)
    quoted = quote(price=None)
    load("orders", sheet_of({}))
    change_card(hourly_rate="600", tax_percent=20)
    accept_quote(quoted, AcceptanceForm(revision=1, name="Mr Ho"), None)
    assert {clerk.price(order) for order in db.session.scalars(select(Order))} == {"2000.00"}


@pytest.mark.parametrize("dodge", [put_off, lambda order: change(order, ton_metres=10)])
def test_a_change_at_short_notice_does_not_shed_the_fee(clerk, firm, dodge):
    rate_card(ton_metres=10, cancellation_fee="100")
    order = firm.order("09:00", "13:00")
    clock.set_to(at("06:00"))
    dodge(order)
    detail = clerk.detail(order)
    assert (detail["cancellation_fee"], detail["fee_kept"]) == ("1000.00", True)
    cancel_order(order, None)
    assert clerk.lines(order) == [("Cancelled after a change at short notice", "1000.00")]


def test_putting_off_in_good_time_is_free_however_late_the_planner_answers(clerk, firm):
    order, customer = firm.order("09:00", "13:00"), firm.client("customer", "Acme")
    clock.set_to(at("18:00", DAY - timedelta(days=1)))
    assert clerk.detail(order)["free_until"] == "2027-03-07T21:00:00+08:00"
    asked = {"order": order_fields("09:00", "13:00", NEXT_WEEK)}
    [request] = customer.post(f"/api/v1/orders/{order.id}/requests", json=asked).json["requests"]
    clock.set_to(at("06:00"))
    assert clerk.detail(order)["free_until"] is None
    path = f"/api/v1/orders/{order.id}/requests/{request['id']}/answer"
    detail = clerk.client.post(path, json={"approve": True}).json
    assert (detail["order"]["day"], detail["cancellation_fee"]) == (str(NEXT_WEEK), None)


def test_the_office_lifts_a_kept_fee_and_a_job_that_goes_ahead_never_pays_it(clerk, firm):
    order = firm.order("09:00", "13:00")
    clock.set_to(at("06:00"))
    put_off(order)
    assert clerk.price(order) == "2000.00"
    assert clerk.client.delete(f"/api/v1/orders/{order.id}/kept-fee").status_code == 204
    cancel_order(order, None)
    assert clerk.get("/unbilled-jobs")["items"] == []


def test_a_card_is_not_needed_to_read_what_was_booked_on_it(booked, clerk):
    remove_rate_card(1, None)
    assert db.session.scalars(select(RateCard)).all() == []
    assert invoice().total == 2800


def test_a_merge_puts_no_fee_on_what_was_cancelled_for_free(clerk, firm):
    clock.set_to(EVE)
    order, kept = cancel_order(firm.order(), None), firm.customer("Acme Ltd")
    rate_card(customer_id=kept.id, cancellation_hours=48)
    merge_customers(order.customer, kept, None)
    assert clerk.get("/unbilled-jobs")["items"] == []


@pytest.mark.parametrize("cancel", [True, False])
def test_notice_counts_from_a_request_that_the_office_grants_by_hand(clerk, firm, cancel):
    order = firm.order("09:00", "13:00")
    clock.set_to(at("18:00", DAY - timedelta(days=1)))
    asked = {"cancel": True} if cancel else {"order": order_fields("09:00", "13:00", NEXT_WEEK)}
    firm.client("customer", "Acme").post(f"/api/v1/orders/{order.id}/requests", json=asked)
    clock.set_to(at("06:00"))
    cancel_order(order, None) if cancel else put_off(order)
    assert clerk.detail(order)["cancellation_fee"] is None


def test_cancelling_an_order_that_nobody_would_take_is_free(clerk, firm):
    firm.lorry(ton_metres=5)
    order = firm.order()
    firm.plan()
    clock.set_to(at("06:00"))
    assert (order.status, clerk.detail(order)["cancellation_fee"]) == ("unfilled", None)
    cancel_order(order, None)
    assert clerk.get("/unbilled-jobs")["items"] == []


def test_a_holiday_does_not_move_an_order_that_was_booked_before_its_card(clerk, firm):
    order = firm.order(ton_metres=30)
    rate_card(ton_metres=50, hourly_rate="900")
    save_holiday(HolidayForm(day=DAY, name="Feast"), None)
    assert clerk.price(order) == "3600.00"


def test_a_merge_writes_both_prices_in_the_orders_history(clerk, firm):
    order, kept = firm.order(), firm.customer("Acme Ltd")
    rate_card(customer_id=kept.id, hourly_rate="400")
    merge_customers(order.customer, kept, None)
    said = clerk.get(f"/orders/{order.id}/history")["items"][0]["message"]
    assert "HKD 2,000 became HKD 1,600" in said
