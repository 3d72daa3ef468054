"""Issuing invoices, correcting them by credit note, and marking them paid."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated

from pydantic import Field
from sqlalchemy import func, select

from backend.billing.changes import announce
from backend.billing.charges import NOTHING, Taxable, net_by_tax_rate, taxes_on, total_of
from backend.billing.corrections import waive
from backend.billing.doubts import summary
from backend.billing.due import TICKET_CHANGED
from backend.billing.forms import Currency, Period, Total
from backend.billing.invoiced_jobs import frozen, reversed_job
from backend.billing.numbering import take_place
from backend.billing.payments import (
    carry_payments,
    follow_payments,
    settle_invoice,
    unsettle_invoice,
    use_credit,
)
from backend.billing.rates import customer_numbered
from backend.billing.settings import BillingSettings
from backend.billing.unbilled import BillableJob, unbilled_jobs
from backend.company import audit, calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.company.hints import room
from backend.company.money import amount_text, currency_now, decimals_of, spelt
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Date, Form, Id, Line
from backend.models.accounts import Role, User
from backend.models.base import Json, db
from backend.models.invoices import Invoice, InvoicedJob, InvoiceKind
from backend.models.sales import Order
from backend.notifications.outbox import Notice, push_to_users
from scheduler_engine import Message

MOST_JOBS = 2000
OrderIds = Annotated[list[Id], Field(min_length=1, max_length=MOST_JOBS)]


class InvoiceForm(Period):
    customer_id: Id
    order_ids: OrderIds | None = None
    """None takes every job of the period that is not yet billed."""
    expected_total: Total | None = None
    """What the screen showed. If the price has changed since, nothing is issued."""
    note: Line | None = None
    checked_only: bool = False
    """Leaves out the jobs that have doubts, and refuses one that `order_ids` names.

    Without it they are billed as proposed, and the board says so.
    """
    currency: Currency | None = None
    """Matters only where jobs wait in several. None then takes the company's, or the oldest."""
    issued_on: Date | None = None
    """None is today."""
    carry_payments: bool = False
    """Moves here what was paid for its jobs before they were credited. The screens always do."""


class CreditForm(Form):
    reason: Line
    order_ids: OrderIds | None = None
    """None credits every job that still stands."""
    bill_again: bool = True
    """False writes the jobs off."""
    issued_on: Date | None = None


class PaymentForm(Form):
    paid_on: Date | None = None
    reference: Line | None = None


def invoice_for(user: User, invoice_id: int) -> Invoice:
    """Another customer's invoice looks the same as one that does not exist."""
    found = db.session.get(Invoice, invoice_id)
    if found is None or (user.role == Role.CUSTOMER and found.customer_id != user.customer_id):
        raise NotFound(Message("There is no such invoice."))
    return found


def jobs_total(jobs: Sequence[BillableJob]) -> Decimal:
    """What one invoice of these jobs would come to. They share a currency."""
    currency = jobs[0].currency if jobs else None
    return spelt(total_of(jobs, decimals_of(currency)), currency)


@transaction()
def issue_invoice(form: InvoiceForm, by: User | None) -> Invoice:
    customer = customer_numbered(form.customer_id)
    jobs = jobs_to_invoice(form)
    if form.expected_total is not None and form.expected_total != jobs_total(jobs):
        raise Conflict(Message("The prices have changed. Check the new total and issue again."))
    company, terms = CompanySettings.load(), BillingSettings.load()
    issued_on, currency = issue_day(form.issued_on), jobs[0].currency
    _check_not_before_jobs(issued_on, jobs)
    invoice = _issue(
        InvoiceKind.INVOICE,
        issued_on,
        frozen(jobs),
        taxes_on(jobs, decimals_of(currency)),
        customer_id=customer.id,
        due_on=issued_on + timedelta(days=terms.payment_days),
        first_day=form.first_day,
        last_day=form.last_day,
        seller={
            **company.model_dump(include={"name", "address", "phone"}),
            "registration": terms.registration,
        },
        buyer={"name": customer.name, "address": customer.address},
        currency=currency,
        decimals=decimals_of(currency),
        tax_name=terms.tax_name,
        payment_details=terms.payment_details,
        note=form.note,
    )
    _publish(invoice, Message("Invoice {number} issued.", number=invoice.number), by)
    if form.carry_payments:
        carry_payments(invoice)
    use_credit(invoice)
    for job in jobs:
        if job.doubts:
            _warn_unchecked(job, invoice, by)
    return invoice


