from decimal import Decimal
from importlib import import_module
from pathlib import Path

import pytest
from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import delete, update

from backend import migrations
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.invoices import Invoice
from tests.support.payments import Cashier, day


@pytest.fixture
def cashier(firm):
    return Cashier(firm)


def marks(cashier, invoice_id):
    found = cashier.get(f"/invoices/{invoice_id}")
    return found["state"], found["paid"], found["paid_on"], found["payment_reference"]


def test_a_payment_goes_to_the_oldest_invoices_unless_it_names_others(cashier):
    first, second, third = (cashier.invoice() for _ in range(3))
    with transaction():
        db.session.get_one(Invoice, second).issued_on = day(-1)

    paid = cashier.pay("2,500", paid_on=str(day(-1)), reference="Cheque 1")
    shares = [(share["invoice_id"], share["amount"]) for share in paid["invoices"]]
    assert shares == [(second, "2000.00"), (first, "500.00")]
    assert marks(cashier, second) == ("paid", "2000.00", str(day(-1)), "Cheque 1")
    assert marks(cashier, first) == ("unpaid", "500.00", None, None)

    cashier.pay(2100, invoice_ids=[third, third])
    assert cashier.books() == ([1500, 0, 0], 100)
    assert [row["id"] for row in cashier.get("/payments", invoice_id=first)["items"]] == [
        paid["id"]
    ]
    cashier.do("POST", f"/accounts/{cashier.customer_id}/use-credit")
    assert cashier.books() == ([1400, 0, 0], 0)
    assert cashier.send("POST", f"/accounts/{cashier.customer_id}/use-credit").status_code == 409


def test_a_payment_sent_again_is_recorded_once(cashier):
    key = {"Idempotency-Key": "one"}
    assert cashier.pay(500, headers=key) == cashier.pay("500.00", headers=key)
    for path, amount in (("/payments", 600), ("/refunds", 500)):
        other = cashier.send("POST", path, key, customer_id=cashier.customer_id, amount=amount)
        assert other.json["error"]["code"] == "key-reused"
    assert cashier.books() == ([], 500)


def test_a_bad_payment_names_its_fault_and_saves_nothing(cashier):
    own, others = cashier.invoice(), cashier.invoice(customer="Brick")
    for field, wrong in [
        *(("amount", {"amount": amount}) for amount in (0, -5, "0.001", "lots", True, 1e13, None)),
        ("paid_on", {"paid_on": str(day(1))}),
        ("customer_id", {"customer_id": 999}),
        ("currency", {"currency": "usd"}),
        ("invoice_ids", {"invoice_ids": [own, others]}),
        ("invoice_ids", {"invoice_ids": [own], "currency": "USD"}),
    ]:
        body = {"customer_id": cashier.customer_id, "amount": 100} | wrong
        assert list(cashier.send("POST", "/payments", **body).json["error"]["fields"]) == [field]
    assert cashier.get("/payments")["items"] == []


def test_credit_pays_the_next_invoice_or_is_refunded_and_a_reversal_takes_back_both(cashier):
    cashier.invoice()
    cheque = cashier.pay(5000)
    refund = cashier.pay(400, "/refunds")
    second = cashier.invoice()
    assert cashier.books() == ([0, 0], 600)
    too_much = cashier.send("POST", "/refunds", customer_id=cashier.customer_id, amount=601)
    assert too_much.json["error"]["fields"] == {"amount": "The credit is only HKD 600."}

    undone = cashier.reverse(cheque)
    assert (undone["reversal_reason"], undone["reversed_by"]) == ("Bounced", "sales")
    assert cashier.books() == ([2000, 2000], -400)
    assert marks(cashier, second) == ("unpaid", "0.00", None, None)
    assert cashier.statement()[0]["ageing"]["not_due"] == "4400.00"
    assert cashier.send("POST", f"/payments/{cheque['id']}/reverse", reason="x").status_code == 409

    cashier.pay(1000)
    assert cashier.books() == ([1400, 2000], 0)
    cashier.reverse(refund, "Never sent")
    assert cashier.books() == ([1400, 2000], 400)


def test_what_a_credit_note_frees_is_refunded_or_kept(cashier):
    issued = cashier.invoice(jobs=3)
    keep = f"/invoices/{issued}/keep-as-credit"
    first = cashier.pay(4000)
    assert cashier.send("POST", keep).status_code == 409
    cashier.credit(issued)
    assert marks(cashier, issued) == ("paid", "4000.00", str(day(0)), None)

    cashier.credit(issued)
    cashier.do("PUT", f"/invoices/{issued}/payment")
    cashier.credit(issued)
    assert cashier.books() == ([-2000], 0)
    cashier.do("POST", keep)
    assert cashier.books() == ([0], 2000)
    cashier.invoice()
    assert cashier.books() == ([0, 0], 0)
    # The refund did leave the bank.
    cashier.reverse(first)
    assert cashier.books() == ([2000, 2000], 0)


