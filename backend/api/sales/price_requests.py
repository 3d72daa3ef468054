"""Asking for a price with no account, and the office's list of those who have."""

from datetime import date

from flask import abort, request
from sqlalchemy import select

from backend.api.dispatching.phone_links import PhoneLink, links_of
from backend.api.http import throttle
from backend.api.http.caller import language
from backend.api.http.routing import ANYONE, PREFIX, api, route
from backend.api.http.views import LocalTime, Page, PageQuery, View, page_of_rows
from backend.models.accounts import STAFF, User
from backend.models.quotes import PriceRequest, PriceRequestState
from backend.sales import price_requests
from backend.sales.price_requests import PriceRequestForm, request_numbered, zone_meant
from backend.sales.settings import SalesSettings

_MOST_BYTES = 32 * 1024


class PriceRequestView(View):
    id: int
    state: PriceRequestState
    asked_at: LocalTime
    name: str
    company: str | None
    phone: str
    phone_links: list[PhoneLink] = links_of("phone")
    email: str | None
    load: str
    lift_t: float | None
    pickup: str | None
    dropoff: str
    day: date | None
    details: str | None


class PriceRequestDetail(PriceRequestView):
    pickup_zone: str | None
    dropoff_zone: str | None
    """Where the visitor's words name one."""


class PriceRequestPage(Page[PriceRequestView]):
    pass


class OpenOrClosed(PageQuery):
    closed: bool = False


@api.before_request
def _absent_until_turned_on() -> None:
    # Before the body is read, or a refusal of it would show that something is here.
    if request.path == f"{PREFIX}/ask" and not SalesSettings.load().price_requests:
        abort(404)


@route("GET", "/ask", ANYONE)
def may_ask() -> None:
    """Whether visitors may ask for a price. If not, this address does not exist."""


@route("POST", "/ask", ANYONE, most_bytes=_MOST_BYTES)
def ask(body: PriceRequestForm) -> None:
    """Ask for a price. The same words within a day make one request."""
    if not price_requests.was_asked(body):
        throttle.spend_price_request()
        price_requests.ask_for_price(body, language())


@route("GET", "/price-requests", STAFF)
def list_requests(query: OpenOrClosed) -> PriceRequestPage:
    """List the open requests for a price, oldest first, or the closed ones, newest first"""
    is_open = PriceRequest.state == PriceRequestState.OPEN
    wanted = select(PriceRequest).where(~is_open if query.closed else is_open)
    rows, cursor = page_of_rows(wanted, PriceRequest, query, newest_first=query.closed)
    return PriceRequestPage(items=[*map(PriceRequestView.model_validate, rows)], next=cursor)


@route("GET", "/price-requests/<int:price_request_id>", STAFF)
def read_request(price_request_id: int) -> PriceRequestDetail:
    """Read a request for a price"""
    asked = request_numbered(price_request_id)
    zones = {"pickup_zone": zone_meant(asked.pickup), "dropoff_zone": zone_meant(asked.dropoff)}
    return PriceRequestDetail(**PriceRequestDetail.fields_of(asked, **zones))


@route("POST", "/price-requests/<int:price_request_id>/dismiss", STAFF)
def dismiss(price_request_id: int, user: User) -> None:
    """Close a request with no quote"""
    price_requests.dismiss_request(request_numbered(price_request_id), user)


@route("POST", "/price-requests/<int:price_request_id>/reopen", STAFF)
def reopen(price_request_id: int, user: User) -> None:
    """Bring a closed request back"""
    price_requests.reopen_request(request_numbered(price_request_id), user)
