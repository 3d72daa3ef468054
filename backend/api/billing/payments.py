"""Customers' payments and refunds. A customer sees its own."""

from datetime import date
from decimal import Decimal

from flask import request
from sqlalchemy import select
from sqlalchemy.orm import selectinload

from backend.api.billing.bill_views import BillQuery
from backend.api.http.routing import route
from backend.api.http.views import Page, Said, View, page_of_rows
from backend.billing import payments
from backend.billing.allocations import shares_of
from backend.billing.charges import NOTHING
from backend.billing.invoices import invoice_for
from backend.billing.payments import (
    LargeSum,
    ReceiptForm,
    RefundForm,
    ReversalForm,
    payment_numbered,
)
from backend.company.money import spelt
from backend.forms import Id
from backend.models.accounts import STAFF, Role, User
from backend.models.invoices import Invoice
from backend.models.payments import Allocation, Payment, PaymentKind


class PaymentQuery(BillQuery):
    invoice_id: Id | None = None
    """Those that were ever set against it."""
    amount: LargeSum | None = None
    """Payments and refunds of this size."""


class PaymentShare(View):
    invoice_id: int
    number: str
    amount: Decimal


class PaymentView(View):
    id: int
    kind: PaymentKind
    customer_id: int
    customer: str
    currency: str
    amount: Decimal
    """A refund's is negative."""
    paid_on: date
    reference: str | None
    invoices: list[PaymentShare]
    refunded: Decimal
    """The part that was credit, and has been paid back."""
    unallocated: Decimal
    """The part that is credit. On a refund, minus the part that no standing payment covers."""
    reversed_on: date | None
    mistake: bool
    """Reversed as entered by mistake, so it counts on no day."""
    reversal_reason: Said | None
    """This and the two below are null for a customer."""
    recorded_by: str | None
    reversed_by: str | None


class PaymentPage(Page[PaymentView]):
    pass


@route("POST", "/payments", STAFF, status=201)
def record_payment(body: ReceiptForm, user: User) -> PaymentView:
    """Record a customer's payment

    It is set against the oldest open invoices of its currency, or against those that it names.
    The rest is the customer's credit. Honours `Idempotency-Key`.
    """
    return _view(payments.record_payment(body, user, request.headers.get("Idempotency-Key")), user)


@route("POST", "/refunds", STAFF, status=201)
def refund_credit(body: RefundForm, user: User) -> PaymentView:
    """Record that a customer's credit was paid back

    Honours `Idempotency-Key`.
    """
    return _view(payments.refund_credit(body, user, request.headers.get("Idempotency-Key")), user)


@route("GET", "/payments", STAFF | {Role.CUSTOMER})
def list_payments(query: PaymentQuery, user: User) -> PaymentPage:
    """List payments and refunds, reversed ones too, the last recorded first"""
    wanted = select(Payment).where(query.covers(Payment.paid_on))
    if user.role == Role.CUSTOMER:
        wanted = wanted.filter_by(customer_id=user.customer_id)
    if query.customer_id:
        wanted = wanted.filter_by(customer_id=query.customer_id)
    if query.amount is not None:
        wanted = wanted.where(Payment.amount.in_([query.amount, -query.amount]))
    if query.invoice_id:
        touching = select(Allocation.payment_id).filter_by(invoice_id=query.invoice_id)
        wanted = wanted.where(Payment.id.in_(touching))
    wanted = wanted.options(
        selectinload(Payment.customer),
        selectinload(Payment.allocations).selectinload(Allocation.invoice),
    )
    found, cursor = page_of_rows(wanted, Payment, query, newest_first=True)
    return PaymentPage(items=[_view(payment, user) for payment in found], next=cursor)


@route("POST", "/payments/<int:payment_id>/reverse", STAFF)
def reverse_payment(payment_id: int, body: ReversalForm, user: User) -> PaymentView:
    """Reverse a payment or a refund

    It stays on the statement. Its reversal is dated today, or with `mistake` on its own day.
    """
    return _view(payments.reverse_payment(payment_numbered(payment_id), body, user), user)


@route("POST", "/invoices/<int:invoice_id>/keep-as-credit", STAFF)
def keep_as_credit(invoice_id: int, user: User) -> None:
    """Keep the refund that is due on an invoice as its customer's credit"""
    payments.keep_as_credit(invoice_for(user, invoice_id), user)


def _view(payment: Payment, user: User) -> PaymentView:
    currency, shares = payment.currency, shares_of(payment)
    refunded = sum((part for to, part in shares.items() if isinstance(to, Payment)), NOTHING)
    fields = PaymentView.fields_of(
        payment,
        customer=payment.customer.name,
        amount=spelt(payment.amount, currency),
        unallocated=spelt(payment.unallocated, currency),
        refunded=spelt(refunded, currency),
        invoices=[
            PaymentShare(invoice_id=to.id, number=to.number, amount=spelt(part, currency))
            for to, part in shares.items()
            if isinstance(to, Invoice)
        ],
    )
    if user.role not in STAFF:
        fields |= dict.fromkeys(("reversal_reason", "recorded_by", "reversed_by"))
    return PaymentView(**fields)