def test_marking_one_invoice_unpaid_leaves_the_rest_of_its_payment(cashier):
    first, second = cashier.invoice(), cashier.invoice()
    cashier.pay(4500, reference="Cheque 1")
    cashier.pay(200, "/refunds")
    cashier.go_to(2)
    for _twice in range(2):
        cashier.do("DELETE", f"/invoices/{first}/payment")
        assert cashier.books() == ([2000, 0], 300)
    assert marks(cashier, second) == ("paid", "2000.00", str(day(0)), "Cheque 1")
    # It was marked by mistake, so it was never paid.
    assert cashier.aged(0) == cashier.aged(2) == {"not_due": 2000, "credit": 300}
    cashier.do("PUT", f"/invoices/{first}/payment")
    assert cashier.books() == ([0, 0], 300)


def test_a_mistake_never_counted_but_a_bounced_cheque_did_until_it_bounced(cashier):
    cashier.invoice()
    cashier.go_to(1)
    cheque, mistyped = cashier.pay(300), cashier.pay(11000)
    cashier.go_to(3)
    cashier.invoice()
    cashier.go_to(5)
    undone = cashier.reverse(mistyped, "Mistyped", mistake=True)
    assert (undone["mistake"], undone["reversed_on"]) == (True, str(day(5)))
    cashier.pay(1100, paid_on=str(day(1)))
    cashier.reverse(cheque)

    assert [cashier.aged(n) for n in (0, 1, 3, 5)] == [
        {"not_due": owed} for owed in (2000, 600, 2600, 2900)
    ]
    (past,) = cashier.statement(first_day=day(1), last_day=day(2))
    assert [(e["description"], e["balance"], e["reversed_on"]) for e in past["entries"]] == [
        ("Payment received (reversed later)", "1700.00", str(day(5))),
        ("Payment entered by mistake", "-9300.00", str(day(5))),
        ("Mistake reversed", "1700.00", None),
        ("Payment received", "600.00", None),
    ]
    (since,) = cashier.statement(first_day=day(2))
    assert since["opening"] == "600.00"
    assert [entry["amount"] for entry in since["entries"]] == ["2000.00", "300.00"]
    assert cashier.books() == ([900, 2000], 0)


def test_a_mistaken_refund_never_counted(cashier):
    issued = cashier.invoice()
    cashier.pay(2500)
    cashier.credit(issued)
    cashier.pay(400, "/refunds")
    cashier.do("PUT", f"/invoices/{issued}/payment")
    cashier.go_to(2)
    for refund in cashier.get("/payments")["items"][:2]:
        cashier.reverse(refund, "Never sent", mistake=True)
    assert cashier.aged(0) == {"credit": 2500}
    assert cashier.books() == ([-2000], 500)


def test_what_was_paid_follows_a_job_that_is_billed_again(cashier):
    other, wrong = cashier.invoice(), cashier.invoice(jobs=2)
    cashier.pay(6000, reference="Cheque 1")
    cashier.go_to(1)
    cashier.credit(other)
    cashier.credit(wrong)
    cashier.credit(wrong, bill_again=True)
    assert marks(cashier, wrong)[0] == "refund-due"
    cashier.go_to(2)
    again = cashier.invoice(jobs=0, carry_payments=True)
    assert marks(cashier, again) == ("paid", "2000.00", str(day(0)), "Cheque 1")
    assert cashier.books() == ([-2000, -2000, 0], 0)
    assert [cashier.aged(n) for n in range(3)] == [{}, {"credit": 6000}, {"credit": 4000}]

    cashier.credit(again, bill_again=True)
    for refunded in (wrong, again):
        cashier.do("PUT", f"/invoices/{refunded}/payment")
    cashier.invoice(jobs=0, carry_payments=True)
    assert cashier.books() == ([-2000, 0, 0, 2000], 0)


def test_a_program_that_bills_again_still_refunds_and_marks_paid_for_itself(cashier):
    wrong = cashier.invoice()
    cashier.do("PUT", f"/invoices/{wrong}/payment")
    cashier.credit(wrong, bill_again=True)
    again = cashier.invoice(jobs=0)
    assert cashier.books() == ([-2000, 2000], 0)
    for each in (wrong, again):
        cashier.do("PUT", f"/invoices/{each}/payment")
    assert cashier.books() == ([0, 0], 0)


