"""Recording what customers pay and are paid back, and reversing what was recorded wrongly."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, Field
from sqlalchemy import select

from backend.accounts.request_keys import digest_of, key_of
from backend.billing.ageing import Ageing, ageing_on
from backend.billing.allocations import (
    allocate,
    annul,
    cover_refunds,
    credit_of,
    move_refund,
    open_invoices,
    refunds_due,
    release,
    shares_in,
    shares_of,
    spend_credit,
    spread,
    withdraw,
)
from backend.billing.allocations import follow_payments as follow_payments
from backend.billing.changes import announce
from backend.billing.forms import Currency
from backend.billing.rates import customer_numbered
from backend.company import audit, calendar
from backend.company.hints import room
from backend.company.money import (
    MOST_DECIMALS,
    currency_now,
    decimals_of,
    money_text,
    places_in,
    read_amount,
)
from backend.database import transaction
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Date, Form, Id, Line
from backend.models.accounts import User
from backend.models.base import db
from backend.models.invoices import Invoice, InvoicedJob
from backend.models.payments import Payment
from scheduler_engine import Message

# A month's invoices in dong or rupiah run to billions.
LargeSum = Annotated[
    Decimal, Field(ge=0, le=10**12, decimal_places=MOST_DECIMALS), BeforeValidator(read_amount)
]


class CurrencyForm(Form):
    currency: Currency | None = None
    """None is the company's."""


class RefundForm(CurrencyForm):
    customer_id: Id
    amount: LargeSum
    paid_on: Date | None = None
    """None is today."""
    reference: Line | None = None


class ReceiptForm(RefundForm):
    invoice_ids: Annotated[list[Id], Field(min_length=1, max_length=500)] | None = None
    """Paid in this order, and in their currency. None takes the oldest that are open."""


class ReversalForm(Form):
    reason: Line
    mistake: bool = False
    """It was entered by mistake, so it is undone from its own day. Otherwise from today."""


def payment_numbered(payment_id: int) -> Payment:
    if (found := db.session.get(Payment, payment_id)) is None:
        raise NotFound(Message("There is no such payment."))
    return found


@transaction()
def record_payment(form: ReceiptForm, by: User | None, request_key: str | None = None) -> Payment:
    """What the invoices do not take stays as credit. The same `request_key` records one."""
    if earlier := _first_try(form, by, request_key):
        return earlier
    named = _named_invoices(form)
    currency = named[0].currency if named else _currency_of(form)
    payment = _enter(form, currency, form.amount, by, request_key)
    spread(payment, named)
    cover_refunds(form.customer_id, currency)
    if not named:
        spread(payment, open_invoices(form.customer_id, currency))
    said = Message("Payment of {amount} from {customer} recorded.", **_facts(payment))
    _tell(form.customer_id, said, by)
    return payment


@transaction()
def refund_credit(form: RefundForm, by: User | None, request_key: str | None = None) -> Payment:
    if earlier := _first_try(form, by, request_key):
        return earlier
    currency = _currency_of(form)
    if form.amount > (credit := max(credit_of(form.customer_id, currency), Decimal(0))):
        too_much = Message("The credit is only {amount}.", amount=money_text(credit, currency))
        raise Invalid.of({"amount": too_much})
    if form.paid_on:
        _check_credit_stood(form, currency, form.paid_on)
    refund = _enter(form, currency, -form.amount, by, request_key)
    cover_refunds(form.customer_id, currency)
    said = Message("Refund of {amount} to {customer} recorded.", **_facts(refund))
    _tell(form.customer_id, said, by)
    return refund


@transaction()
def reverse_payment(payment: Payment, form: ReversalForm, by: User | None) -> Payment:
    """Each invoice that it paid opens again. What was refunded out of it is owed again."""
    if payment.reversed_on:
        raise Conflict(Message("This has already been reversed."))
    _reverse(payment, Message("{note}", note=form.reason), by, form.mistake)
    cover_refunds(payment.customer_id, payment.currency)
    said = (
        Message("Payment of {amount} from {customer} reversed.", **_facts(payment))
        if payment.amount > 0
        else Message("Refund of {amount} to {customer} reversed.", **_facts(payment))
    )
    _tell(payment.customer_id, audit.because(said, form.reason), by)
    return payment


