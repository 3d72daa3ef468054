"""Quotes, in the office."""

from typing import Any

from flask import request
from sqlalchemy import func, select

from backend.api.http.caller import language, only_reads, public_link
from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Page, Said, View, page_of_rows
from backend.api.sales.price_requests import OpenOrClosed, PriceRequestView
from backend.api.sales.quote_views import QuoteTerms, terms_of
from backend.dispatching.delivery import whatsapp_url
from backend.language import as_lines, translate
from backend.models.accounts import STAFF, User
from backend.models.base import db
from backend.models.quotes import PriceRequest, PriceRequestState, Quotation
from backend.sales import quote_answers, quotes
from backend.sales.quote_answers import AcceptanceForm
from backend.sales.quote_form import QuoteForm, hire_form_of
from backend.sales.quote_notices import customers_notice
from backend.sales.quotes import STUCK, QuoteMailForm, is_open, quote_numbered


class QuoteView(QuoteTerms):
    id: int
    fault: Said | None
    """Why the customer's acceptance could not be booked."""
    order_id: int | None
    hire_id: int | None


class QuoteDetail(QuoteView):
    form: dict[str, Any]
    """The body of `POST /hires` that it stands for."""
    from_rate_cards: bool
    customer_id: int | None
    request: PriceRequestView | None
    url: str
    whatsapp_url: str
    can_mail: bool
    email: str | None
    """The likeliest address to mail it to."""
    mailed_to: str | None
    mailed_at: LocalTime | None
    written_at: LocalTime
    written_by: str | None
    recorded_by: str | None
    reason: str | None


class QuotePage(Page[QuoteView]):
    pass


class WaitingView(View):
    requests: int
    not_booked: int


@route("GET", "/quotes", STAFF)
def list_quotes(query: OpenOrClosed) -> QuotePage:
    """List the open quotes or the closed ones, newest first

    One that was accepted but could not be booked stays with the open ones.
    """
    live = is_open() | STUCK
    wanted = select(Quotation).where(~live if query.closed else live)
    rows, cursor = page_of_rows(wanted, Quotation, query, newest_first=True)
    items = [QuoteView(**QuoteView.fields_of(terms_of(quote), quote)) for quote in rows]
    return QuotePage(items=items, next=cursor)


@route("GET", "/quotes/waiting", STAFF)
def count_waiting() -> WaitingView:
    """Count the open requests for a price, and the acceptances that could not be booked"""
    asking, stuck = (
        db.session.scalar(select(func.count()).where(which)) or 0
        for which in (PriceRequest.state == PriceRequestState.OPEN, STUCK)
    )
    return WaitingView(requests=asking, not_booked=stuck)


@route("POST", "/quotes", STAFF, status=201)
def write_quote(body: QuoteForm, user: User) -> QuoteDetail:
    """Write a quote for an order or a hire. It books nothing.

    Honours `Idempotency-Key`.
    """
    return _detail(quotes.write_quote(body, user, request.headers.get("Idempotency-Key")))


@route("GET", "/quotes/<int:quote_id>", STAFF)
def read_quote(quote_id: int) -> QuoteDetail:
    """Read a quote, with its link. That is empty for a read-only token, as it can book."""
    return _detail(quote_numbered(quote_id))


@route("PUT", "/quotes/<int:quote_id>", STAFF)
def revise_quote(quote_id: int, body: QuoteForm, user: User) -> QuoteDetail:
    """Revise a quote that has not been accepted, and open it again if it had ended"""
    return _detail(quotes.revise_quote(quote_numbered(quote_id), body, user))


@route("POST", "/quotes/<int:quote_id>/accept", STAFF)
def accept_quote(quote_id: int, body: AcceptanceForm, user: User) -> QuoteDetail:
    """Record an acceptance made by phone, which books it"""
    return _detail(quote_answers.accept_quote(quote_numbered(quote_id), body, user))


@route("POST", "/quotes/<int:quote_id>/withdraw", STAFF)
def withdraw_quote(quote_id: int, user: User) -> QuoteDetail:
    """Withdraw a quote"""
    return _detail(quotes.withdraw_quote(quote_numbered(quote_id), user))


@route("POST", "/quotes/<int:quote_id>/mail", STAFF)
def mail_quote(quote_id: int, body: QuoteMailForm, user: User) -> QuoteDetail:
    """Mail a quote's link"""
    return _detail(quotes.mail_quote(quote_numbered(quote_id), body, language(), user))


def _detail(quote: Quotation) -> QuoteDetail:
    url, notice = "" if only_reads() else public_link(quote.path), customers_notice(quote)
    text = translate(as_lines([notice.title, notice.body]), quotes.language_for(quote, language()))
    reader = quote.request or quote.customer
    fields = QuoteDetail.fields_of(
        terms_of(quote),
        quote,
        form=hire_form_of(quote).model_dump(mode="json"),
        url=url,
        whatsapp_url=whatsapp_url(reader.phone if reader else None, f"{text}\n{url}"),
        can_mail=quotes.can_mail(),
        email=quote.mailed_to or (reader and reader.email),
    )
    return QuoteDetail(**fields)
