from datetime import date

import pytest
from sqlalchemy import update
from sqlalchemy.exc import IntegrityError

from backend import clock, language
from backend.billing.rates import RateCardForm, save_rate_card
from backend.billing.settings import BillingSettings
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.models.base import db
from backend.models.company import Zone
from backend.models.invoices import InvoicedJob
from backend.notifications.courier import Courier
from backend.sales.repricing import RepricingForm, reprice
from tests.support.bills import CARD, finished, invoice, invoice_fields, lines_of, rate_card, sign
from tests.support.firm import DAY, at

INVOICES = "/api/v1/invoices"


@pytest.fixture
def office(firm):
    return firm.client("planner")


def credit(office, invoice_id, **fields):
    return office.post(f"{INVOICES}/{invoice_id}/credit-notes", json={"reason": "Wrong"} | fields)


def test_an_invoice_bills_the_class_ordered_from_the_ticket_across_midnight(firm, office):
    rate_card(tax_percent=5)
    rate_card(ton_metres=110, hourly_rate="2000")
    toll = [{"kind": "toll", "amount": "45.50", "note": "Tunnel"}]
    # The lorry that goes has a 110 t·m crane.
    sign(finished(firm, "20:00", "02:00", worked=("20:10", "05:20"), extras=toll), toll)
    finished(firm, "09:00", "11:00", by="Sub A", price=1500)
    finished(firm, day=date(2027, 4, 1))
    finished(firm, customer="Brick", by="L2")

    issued = office.post(INVOICES, json=invoice_fields()).json

    morning, night = issued["jobs"]
    assert lines_of(morning) == [("24 t·m crane-lorry, minimum charge", 240, "2000.00")]
    # 9 h 10 min rounds up to 9¼ hours. Night runs from 22:00 to 05:20.
    assert lines_of(night) == [
        ("24 t·m crane-lorry", 480, "4000.00"),
        ("Overtime", 75, "937.50"),  # 1¼ × 750
        ("Night surcharge", 440, "1100.00"),  # 7⅓ × 150
        ("Toll: Tunnel", None, "45.50"),
    ]
    assert (issued["net"], issued["tax"], issued["total"]) == ("8083.00", "404.15", "8487.15")
    assert issued["number"] == "INV-00001"


def test_an_issued_invoice_never_changes(firm, office):
    card = rate_card(tax_percent=5)
    order = finished(firm)
    address = f"{INVOICES}/{invoice().id}"

    def read():
        return [office.get(address, headers={"Accept-Language": tag}).json for tag in ("en", "zh")]

    before = read()
    save_rate_card(RateCardForm(**CARD | {"hourly_rate": 9, "tax_percent": 20}), None, card.id)
    CompanySettings.change(name="New Name", currency="GBP", time_zone="Europe/London")
    BillingSettings.change(invoice_prefix="X", tax_name="VAT", payment_details="Cash")
    with transaction():
        order.customer.name, order.customer.address, order.ref = "Apex", "1 New Road", "other"
        db.session.execute(update(Zone).filter_by(name="Sha Tin").values(name="ST", name_zh="田"))
    assert read() == before
    routes = [copy["jobs"][0]["route"] for copy in before]
    assert routes == ["Kwai Tsing → Sha Tin", "葵青區 → 沙田區"]


def test_lines_are_shown_in_the_readers_language(firm, office, monkeypatch):
    rate_card()
    finished(firm)
    address = f"{INVOICES}/{invoice().id}"
    chinese = {"{size} t·m crane-lorry": "{size} 噸米吊雞車"}
    monkeypatch.setattr(language, "_catalogue", lambda tag: {} if tag == "en" else chinese)
    (job,) = office.get(address, headers={"Accept-Language": "zh-Hant"}).json["jobs"]
    assert lines_of(job) == [("24 噸米吊雞車", 240, "2000.00")]


def test_the_database_itself_refuses_to_bill_a_job_twice(firm, office):
    rate_card()
    finished(firm)
    credit(office, invoice().id)
    invoice()
    with pytest.raises(IntegrityError), transaction():
        db.session.execute(update(InvoicedJob).values(standing=True))


def test_a_refused_invoice_uses_no_number(firm, office):
    rate_card()
    small, _ = finished(firm), finished(firm, ton_metres=80, by="L2")
    unpriced = office.post(INVOICES, json=invoice_fields())
    assert "No rate card covers" in unpriced.json["error"]["message"]

    fields = invoice_fields(order_ids=[small.id])
    assert office.post(INVOICES, json=fields | {"expected_total": "1999"}).status_code == 409
    assert office.post(INVOICES, json=fields | {"last_day": "2027-02-01"}).status_code == 422
    assert office.post(INVOICES, json=fields | {"customer_id": 99}).status_code == 422
    issued = office.post(INVOICES, json=fields | {"expected_total": "2000"})
    assert issued.json["number"] == "INV-00001"


