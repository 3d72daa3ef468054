from datetime import date

import pytest

from backend.billing.prices import quote
from tests.support.bills import CARD, MARCH, finished, held, invoice, rate_card
from tests.support.firm import DAY, at

CARDS, TERMS, STATEMENTS = "/api/v1/rate-cards", "/api/v1/billing-terms", "/api/v1/statements"


def price():
    found = quote(None, 24, at("09:00"), at("13:00"))
    return found and found.net


def test_a_planner_keeps_cards_and_holidays(firm):
    planner = firm.client("planner")
    address = f"{CARDS}/{planner.post(CARDS, json=CARD).json['id']}"
    assert "ton_metres" in planner.post(CARDS, json=CARD).json["error"]["fields"]
    assert firm.client("sales").put(address, json=CARD).status_code == 403

    planner.put(address, json=CARD | {"hourly_rate": "６００"})
    assert price() == 2400
    planner.put("/api/v1/holidays", json={"day": str(DAY), "name": "Founder's Day"})
    assert price() == 3600
    planner.delete(f"/api/v1/holidays?day={DAY}")
    assert price() == 2400
    assert planner.get(f"{CARDS}/download").text.splitlines()[1].startswith(",24,600.00,4,750.00")
    planner.delete(address)
    assert price() is None


@pytest.mark.parametrize(
    "wrong",
    [{"hourly_rate": -1}, {"hourly_rate": "lots"}, {"tax_percent": 101}, {"customer_id": 7}],
)
def test_a_wrong_card_is_refused_by_its_field(firm, wrong):
    refused = firm.client("planner").post(CARDS, json=CARD | wrong)
    assert refused.json["error"]["fields"].keys() == wrong.keys()


def test_credit_notes_cannot_take_a_prefix_that_invoices_have_had(firm):
    planner = firm.client("planner")
    rate_card()
    finished(firm)
    invoice()
    assert planner.patch(TERMS, json={"invoice_prefix": "CN-"}).status_code == 422
    assert planner.patch(TERMS, json={"invoice_prefix": "KF-"}).status_code == 200
    assert planner.patch(TERMS, json={"credit_prefix": "INV-"}).status_code == 422
    finished(firm, by="L2")
    assert invoice().number == "KF-00002"


def test_a_statement_owes_the_agreed_price_of_finished_jobs_until_they_are_paid(firm):
    address = f"{STATEMENTS}/{firm.subcontractor('Sub A').id}"
    finished(firm, by="Sub A", price=2400)
    finished(firm, by="Sub A", price=3900, day=date(2027, 3, 31))
    finished(firm, by="Sub A", price=1000, day=date(2027, 4, 1))
    held(firm, by="Sub A", price=700)
    finished(firm, by="Sub B", price=2600)
    finished(firm)
    planner = firm.client("planner")

    def owed(client):
        rows = client.get(STATEMENTS, query_string=MARCH).json["items"]
        return {row["subcontractor"]: row["owed"] for row in rows}

    assert owed(planner) == {"Sub A": "6300.00", "Sub B": "2600.00"}
    for _ in range(2):
        planner.put(f"{address}/payment", json=MARCH | {"last_day": "2027-03-15"})
    assert owed(firm.client("subcontractor", "Sub A")) == {"Sub A": "3900.00"}
    planner.put(f"{address}/payment", json=MARCH | {"paid": False})
    assert owed(planner)["Sub A"] == "6300.00"

    rival = firm.client("subcontractor", "Sub B")
    assert rival.get(address, query_string=MARCH).status_code == 404
    assert rival.get(f"{address}/download", query_string=MARCH).status_code == 404
    assert len(planner.get(f"{address}/download", query_string=MARCH).text.splitlines()) == 3
