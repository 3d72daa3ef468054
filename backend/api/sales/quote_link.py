"""A quote's link, which needs no account."""

from datetime import date

from backend.api.http.routing import ANYONE, route
from backend.api.http.views import Said, View
from backend.api.sales.quote_views import QuoteTerms, terms_of
from backend.models.quotes import Quotation
from backend.models.sales import Order, Status
from backend.sales import quote_answers
from backend.sales.quote_answers import NOT_BOOKED, AcceptanceForm, DeclineForm, orders_from
from backend.sales.quotes import linked_quote


class BookedOrder(View):
    ref: str
    day: date
    cancelled: bool
    tracking_token: str | None


class QuoteLinkView(QuoteTerms):
    not_booked: Said | None
    """It was accepted, but could not be booked."""
    orders: list[BookedOrder]


@route("GET", "/quote/<token>", ANYONE)
def read_quote(token: str) -> QuoteLinkView:
    """Read a quote"""
    return _view(linked_quote(token))


@route("POST", "/quote/<token>/accept", ANYONE)
def accept(token: str, body: AcceptanceForm) -> QuoteLinkView:
    """Accept a quote, which books it once, however often this is sent"""
    return _view(quote_answers.accept_by_link(linked_quote(token), body))


@route("POST", "/quote/<token>/decline", ANYONE)
def decline(token: str, body: DeclineForm) -> QuoteLinkView:
    """Decline a quote"""
    return _view(quote_answers.decline_quote(linked_quote(token), body))


def _view(quote: Quotation) -> QuoteLinkView:
    own = [_booked(order) for order in orders_from(quote) if order.customer_id == quote.customer_id]
    not_booked = NOT_BOOKED if quote.fault else None
    return QuoteLinkView(
        **QuoteLinkView.fields_of(terms_of(quote), not_booked=not_booked, orders=own)
    )


def _booked(order: Order) -> BookedOrder:
    # A link is replaced to shut someone out, and they may have this one too.
    token = None if order.tracking_renewed_at else order.tracking_token
    cancelled = order.status == Status.CANCELLED
    return BookedOrder(ref=order.ref, day=order.day, cancelled=cancelled, tracking_token=token)