@transaction()
def issue_credit_note(invoice: Invoice, form: CreditForm, by: User | None) -> Invoice:
    """Takes whole jobs off an invoice, at the prices and under the names that it gave."""
    uncredited = {job.order_id: job for job in invoice.jobs if job.standing}
    wanted = set(form.order_ids or uncredited)
    if not wanted or not wanted <= uncredited.keys():
        raise Conflict(Message("These jobs are not on the invoice, or are already credited."))
    credited = [job for order_id, job in uncredited.items() if order_id in wanted]
    issued_on = issue_day(form.issued_on)
    _check_not_before(issued_on, invoice.issued_on, invoice.number)
    # The tax that is no longer due, so that credits in parts add up to the invoice exactly.
    before = taxes_on(uncredited.values(), invoice.decimals)
    after = taxes_on(
        (job for job in uncredited.values() if job.order_id not in wanted), invoice.decimals
    )
    kept = ("customer_id", "first_day", "last_day", "seller", "buyer", "currency", "tax_name")
    note = _issue(
        InvoiceKind.CREDIT_NOTE,
        issued_on,
        [reversed_job(job) for job in credited],
        {rate: after.get(rate, NOTHING) - tax for rate, tax in before.items()},
        corrects_id=invoice.id,
        decimals=invoice.decimals,
        note=form.reason,
        **{name: getattr(invoice, name) for name in kept},
    )
    invoice.credited -= note.total
    follow_payments(invoice)
    for job in credited:
        job.standing = False
        clear_alert(TICKET_CHANGED, job.order_id)
        clear_alert(AlertKind.BILLED_UNCHECKED, job.order_id)
        if not form.bill_again:
            waive(job.order_id)
    _publish(note, Message("Credit note {number} issued.", number=note.number), by)
    return note


@transaction()
def mark_paid(invoice: Invoice, form: PaymentForm, by: User | None) -> Invoice:
    """Settles the balance: the customer has paid it, or has had back what it paid too much."""
    settle_invoice(invoice, form.paid_on, form.reference, by)
    return invoice


@transaction()
def mark_unpaid(invoice: Invoice, by: User | None) -> Invoice:
    unsettle_invoice(invoice, by)
    return invoice


def jobs_to_invoice(form: InvoiceForm) -> list[BillableJob]:
    chosen = [Order.customer_id == form.customer_id, form.covers(Order.day)]
    if form.order_ids:
        chosen.append(Order.id.in_(form.order_ids))
    elif form.currency:
        chosen.append(func.coalesce(Order.old_currency, currency_now()) == form.currency)
    jobs = unbilled_jobs(*chosen, limit=MOST_JOBS + 1)
    if form.order_ids and len(jobs) < len(set(form.order_ids)):
        raise Conflict(Message("Some of these jobs are no longer waiting to be billed."))
    if not jobs:
        raise Conflict(Message("This customer has nothing to bill in this period."))
    if len(jobs) > MOST_JOBS:
        too_many = Message("An invoice holds {limit} jobs at most.", limit=MOST_JOBS)
        raise Invalid.of({"last_day": too_many})
    jobs = _in_one_currency(jobs, form)
    if unpriced := next((job for job in jobs if job.ton_metres is None), None):
        raise Conflict(Message("No rate card covers order {ref}.", ref=unpriced.ref))
    if form.checked_only and (unchecked := next((job for job in jobs if job.doubts), None)):
        jobs = [job for job in jobs if not job.doubts]
        if form.order_ids or not jobs:
            text = Message("Check {ref} before it is invoiced.", ref=unchecked.ref)
            raise Conflict(text, code="unchecked")
    return sorted(jobs, key=lambda job: (job.start, job.ref))


