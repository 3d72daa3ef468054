"""Quotes, from the office's form to the customer's answer. `DAY` is a Monday."""

from datetime import timedelta
from decimal import Decimal

import pytest
from sqlalchemy import select

from backend import clock
from backend.company.settings import CompanySettings
from backend.company.zone_edits import remove_zone
from backend.database import transaction
from backend.models.base import db
from backend.models.company import Zone
from backend.models.hires import Hire
from backend.models.quotes import Quotation
from backend.models.sales import Customer, Order
from backend.models.sites import Site
from backend.notifications.courier import Courier
from backend.sales.customers import CustomerForm, change_customer
from backend.sales.tracking import renew_link
from backend.sales.week import week_from
from tests.support.firm import DAY, EVE, at
from tests.support.quoting import WEEK, quote, quote_fields
from tests.support.selling import rate_card

QUOTES = "/api/v1/quotes"
TUESDAY = DAY + timedelta(days=1)


class Link:
    def __init__(self, firm, quoted):
        self.client, self.path = firm.client(), f"/api/v1{quoted.path}"

    def read(self):
        return self.client.get(self.path)

    def accept(self, revision=1, **more):
        body = {"revision": revision, "name": "Mr Lam"} | more
        return self.client.post(f"{self.path}/accept", json=body)

    def decline(self, revision=1, **more):
        return self.client.post(f"{self.path}/decline", json={"revision": revision} | more)


@pytest.fixture
def sales(firm):
    return firm.client("sales")


def every(model):
    return db.session.scalars(select(model).order_by(model.id)).all()


def news(phone):
    phone.texts.clear()
    Courier().drain()
    return phone.titles


@transaction()
def pier(firm):
    place = {"name": "Pier 4", "key": "pier4", "zone": "Sha Tin", "address": "4 Pier Road"}
    site = Site(customer_id=firm.customer().id, **place)
    db.session.add(site)
    return site


def test_accepting_books_the_hire_once_at_the_quoted_price(firm):
    rate_card(24, hourly_rate=500, tax_percent=10)
    phone, link = firm.phone("sales"), Link(firm, quote(price="10000.03", **WEEK))
    assert every(Order) == every(Customer) == every(Hire) == []
    read = link.read().json
    assert (len(read["days"]), read["lorries"], read["total"]) == (5, 2, "11000.03")
    first, again = link.accept(customer_ref="PO 7").json, link.accept(name="Another").json
    assert first == again and first["state"] == "accepted"
    orders = every(Order)
    assert len(orders) == 10 and len(every(Hire)) == 1
    assert sum(order.agreed_price for order in orders) == Decimal("10000.03")
    assert {order.customer_ref for order in orders} == {"PO 7"}
    assert [one["tracking_token"] for one in first["orders"]] == [o.tracking_token for o in orders]
    assert news(phone) == ["Acme accepted quote Q1"]
    assert link.decline().status_code == 409


def test_one_lorry_on_one_day_is_a_plain_order_and_the_office_can_accept_for_them(firm, sales):
    quote(last_day=str(TUESDAY), weekdays=[2])
    own, other = firm.phone("sales"), firm.phone("planner")
    accepted = sales.post(f"{QUOTES}/1/accept", json={"revision": 1, "name": "Mr Lam"}).json
    (order,) = every(Order)
    assert (order.start, order.agreed_price, order.hire) == (at("09:00", TUESDAY), 5000, None)
    assert (accepted["order_id"], accepted["recorded_by"]) == (order.id, "sales")
    assert (news(other), own.titles) == (["Acme accepted quote Q1"], [])
    assert sales.post(f"{QUOTES}/1/withdraw").status_code == 409
    assert sales.put(f"{QUOTES}/1", json=quote_fields()).status_code == 409


