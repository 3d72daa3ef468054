"""What customers owed at the end of a day, by how long it was overdue."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement, func, select, true, type_coerce
from sqlalchemy.orm import aliased

from backend.billing.charges import NOTHING
from backend.models.base import Money, db
from backend.models.invoices import Invoice, InvoiceKind
from backend.models.payments import Allocation, Payment
from scheduler_engine import Message

HEADINGS = {
    "not_due": Message("Not yet due"),
    "days_1_30": Message("1–30 days"),
    "days_31_60": Message("31–60 days"),
    "days_61_90": Message("61–90 days"),
    "over_90": Message("Over 90 days"),
    "credit": Message("In credit"),
    "balance": Message("Balance"),
}
_LAST_DAYS = {"not_due": 0, "days_1_30": 30, "days_31_60": 60, "days_61_90": 90}

AccountKey = tuple[int, str]
"""A customer's id and a currency."""


@dataclass
class Ageing:
    """The first five less `credit` make `balance`."""

    not_due: Decimal = NOTHING
    days_1_30: Decimal = NOTHING
    days_31_60: Decimal = NOTHING
    days_61_90: Decimal = NOTHING
    over_90: Decimal = NOTHING
    credit: Decimal = NOTHING
    """Unallocated payments, and refunds that are due."""
    balance: Decimal = NOTHING

    @property
    def overdue(self) -> Decimal:
        return self.days_1_30 + self.days_31_60 + self.days_61_90 + self.over_90

    def add(self, name: str, amount: Decimal) -> None:
        setattr(self, name, getattr(self, name) + amount)


def balances_on(day: date, customer_id: int | None = None) -> dict[AccountKey, Decimal]:
    """Invoices, less credit notes, less the payments that then stood, net of refunds."""
    stood = Payment.reversed_on.is_(None) | ((Payment.reversed_on > day) & ~Payment.mistake)
    billed = select(Invoice.customer_id, Invoice.currency, func.sum(Invoice.total))
    billed = billed.where(Invoice.issued_on <= day, _of(Invoice, customer_id))
    paid = select(Payment.customer_id, Payment.currency, func.sum(Payment.amount))
    paid = paid.where(Payment.paid_on <= day, stood, _of(Payment, customer_id))
    balances: dict[AccountKey, Decimal] = defaultdict(lambda: NOTHING)
    for sign, sums in ((1, billed), (-1, paid)):
        for owner, currency, amount in db.session.execute(sums.group_by("customer_id", "currency")):
            balances[owner, currency] += sign * amount
    return dict(balances)


def ageing_on(
    day: date, customer_id: int | None = None, aged_on: date | None = None
) -> dict[AccountKey, Ageing]:
    """Of every account that had an entry by then. Days overdue count to `aged_on`, or `day`."""
    accounts = {key: Ageing(balance=owed) for key, owed in balances_on(day, customer_id).items()}
    note = aliased(Invoice)
    credited = select(func.coalesce(func.sum(note.total), 0))
    credited = credited.where(note.corrects_id == Invoice.id, note.issued_on <= day)
    paid = select(func.coalesce(func.sum(Allocation.amount), 0))
    paid = paid.where(Allocation.invoice_id == Invoice.id, Allocation.day <= day)
    left = type_coerce(Invoice.total + credited.scalar_subquery() - paid.scalar_subquery(), Money)
    unpaid = select(Invoice.customer_id, Invoice.currency, Invoice.due_on, left).where(
        Invoice.kind == InvoiceKind.INVOICE,
        Invoice.issued_on <= day,
        _of(Invoice, customer_id),
        left > 0,
    )
    for owner, currency, due_on, amount in db.session.execute(unpaid):
        late = ((aged_on or day) - due_on).days if due_on else 0
        band = next((name for name, last in _LAST_DAYS.items() if late <= last), "over_90")
        accounts.setdefault((owner, currency), Ageing()).add(band, amount)
    for account in accounts.values():
        rest = account.balance - account.not_due - account.overdue
        # A debt on no invoice is a refund out of a payment since reversed. It has no due date.
        account.add("not_due" if rest > 0 else "credit", abs(rest))
    return accounts


def _of(table: type[Invoice | Payment], customer_id: int | None) -> ColumnElement[bool]:
    return true() if customer_id is None else table.customer_id == customer_id