def test_a_credited_job_is_corrected_and_billed_again(firm, office):
    card = rate_card()
    wrong, _ = finished(firm), finished(firm, by="L2")
    first = invoice()
    save_rate_card(RateCardForm(**CARD | {"hourly_rate": 450}), None, card.id)

    note = credit(office, first.id, order_ids=[wrong.id]).json
    assert (note["number"], note["total"]) == ("CN-00001", "-2000.00")
    assert note["corrects"]["number"] == "INV-00001"
    assert credit(office, first.id, order_ids=[wrong.id]).status_code == 409
    assert credit(office, note["id"]).status_code == 409

    reprice(RepricingForm(order_ids=[wrong.id]), None)
    second = invoice()
    assert (second.number, second.total) == ("INV-00002", 1800)
    assert (first.total, first.balance) == (4000, 2000)


def test_credits_in_parts_add_up_to_the_invoice_and_a_write_off_is_not_billed_again(firm, office):
    rate_card(hourly_rate="25.03", tax_percent=5)
    orders = [finished(firm, by=f"L{number}") for number in range(3)]
    issued = invoice()
    # 3 × 100.12 = 300.36, with tax of 15.018. Each job's alone would be 5.01, or 15.03 in all.
    assert str(issued.total) == "315.38"
    notes = [credit(office, issued.id, order_ids=[o.id], bill_again=False).json for o in orders]
    assert [note["total"] for note in notes] == ["-105.13", "-105.12", "-105.13"]
    assert office.get(f"{INVOICES}/{issued.id}").json["state"] == "credited"
    assert office.get("/api/v1/unbilled-jobs").json["items"] == []


def test_an_invoice_falls_due_is_paid_and_is_refunded_after_a_credit(firm):
    rate_card()
    order, _ = finished(firm), finished(firm, by="L2")
    issued = invoice()
    payment = f"{INVOICES}/{issued.id}/payment"

    def standing():
        found = office.get(f"{INVOICES}/{issued.id}").json
        listed = office.get(INVOICES, query_string={"state": found["state"]}).json["items"]
        assert [row["id"] for row in listed] == [issued.id]
        return found["state"], found["balance"]

    clock.set_to(at("23:59", date(2027, 4, 7)))
    office = firm.client("planner")
    assert standing() == ("unpaid", "4000.00")
    clock.set_to(at("00:00", date(2027, 4, 8)))
    assert standing() == ("overdue", "4000.00")
    owed = {"currency": "HKD", "unpaid": "4000.00", "overdue": "4000.00"}
    assert office.get(INVOICES).json["outstanding"] == [owed]

    assert office.put(payment, json={"paid_on": "2027-04-09"}).status_code == 422
    office.put(payment, json={"paid_on": str(DAY), "reference": "Cheque 12"})
    assert standing() == ("paid", "0.00")
    assert office.put(payment, json={}).status_code == 409

    credit(office, issued.id, order_ids=[order.id])
    assert standing() == ("refund-due", "-2000.00")
    assert office.put(payment, json={}).json["payment_reference"] == "Cheque 12"
    assert standing() == ("paid", "0.00")
    office.delete(payment)
    assert standing() == ("overdue", "2000.00")


def test_a_customer_is_told_of_its_invoices_and_sees_no_others(firm):
    rate_card()
    finished(firm)
    finished(firm, customer="Brick", by="L2")
    phone, acme = firm.phone("customer", "Acme"), firm.client("customer", "Acme")
    own, other = invoice(), invoice("Brick")
    Courier().drain()
    assert phone.titles == ["Invoice INV-00001 issued."]

    listed = acme.get(INVOICES).json
    assert [row["id"] for row in listed["items"]] == [own.id]
    assert listed["outstanding"][0]["unpaid"] == "2000.00"
    asked = acme.get(INVOICES, query_string={"customer_id": other.customer_id}).json
    assert (asked["items"], asked["outstanding"]) == ([], [])
    assert "Brick" not in acme.get(f"{INVOICES}/download").text
    assert acme.get(f"{INVOICES}/{other.id}").status_code == 404
    assert acme.put(f"{INVOICES}/{own.id}/payment", json={}).status_code == 403
    assert acme.get("/api/v1/rate-cards").status_code == 403