def test_a_blank_price_is_the_rate_cards_sum_and_is_needed_where_there_is_none(firm, sales):
    blank = quote_fields(price=None, **WEEK)
    assert list(sales.post(QUOTES, json=blank).json["error"]["fields"]) == ["price"]
    rate_card(24, hourly_rate=500)
    assert quote(price=None, **WEEK).price == 2 * 5 * 3 * 500
    rate_card(24, hourly_rate=400, customer_id=firm.customer().id)
    assert quote(price=None).price == 3 * 400


def test_bad_input_names_its_field_and_a_retry_makes_one_quote(sales):
    for field, body in {
        "order.customer": quote_fields({"customer": None}),
        "order.dropoff": quote_fields({"dropoff": "Atlantis"}),
        "order.dropoff_site": quote_fields({"dropoff_site": "Pier 4"}),
        "order.start": quote_fields({"day": DAY - timedelta(days=1)}),
        "order.agreed_price": quote_fields({"agreed_price": 1}),
        "order.ref": quote_fields({"ref": "A1"}),
        "together": quote_fields(together=True),
        "price": quote_fields(price="-1"),
        "valid_until": quote_fields(valid_until="2027-03-06"),
        "request_id": quote_fields(request_id=9),
    }.items():
        assert list(sales.post(QUOTES, json=body).json["error"]["fields"]) == [field]
    for _ in range(2):
        sales.post(QUOTES, json=quote_fields(), headers={"Idempotency-Key": "k"})
    assert len(every(Quotation)) == 1


def test_the_link_shows_nothing_of_the_offices_and_no_replaced_tracking_link(firm):
    private = {"notes": "SECRET", "site_phone": "SECRET", "barred_drivers": ["SECRET"]}
    private |= {"allowed_lorries": ["SECRET"], "subcontract_cost": 98765, "priority": 987}
    link = Link(firm, quote(private, lorries=3))
    assert not any(word in link.read().text for word in ("SECRET", "987"))
    link.accept()
    kept, renewed, moved = every(Order)
    assert kept.barred_drivers == kept.allowed_lorries == ["SECRET"]
    renew_link(renewed, None)
    with transaction():
        moved.customer = firm.customer("Other")
    shown = [(one["ref"], one["tracking_token"]) for one in link.read().json["orders"]]
    assert shown == [(kept.ref, kept.tracking_token), (renewed.ref, None)]
    assert firm.client("customer", "Acme").get(f"{QUOTES}/1").status_code == 403
    assert firm.client().get("/api/v1/quote/wrong").status_code == 404
    clock.set_to(at("12:00", DAY + timedelta(days=30)))
    assert link.read().status_code == 404


@pytest.mark.parametrize(
    ("state", "why"),
    [
        ("expired", "last day has passed"),
        ("overtaken", "start time"),
        ("withdrawn", "withdrawn"),
        ("declined", "declined"),
    ],
)
def test_a_quote_that_has_ended_says_why_until_it_is_revised(firm, sales, state, why):
    quoted = quote(valid_until=str(EVE.date() if state == "expired" else TUESDAY))
    link = Link(firm, quoted)
    clock.set_to(at("23:59", EVE.date()))
    assert link.read().json["state"] == "open"
    clock.set_to({"expired": at("00:00"), "overtaken": at("09:00")}.get(state, EVE))
    if state == "withdrawn":
        sales.post(f"{QUOTES}/1/withdraw")
    elif state == "declined":
        assert link.decline(reason="Too dear").json == link.decline().json
    assert link.read().json["state"] == state
    assert why in link.accept().json["error"]["message"]
    assert every(Order) == sales.get(QUOTES).json["items"] == week_from(DAY).days[0].quotes == []
    assert len(sales.get(f"{QUOTES}?closed=true").json["items"]) == 1
    sales.put(f"{QUOTES}/1", json=quote_fields({"day": TUESDAY}))
    assert (link.read().status_code == 404) == (state == "withdrawn")
    assert Link(firm, quoted).accept(2).json["state"] == "accepted"