@transaction()
def settle_invoice(
    invoice: Invoice, paid_on: date | None, reference: str | None, by: User | None
) -> Payment:
    """Records a payment of its whole balance, or a refund where that is negative."""
    if not invoice.balance:
        raise Conflict(Message("Nothing is owed on {number}.", number=invoice.number))
    payment = _add(invoice.customer_id, invoice.currency, invoice.balance, paid_on, reference, by)
    allocate(payment, invoice, payment.amount)
    said = (
        Message("Invoice {number} marked paid.", number=invoice.number)
        if payment.amount > 0
        else Message("Invoice {number} marked refunded.", number=invoice.number)
    )
    _tell(invoice.customer_id, said, by)
    return payment


@transaction()
def unsettle_invoice(invoice: Invoice, by: User | None) -> None:
    """Reverses its payments and refunds as mistakes. What went elsewhere is recorded anew."""
    payments = shares_in(invoice)
    if not (payments or invoice.paid_on):
        return
    said = Message("Invoice {number} marked unpaid.", number=invoice.number)
    for payment, share in payments.items():
        elsewhere = shares_of(payment)
        del elsewhere[invoice]
        since = {row.invoice or row.refund: row.day for row in reversed(payment.allocations)}
        _reverse(payment, said, by, mistake=True)
        if left := payment.amount - share:
            rest = _add(invoice.customer_id, invoice.currency, left, None, payment.reference, by)
            rest.paid_on = payment.paid_on
            for target, amount in elsewhere.items():
                allocate(rest, target, amount, since[target])
    follow_payments(invoice)
    _tell(invoice.customer_id, said, by)


@transaction()
def carry_payments(invoice: Invoice) -> None:
    """Sets against a new invoice what was paid for its jobs before they were credited."""
    again = InvoicedJob.order_id.in_([job.order_id for job in invoice.jobs])
    for earlier in refunds_due(invoice.customer_id, invoice.currency, Invoice.jobs.any(again)):
        if moved := move_refund(earlier, invoice, invoice.issued_on):
            said = Message(
                "{amount} paid on {earlier} moved to {number}.",
                amount=money_text(moved, invoice.currency),
                earlier=earlier.number,
                number=invoice.number,
            )
            _tell(invoice.customer_id, said, None)


@transaction()
def use_credit(invoice: Invoice) -> None:
    """Sets what credit its customer has against a new invoice."""
    if used := spend_credit(invoice.customer_id, invoice.currency, [invoice]):
        said = Message(
            "Credit of {amount} set against {number}.",
            amount=money_text(used, invoice.currency),
            number=invoice.number,
        )
        _tell(invoice.customer_id, said, None)


@transaction()
def apply_credit(customer_id: int, form: CurrencyForm, by: User | None) -> None:
    """Sets a customer's credit, then its refunds due, against its open invoices, oldest first."""
    customer, currency = customer_numbered(customer_id), form.currency or currency_now()
    invoices = open_invoices(customer_id, currency)
    used = spend_credit(customer_id, currency, invoices, calendar.today())
    for source in refunds_due(customer_id, currency):
        for invoice in invoices:
            if source.balance < 0 < invoice.balance:
                used += move_refund(source, invoice, calendar.today())
    if not used:
        raise Conflict(Message("This needs both credit and an unpaid invoice."))
    said = Message(
        "Credit of {amount} set against the invoices of {customer}.",
        amount=money_text(used, currency),
        customer=customer.name,
    )
    _tell(customer_id, said, by)


@transaction()
def keep_as_credit(invoice: Invoice, by: User | None) -> None:
    """In place of the refund that a credit note left due."""
    if (due := -invoice.balance) <= 0:
        raise Conflict(Message("No refund is due on {number}.", number=invoice.number))
    if due > invoice.paid:
        raise Conflict(Message("This was never paid, so it can only be refunded."))
    release(invoice, due, calendar.today())
    cover_refunds(invoice.customer_id, invoice.currency)
    said = Message(
        "{amount} paid on {number} kept as credit.",
        amount=money_text(due, invoice.currency),
        number=invoice.number,
    )
    _tell(invoice.customer_id, said, by)


def _first_try(form: RefundForm, by: User | None, request_key: str | None) -> Payment | None:
    if not request_key:
        return None
    earlier = db.session.scalar(select(Payment).filter_by(request_key=key_of(request_key, by)))
    if earlier and earlier.request_digest != _digest(form):
        reused = Message("This was already recorded with other details. Check the account.")
        raise Conflict(reused, code="key-reused")
    return earlier


