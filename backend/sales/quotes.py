"""Writing, revising, sending and withdrawing quotes, and how one stands."""

import re
from datetime import timedelta

from sqlalchemy import ColumnElement, select

from backend import clock
from backend.company import audit, calendar
from backend.company.money import money_text
from backend.config import config
from backend.database import transaction
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Form
from backend.language import Language, language_of
from backend.models.accounts import User
from backend.models.base import db
from backend.models.quotes import PriceRequest, PriceRequestState, Quotation, QuoteState
from backend.models.sales import new_link_token
from backend.notifications.mail import Mailbox
from backend.notifications.outbox import mail
from backend.sales.quote_form import QuoteForm, quote_columns
from backend.sales.quote_notices import customers_notice, hint_quotes
from backend.sales.retries import key_of
from backend.sales.settings import SalesSettings
from backend.spelling import match_key
from scheduler_engine import Message

STUCK = (Quotation.state == QuoteState.OPEN) & Quotation.fault.is_not(None)
"""The customer said yes, and nothing is booked. It needs the office however old it is."""
_TOKEN = re.compile(r"[A-Za-z0-9_-]{1,64}")
_UNANSWERED = ("answered_at", "answered_by", "recorded_by", "reason", "fault")
_WHY_CLOSED = {
    QuoteState.ACCEPTED: Message("This quote has been accepted."),
    QuoteState.DECLINED: Message("This quote was declined."),
    QuoteState.WITHDRAWN: Message("This quote has been withdrawn."),
    QuoteState.EXPIRED: Message("This quote's last day has passed."),
    QuoteState.OVERTAKEN: Message("The start time in this quote has passed."),
}


class QuoteMailForm(Form):
    to: Mailbox


def quote_numbered(quote_id: int) -> Quotation:
    if (quote := db.session.get(Quotation, quote_id)) is None:
        raise NotFound(Message("There is no such quote."))
    return quote


def linked_quote(token: str) -> Quotation:
    """A link outlives the quoted work by as long as a tracking link does."""
    linked = select(Quotation).filter_by(token=token)
    quote = db.session.scalar(linked) if _TOKEN.fullmatch(token) else None
    if quote is None or quote.end + timedelta(SalesSettings.load().tracking_days) <= clock.now():
        raise NotFound(Message("This link is wrong or has ended. Ask us for a new one."))
    return quote


def state_of(quote: Quotation) -> QuoteState:
    if quote.state != QuoteState.OPEN:
        return quote.state
    if quote.valid_until < calendar.today():
        return QuoteState.EXPIRED
    return QuoteState.OVERTAKEN if quote.start <= clock.now() else QuoteState.OPEN


def is_open() -> ColumnElement[bool]:
    """`state_of`, for a query."""
    in_time = (Quotation.valid_until >= calendar.today()) & (Quotation.start > clock.now())
    return (Quotation.state == QuoteState.OPEN) & in_time


def why_closed(quote: Quotation) -> Message | None:
    return _WHY_CLOSED.get(state_of(quote))


def refuse_if_closed(quote: Quotation) -> None:
    if why := why_closed(quote):
        raise Conflict(why, code="quote-closed")


@transaction()
def write_quote(form: QuoteForm, by: User | None, request_key: str | None = None) -> Quotation:
    """The same form with the same `request_key` gives the first quote, and makes no other."""
    key = key_of(request_key and request_key + form.model_dump_json(), by)
    if key and (earlier := db.session.scalar(select(Quotation).filter_by(request_key=key))):
        return earlier
    quote = Quotation(**quote_columns(form), request_key=key, written_by=by and by.username)
    if form.request_id:
        if (request := db.session.get(PriceRequest, form.request_id)) is None:
            raise Invalid.of({"request_id": Message("There is no such request.")})
        request.state, request.closed_at = PriceRequestState.ANSWERED, clock.now()
        quote.request = request
    db.session.add(quote)
    db.session.flush()
    note(Message("Quote {ref} written for {name}, at {price}.", **_facts(quote)), by)
    return quote


@transaction()
def revise_quote(quote: Quotation, form: QuoteForm, by: User | None) -> Quotation:
    """Opens it again, if it had ended in any way but acceptance."""
    _refuse_if_accepted(quote)
    columns = quote_columns(form)
    same = all(getattr(quote, name) == value for name, value in columns.items())
    if same and quote.state == QuoteState.OPEN and not quote.fault:
        return quote
    for_another = match_key(str(form.order.customer)) != match_key(quote.customer_name)
    # A merged customer is still known by its old name.
    for_another &= quote.customer is None or columns["customer"] is not quote.customer
    if for_another or quote.state == QuoteState.WITHDRAWN:
        # The old link may be in the wrong hands.
        quote.token, quote.mailed_to = new_link_token(), None
    for name, value in (columns | dict.fromkeys(_UNANSWERED)).items():
        setattr(quote, name, value)
    quote.state, quote.revision, quote.mailed_at = QuoteState.OPEN, quote.revision + 1, None
    quote.written_at, quote.written_by = clock.now(), by.username if by else None
    note(Message("Quote {ref} revised for {name}, at {price}.", **_facts(quote)), by)
    return quote


@transaction()
def withdraw_quote(quote: Quotation, by: User) -> Quotation:
    _refuse_if_accepted(quote)
    if quote.state == QuoteState.OPEN:
        quote.state, quote.answered_at = QuoteState.WITHDRAWN, clock.now()
        quote.recorded_by, quote.answered_by, quote.fault = by.username, None, None
        note(Message("Quote {ref} withdrawn.", ref=quote.ref), by)
    return quote


def can_mail() -> bool:
    """A letter with no link would be of no use."""
    return bool(config().smtp_url and config().public_url)


def language_for(quote: Quotation, otherwise: Language) -> Language:
    return language_of(quote.request.language) if quote.request else otherwise


@transaction()
def mail_quote(quote: Quotation, form: QuoteMailForm, language: Language, by: User) -> Quotation:
    if not can_mail():
        raise Conflict(Message("This server cannot mail links. Copy the link instead."))
    refuse_if_closed(quote)
    mail(form.to, customers_notice(quote), language_for(quote, language))
    quote.mailed_to, quote.mailed_at = form.to, clock.now()
    note(Message("Quote {ref} mailed to {address}.", ref=quote.ref, address=form.to), by)
    return quote


def note(message: Message, by: User | None) -> None:
    audit.record(message, by)
    hint_quotes()


def _facts(quote: Quotation) -> dict[str, str]:
    return {
        "ref": quote.ref,
        "name": quote.customer_name,
        "price": money_text(quote.price, quote.old_currency),
    }


def _refuse_if_accepted(quote: Quotation) -> None:
    if quote.state == QuoteState.ACCEPTED:
        booked = Message("This quote has been accepted. Change or cancel its booking instead.")
        raise Conflict(booked, code="quote-closed")
