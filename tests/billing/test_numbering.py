from collections import defaultdict
from contextlib import suppress
from datetime import date
from random import Random

import pytest

from backend import clock
from backend.billing.numbering import take_place
from backend.billing.rates import change_terms
from backend.billing.settings import BillingSettings
from backend.database import transaction
from backend.errors import Refusal
from backend.models.base import db
from backend.models.invoices import Invoice, InvoiceKind
from tests.support.bills import finished, invoice, invoice_fields, rate_card
from tests.support.firm import DAY, at

TERMS, INVOICES = "/api/v1/billing-terms", "/api/v1/invoices"


@pytest.fixture
def issue(firm):
    """Saves an empty document, and gives its number."""
    customer = firm.customer()

    @transaction()
    def issue(kind=InvoiceKind.INVOICE, day=DAY):
        place = take_place(kind, day)
        days = dict.fromkeys(("issued_on", "first_day", "last_day"), day)
        blank = {"seller": {}, "buyer": {}, "taxes": [], "net": 0, "total": 0, "currency": "HKD"}
        columns = place._asdict() | days | blank
        db.session.add(Invoice(kind=kind, number=place.number, customer_id=customer.id, **columns))
        return place.number

    return issue


def terms(**changes):
    change_terms(BillingSettings(**changes), None)


def test_a_starting_number_is_used_once_and_another_needs_a_new_prefix(firm, issue):
    planner = firm.client("planner")
    terms(invoice_start=90)
    terms(invoice_start=1041, credit_start="７")
    upcoming = planner.get(f"{INVOICES}/next-numbers").json
    assert upcoming == {"invoice": "INV-01041", "credit_note": "CN-00007"}
    assert [issue(), issue()] == ["INV-01041", "INV-01042"]
    assert planner.get(TERMS).json["invoice_start"] is None

    for start in (1042, 2000):
        refused = planner.patch(TERMS, json={"invoice_start": start, "payment_days": 5})
        assert "INV-01043 comes next" in refused.json["error"]["fields"]["invoice_start"]
    assert planner.get(TERMS).json["payment_days"] == 30
    terms(invoice_prefix="KF-", invoice_start=1)
    assert issue() == "KF-00001"
    terms(invoice_prefix="INV-")
    assert (issue(), issue(InvoiceKind.CREDIT_NOTE)) == ("INV-01043", "CN-00007")


def test_each_year_counts_from_one_by_the_issue_date(issue):
    assert issue() == "INV-00001"
    terms(yearly_numbers=True)
    days = [date(2027, 12, 30), date(2028, 1, 2), date(2027, 12, 31)]
    assert [issue(day=day) for day in days] == [
        f"INV-202{n}" for n in ("7-00001", "8-00001", "7-00002")
    ]
    terms(yearly_numbers=False)
    assert issue() == "INV-00002"
    terms(invoice_prefix="INV-2027-")
    assert issue() == "INV-2027-00003"


def test_a_firm_that_moved_in_cannot_date_an_invoice_into_its_old_books(issue):
    terms(yearly_numbers=True, invoice_start=12)
    assert issue() == "INV-2027-00012"
    with pytest.raises(Refusal, match="numbers of 2026 were not kept here"):
        issue(day=date(2026, 12, 31))
    assert issue(day=date(2028, 1, 1)) == "INV-2028-00001"


def test_a_prefix_cannot_spell_a_number_that_was_issued(issue):
    terms(invoice_prefix="A1")
    assert issue() == "A100001"
    with pytest.raises(Refusal, match="A100001 was issued before"):
        terms(invoice_prefix="A", invoice_start=100_001)
    terms(invoice_prefix="A", invoice_start=100_000)
    issue()
    with pytest.raises(Refusal, match="A100001 was issued before"):
        issue()


def test_no_switching_of_terms_leaves_a_gap_or_repeats_a_number(issue):
    random = Random(17)
    prefixes = ["A-", "B-", "A-2027-", "B-2026-", "發票", "C1", "C"]
    choices = {
        "invoice_prefix": prefixes,
        "credit_prefix": prefixes,
        "yearly_numbers": [True, False],
    }
    choices |= dict.fromkeys(("invoice_start", "credit_start"), (None, None, 1, 3, 100_001))
    for _ in range(150):
        with suppress(Refusal):
            terms(**{name: random.choice(choices[name]) for name in random.sample([*choices], 2)})
        with suppress(Refusal):
            issue(random.choice([*InvoiceKind]), random.choice([DAY, date(2026, 12, 31)]))
    documents, counts = db.session.query(Invoice).order_by(Invoice.id).all(), defaultdict(list)
    for document in documents:
        counts[document.kind, document.series].append(document.sequence)
    assert len({document.number for document in documents}) == len(documents) > 100
    assert len(counts) > 6
    assert all(run == list(range(run[0], run[0] + len(run))) for run in counts.values())


def test_a_prefix_is_in_any_script_and_safe_in_a_file_name(firm):
    planner = firm.client("planner")
    for wrong in ('a"b', "a\nb", "a\\b", "=1", "\u200b", "x" * 21):
        refused = planner.patch(TERMS, json={"invoice_prefix": wrong})
        assert refused.json["error"]["fields"].keys() == {"invoice_prefix"}
    terms(invoice_prefix="發票／", credit_prefix="ใบลดหนี้-")
    rate_card()
    finished(firm)
    issued = invoice()
    assert issued.number == "發票/00001"
    header = firm.client("sales").get(f"{INVOICES}/{issued.id}/download").headers
    assert header["Content-Disposition"].endswith("UTF-8''%E7%99%BC%E7%A5%A8-00001.csv")


def test_a_chosen_issue_date_moves_the_due_date_and_keeps_documents_in_order(firm):
    rate_card()
    order = finished(firm)
    clock.set_to(at("10:00", date(2027, 4, 2)))
    office = firm.client("sales")

    def send(path, day, fields):
        answer = office.post(path, json=fields | {"issued_on": day}).json
        return answer["error"]["fields"]["issued_on"] if "error" in answer else answer

    bill = invoice_fields()
    assert send(INVOICES, "2027-04-03", bill) == "Must not be in the future."
    assert send(INVOICES, "2027-03-07", bill).endswith(f"8 Mar 2027, the day of {order.ref}.")
    first = send(INVOICES, "2027-03-31", bill)
    assert (first["number"], first["due_on"]) == ("INV-00001", "2027-04-30")

    credits, reason = f"{INVOICES}/{first['id']}/credit-notes", {"reason": "Wrong"}
    assert send(credits, "2027-03-30", reason).endswith("the day of INV-00001.")
    assert send(credits, "2027-04-01", reason)["issued_on"] == "2027-04-01"
    assert send(INVOICES, "2027-03-31", bill).endswith("the day of CN-00001.")
    assert send(INVOICES, "2027-04-01", bill)["number"] == "INV-00002"
