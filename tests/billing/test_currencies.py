"""Amounts have their currency's decimals, and no total adds two currencies."""

from datetime import timedelta
from decimal import Decimal
from urllib.parse import urlencode

import pytest

from backend.company.setting_edits import change_company
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.dispatching.assignments import Hired, reassign
from backend.sales.order_form import form_of
from backend.sales.orders import change_order
from backend.sales.repeats import RepeatForm, repeat_order
from backend.sales.repricing import RepricingForm, reprice
from tests.billing.conftest import Office
from tests.spreadsheets.sheets import exported, load
from tests.support.bills import CARD, MARCH, finished, held, invoice, rate_card, report
from tests.support.firm import DAY, at


def use(currency):
    change_company(CompanySettings(currency=currency), None)


@pytest.mark.parametrize(
    ("currency", "rate", "toll", "net", "total"),
    [("JPY", "9350", "45.5", "39784", "43762"), ("KWD", "12.375", "0.125", "52.719", "57.991")],
)
def test_an_invoice_is_in_whole_yen_or_in_thousandths_of_a_dinar(
    firm, currency, rate, toll, net, total
):
    use(currency)
    office = Office(firm)
    card = CARD | {"hourly_rate": rate, "tax_percent": 10}
    assert office.client.post("/api/v1/rate-cards", json=card).status_code == 201
    finished(firm, "09:00", "13:15", extras=[{"kind": "toll", "amount": toll}])
    issued = office.get(f"/invoices/{invoice().id}")
    assert (issued["currency"], issued["net"], issued["total"]) == (currency, net, total)


def test_a_third_decimal_is_refused_where_the_currency_has_none(firm):
    answer = Office(firm).client.post("/api/v1/rate-cards", json=CARD | {"hourly_rate": 12.375})
    assert answer.json["error"]["fields"] == {"hourly_rate": "Has too many decimal places."}


def test_a_sheet_of_prices_in_dinars_is_not_read_as_thousands(firm):
    use("KWD")
    load("subcontractors", "name,ton_metres,price\nSub A,50,12.375\n")
    assert "12.375" in exported("subcontractors").decode()


def test_work_stays_in_its_currency_and_is_never_added_to_anothers(clerk, firm):
    def revenue(**query):
        report = clerk.get(f"/reports?name=revenue&{urlencode(MARCH | query)}")
        return report["currency"], report["total"]["revenue"], report["total"]["cost"]

    finished(firm, customer="Other", by="Sub A", price=1500)
    invoice("Other")
    waiting = finished(firm)
    use("JPY")
    assert revenue() == ("HKD", 4000, 1500)
    rate_card(ton_metres=50, hourly_rate="9000")
    finished(firm, by="L2", ton_metres=50)
    assert (revenue(), revenue(currency="HKD")) == (("JPY", 36000, 0), ("HKD", 4000, 1500))
    rows = clerk.get("/unbilled-jobs/by-customer")["customers"]
    assert [(row["currency"], row["net"]) for row in rows] == [
        ("HKD", "2000.00"),
        ("JPY", "36000.00"),
    ]
    assert clerk.detail(waiting)["price"]["currency"] == "HKD"
    use("HKD")
    assert (revenue(), revenue(currency="JPY")) == (("HKD", 4000, 1500), ("JPY", 36000, 0))


def test_before_the_first_invoice_a_new_currency_only_puts_the_set_up_right(clerk, firm):
    order = finished(firm)
    use("GBP")
    assert (clerk.job_to_bill(order)["currency"], invoice().currency) == ("GBP", "GBP")


@pytest.fixture
def in_dinars(clerk, firm):
    use("KWD")
    finished(firm, day=DAY - timedelta(days=3), customer="Other")
    invoice("Other")


def test_a_hire_is_owed_in_the_currency_that_it_was_agreed_in(in_dinars, clerk, firm):
    order = held(firm, by="Sub A", price=Decimal("40.036"))
    late = firm.order(ton_metres=24)
    use("JPY")
    with transaction():
        hired = Hired(firm.subcontractor("Sub B"), Decimal(75000))
        reassign([(late, hired)], None)[late.id].dispatched_at = at("08:00")
    assert len(reprice(RepricingForm(order_ids=[order.id]), None)) == 1
    for each in (order, late):
        report(each, "done", at("13:00"))
    owed = clerk.get(f"/statements?{urlencode(MARCH)}")["items"]
    assert [(row["currency"], row["owed"]) for row in owed] == [("KWD", "40.036"), ("JPY", "75000")]
    for currency, cost in (("KWD", 40.036), ("JPY", 75000)):
        query = urlencode(MARCH | {"name": "revenue", "currency": currency})
        assert clerk.get(f"/reports?{query}")["total"]["cost"] == cost


def test_an_agreed_price_or_a_toll_never_gets_another_currencys_name(in_dinars, clerk, firm):
    tolled = finished(firm, extras=[{"kind": "toll", "amount": "1.125"}])
    agreed = firm.order(day=DAY + timedelta(days=2), agreed_price="60.125")
    use("JPY")
    rate_card(ton_metres=50)
    assert clerk.get("/repricing")["orders"] == []
    change_order(tolled, form_of(tolled, customer="Other"), None)
    change_order(agreed, form_of(agreed, ton_metres=50), None)
    day = DAY + timedelta(days=3)
    [again] = repeat_order(agreed, RepeatForm(first_day=day, last_day=day), None)
    assert clerk.job_to_bill(tolled)["currency"] == "KWD"
    prices = [clerk.detail(order)["price"] for order in (agreed, again)]
    assert {(price["currency"], price["total"]) for price in prices} == {("KWD", "60.125")}
    paid = {"customer_id": tolled.customer_id, "amount": "69.399", "currency": "KWD"}
    assert clerk.post("/payments", **paid).status_code == 201
