"""A customer's statement: all that changed what it owes in a period, for each currency."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from sqlalchemy import select

from backend.billing.ageing import Ageing, ageing_on, balances_on
from backend.billing.charges import NOTHING
from backend.billing.forms import Period
from backend.company import calendar
from backend.company.money import currency_now
from backend.errors import NotFound
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.invoices import Invoice
from backend.models.payments import Payment
from backend.models.sales import Customer
from scheduler_engine import Message

EntryKind = Literal["invoice", "credit-note", "payment", "refund", "reversal"]


@dataclass
class Entry:
    day: date
    kind: EntryKind
    description: Message
    currency: str
    amount: Decimal
    """What it adds to the debt, so a payment's is negative."""
    balance: Decimal = NOTHING
    reference: str | None = None
    due_on: date | None = None
    invoice_id: int | None = None
    payment_id: int | None = None
    reversed_on: date | None = None


@dataclass(frozen=True)
class Account:
    currency: str
    opening: Decimal
    entries: list[Entry]
    closing: Decimal
    ageing: Ageing


@dataclass(frozen=True)
class CustomerStatement:
    customer: Customer
    first_day: date
    last_day: date
    accounts: list[Account]
    """Never empty. The company's currency comes first."""


def account_holder(user: User, customer_id: int) -> Customer:
    """To a customer, another looks the same as one that does not exist."""
    found = db.session.get(Customer, customer_id)
    if found is None or (user.role == Role.CUSTOMER and user.customer_id != customer_id):
        raise NotFound(Message("There is no such customer."))
    return found


def customer_statement(customer: Customer, period: Period) -> CustomerStatement:
    opening = balances_on(period.first_day - calendar.ONE_DAY, customer.id)
    aged = ageing_on(period.last_day, customer.id, min(period.last_day, calendar.today()))
    # Stable, so a day's documents come before its payments, each in the order of its making.
    entries = [*_documents(customer, period), *_payments(customer, period)]
    entries.sort(key=lambda entry: entry.day)
    used = {entry.currency for entry in entries}
    used |= {currency for (_, currency), ageing in aged.items() if ageing != Ageing()}
    accounts = []
    for currency in sorted(used or {currency_now()}, key=lambda c: (c != currency_now(), c)):
        own = [entry for entry in entries if entry.currency == currency]
        brought = balance = opening.get((customer.id, currency), NOTHING)
        for entry in own:
            entry.balance = balance = balance + entry.amount
        ageing = aged.get((customer.id, currency), Ageing())
        accounts.append(Account(currency, brought, own, balance, ageing))
    return CustomerStatement(customer, period.first_day, period.last_day, accounts)


def _documents(customer: Customer, period: Period) -> Iterator[Entry]:
    own = select(Invoice).filter_by(customer_id=customer.id).order_by(Invoice.id)
    for document in db.session.scalars(own.where(period.covers(Invoice.issued_on))).all():
        corrected = document.corrects
        yield Entry(
            document.issued_on,
            "credit-note" if corrected else "invoice",
            Message("Credit note {number}", number=document.number)
            if corrected
            else Message("Invoice {number}", number=document.number),
            document.currency,
            document.total,
            reference=corrected.number if corrected else None,
            due_on=document.due_on,
            invoice_id=document.id,
        )


def _payments(customer: Customer, period: Period) -> Iterator[Entry]:
    """A reversal's reason is the office's own, and may name another customer."""
    own = select(Payment).filter_by(customer_id=customer.id).order_by(Payment.id)
    reversed_within = Payment.reversed_on.between(period.first_day, period.last_day)
    for payment in db.session.scalars(own.where(period.covers(Payment.paid_on) | reversed_within)):
        made, undone = _wording(payment)
        undone_on = payment.paid_on if payment.mistake else payment.reversed_on
        steps: list[tuple[date | None, EntryKind, Message, Decimal]] = [
            (payment.paid_on, payment.kind, made, -payment.amount),
            (undone_on, "reversal", undone, payment.amount),
        ]
        for day, kind, said, amount in steps:
            if day and period.first_day <= day <= period.last_day:
                yield Entry(
                    day,
                    kind,
                    said,
                    payment.currency,
                    amount,
                    reference=payment.reference,
                    payment_id=payment.id,
                    reversed_on=None if kind == "reversal" else payment.reversed_on,
                )


def _wording(payment: Payment) -> tuple[Message, Message]:
    """The line itself says that it was reversed, since its reversal may be in another period."""
    if payment.amount < 0:
        if payment.mistake:
            return Message("Refund entered by mistake"), Message("Mistake reversed")
        made = Message("Refund (reversed later)") if payment.reversed_on else Message("Refund")
        return made, Message("Refund reversed")
    if payment.mistake:
        return Message("Payment entered by mistake"), Message("Mistake reversed")
    if payment.reversed_on:
        return Message("Payment received (reversed later)"), Message("Payment reversed")
    return Message("Payment received"), Message("Payment reversed")
