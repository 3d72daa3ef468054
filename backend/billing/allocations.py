"""Setting payments against invoices. Nothing else changes what an invoice has been paid."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement, func, select

from backend.billing.charges import NOTHING
from backend.billing.states import in_state
from backend.company import calendar
from backend.models.base import db
from backend.models.invoices import Invoice
from backend.models.payments import Allocation, Payment

Target = Invoice | Payment
"""An invoice, or a refund of credit."""


def open_invoices(customer_id: int, currency: str) -> list[Invoice]:
    """Oldest first."""
    owing = select(Invoice).filter_by(customer_id=customer_id, currency=currency)
    oldest_first = owing.where(in_state("unpaid")).order_by(Invoice.issued_on, Invoice.id)
    return list(db.session.scalars(oldest_first))


def refunds_due(customer_id: int, currency: str, *only: ColumnElement[bool]) -> list[Invoice]:
    """The invoices that were credited after they were paid, oldest first."""
    own = select(Invoice).filter_by(customer_id=customer_id, currency=currency)
    due = own.where(in_state("refund-due"), Invoice.paid > 0, *only)
    return list(db.session.scalars(due.order_by(Invoice.issued_on, Invoice.id)))


def credit_of(customer_id: int, currency: str) -> Decimal:
    """Negative when a payment was reversed after its credit had been refunded."""
    return sum((payment.unallocated for payment in _unallocated(customer_id, currency)), NOTHING)


def shares_of(payment: Payment) -> dict[Target, Decimal]:
    """Where its money now is, but for what is unallocated."""
    shares: dict[Target, Decimal] = defaultdict(Decimal)
    for row in payment.allocations:
        if target := row.invoice or row.refund:
            shares[target] += row.amount
    return {target: amount for target, amount in shares.items() if amount}


def shares_in(target: Target) -> dict[Payment, Decimal]:
    """What each payment has put into it, oldest first."""
    column = Allocation.invoice_id if isinstance(target, Invoice) else Allocation.refund_id
    shares = (
        select(Payment, func.sum(Allocation.amount))
        .join(Payment.allocations)
        .where(column == target.id)
        .group_by(Payment.id)
        .order_by(Payment.paid_on, Payment.id)
    )
    return {payment: amount for payment, amount in db.session.execute(shares) if amount}


def allocate(payment: Payment, target: Target, amount: Decimal, day: date = date.min) -> None:
    """A negative amount takes money back. It counts from `day`, or as soon after as it can."""
    freed = (row.day for row in payment.allocations if row.amount < 0)
    begun = target.issued_on if isinstance(target, Invoice) else target.paid_on
    _add_row(payment, target, amount, max(day, payment.paid_on, begun, *freed))


def spread(payment: Payment, invoices: Iterable[Invoice], day: date = date.min) -> None:
    for invoice in invoices:
        if (amount := min(payment.unallocated, invoice.balance)) > 0:
            allocate(payment, invoice, amount, day)


def spend_credit(
    customer_id: int, currency: str, invoices: list[Invoice], day: date = date.min
) -> Decimal:
    """Gives the amount that went to the invoices."""
    cover_refunds(customer_id, currency)
    before = credit_of(customer_id, currency)
    for payment in _unallocated(customer_id, currency):
        spread(payment, invoices, day)
    return before - credit_of(customer_id, currency)


def release(invoice: Invoice, most: Decimal, day: date) -> dict[Payment, Decimal]:
    """Gives up to `most` of the refund that is due back to its payments, the latest first."""
    left = min(most, -invoice.balance, invoice.paid)
    freed = {}
    for payment, share in reversed(shares_in(invoice).items()):
        if (amount := min(share, left)) > 0:
            put_in = (row.day for row in payment.allocations if row.invoice is invoice)
            allocate(payment, invoice, -amount, max(day, *put_in))
            freed[payment] = amount
            left -= amount
    return freed


def move_refund(source: Invoice, target: Invoice, day: date) -> Decimal:
    """Pays `target` out of the refund that is due on `source`. Gives the amount."""
    day = max([day, *(note.issued_on for note in source.credit_notes)])
    freed = release(source, target.balance, day)
    for payment, amount in freed.items():
        allocate(payment, target, amount, day)
    return sum(freed.values(), NOTHING)


def cover_refunds(customer_id: int, currency: str) -> None:
    """Credit that has been paid back cannot also pay an invoice."""
    loose = _unallocated(customer_id, currency)
    for refund in (payment for payment in loose if payment.amount < 0):
        for payment in loose:
            if (amount := min(payment.unallocated, -refund.unallocated)) > 0:
                allocate(payment, refund, amount)


def withdraw(payment: Payment) -> None:
    """Undoes all that a payment or a refund did, as of today."""
    today = calendar.today()
    for target, amount in shares_of(payment).items():
        allocate(payment, target, -amount, today)
    for source, amount in shares_in(payment).items():
        allocate(source, payment, -amount, today)
    payment.unallocated = NOTHING


def annul(payment: Payment) -> None:
    """Undoes each thing that a payment or a refund did, on the day that it did it."""
    own = (Allocation.payment_id == payment.id) | (Allocation.refund_id == payment.id)
    for row in db.session.scalars(select(Allocation).where(own).order_by(Allocation.id)).all():
        if target := row.invoice or row.refund:
            _add_row(row.payment, target, -row.amount, row.day)
    payment.unallocated = NOTHING


def follow_payments(invoice: Invoice) -> None:
    """An invoice has a day and a reference of payment only while nothing is owed on it."""
    received = [payment for payment, amount in shares_in(invoice).items() if amount > 0]
    last = received[-1] if received and invoice.balance <= 0 else None
    invoice.paid_on = last.paid_on if last else None
    invoice.payment_reference = last.reference if last else None


def _add_row(payment: Payment, target: Target, amount: Decimal, day: date) -> None:
    payment.unallocated -= amount
    if isinstance(target, Invoice):
        payment.allocations.append(Allocation(invoice=target, amount=amount, day=day))
        target.paid += amount
        follow_payments(target)
    else:
        payment.allocations.append(Allocation(refund=target, amount=amount, day=day))
        target.unallocated += amount


def _unallocated(customer_id: int, currency: str) -> list[Payment]:
    own = select(Payment).filter_by(customer_id=customer_id, currency=currency)
    loose = own.where(Payment.unallocated != 0).order_by(Payment.paid_on, Payment.id)
    return list(db.session.scalars(loose))
