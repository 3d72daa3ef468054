"""Several clerks issue documents at once, on real threads and connections."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import pytest
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError

from backend import database
from backend.billing import invoices
from backend.billing.invoices import CreditForm, InvoiceForm, issue_credit_note, issue_invoice
from backend.errors import Conflict
from backend.models.base import db
from backend.models.invoices import Invoice
from tests.support.bills import finished, invoice, invoice_fields, rate_card
from tests.support.live import PATIENCE_SECONDS

CUSTOMERS = [f"Customer {number}" for number in range(5)]


@pytest.fixture
def forms(firm, monkeypatch):
    """An invoice to issue for each customer. Only the database keeps the clerks apart."""
    rate_card()
    for number, name in enumerate(CUSTOMERS):
        finished(firm, customer=name, by=f"L{number}")
    # Separate servers do not share this lock.
    monkeypatch.setattr(database, "_writers", nullcontext())
    return [InvoiceForm(**invoice_fields(name)) for name in CUSTOMERS]


def at_once(app, moves):
    """What each move raised, or None."""
    gate = threading.Barrier(len(moves), timeout=PATIENCE_SECONDS)

    def run(move):
        with app.app_context():
            gate.wait()
            move()

    db.session.rollback()
    with ThreadPoolExecutor(len(moves)) as clerks:
        return [clerk.exception() for clerk in [clerks.submit(run, move) for move in moves]]


def issuing(forms):
    return [partial(issue_invoice, form, None) for form in forms]


def documents():
    return db.session.scalars(select(Invoice).order_by(Invoice.id)).all()


def test_racing_clerks_leave_no_gap_and_bill_no_job_twice(app, forms):
    faults = at_once(app, issuing(forms * 2))
    assert [type(fault) for fault in faults if fault] == [Conflict] * 5
    assert [issued.number for issued in documents()] == [f"INV-0000{n}" for n in range(1, 6)]
    assert sorted(issued.buyer["name"] for issued in documents()) == CUSTOMERS


def test_an_invoice_that_fails_after_taking_its_number_gives_it_back(app, forms, monkeypatch):
    publish = invoices._publish

    def fail_for_some(document, *rest):
        if document.buyer["name"] in CUSTOMERS[1::2]:
            raise OSError("The disk is full")
        publish(document, *rest)

    monkeypatch.setattr(invoices, "_publish", fail_for_some)
    assert [type(fault) for fault in at_once(app, issuing(forms)) if fault] == [OSError] * 2
    assert [issued.number for issued in documents()] == ["INV-00001", "INV-00002", "INV-00003"]


def test_of_racing_credit_notes_one_counts_for_each_invoice(app, forms):
    def credit(invoice_id):
        issue_credit_note(db.session.get_one(Invoice, invoice_id), CreditForm(reason="Wrong"), None)

    moves = [partial(credit, invoice(name).id) for name in CUSTOMERS[:2]]
    assert [type(fault) for fault in at_once(app, moves * 3) if fault] == [Conflict] * 4
    assert [note.number for note in documents()[2:]] == ["CN-00001", "CN-00002"]
    assert [issued.credited for issued in documents()[:2]] == [2000, 2000]


def test_with_no_lock_two_clerks_take_one_number_and_the_database_refuses(app, forms, monkeypatch):
    """The control: it is the lock that spares the clerks this."""
    both_have_a_number = threading.Barrier(2, timeout=PATIENCE_SECONDS)
    tax_lines = invoices._tax_lines

    def wait_for_the_other(*arguments):
        both_have_a_number.wait()
        return tax_lines(*arguments)

    monkeypatch.setattr(database, "take_writer_lock", lambda engine: "SELECT 1")
    monkeypatch.setattr(invoices, "_tax_lines", wait_for_the_other)
    faults = at_once(app, issuing(forms[:2]))
    assert [type(fault) for fault in faults if fault] == [IntegrityError]
    assert [issued.number for issued in documents()] == ["INV-00001"]
