"""Accepting a quote, which books it, and declining one."""

from typing import Any

from backend import clock
from backend.company import audit
from backend.company.names import find
from backend.database import transaction
from backend.errors import Conflict, Invalid
from backend.forms import Form, Id, Line, Name
from backend.models.accounts import User
from backend.models.quotes import Quotation, QuoteState
from backend.models.sales import Customer, Order
from backend.sales.hire_form import parts_of
from backend.sales.hires import orders_of, take_hire
from backend.sales.orders import add_order, customer_called
from backend.sales.quote_form import hire_form_of, refuse_gone_zones, times_of
from backend.sales.quote_notices import tell_of_answer
from backend.sales.quotes import note, refuse_if_closed
from scheduler_engine import Message

NOT_BOOKED = Message(
    "We could not book this as it was quoted, so nothing is booked yet. "
    "Our office has been told, and will be in touch."
)


class QuoteAnswer(Form):
    revision: Id
    """Of the quote as it was read. If it has been revised since, the answer is refused."""


class AcceptanceForm(QuoteAnswer):
    name: Name
    """Of the person who accepts."""
    customer_ref: Name | None = None


class DeclineForm(QuoteAnswer):
    reason: Line | None = None


@transaction()
def accept_quote(quote: Quotation, form: AcceptanceForm, by: User | None) -> Quotation:
    """`by` took the answer by phone. Accepting again changes nothing."""
    _refuse_if_revised(quote, form)
    if quote.state == QuoteState.ACCEPTED:
        return quote
    refuse_if_closed(quote)
    _book(quote, form, by)
    quote.state, quote.answered_at, quote.fault = QuoteState.ACCEPTED, clock.now(), None
    quote.answered_by, quote.recorded_by = form.name, by.username if by else None
    said = Message("Quote {ref} accepted by {name}.", ref=quote.ref, name=form.name)
    audit.record_each(said, by, [order.id for order in orders_from(quote)])
    note(said, by)
    title = Message("{name} accepted quote {ref}", name=quote.customer_name, ref=quote.ref)
    tell_of_answer(quote, title, but=by)
    return quote


def accept_by_link(quote: Quotation, form: AcceptanceForm) -> Quotation:
    """What stops the booking is the office's to read, and to put right."""
    try:
        return accept_quote(quote, form, None)
    except Invalid as wrong:
        _report_fault(quote, form, wrong)
        raise Conflict(NOT_BOOKED, code="not-booked") from None


@transaction()
def decline_quote(quote: Quotation, form: DeclineForm) -> Quotation:
    _refuse_if_revised(quote, form)
    if quote.state != QuoteState.DECLINED:
        refuse_if_closed(quote)
        quote.state, quote.answered_at = QuoteState.DECLINED, clock.now()
        quote.reason, quote.answered_by, quote.fault = form.reason, None, None
        said = audit.because(Message("Quote {ref} declined.", ref=quote.ref), form.reason)
        note(said, None)
        title = Message("{name} declined quote {ref}", name=quote.customer_name, ref=quote.ref)
        tell_of_answer(quote, title, said if form.reason else None)
    return quote


def orders_from(quote: Quotation) -> list[Order]:
    if quote.hire:
        return orders_of(quote.hire)
    return [quote.order] if quote.order else []


def _refuse_if_revised(quote: Quotation, form: QuoteAnswer) -> None:
    if form.revision != quote.revision:
        changed = Message("This quote has just been changed. Read it again before you answer.")
        raise Conflict(changed, code="quote-revised")


def _book(quote: Quotation, answer: AcceptanceForm, by: User | None) -> None:
    own_number = {"customer_ref": answer.customer_ref} if answer.customer_ref else {}
    form = hire_form_of(quote, **own_number)
    refuse_gone_zones(quote.form["order"])
    parts = parts_of(form, quote.price)
    if times_of(parts) != quote.times:
        raise Invalid.of({"order.start": Message("The company's time zone has changed.")})
    quote.customer = find(Customer, quote.customer_name) or _new_customer(quote)
    # Its tax, its fee for cancelling and its currency were quoted too.
    quoted: dict[str, Any] = {"old_currency": quote.old_currency}
    quoted |= {"terms_id": quote.terms_id} if quote.terms_id else {}
    if len(parts) > 1:
        quote.hire = take_hire(form, by, price=quote.price, **quoted)
    else:
        quote.order = add_order(parts[0].form, by, **quoted)


def _new_customer(quote: Quotation) -> Customer:
    """Its address is one that the office has chosen to mail, never one only a visitor typed."""
    customer = customer_called(quote.customer_name)
    customer.phone = quote.request.phone if quote.request else None
    customer.email = quote.mailed_to
    return customer


@transaction()
def _report_fault(quote: Quotation, form: AcceptanceForm, wrong: Invalid) -> None:
    """Once, however often the customer tries."""
    if quote.fault or quote.state != QuoteState.OPEN or quote.revision != form.revision:
        return
    why = next(iter(wrong.fields.values()), wrong.message)
    quote.fault, quote.answered_at, quote.answered_by = why.to_json(), clock.now(), form.name
    title = Message(
        "{name} accepted quote {ref}, but it could not be booked",
        name=quote.customer_name,
        ref=quote.ref,
    )
    note(Message("{first}\n{second}", first=title, second=why), None)
    tell_of_answer(quote, title, why)
