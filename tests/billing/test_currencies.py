"""Amounts have their currency's decimals, and no total adds two currencies."""

from urllib.parse import urlencode

import pytest

from backend.company.setting_edits import change_company
from backend.company.settings import CompanySettings
from tests.billing.conftest import Office
from tests.spreadsheets.sheets import exported, load
from tests.support.bills import CARD, MARCH, finished, invoice, rate_card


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
