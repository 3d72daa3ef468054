"""Mailing invoices, credit notes and statements to their customers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated, Literal

from pydantic import Field, ValidationError
from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import aliased, joinedload, selectinload

from backend import clock
from backend.billing.changes import announce
from backend.billing.forms import Period
from backend.billing.letters import (
    STANDING,
    LetterState,
    address_of,
    language_for,
    letters,
    queue,
    require_mail,
    state_of,
)
from backend.database import transaction
from backend.errors import Invalid, NotFound
from backend.forms import Date, Form, Id, invalid
from backend.language import Language
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.invoices import Invoice
from backend.models.notifications import OutboxMessage
from backend.models.payments import Allocation
from backend.models.sales import Customer
from backend.models.sending import LETTER_INVOICES, BillLetter, LetterKind
from backend.notifications.mail import Mailbox
from scheduler_engine import Message

MOST_IN_BATCH = 1000
# The same letter again within this is a double tap or a retry.
_SAME_FOR = timedelta(minutes=10)

BatchState = Literal["ready", "paid", "credited", "no-address"] | LetterState


class Envelope(Form):
    to: Mailbox | None = None
    """None takes the customer's own address."""
    language: Language | None = None
    """None takes the customer's."""


class InvoiceMailForm(Envelope):
    tickets: bool = False


class StatementMailForm(Envelope, Period):
    pass


class BatchForm(Form):
    """Days of issue, or ids, or those of the ids that were issued on the days."""

    first_day: Date | None = None
    last_day: Date | None = None
    invoice_ids: Annotated[list[Id], Field(min_length=1, max_length=MOST_IN_BATCH)] | None = None
    customer_id: Id | None = None


class BatchMailForm(BatchForm):
    tickets: bool = False
    paid_too: bool = False


@dataclass(frozen=True)
class BatchItem:
    invoice: Invoice
    customer: Customer
    letter: BillLetter | None
    """The last that went or is to go, or else the last that failed."""
    state: BatchState


@transaction()
def mail_invoice(invoice: Invoice, form: InvoiceMailForm, by: User | None) -> bool:
    """False if the same letter is on its way, or has only just gone."""
    customer = db.session.get_one(Customer, invoice.customer_id)
    options = {"tickets": form.tickets}
    return _mail(LetterKind.INVOICE, customer, form, [invoice], options, invoice.number, by)


@transaction()
def mail_statement(customer: Customer, form: StatementMailForm, by: User | None) -> bool:
    period = form.model_dump(mode="json", include={"first_day", "last_day"})
    name = Message("Statement for {customer}", customer=customer.name)
    return _mail(LetterKind.STATEMENT, customer, form, [], period, name, by)


@transaction()
def mail_batch(form: BatchMailForm, by: User | None) -> int:
    """Returns how many letters it queued."""
    require_mail()
    wanted = ("ready", "failed", *(["paid"] if form.paid_too else []))
    going = [item for item in batch_of(form) if item.state in wanted]
    languages = {customer: language_for(customer) for customer in {i.customer for i in going}}
    for item in going:
        to = str(address_of(item.customer)), languages[item.customer]
        options = {"tickets": form.tickets}
        queue(LetterKind.INVOICE, item.customer, *to, [item.invoice], options)
    if going:
        announce(Message("Invoices and credit notes mailed: {count}.", count=len(going)), by)
    return len(going)


def batch_of(form: BatchForm) -> list[BatchItem]:
    chosen = select(Invoice, Customer).join(Customer, Customer.id == Invoice.customer_id)
    chosen = chosen.where(*_conditions(form)).options(joinedload(Invoice.corrects))
    found = db.session.execute(chosen.order_by(Invoice.id).limit(MOST_IN_BATCH + 1)).all()
    if len(found) > MOST_IN_BATCH:
        text = Message("Choose a period with {limit} invoices at most.", limit=MOST_IN_BATCH)
        raise Invalid(text)
    ids = {invoice.id for invoice, _ in found}
    narrowed = form.first_day or form.last_day or form.customer_id
    if not narrowed and ids != set(form.invoice_ids or ()):
        raise NotFound(Message("There is no such invoice."))
    bills = ids | {invoice.corrects_id for invoice, _ in found if invoice.corrects_id}
    last, paid = _last_letters(bills), _ever_paid(bills)
    return [
        BatchItem(invoice, customer, last.get(invoice.id), _state(invoice, customer, last, paid))
        for invoice, customer in found
    ]


