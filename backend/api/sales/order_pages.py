"""What an order's own page shows and does: its price, link, requests, rating and history."""

from decimal import Decimal
from typing import Literal

from pydantic import Field
from sqlalchemy import select

from backend import clock
from backend.api.http.caller import public_link
from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Page, PageQuery, Said, View, page_of_rows
from backend.api.sales.confirmation_views import ConfirmationView, confirmation_view
from backend.api.sales.enquiries import PriceView
from backend.api.sales.order_views import OrderView, order_view
from backend.api.sales.orders import ORDERING
from backend.api.sales.tracking import ProgressView, progress_of
from backend.billing.prices import PriceList
from backend.models.accounts import PLANNERS, STAFF, Role, User
from backend.models.company import AuditEntry
from backend.models.sales import ChangeRequest
from backend.sales import confirmations, late_requests, tracking
from backend.sales.kept_terms import free_until, is_unserved, lift_kept_fee
from backend.sales.late_requests import RequestAnswer, RequestForm
from backend.sales.orders import before_cutoff, excusing_stop, order_for
from backend.sales.settings import cutoff
from scheduler_engine import Message


class ChangeRequestView(View):
    id: int
    cancel: bool
    wording: Said
    asked_at: LocalTime
    asked_by: str
    state: Literal["open", "approved", "refused", "withdrawn", "lapsed"]
    answer: str | None
    with_it: list[Said] = Field(default_factory=list)
    """What was asked of the hire's other orders in the same step. One answer covers all."""


class LinkView(View):
    url: str
    expires_at: LocalTime


class OrderDetail(View):
    order: OrderView
    progress: ProgressView
    price: PriceView | None
    """As agreed, or else on the terms that it was booked on. None where no card covers it."""
    cancellation_fee: Decimal | None
    """What cancelling costs, counted from when notice was given, or else from now."""
    cutoff: LocalTime
    before_cutoff: bool
    link: LinkView | None
    requests: list[ChangeRequestView]
    confirmation: ConfirmationView | None = None
    free_until: LocalTime | None = None
    """When cancelling begins to cost a fee, if that is still to come."""
    fee_kept: bool = False
    """The fee stands because the order was changed at short notice."""
    currency: str | None = None
    """Set where it was booked before the company changed its currency."""


class OrderHistoryEntry(View):
    id: int
    at: LocalTime
    by: str | None
    message: Said


class OrderHistoryPage(Page[OrderHistoryEntry]):
    pass


@route("GET", "/orders/<int:order_id>/detail", ORDERING)
def read_detail(order_id: int, user: User) -> OrderDetail:
    """Read an order with its steps, price, tracking link and late requests"""
    order = order_for(user, order_id)
    prices, now = PriceList(), clock.now()
    quote = prices.of_order(order)
    excused = order.called_off or excusing_stop(order) or is_unserved(order)
    fee = None if excused else prices.fee(order, late_requests.notice_given(order) or now)
    expiry = tracking.link_expiry(order)
    link = LinkView(url=public_link(f"/track/{order.tracking_token}"), expires_at=expiry)
    return OrderDetail(
        order=order_view(order, user),
        progress=progress_of(order),
        price=PriceView.model_validate(quote) if quote else None,
        cancellation_fee=fee or None,
        free_until=None if fee or excused else free_until(order, prices),
        fee_kept=bool(fee) and fee == order.kept_fee,
        currency=order.old_currency,
        cutoff=cutoff(order.day, order.start),
        before_cutoff=before_cutoff(order),
        link=link if order.tracking_token and now < expiry else None,
        confirmation=confirmation_view([order], user),
        requests=[_request_view(asked) for asked in late_requests.requests_on(order)],
    )


def _request_view(asked: ChangeRequest) -> ChangeRequestView:
    with_it = [
        Message("{ref}: {request}", ref=other.order.ref, request=Message.from_json(other.wording))
        for other in late_requests.asked_with(asked)
    ]
    fields = ChangeRequestView.fields_of(asked, cancel=asked.changes is None, with_it=with_it)
    return ChangeRequestView(**fields)


@route("GET", "/orders/<int:order_id>/history", STAFF)
def read_history(order_id: int, query: PageQuery, user: User) -> OrderHistoryPage:
    """Who changed what on an order, newest first"""
    entries = select(AuditEntry).filter_by(order_id=order_for(user, order_id).id)
    found, cursor = page_of_rows(entries, AuditEntry, query, newest_first=True)
    return OrderHistoryPage(items=[*map(OrderHistoryEntry.model_validate, found)], next=cursor)


@route("POST", "/orders/<int:order_id>/requests", {Role.CUSTOMER}, status=201)
def ask_planner(order_id: int, body: RequestForm, user: User) -> OrderDetail:
    """Ask the planner to change or cancel an order after the cut-off"""
    late_requests.ask_planner(order_for(user, order_id), body, user)
    return read_detail(order_id, user)


@route("POST", "/orders/<int:order_id>/requests/<int:request_id>/answer", PLANNERS)
def answer_request(order_id: int, request_id: int, body: RequestAnswer, user: User) -> OrderDetail:
    """Approve or refuse a customer's request"""
    asked = late_requests.request_on(order_for(user, order_id), request_id)
    late_requests.answer_request(asked, body, user)
    return read_detail(order_id, user)


@route("DELETE", "/orders/<int:order_id>/requests/<int:request_id>", {Role.CUSTOMER})
def withdraw_request(order_id: int, request_id: int, user: User) -> None:
    """Withdraw a request that has no answer yet"""
    asked = late_requests.request_on(order_for(user, order_id), request_id)
    late_requests.withdraw_request(asked, user)


@route("DELETE", "/orders/<int:order_id>/kept-fee", STAFF)
def lift_fee(order_id: int, user: User) -> None:
    """Lift the cancellation fee that a change at short notice left standing"""
    lift_kept_fee(order_for(user, order_id), user)


@route("POST", "/orders/<int:order_id>/confirmation", STAFF)
def mail_confirmation(order_id: int, user: User) -> None:
    """Mail the customer a confirmation of the order, and of the rest of its hire"""
    confirmations.confirm_again(order_for(user, order_id), user)


@route("POST", "/orders/<int:order_id>/link", ORDERING)
def renew_link(order_id: int, user: User) -> OrderDetail:
    """Make a new tracking link, which ends the old one"""
    tracking.renew_link(order_for(user, order_id), user)
    return read_detail(order_id, user)


@route("DELETE", "/orders/<int:order_id>/link", ORDERING)
def revoke_link(order_id: int, user: User) -> None:
    """Revoke the tracking link"""
    tracking.revoke_link(order_for(user, order_id), user)


@route("POST", "/orders/<int:order_id>/rating", ORDERING)
def rate_order(order_id: int, body: tracking.RatingForm, user: User) -> OrderView:
    """Rate a finished job, or record a rating given by phone"""
    order = order_for(user, order_id)
    tracking.rate_job(order, body, user)
    return order_view(order, user)