def issue_day(chosen: date | None) -> date:
    if chosen and chosen > calendar.today():
        raise Invalid.of({"issued_on": Message("Must not be in the future.")})
    return chosen or calendar.today()


def _check_not_before_jobs(issued_on: date, jobs: Sequence[BillableJob]) -> None:
    latest = max(jobs, key=lambda job: job.day)
    _check_not_before(issued_on, latest.day, latest.ref)
    # Or a statement would show the job billed twice for a while.
    credits = (
        select(Invoice)
        .join(InvoicedJob)
        .where(
            InvoicedJob.order_id.in_([job.order_id for job in jobs]),
            Invoice.corrects_id.is_not(None),
        )
    )
    if issued_on < calendar.today() and (
        note := db.session.scalar(credits.order_by(Invoice.issued_on.desc()).limit(1))
    ):
        _check_not_before(issued_on, note.issued_on, note.number)


def _check_not_before(issued_on: date, earliest: date, name: str) -> None:
    # Today is always allowed: a job may be cancelled, and its fee billed, before its day.
    if issued_on < min(earliest, calendar.today()):
        day = calendar.day_text(earliest, with_year=True)
        fault = Message("Must not be before {day}, the day of {name}.", day=day, name=name)
        raise Invalid.of({"issued_on": fault})


def _in_one_currency(jobs: list[BillableJob], form: InvoiceForm) -> list[BillableJob]:
    found = {job.currency for job in jobs}
    usual = currency_now() if currency_now() in found else jobs[0].currency
    currency = form.currency or usual
    if form.order_ids and (odd := next((job for job in jobs if job.currency != currency), None)):
        text = Message(
            "{ref} is priced in {other}, so it cannot go on an invoice in {currency}.",
            ref=odd.ref,
            other=odd.currency,
            currency=currency,
        )
        raise Conflict(text, code="mixed-currencies")
    return [job for job in jobs if job.currency == currency]


def _warn_unchecked(job: BillableJob, invoice: Invoice, by: User | None) -> None:
    text = Message(
        "{ref} went on invoice {number} unchecked. {doubts} "
        "If the bill is wrong, make a credit note.",
        ref=job.ref,
        number=invoice.number,
        doubts=summary(job.doubts),
    )
    order = db.session.get_one(Order, job.order_id)
    audit.record(text, by, order)
    raise_alert(AlertKind.BILLED_UNCHECKED, order.id, text, order=order)


def _issue(
    kind: InvoiceKind,
    issued_on: date,
    jobs: list[InvoicedJob],
    taxes: dict[float, Decimal],
    **columns: object,
) -> Invoice:
    place = take_place(kind, issued_on)
    net = sum((job.net for job in jobs), NOTHING)
    document = Invoice(
        kind=kind,
        number=place.number,
        issued_on=issued_on,
        jobs=jobs,
        net=net,
        taxes=_tax_lines(jobs, taxes),
        total=net + sum(taxes.values()),
        **place._asdict(),
        **columns,
    )
    db.session.add(document)
    db.session.flush()
    return document


def _tax_lines(jobs: Sequence[Taxable], taxes: dict[float, Decimal]) -> list[Json]:
    return [
        {"percent": rate, "net": str(net), "amount": str(taxes[rate])}
        for rate, net in net_by_tax_rate(jobs).items()
        if rate
    ]


def _publish(document: Invoice, message: Message, by: User | None) -> None:
    announce(message, by, also_to=room("customer", document.customer_id))
    audit.record_each(message, by, [job.order_id for job in document.jobs])
    amount = amount_text(document.total, document.currency)
    total = Message("Total: {currency} {amount}", currency=document.currency, amount=amount)
    notice = Notice(message, total, f"/bills/invoices/{document.id}", f"invoice-{document.id}")
    push_to_users(User.customer_id == document.customer_id, notice)