def letters_about(invoice: Invoice) -> Sequence[BillLetter]:
    return db.session.scalars(letters(_about([invoice.id]))).all()


def _conditions(form: BatchForm) -> list[ColumnElement[bool]]:
    conditions: list[ColumnElement[bool]] = []
    if form.first_day or form.last_day or not form.invoice_ids:
        try:
            period = Period(**form.model_dump(include={"first_day", "last_day"}))
        except ValidationError as error:
            raise invalid(error) from None
        conditions.append(period.covers(Invoice.issued_on))
    if form.invoice_ids:
        conditions.append(Invoice.id.in_(form.invoice_ids))
    if form.customer_id:
        conditions.append(Invoice.customer_id == form.customer_id)
    return conditions


def _about(invoice_ids: Iterable[int]) -> ColumnElement[bool]:
    links = LETTER_INVOICES.c
    return BillLetter.id.in_(select(links.letter_id).where(links.invoice_id.in_(invoice_ids)))


def _last_letters(invoice_ids: set[int]) -> dict[int, BillLetter]:
    own = letters(BillLetter.kind == LetterKind.INVOICE, _about(invoice_ids))
    found = db.session.scalars(own.options(selectinload(BillLetter.invoices))).all()
    ranked = sorted(found, key=lambda each: (state_of(each.message) != "failed", each.id))
    return {letter.invoices[0].id: letter for letter in ranked}


def _ever_paid(invoice_ids: set[int]) -> dict[int, bool]:
    """Each that has ever had a payment, and whether any was its own.

    One that only took over the money of a credited invoice is still news to its customer.
    """
    earlier = aliased(Allocation)
    taken_over = (
        select(earlier.id)
        .join(Invoice, Invoice.id == earlier.invoice_id)
        .where(earlier.payment_id == Allocation.payment_id, earlier.id < Allocation.id)
        .where(earlier.amount < 0, Invoice.id != Allocation.invoice_id, Invoice.credited != 0)
    )
    shares = select(Allocation.invoice_id, taken_over.exists())
    shares = shares.where(Allocation.invoice_id.in_(invoice_ids), Allocation.amount > 0)
    paid: dict[int, bool] = {}
    for invoice_id, moved in db.session.execute(shares):
        assert invoice_id is not None
        paid[invoice_id] = paid.get(invoice_id, False) or not moved
    return paid


def _state(
    invoice: Invoice, customer: Customer, last: dict[int, BillLetter], paid: dict[int, bool]
) -> BatchState:
    def tried(document: Invoice) -> LetterState | None:
        return state_of(last[document.id].message) if document.id in last else None

    if (state := tried(invoice)) in ("sent", "waiting"):
        return state
    bill = invoice.corrects or invoice
    # One that was paid has been seen, perhaps on paper.
    unseen = tried(bill) not in ("sent", "waiting") and bill.id not in paid
    # A mistake that was put right before it went is no news, and nor is its credit note.
    if unseen and bill.credited and bill.credited == bill.total:
        return "credited"
    if address_of(customer) is None:
        return "no-address"
    return state or ("paid" if paid.get(invoice.id) and invoice.balance <= 0 else "ready")


def _mail(
    kind: LetterKind,
    customer: Customer,
    envelope: Envelope,
    invoices: list[Invoice],
    options: Json,
    name: Message | str,
    by: User | None,
) -> bool:
    require_mail()
    if (address := envelope.to or address_of(customer)) is None:
        lack = Message("{customer} has no e-mail address.", customer=customer.name)
        raise Invalid.of({"to": lack})
    language = envelope.language or language_for(customer)
    fresh = OutboxMessage.sent_at.is_(None) | (OutboxMessage.sent_at > clock.now() - _SAME_FOR)
    alike = letters(BillLetter.customer_id == customer.id, BillLetter.kind == kind, STANDING, fresh)
    for letter in db.session.scalars(alike).all():
        to = str(letter.message.mail_to).lower(), letter.message.payload["lang"]
        if (*to, letter.options, letter.invoices) == (address.lower(), language, options, invoices):
            return False
    queue(kind, customer, address, language, invoices, options)
    announce(Message("{what} mailed to {address}.", what=name, address=address), by)
    return True