def test_nobody_answers_terms_that_they_have_not_read(firm, sales):
    link = Link(firm, quote())
    assert sales.put(f"{QUOTES}/1", json=quote_fields()).json["revision"] == 1
    sales.put(f"{QUOTES}/1", json=quote_fields(price="6000"))
    by_phone = sales.post(f"{QUOTES}/1/accept", json={"revision": 1, "name": "Mr Lam"})
    for answer in (link.accept(), link.decline(), by_phone):
        assert answer.json["error"]["code"] == "quote-revised"
    assert link.read().json["price"] == "6000.00"
    sales.put(f"{QUOTES}/1", json=quote_fields({"customer": "Other"}))
    assert link.accept(3).status_code == 404
    assert every(Order) == []


def test_a_renamed_customer_is_followed_and_a_sites_new_address_is_not(firm):
    site = pier(firm)
    link = Link(firm, quote({"dropoff": None, "dropoff_site": "Pier 4"}))
    change_customer(firm.customer(), CustomerForm(name="Acme Steel"), None)
    with transaction():
        site.address = "9 Other Road"
    assert link.accept().json["dropoff_address"] == "4 Pier Road"
    (order,), (customer,) = every(Order), every(Customer)
    assert (order.customer, order.dropoff_site) == (customer, site)
    assert order.dropoff_address == "4 Pier Road"


@pytest.mark.parametrize("gone", ["site", "site's zone", "zone", "zone retired", "time zone"])
def test_what_can_no_longer_be_booked_makes_nothing_and_waits_for_the_office(firm, sales, gone):
    site, phone = pier(firm), firm.phone("sales")
    order = {"dropoff": None, "dropoff_site": "Pier 4"} if "site" in gone else {"customer": "New"}
    link = Link(firm, quote(order, lorries=2, last_day=str(DAY + timedelta(days=8))))
    with transaction():
        if gone == "site":
            site.active = False
        elif gone == "site's zone":
            site.zone = "Tai Po"
        elif gone == "zone":
            remove_zone(db.session.get(Zone, "Kwai Tsing"), None)
        elif gone == "zone retired":
            db.session.get(Zone, "Kwai Tsing").active = False
        else:
            CompanySettings.change(time_zone="America/New_York")
    for _ in range(2):
        assert link.accept().json["error"]["code"] == "not-booked"
    assert every(Order) == every(Hire) == [] and len(every(Customer)) == 1
    (title,) = news(phone)
    assert title.endswith("but it could not be booked")
    assert "office has been told" in link.read().json["not_booked"]
    clock.set_to(at("12:00", TUESDAY))
    assert sales.get(QUOTES).json["items"][0]["fault"]
    assert sales.get(f"{QUOTES}/waiting").json["not_booked"] == 1
    sales.post(f"{QUOTES}/1/withdraw")
    assert sales.get(f"{QUOTES}/waiting").json["not_booked"] == 0


def test_a_server_with_no_mail_says_so(sales):
    quote()
    assert sales.get(f"{QUOTES}/1").json["can_mail"] is False
    assert sales.post(f"{QUOTES}/1/mail", json={"to": "a@b.example"}).status_code == 409


def test_an_open_quote_is_pencilled_into_the_week_and_holds_no_lorry(firm, sales):
    firm.lorry("L1"), firm.lorry("L2"), firm.order()
    planner = firm.client("planner")

    def week():
        return planner.get(f"/api/v1/days/{DAY}/week").json["days"]

    def free():
        return sales.get(f"/api/v1/availability?date={DAY}").json

    before, link = free(), Link(firm, quote(**WEEK))
    monday = week()[0]
    assert [day["loads"][0]["pencilled"] for day in week()] == [2, 2, 2, 2, 2, 0, 0]
    assert [day["short_if_accepted"] for day in week()] == [1, 0, 0, 0, 0, 0, 0]
    assert monday["quotes"] == [{"id": 1, "ref": "Q1", "customer": "Acme", "lorries": 2}]
    assert (monday["orders"], monday["short"], monday["loads"][0]["spare"]) == (1, 0, 1)
    assert free() == before
    link.accept()
    monday = week()[0]
    assert (monday["quotes"], monday["orders"], monday["short"]) == ([], 3, 1)
