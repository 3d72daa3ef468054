"""The tracking link, which needs no account."""

from backend.api.routing import ANYONE, route
from backend.api.views import LocalTime, View
from backend.dispatching.holdings import holding
from backend.models.sales import Status
from backend.sales.tracking import RatingForm, rate_job, tracked_order


class TrackingView(View):
    ref: str
    status: Status
    nature: str | None
    start: LocalTime
    end: LocalTime
    pickup: str
    dropoff: str
    plate: str | None
    delay_minutes: int | None
    rating: int | None


@route("GET", "/track/<token>", ANYONE)
def track(token: str) -> TrackingView:
    """Follow one order"""
    order = tracked_order(token)
    job = holding(order)
    live = {"plate": job and job.plate, "delay_minutes": job and job.delay_minutes}
    return TrackingView(**TrackingView.fields_of(order, **live))


@route("POST", "/track/<token>/rating", ANYONE)
def rate(token: str, body: RatingForm) -> TrackingView:
    """Rate a finished job from 1 to 5"""
    rate_job(tracked_order(token), body)
    return track(token)