def _digest(form: RefundForm) -> str:
    plain = form.model_copy(update={"amount": form.amount.normalize()})
    way = "in" if isinstance(form, ReceiptForm) else "out"
    return digest_of(way + plain.model_dump_json(exclude_none=True))


def _check_credit_stood(form: RefundForm, currency: str, paid_on: date) -> None:
    """On the refund's day, and after each later refund, which may have taken the same credit."""
    own = select(Payment.paid_on).filter_by(customer_id=form.customer_id, currency=currency)
    later = own.where(Payment.amount < 0, ~Payment.mistake, Payment.paid_on > paid_on)
    for day in sorted({paid_on, *db.session.scalars(later)}):
        then = ageing_on(day, form.customer_id).get((form.customer_id, currency), Ageing())
        if then.credit < form.amount:
            too_early = Message(
                "On {day} the credit was only {amount}.",
                day=calendar.day_text(day, with_year=True),
                amount=money_text(then.credit, currency),
            )
            raise Invalid.of({"paid_on": too_early})


def _named_invoices(form: ReceiptForm) -> list[Invoice]:
    named: list[Invoice] = []
    for number in form.invoice_ids or ():
        invoice = db.session.get(Invoice, number)
        if invoice is None or invoice.customer_id != form.customer_id:
            raise Invalid.of({"invoice_ids": Message("Must be invoices of this customer.")})
        if invoice.balance <= 0:
            raise Conflict(Message("Nothing is owed on {number}.", number=invoice.number))
        named.append(invoice)
        if invoice.currency != (currency := form.currency or named[0].currency):
            other = Message(
                "{number} is not in {currency}.", number=invoice.number, currency=currency
            )
            raise Invalid.of({"invoice_ids": other})
    return named


def _currency_of(form: RefundForm) -> str:
    customer_numbered(form.customer_id)
    if form.currency is None or form.currency == currency_now():
        return currency_now()
    for table in (Invoice, Payment):
        used = select(table.id).filter_by(customer_id=form.customer_id, currency=form.currency)
        if db.session.scalar(used.limit(1)):
            return form.currency
    unknown = Message("This customer has no invoice in {currency}.", currency=form.currency)
    raise Invalid.of({"currency": unknown})


def _enter(
    form: RefundForm, currency: str, amount: Decimal, by: User | None, request_key: str | None
) -> Payment:
    if not amount:
        raise Invalid.of({"amount": Message("Must be more than {limit}.", limit=0)})
    if places_in(amount) > decimals_of(currency):
        # An old invoice may hold a fraction of a yen, and must stay payable.
        held = [invoice.balance for invoice in open_invoices(form.customer_id, currency)]
        if places_in(amount) > max(map(places_in, [*held, credit_of(form.customer_id, currency)])):
            raise Invalid.of({"amount": Message("Has too many decimal places.")})
    payment = _add(form.customer_id, currency, amount, form.paid_on, form.reference, by)
    if request_key:
        payment.request_key, payment.request_digest = key_of(request_key, by), _digest(form)
    return payment


def _add(
    customer_id: int,
    currency: str,
    amount: Decimal,
    paid_on: date | None,
    reference: str | None,
    by: User | None,
) -> Payment:
    day = paid_on or calendar.today()
    if day > calendar.today():
        raise Invalid.of({"paid_on": Message("Must not be in the future.")})
    payment = Payment(
        customer_id=customer_id,
        currency=currency,
        amount=amount,
        unallocated=amount,
        paid_on=day,
        reference=reference,
        recorded_by=by.username if by else None,
    )
    db.session.add(payment)
    db.session.flush()
    return payment


def _reverse(payment: Payment, reason: Message, by: User | None, mistake: bool) -> None:
    if mistake:
        annul(payment)
    else:
        withdraw(payment)
    payment.mistake = mistake
    payment.reversed_on, payment.reversal_reason = calendar.today(), reason.to_json()
    payment.reversed_by = by.username if by else None


def _facts(payment: Payment) -> dict[str, str]:
    amount = money_text(abs(payment.amount), payment.currency)
    return {"amount": amount, "customer": payment.customer.name}


def _tell(customer_id: int, message: Message, by: User | None) -> None:
    announce(message, by, also_to=room("customer", customer_id))