def test_using_the_credit_takes_as_much_of_the_refunds_due_as_is_owed(cashier):
    issued, account = cashier.invoice(jobs=2), f"/accounts/{cashier.customer_id}"
    cashier.pay(4500)
    for _job in range(2):
        cashier.credit(issued)
    cashier.invoice()
    assert cashier.books() == ([-4000, 1500], 0)
    (balance,) = cashier.do("POST", f"{account}/use-credit")["balances"]
    assert balance["refunds_due"] == [
        {"invoice_id": issued, "number": "INV-00001", "amount": "2500.00"}
    ]
    assert cashier.books() == ([-2500, 0], 0)
    assert cashier.send("POST", f"{account}/use-credit").status_code == 409


def test_a_refund_is_not_dated_before_its_credit_but_for_the_released_mark(cashier):
    issued = cashier.invoice()
    cashier.go_to(2)
    cashier.pay(2500)
    cashier.go_to(4)
    cashier.pay(500, "/refunds", paid_on=str(day(3)))
    cashier.pay(500)
    for early in (1, 2, 3):
        body = {"customer_id": cashier.customer_id, "amount": 500, "paid_on": str(day(early))}
        refused = cashier.send("POST", "/refunds", **body)
        assert "the credit was only HKD 0" in refused.json["error"]["fields"]["paid_on"]
    cashier.credit(issued)
    cashier.do("PUT", f"/invoices/{issued}/payment", paid_on=str(day(-9)))
    assert cashier.books() == ([0], 500)


def test_payments_are_found_by_an_amount_as_it_was_typed(cashier):
    twins = [cashier.pay(2500)["id"] for _twice in range(2)]
    cashier.pay(250)
    assert [row["id"] for row in cashier.get("/payments", amount="2,500")["items"]] == twins[::-1]


def test_each_currency_has_its_own_account_and_decimals(cashier):
    old = cashier.invoice(agreed_price="44133.38")
    with transaction():
        db.session.execute(update(Invoice).values(currency="JPY"))
    CompanySettings.change(currency="KWD")
    assert cashier.pay("12.370")["unallocated"] == "12.370"
    assert cashier.pay("44133.38", invoice_ids=[old])["currency"] == "JPY"
    fraction = {"customer_id": cashier.customer_id, "amount": 0.5, "currency": "JPY"}
    assert cashier.send("POST", "/payments", **fraction).status_code == 422
    closing = [(account["currency"], account["closing"]) for account in cashier.statement()]
    assert closing == [("KWD", "-12.370"), ("JPY", "0")]


@pytest.mark.parametrize("with_trail", [True, False])
def test_stored_paid_marks_become_payments_with_the_same_balances(cashier, with_trail):
    ids = [cashier.invoice(jobs) for jobs in (1, 1, 2, 2, 1, 1)]
    _unpaid, _paid, refund_due, refunded, all_refunded, taken_back = ids
    cashier.go_to(2)
    for number in ids[1:]:
        cashier.do("PUT", f"/invoices/{number}/payment", paid_on=str(day(1)), reference="Cheque")
    for number in (refund_due, refunded, all_refunded):
        cashier.credit(number)
    for number in (refunded, all_refunded):
        cashier.do("PUT", f"/invoices/{number}/payment")
    cashier.do("DELETE", f"/invoices/{taken_back}/payment")
    before = cashier.get("/invoices")

    (file,) = Path(migrations.__file__).parent.glob("versions/*_add_payments.py")
    with (
        transaction(),
        Operations.context(MigrationContext.configure(db.session.connection())) as op,
    ):
        if not with_trail:
            db.session.execute(delete(AuditEntry))
        op.drop_table("payment_allocations")
        op.drop_table("payments")
        import_module(f"backend.migrations.versions.{file.stem}").upgrade()

    assert cashier.get("/invoices") == before
    assert cashier.books() == ([2000, 0, -2000, 0, 0, 2000], 0)
    made = cashier.get("/payments")["items"][::-1]
    found = [(Decimal(row["amount"]), row["paid_on"], row["reference"]) for row in made]
    amounts = [2000, 4000, 4000, -2000, 2000, -2000] if with_trail else [2000, 4000, 2000]
    assert found == [
        (amount, str(day(1)), "Cheque") if amount > 0 else (amount, str(day(2)), None)
        for amount in amounts
    ]
    for number in ids:
        assert cashier.do("DELETE", f"/invoices/{number}/payment")["paid_on"] is None
    assert cashier.books() == ([2000, 2000, 2000, 2000, 0, 2000], 0)
