"""The tracking link, which needs no account. It shows no price, note or private number."""

from uuid import UUID

from flask import Response

from backend.api.dispatching.hold_views import HoldView, customers_hold_view
from backend.api.dispatching.tickets import TicketView, customers_ticket_view, photo_response
from backend.api.http.caller import language
from backend.api.http.description import PICTURES, gives_file
from backend.api.http.routing import ANYONE, route
from backend.api.http.views import LocalTime
from backend.api.sales.outlook_views import OutlookView
from backend.dispatching.holdings import holding
from backend.dispatching.taps import delivery_time, step_times
from backend.models.dispatch import Assignment
from backend.models.sales import STARTED, Order, Status
from backend.notifications.subscriptions import SubscriptionForm
from backend.sales import tracking
from backend.sales.outlook import expectations
from backend.sales.tracking import RatingForm, tracked_order


class ProgressView(OutlookView):
    """The same for a subcontractor's lorry as for our own."""

    status: Status
    plate: str | None
    ordered_at: LocalTime
    booked_at: LocalTime | None
    en_route_at: LocalTime | None
    on_site_at: LocalTime | None
    done_at: LocalTime | None
    rating: int | None
    rating_comment: str | None
    hold: HoldView | None = None
    expected_start: LocalTime | None = None
    """When a lorry that is late should now arrive."""
    lift_only: bool = False
    at_delivery_at: LocalTime | None = None
    """On a carrying job, whose `on_site_at` is at the pickup. Its driver need not tap it."""


class TrackingView(ProgressView):
    ref: str
    nature: str | None
    start: LocalTime
    end: LocalTime
    pickup: str
    dropoff: str
    pickup_address: str | None
    dropoff_address: str | None
    earliest_start: LocalTime | None = None
    latest_start: LocalTime | None = None
    time_open: bool = False
    """It has a window, and no start has been chosen yet."""
    expires_at: LocalTime
    ticket: TicketView | None
    """Once the job is done, and without its note or its extras."""


@route("GET", "/track/<token>", ANYONE)
def track(token: str) -> TrackingView:
    """Follow one order"""
    order = tracked_order(token)
    expiry = tracking.link_expiry(order)
    ticket = None
    for job in _finished(order):
        ticket = customers_ticket_view(job, f"/track/{token}/photos")
    fields = TrackingView.fields_of(progress_of(order), order, expires_at=expiry, ticket=ticket)
    return TrackingView(**fields)


@route("GET", "/track/<token>/photos/<uuid:photo_id>", ANYONE)
@gives_file(*PICTURES)
def read_photo(token: str, photo_id: UUID) -> Response:
    """Get a photo or the signature from the finished job's ticket"""
    return photo_response(_finished(tracked_order(token)), photo_id)


@route("POST", "/track/<token>/rating", ANYONE)
def rate(token: str, body: RatingForm) -> TrackingView:
    """Rate a finished job from 1 to 5"""
    tracking.rate_job(tracked_order(token), body)
    return track(token)


@route("POST", "/track/<token>/push", ANYONE)
def follow(token: str, body: SubscriptionForm) -> None:
    """Have the order's steps pushed to this browser"""
    tracking.follow_order(token, body, language())


@route("POST", "/track/<token>/push/stop", ANYONE)
def stop_following(token: str, body: SubscriptionForm) -> None:
    """Stop pushing the order's steps to this browser"""
    tracking.stop_following(token, body)


def progress_of(order: Order) -> ProgressView:
    job = holding(order) if order.status != Status.DECLINED else None
    tapped = step_times(job) if job else {}
    expected = expectations([order], {order.id: job} if job else {})[order.id]
    fields = ProgressView.fields_of(
        order,
        expected,
        plate=job and job.plate,
        expected_start=expected.expected_at if expected.delay_minutes else None,
        at_delivery_at=delivery_time(job) if job and not order.lift_only else None,
        hold=customers_hold_view(order),
        ordered_at=order.created_at,
        booked_at=job and job.created_at,
        **{f"{step}_at": tapped.get(step) for step in STARTED},
    )
    return ProgressView(**fields)


def _finished(order: Order) -> list[Assignment]:
    job = holding(order) if order.status == Status.DONE else None
    return [job] if job else []
