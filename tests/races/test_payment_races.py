"""Several clerks record money at once, on real threads and connections."""

from contextlib import nullcontext
from functools import partial

from backend import database
from backend.billing.payments import ReceiptForm, RefundForm, record_payment, refund_credit
from backend.errors import Invalid
from tests.races.test_invoice_races import at_once
from tests.support.payments import Cashier


def test_racing_clerks_count_no_payment_and_refund_no_credit_twice(app, firm, monkeypatch):
    cashier = Cashier(firm)
    cashier.invoice()
    # Separate servers do not share this lock.
    monkeypatch.setattr(database, "_writers", nullcontext())
    money = {"customer_id": cashier.customer_id, "amount": 1500}
    paying = [partial(record_payment, ReceiptForm(**money), None, key) for key in "abc" * 2]
    assert at_once(app, paying) == [None] * 6
    faults = at_once(app, [partial(refund_credit, RefundForm(**money), None)] * 3)
    assert [type(fault) for fault in faults if fault] == [Invalid] * 2
    assert cashier.books() == ([0], 1000)
